// Whether counts resemble what ideal gates would give. Counts that carry no names can be told from
// those of another design, order or bit order in no other way.
import type { Circuit } from '../circuits';
import { range, sum } from '../core';
import { Matrix } from '../linalg';
import { MAX_QUBITS } from '../models';
import { type Layers, type Piece, layerUnitary } from './layers';
import { modulus } from './unitaries';

/** Circuits up to this length are compared, or else the shortest few: errors have not yet added up. */
const SHORT = 8;
const ENOUGH = 40;
const LONGEST = 32;
/** With fewer circuits, no judgement is made. */
const FEWEST = 12;

/** Gives the outcome probabilities of those circuits that are short and have known gates. */
export function idealProbabilities(
  circuits: readonly Circuit[],
  layers: Layers,
): (circuit: Circuit) => number[] | undefined {
  const lengths = Float64Array.from(circuits, ({ length }) => length).sort();
  const longest = Math.min(LONGEST, Math.max(SHORT, lengths[Math.min(ENOUGH, lengths.length) - 1]));
  const count = layers.lines.length;
  const unitaries = new Map<readonly Piece[], Matrix>();
  return (circuit) => {
    const isWhole = layers.linesOf(circuit).length === count;
    if (circuit.length > longest || count > MAX_QUBITS || !isWhole || !layers.areQubits)
      return undefined;
    let state = Matrix.column(range(2 ** count).map((i) => Number(i === 0)));
    for (const layer of circuit.layers()) {
      const pieces = layers.piecesOf(circuit, layer);
      if (pieces.some(({ kind, unitary }) => kind !== 'idle' && !unitary)) return undefined;
      if (!unitaries.has(pieces)) unitaries.set(pieces, layerUnitary(pieces, count));
      state = unitaries.get(pieces)!.mul(state);
    }
    return range(state.rows).map((i) => Math.round(1000 * modulus(state.get(i, 0)) ** 2) / 1000);
  };
}

/** One circuit's counts beside its ideal probabilities, both by the outcome as a binary number. */
export interface Sample {
  readonly ideal: readonly number[];
  readonly counts: readonly number[];
}

/**
 * - `plausible`: as expected, or too few to tell.
 * - `reversed`, `inverted`: as expected if the bits were in the other order, or some were flipped.
 * - `foreign`: they differ from circuit to circuit as a working device's do, but not as these should.
 * - `flat`: they hardly depend on the circuit.
 */
export type Resemblance = 'plausible' | 'reversed' | 'inverted' | 'foreign' | 'flat';

function centred(rows: readonly (readonly number[])[]): number[][] {
  const means = rows[0].map((_, k) => sum(rows.map((row) => row[k])) / rows.length);
  return rows.map((row) => row.map((value, k) => value - means[k]));
}

/** Judges by the correlation over circuits of frequencies and ideal probabilities, less shot noise. */
export function resemblance(samples: readonly Sample[]): Resemblance {
  const usable = samples.filter(({ counts }) => sum(counts) > 1);
  if (usable.length < FEWEST) return 'plausible';
  const shots = usable.map(({ counts }) => sum(counts));
  const frequencies = usable.map(({ counts }, i) => counts.map((count) => count / shots[i]));
  const noise = sum(frequencies.map((row, i) => sum(row.map((f) => f * (1 - f))) / (shots[i] - 1)));
  const [seen, ideal] = [frequencies, usable.map((sample) => sample.ideal)].map(centred);
  const product = (a: number[][], b: number[][], move = (k: number): number => k): number =>
    sum(a.map((row, i) => sum(row.map((value, k) => value * b[i][move(k)]))));
  const [expected, signal] = [product(ideal, ideal), product(seen, seen) - noise];
  if (expected < 0.02 * usable.length) return 'plausible';
  // What shot noise alone could add to the covariance, at about four standard deviations.
  const slack = 4 * Math.sqrt((expected * noise) / usable.length);
  if (signal < 0.1 * expected)
    return product(ideal, seen) + slack < 0.2 * expected ? 'flat' : 'plausible';
  const scale = Math.sqrt(expected * signal);
  const correlation = (move?: (k: number) => number): number => product(ideal, seen, move) / scale;
  const upper = correlation() + slack / scale;
  const isBetter = (move: (k: number) => number): boolean =>
    correlation(move) > Math.max(0.7, upper + 0.15);
  const size = ideal[0].length;
  const reverse = (k: number): number =>
    parseInt([...(size + k).toString(2).slice(1)].reverse().join(''), 2);
  if (isBetter(reverse)) return 'reversed';
  if (range(size).some((mask) => isBetter((k) => k ^ mask))) return 'inverted';
  return upper < 0.6 ? 'foreign' : 'plausible';
}
