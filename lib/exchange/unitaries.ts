// Unitaries of a few qubits, up to a global phase. The first qubit is the left tensor factor.
import { GatescopeError, range } from '../core';
import { type Complex, Matrix, permuteSystems } from '../linalg';
import { embed, standardGate } from '../models';

/** A model file may hold as few as eight digits. */
const TOLERANCE = 1e-6;

export const argument = ({ re, im }: Complex): number => Math.atan2(im, re);
export const modulus = ({ re, im }: Complex): number => Math.hypot(re, im);
export const phase = (angle: number): Complex => ({ re: Math.cos(angle), im: Math.sin(angle) });

/** The same angle in (−π, π]. */
export function principal(angle: number): number {
  return angle - 2 * Math.PI * Math.ceil((angle - 1e-9) / (2 * Math.PI) - 0.5);
}

export function isSameGate(a: Matrix, b: Matrix): boolean {
  if (a.rows !== b.rows) return false;
  return a.scale(phase(argument(a.adjoint().mul(b).trace()))).equals(b, TOLERANCE);
}

export const isIdentity = (unitary: Matrix): boolean =>
  isSameGate(unitary, Matrix.identity(unitary.rows));

/** A product of Pauli matrices, such as `zx`. */
export function pauli(word: string): Matrix {
  return [...word].map((axis) => standardGate(`G${axis}pi`)).reduce((a, b) => a.kron(b));
}

/** The θ for which the unitary is exp(−iθP/2), if it is one. */
export function angleAbout(word: string, unitary: Matrix): number {
  // The eigenvalues on P = ±1 are proportional to tr U ± tr PU.
  const [a, b] = [unitary.trace(), pauli(word).mul(unitary).trace()];
  const eigenphase = (sign: number): number => Math.atan2(a.im + sign * b.im, a.re + sign * b.re);
  return principal(eigenphase(-1) - eigenphase(1));
}

/** The θ, φ and λ for which a one-qubit unitary is Rz(φ)·Ry(θ)·Rz(λ). */
export function eulerAngles(unitary: Matrix): number[] {
  const [[a, b], [c, d]] = unitary.toComplexArray();
  const theta = 2 * Math.atan2(modulus(c), modulus(a));
  // Each angle comes from the larger entries, since the phase of a zero is noise.
  const phi = argument(c) - argument(a);
  const lambda =
    modulus(a) > modulus(c) ? argument(d) - argument(a) - phi : argument(b) + Math.PI - argument(a);
  return [theta, principal(phi), principal(lambda)];
}

/** The factors of a unitary on the qubits at `positions` and on the rest, if it is a product. */
export function factorize(
  unitary: Matrix,
  positions: readonly number[],
): [Matrix, Matrix] | undefined {
  const qubits = range(Math.log2(unitary.rows));
  const order = [...positions, ...qubits.filter((qubit) => !positions.includes(qubit))];
  const moved = permuteSystems(
    unitary,
    qubits.map(() => 2),
    order,
  );
  const outer = 2 ** positions.length;
  const inner = unitary.rows / outer;
  const block = (i: number, j: number): Matrix => moved.block(i * inner, j * inner, inner, inner);
  const largest = range(outer)
    .map((i) => block(i, 0))
    .reduce((a, b) => (b.norm() > a.norm() ? b : a));
  const right = largest.scale(Math.sqrt(inner) / largest.norm());
  const dual = right.adjoint().scale(1 / inner);
  const left = Matrix.fromFunction(outer, outer, (i, j) => dual.mul(block(i, j)).trace());
  return isSameGate(left.kron(right), moved) ? [left, right] : undefined;
}

/** A unitary on some qubits of a register. */
export interface Placed {
  readonly unitary: Matrix;
  readonly positions: readonly number[];
}

/** The unitary of gates in turn, on a register of `count` qubits. */
export function productOf(gates: readonly Placed[], count: number): Matrix {
  return gates.reduce(
    (total, { unitary, positions }) => embed(unitary, positions, count, 2).mul(total),
    Matrix.identity(2 ** count),
  );
}

/** A gate as gates side by side, with each qubit that it does not entangle on its own. */
export function separate({ unitary, positions }: Placed): Placed[] {
  for (let i = 0; positions.length > 1 && i < positions.length; i++) {
    const factors = factorize(unitary, [i]);
    if (factors === undefined) continue;
    const rest = separate({ unitary: factors[1], positions: positions.toSpliced(i, 1) });
    return [{ unitary: factors[0], positions: [positions[i]] }, ...rest];
  }
  return [{ unitary, positions }];
}

/**
 * A two-qubit unitary as local gates, exp(−i(aXX + bYY + cZZ)/2), and local gates. In the magic
 * basis local gates are real and the middle factor is diagonal (Kraus and Cirac, PRA 63, 062309).
 */
export function cartanForm(unitary: Matrix): {
  before: Matrix[];
  angles: number[];
  after: Matrix[];
} {
  const [i, minusI] = [1, -1].map((im) => ({ re: 0, im }));
  const magic = Matrix.from([
    [1, i, 0, 0],
    [0, 0, i, 1],
    [0, 0, i, -1],
    [1, minusI, 0, 0],
  ]).scale(Math.SQRT1_2);
  const inMagic = (matrix: Matrix): Matrix => magic.adjoint().mul(matrix).mul(magic);
  const local = (matrix: Matrix): Matrix[] | undefined =>
    factorize(magic.mul(matrix).mul(magic.adjoint()), [0]);
  const m = inMagic(unitary);
  const square = m.transpose().mul(m);
  // Its real and imaginary parts commute, so a generic mixture has the eigenvectors of both.
  for (let attempt = 1; ; attempt++) {
    const mixture = square.scale(phase(attempt)).realPart().hermitianPart();
    const flip = Matrix.diagonal([attempt % 2 === 0 ? -1 : 1, 1, 1, 1]);
    const real = mixture.eigh().vectors.mul(flip);
    const diagonal = real.transpose().mul(square).mul(real);
    const before = local(real.transpose());
    for (const turn of [0, Math.PI]) {
      const halves = range(4).map((k) => argument(diagonal.get(k, k)) / 2 + (k === 0 ? turn : 0));
      const after = local(m.mul(real).mul(Matrix.diagonal(halves.map((half) => phase(-half)))));
      if (before === undefined || after === undefined) continue;
      const angles = ['xx', 'yy', 'zz'].map((word) => {
        const signs = inMagic(pauli(word));
        return -halves.reduce((sum, half, k) => sum + half * signs.get(k, k).re, 0) / 2;
      });
      return { before, angles, after };
    }
    if (attempt === 40)
      throw new GatescopeError('ERR_NUMERICAL', 'A two-qubit gate could not be decomposed');
  }
}
