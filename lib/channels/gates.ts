// Unitaries on qudits of any dimension d, with ω = e^(2πi/d).
import { checkInteger, checkList, checkNumber } from '../core';
import {
  type Complex,
  Matrix,
  OPERATOR,
  UNITARY,
  checkKind,
  checkSize,
  checkSquare,
} from '../linalg';

const QUARTER_TURNS: readonly Complex[] = [
  { re: 1, im: 0 },
  { re: 0, im: 1 },
  { re: -1, im: 0 },
  { re: 0, im: -1 },
];

const modulo = (n: number, d: number): number => ((n % d) + d) % d;

const phase = (angle: number): Complex => ({ re: Math.cos(angle), im: Math.sin(angle) });

/** ω^n, exact on the axes so that qubit gates are real where they should be. */
export function rootOfUnity(d: number, n: number): Complex {
  const turns = modulo(n, d) / d;
  return Number.isInteger(4 * turns) ? QUARTER_TURNS[4 * turns] : phase(2 * Math.PI * turns);
}

const checkPower = (name: string, value: number, d: number): number =>
  modulo(checkInteger(name, value, -Infinity), d);

/** |j⟩ ↦ |image(j)⟩. */
function permutation(size: number, image: (j: number) => number): Matrix {
  return Matrix.fromFunction(size, size, (i, j) => (i === image(j) ? 1 : 0)).tagged(UNITARY);
}

/** W(k,l) = Σⱼ ω^(jk) |j⟩⟨j+l|. The indices are taken modulo d. */
export function weylOperator(dimension: number, k: number, l: number): Matrix {
  const d = checkInteger('dimension', dimension, 1);
  const [clock, shift] = [checkPower('k', k, d), checkPower('l', l, d)];
  return Matrix.fromFunction(d, d, (i, j) =>
    j === (i + shift) % d ? rootOfUnity(d, i * clock) : 0,
  ).tagged(UNITARY);
}

/** Xᵖ: |j⟩ ↦ |j+p⟩, which is W(0,−p). Pauli X for a qubit. */
export function shiftGate(dimension: number, power = 1): Matrix {
  return weylOperator(dimension, 0, -checkInteger('power', power, -Infinity));
}

/** Zᵖ: |j⟩ ↦ ω^(jp) |j⟩, which is W(p,0). Pauli Z for a qubit. */
export function clockGate(dimension: number, power = 1): Matrix {
  return weylOperator(dimension, checkInteger('power', power, -Infinity), 0);
}

/** The quantum Fourier transform |j⟩ ↦ Σₖ ω^(jk) |k⟩ / √d. The Hadamard gate for a qubit. */
export function fourierGate(dimension: number): Matrix {
  const d = checkInteger('dimension', dimension, 1);
  checkSize(d, d);
  const roots = Array.from({ length: d }, (_, n) => rootOfUnity(d, n));
  return Matrix.fromFunction(d, d, (j, k) => roots[(j * k) % d])
    .scale(1 / Math.sqrt(d))
    .tagged(UNITARY);
}

/** |j⟩ ↦ e^(i·angles[j]) |j⟩. */
export function phaseGate(angles: Iterable<number>): Matrix {
  return Matrix.diagonal(
    checkList('angles', angles).map((angle, j) => phase(checkNumber(`angles[${j}]`, angle))),
  ).tagged(UNITARY);
}

/** |a⟩|b⟩ ↦ |a⟩|a+b⟩. CNOT for qubits. */
export function sumGate(dimension: number): Matrix {
  const d = checkInteger('dimension', dimension, 1);
  return permutation(d * d, (j) => j - (j % d) + ((Math.floor(j / d) + j) % d));
}

/** |a⟩|b⟩ ↦ |b⟩|a⟩, from dimensions (first, second) to (second, first). */
export function swapGate(first: number, second: number = first): Matrix {
  const size = checkInteger('first', first, 1) * checkInteger('second', second, 1);
  return permutation(size, (j) => (j % second) * first + Math.floor(j / second));
}

/** Σₐ |a⟩⟨a| ⊗ Uᵃ, with the control first. */
export function controlledGate(unitary: Matrix, controlDimension = 2): Matrix {
  const d = checkSquare('unitary', unitary).rows;
  checkKind('unitary', unitary, 'a unitary', ['unitary', 'operator']);
  const size = d * checkInteger('controlDimension', controlDimension, 1);
  checkSize(size, size);
  const powers = [Matrix.identity(d)];
  while (powers.length < controlDimension) powers.push(powers[powers.length - 1].mul(unitary));
  return Matrix.fromFunction(size, size, (i, j) => {
    const a = Math.floor(i / d);
    return a === Math.floor(j / d) ? powers[a].get(i % d, j % d) : 0;
  }).tagged(unitary.kind === 'unitary' ? UNITARY : OPERATOR);
}
