// The unitaries behind the gate names of pyGSTi and of laboratories.
import { checkList, checkNumber, checkString, describe } from '../core';
import { type Complex, Matrix } from '../linalg';
import { refuse } from './definition';

const { PI, SQRT1_2, cos, sin } = Math;
const phase = (angle: number, size = 1): Complex => ({
  re: size * cos(angle),
  im: size * sin(angle),
});
const imaginary = (im: number): Complex => ({ re: 0, im });

// prettier-ignore
const LETTERS: Record<string, (number | Complex)[][]> = {
  I: [[1, 0], [0, 1]],
  X: [[0, 1], [1, 0]],
  Y: [[0, imaginary(-1)], [imaginary(1), 0]],
  Z: [[1, 0], [0, -1]],
  H: [[SQRT1_2, SQRT1_2], [SQRT1_2, -SQRT1_2]],
  P: [[1, 0], [0, imaginary(1)]],
};

const letters = (word: string): Matrix[] => [...word].map((letter) => Matrix.from(LETTERS[letter]));
const tensor = (word: string): Matrix => letters(word).reduce((a, b) => a.kron(b));
/** Letters applied from left to right. */
const sequence = (word: string): Matrix => letters(word).reduce((a, b) => b.mul(a));

/** exp(−iθA/2) for an axis with A² = 1. */
function rotation(axis: Matrix, angle: number): Matrix {
  return Matrix.identity(axis.rows)
    .scale(cos(angle / 2))
    .add(axis.scale(imaginary(-sin(angle / 2))));
}

function phaseGate(angle: number): Matrix {
  return Matrix.from([
    [1, 0],
    [0, phase(angle)],
  ]);
}

/** `unitary` on the second qubit when the first is 1. */
function controlled(unitary: Matrix): Matrix {
  return Matrix.diagonal([1, 0])
    .kron(tensor('I'))
    .add(Matrix.diagonal([0, 1]).kron(unitary));
}

/** Mixes |01⟩ and |10⟩; π is iSWAP. */
function exchange(angle: number): Matrix {
  return rotation(tensor('XX'), -angle / 2).mul(rotation(tensor('YY'), -angle / 2));
}

function euler(theta: number, phi: number, lambda: number): Matrix {
  return phaseGate(phi)
    .mul(rotation(tensor('Y'), theta))
    .mul(phaseGate(lambda));
}

/** Gc0 to Gc23. */
const CLIFFORDS = 'I PHX HP X PHZ HPZ Y PHY HPX Z PH HPY H PHP P HZ HPH PY HY HPHY PX HX HPHZ PZ';

/** Laboratories' names for gates, each with the name that pyGSTi or the list below has for it. */
function makeAliases(): Map<string, string> {
  const all = new Map(
    Object.entries({
      Gid: 'Gi',
      Ghadamard: 'Gh',
      Gs: 'Gp',
      Gsdag: 'Gpdag',
      Grz: 'Gzr',
      Gcx: 'Gcnot',
      Gcz: 'Gcphase',
      Gecres: 'Gecr',
    }),
  );
  for (const axis of 'xyz') {
    all.set(`G${axis}90`, `G${axis}pi2`).set(`G${axis}m90`, `G${axis}mpi2`);
    all.set(`G${axis}180`, `G${axis}pi`);
  }
  for (const root of ['sx', 'sy', 'sqrtx', 'sqrty'])
    all.set(`G${root}`, `G${root.at(-1)}pi2`).set(`G${root}dag`, `G${root.at(-1)}mpi2`);
  for (const stem of ['s', 't', 'sx', 'sy', 'sqrtx', 'sqrty', 'iswap', 'sqrtiswap', 'ms'])
    all.set(`G${stem}dg`, all.get(`G${stem}dag`) ?? `G${stem}dag`);
  return all;
}

let cachedAliases: Map<string, string> | undefined;
const aliases = (): Map<string, string> => (cachedAliases ??= makeAliases());

/** One name for all the names of a gate: Gcphase for Gcz, and Gxpi2 for Gx and Gsx. */
export function principalGateName(name: string): string {
  if (name === 'Gms') return 'Gxx';
  return aliases().get(name) ?? name.replace(/^G[xyz]$/, '$&pi2');
}

/** Each takes as many angles as its function has parameters. */
type Recipe = (...angles: number[]) => Matrix;

function makeRecipes(): Map<string, Recipe> {
  const echoed = (): Matrix => tensor('IX').sub(tensor('XY')).scale(SQRT1_2);
  const all = new Map<string, Recipe>(
    Object.entries({
      Gi: () => tensor('I'),
      Gidle: () => tensor('I'),
      Gh: () => tensor('H'),
      Gp: () => tensor('P'),
      Gpdag: () => tensor('P').adjoint(),
      Gt: () => phaseGate(PI / 4),
      Gtdag: () => phaseGate(-PI / 4),
      Gn: () => rotation(tensor('X').scale(Math.sqrt(0.75)).sub(tensor('Z').scale(0.5)), PI / 2),
      Grx: (angle: number) => rotation(tensor('X'), angle),
      Gry: (angle: number) => rotation(tensor('Y'), angle),
      Gzr: phaseGate,
      Gu3: euler,
      Gcnot: () => controlled(tensor('X')),
      Gcphase: () => controlled(tensor('Z')),
      Gcy: () => controlled(tensor('Y')),
      Gczr: (angle: number) => controlled(phaseGate(angle)),
      Gswap: () =>
        ['II', 'XX', 'YY', 'ZZ']
          .map(tensor)
          .reduce((a, b) => a.add(b))
          .scale(0.5),
      Giswap: () => exchange(PI),
      Gsqrtiswap: () => exchange(PI / 2),
      Giswapdag: () => exchange(-PI),
      Gsqrtiswapdag: () => exchange(-PI / 2),
      Gms: () => rotation(tensor('XX'), PI / 2),
      Gmsdag: () => rotation(tensor('XX'), -PI / 2),
      Gxx: () => rotation(tensor('XX'), PI / 2),
      Gzz: () => rotation(tensor('ZZ'), PI / 2),
      Gcres: () => rotation(tensor('XZ'), PI / 2),
      Gecr: echoed,
    }),
  );
  for (const axis of 'xyz') {
    const pauli = (): Matrix => tensor(axis.toUpperCase());
    all.set(`G${axis}pi`, pauli);
    for (const [suffix, angle] of [
      ['', PI / 2],
      ['pi2', PI / 2],
      ['mpi2', -PI / 2],
      ['pi4', PI / 4],
      ['mpi4', -PI / 4],
    ] as const)
      all.set(`G${axis}${suffix}`, () => rotation(pauli(), angle));
  }
  CLIFFORDS.split(' ').forEach((word, index) => all.set(`Gc${index}`, () => sequence(word)));
  for (const pair of ['ii', 'ix', 'iy', 'iz', 'xi', 'yi', 'zi', 'xy', 'yx', 'yy'])
    all.set(`G${pair}`, () => rotationPair(`G${pair}`));
  for (const [alias, name] of aliases()) all.set(alias, all.get(name)!);
  return all;
}

let cached: Map<string, Recipe> | undefined;
const recipes = (): Map<string, Recipe> => (cached ??= makeRecipes());

/** Whether the name is one of the old two-qubit ones, with a letter for each qubit. */
export function isPairName(name: string): boolean {
  return /^G(i[ixyz]|[xyz]i|xy|yx|yy)$/.test(name);
}

/** The meaning of an old two-qubit name: a π/2 rotation, or nothing, on each qubit. */
export function rotationPair(name: string): Matrix {
  return standardGate(`G${name[1]}`).kron(standardGate(`G${name[2]}`));
}

/** Whether pyGSTi has the name too. A laboratory may mean a gate of its own by any other. */
export function isPygstiGate(name: string): boolean {
  const theirs =
    /^G(idle|[hn]|[pt](dag)?|c?zr|u3|cnot|cphase|(i|sqrti)?swap|zz|cres|ecr(es)?|[xyz](pi[24]?|mpi2)|c\d+|[ixyz]{1,2})$/;
  return theirs.test(name) && isStandardGate(name);
}

export function isStandardGate(name: string): boolean {
  return recipes().has(name);
}

/** How many qubits and angles a standard gate takes. */
export function standardGateSize(name: string): { qubits: number; angles: number } {
  const recipe = recipes().get(name)!;
  return { qubits: Math.log2(recipe(0, 0, 0).rows), angles: recipe.length };
}

/** Every name that {@link standardGate} knows. */
export function standardGateNames(): string[] {
  return [...recipes().keys()];
}

/**
 * The unitary of a standard gate, with its first qubit as the left tensor factor. `args` holds the
 * angles in radians of `Grx`, `Gry`, `Grz`, `Gzr`, `Gczr` and `Gu3`.
 */
export function standardGate(name: string, args: readonly (number | string)[] = []): Matrix {
  const recipe = recipes().get(checkString('name', name));
  if (recipe === undefined)
    throw refuse(`${describe(name)} is not a standard gate. See \`standardGateNames()\`.`);
  const angles = checkList('args', args).map((arg) => {
    const isNumeral = typeof arg === 'string' && arg.trim() !== '' && !Number.isNaN(Number(arg));
    return checkNumber(`an argument of ${name}`, isNumeral ? Number(arg) : arg);
  });
  if (angles.length === recipe.length) return recipe(...angles);
  throw refuse(`${name} takes ${recipe.length} argument(s) but received ${angles.length}`);
}
