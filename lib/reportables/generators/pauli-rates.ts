// The H, S, C and A rates of a generator on qubits, as coordinates that a unitary gate rotates.
import { basisLabels } from '../../channels';
import { range } from '../../core';
import { Matrix } from '../../linalg';

/** A rate, by the indices of its Pauli products. H and S have the same one twice. */
export interface Coordinate {
  readonly type: 'H' | 'S' | 'C' | 'A';
  readonly p: number;
  readonly q: number;
  /** The coordinate over the rate. It is √2 for a pair, which stands twice in the χ matrix. */
  readonly scale: number;
}

/** Consecutive coordinates that no unitary mixes with the others: H, or S and C, or A. */
export interface Sector {
  readonly first: number;
  readonly coordinates: readonly Coordinate[];
}

/** The k in PQ = iᵏR. With I, X, Y and Z as the base-4 digits 0 to 3, R is P xor Q. */
function phase(p: number, q: number): number {
  let k = 0;
  for (; p > 0 && q > 0; p >>= 2, q >>= 2) {
    const [a, b] = [p & 3, q & 3];
    if (a > 0 && b > 0 && a !== b) k += b === (a % 3) + 1 ? 1 : 3;
  }
  return k;
}

export class PauliRates {
  readonly labels: readonly string[];
  readonly sectors: readonly Sector[];
  readonly coordinates: readonly Coordinate[];
  /** From the entries of a generator, row by row, to its coordinates. */
  readonly projection: Matrix;

  constructor(dimension: number) {
    this.labels = basisLabels('pp', dimension);
    const size = dimension ** 2;
    const paulis = range(size - 1, 1);
    const singles = (type: 'H' | 'S'): Coordinate[] =>
      paulis.map((p) => ({ type, p, q: p, scale: 1 }));
    const pairs = (type: 'C' | 'A'): Coordinate[] =>
      paulis.flatMap((p) => paulis.slice(p).map((q) => ({ type, p, q, scale: Math.SQRT2 })));
    const lists = [singles('H'), [...singles('S'), ...pairs('C')], pairs('A')];
    this.coordinates = lists.flat();
    this.sectors = lists.map((coordinates) => ({
      first: this.coordinates.indexOf(coordinates[0]),
      coordinates,
    }));

    // χₘₙ = Σ Lᵢⱼ conj Tr(PᵢPₘPⱼPₙ) / d³. An H or A rate is an imaginary part, and S or C a real one.
    const data = new Float64Array(this.coordinates.length * size * size);
    this.coordinates.forEach(({ type, p, q: n, scale }, row) => {
      const m = type === 'H' ? 0 : p;
      const parts = type === 'H' || type === 'A' ? [0, -1, 0, 1] : [1, 0, -1, 0];
      for (let i = 0; i < size; i++) {
        const j = i ^ m ^ n;
        data[(row * size + i) * size + j] = (scale * parts[(phase(i, m) + phase(j, n)) % 4]) / size;
      }
    });
    this.projection = Matrix.wrap(this.coordinates.length, size * size, data, false);
  }

  of(generator: Matrix): Float64Array {
    return this.projection.mul(Matrix.wrap(this.projection.cols, 1, generator.data, false)).data;
  }

  /** The Pauli products of a coordinate: `X`, or `X,Y` for a pair. */
  paulisOf({ p, q }: Coordinate): string {
    return p === q ? this.labels[p] : `${this.labels[p]},${this.labels[q]}`;
  }

  /** The places of the qubits that any of these coordinates acts on. */
  support(coordinates: readonly Coordinate[]): number[] {
    const all = coordinates.reduce((mask, { p, q }) => mask | p | q, 0);
    return [...this.labels[all]].flatMap((letter, place) => (letter === 'I' ? [] : [place]));
  }
}

/** The orthogonal matrix by which L → T·L·T⁻¹ moves a sector's coordinates, for a unitary gate T. */
export function rotationOf(gate: Matrix, { coordinates }: Sector): Matrix {
  const { data: t, rows: size } = gate;
  const n = coordinates.length;
  const data = new Float64Array(n * n);
  for (let i = 0; i < n; i++) {
    const { type, p: a, q: b, scale } = coordinates[i];
    for (let j = 0; j < n; j++) {
      const { p, q, scale: other } = coordinates[j];
      const direct = t[a * size + p] * t[b * size + q];
      const crossed = t[a * size + q] * t[b * size + p];
      if (type === 'H') data[i * n + j] = t[a * size + p];
      else
        data[i * n + j] =
          (scale * other * (type === 'A' ? direct - crossed : direct + crossed)) / 2;
    }
  }
  return Matrix.wrap(n, n, data, false);
}
