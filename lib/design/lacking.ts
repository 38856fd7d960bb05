// Which gates a set lacks, if its circuits cannot prepare and measure in every direction.
import { GatescopeError } from '../core';
import { Matrix } from '../linalg';
import { type Model, areUnnamed, conjugation, embed, listLabels, standardGate } from '../models';
import { reach } from './span';

/** A quarter turn about X between two levels. */
function levelRotation(dimension: number, low: number): Matrix {
  return Matrix.fromFunction(dimension, dimension, (i, j) => {
    if (![i, j].every((level) => level === low || level === low + 1)) return Number(i === j);
    return i === j ? Math.SQRT1_2 : { re: 0, im: -Math.SQRT1_2 };
  });
}

/** Simple gates that together reach everything, by name. */
function usualGates({ dimension, lines }: Model): [string, Matrix][] {
  if (dimension === 3) {
    return [0, 1].flatMap((low): [string, Matrix][] => {
      const x = levelRotation(3, low);
      const phase = Matrix.diagonal([0, 1, 2].map((i) => (i === low ? { re: 0, im: 1 } : 1)));
      const name = (axis: string): string =>
        `a π/2 rotation about ${axis} between levels ${low} and ${low + 1}`;
      return [
        [name('X'), x],
        [name('Y'), phase.mul(x).mul(phase.adjoint())],
      ];
    });
  }
  const count = Math.log2(dimension);
  const place = (qubit: number): string => {
    if (!areUnnamed(lines) && lines.length === count) return `:${lines[qubit]}`;
    return count === 1 ? '' : ` on qubit ${qubit}`;
  };
  return [0, 1]
    .slice(0, count)
    .flatMap((qubit) =>
      ['Gxpi2', 'Gypi2'].map((name): [string, Matrix] => [
        name + place(qubit),
        embed(standardGate(name), [qubit], count, 2),
      ]),
    );
}

/** Throws unless circuits of the target's gates can prepare and measure in every direction. */
export function checkReach(target: Model): void {
  const size = target.dimension ** 2;
  const reached = (extra: readonly [string, Matrix][]): number[] => {
    const gates = [...target.gates.values(), ...extra.map(([, gate]) => gate)];
    return [reach(target, gates, 'prep'), reach(target, gates, 'meas')];
  };
  const suffices = (extra: readonly [string, Matrix][]): boolean =>
    Math.min(...reached(extra)) === size;
  if (suffices([])) return;

  const usual = usualGates(target).map(([name, unitary]): [string, Matrix] => [
    name,
    conjugation(unitary),
  ]);
  const fewest = Array.from({ length: 2 ** usual.length }, (_, mask) =>
    usual.filter((_, i) => (mask >> i) & 1),
  )
    .sort((a, b) => a.length - b.length)
    .find(suffices);
  const [prepared, measured] = reached([]);
  const remedy =
    fewest === undefined
      ? 'No gate can mend that: the preparation or the measurement carries no information.'
      : `Add ${fewest.map(([name]) => name).join(' and ')}.`;
  throw new GatescopeError(
    'ERR_INVALID_ARGUMENT',
    `The gates ${listLabels(target.gates.keys())} are not enough for tomography: of the ${size} dimensions ` +
      `of a state, their circuits can prepare ${prepared} and measure ${measured}. ${remedy}`,
  );
}
