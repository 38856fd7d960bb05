// Simple errors applied to every member of a model.
import { basisLabels, defaultBasis, elementaryGenerator } from '../channels';
import { canonicalLayer } from '../circuits';
import {
  type Labelled,
  type Seed,
  checkList,
  checkNumber,
  checkOptions,
  entriesOf,
  invalidArgument,
  toRandom,
} from '../core';
import { Matrix } from '../linalg';
import { refuse } from './definition';
import { listLabels } from './labels';
import { type Parts, mapParts, operationLabels } from './parts';

/** Each strength p, from 0 to 1, is the map ρ ↦ (1 − p)ρ + p·Tr(ρ)·1/d. */
export interface DepolarizeOptions {
  /** Follows every gate and instrument, or only those named. */
  readonly gates?: number | Labelled<number>;
  /** Follows every preparation, so that the contrast of a measurement drops by this fraction. */
  readonly spam?: number;
}

/** Angles θ in radians, one for each basis element P but the identity, give exp(−i Σ θP/2). */
export type RotateOptions =
  /** The same rotation after every gate and instrument, or one for each that is named. */
  | { readonly angles: readonly number[] | Labelled<readonly number[]> }
  /** Every angle of every gate and instrument is drawn uniformly from 0 to `maxAngle`. */
  | { readonly maxAngle: number; readonly seed: Seed };

/** Shrinks the traceless part of a state on dimension `d` by the factor 1 − `strength`. */
export function depolarizingMap(strength: number, d: number): Matrix {
  return Matrix.diagonal(Array.from({ length: d * d }, (_, i) => (i === 0 ? 1 : 1 - strength)));
}

/** Applies `error(value)` after each gate and instrument that has a value. */
function followGates<T>(parts: Parts, values: [string, T][], error: (value: T) => Matrix): Parts {
  const known = operationLabels(parts);
  const errors = new Map(values.map(([label, value]) => [canonicalLayer(label), error(value)]));
  const unknown = [...errors.keys()].filter((label) => !known.includes(label));
  if (unknown.length > 0)
    throw refuse(`The model has no gate ${listLabels(unknown)}; it has ${listLabels(known)}`);
  return mapParts(parts, (matrix, kind, label) =>
    kind === 'gate' || kind === 'instrument' ? (errors.get(label)?.mul(matrix) ?? matrix) : matrix,
  );
}

function everyGate<T>(parts: Parts, value: () => T): [string, T][] {
  return operationLabels(parts).map((label) => [label, value()]);
}

export function depolarized(parts: Parts, d: number, options: DepolarizeOptions): Parts {
  const { gates = 0, spam = 0 } = checkOptions('options', options, ['gates', 'spam']);
  const shrink = depolarizingMap(checkNumber('spam', spam, 0, 1), d);
  return followGates(
    mapParts(parts, (matrix, kind) => (kind === 'prep' ? shrink.mul(matrix) : matrix)),
    typeof gates === 'object' ? entriesOf('gates', gates) : everyGate(parts, () => gates),
    (strength) => depolarizingMap(checkNumber('gates', strength, 0, 1), d),
  );
}

function anglesByGate(
  parts: Parts,
  count: number,
  options: RotateOptions,
): [string, readonly number[]][] {
  if (typeof options === 'object' && options !== null && 'angles' in options) {
    const { angles } = checkOptions('options', options, ['angles']);
    if (Array.isArray(angles)) return everyGate(parts, () => angles as number[]);
    return entriesOf('angles', angles as Labelled<readonly number[]>);
  }
  checkOptions('options', options, ['maxAngle', 'seed']);
  const maxAngle = checkNumber('maxAngle', options.maxAngle, 0);
  const random = toRandom('seed', options.seed);
  return everyGate(parts, () => Array.from({ length: count }, () => maxAngle * random.uniform()));
}

export function rotated(parts: Parts, d: number, options: RotateOptions): Parts {
  const axes = basisLabels(defaultBasis(d), d).slice(1);
  const values = anglesByGate(parts, axes.length, options);
  const generators = axes.map((axis) => elementaryGenerator('H', axis, d));
  return followGates(parts, values, (given) => {
    const angles = checkList('angles', given);
    if (angles.length !== axes.length)
      throw invalidArgument('angles', `${axes.length} numbers (${listLabels(axes)})`, given);
    return angles
      .map((angle, i) => generators[i].scale(checkNumber('angles', angle) / 2))
      .reduce((sum, term) => sum.add(term))
      .exp();
  });
}
