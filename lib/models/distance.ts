import { type Labelled, checkFlag, checkNumber, checkOptions, entriesOf } from '../core';
import type { Matrix } from '../linalg';
import { refuse } from './definition';
import { listLabels } from './labels';
import { type Outcomes, type Parts, members } from './parts';

/** Weights multiply squared differences. */
export interface ModelDistanceOptions {
  /** The weight of gates and instruments; by default 1. */
  readonly gateWeight?: number;
  /** The weight of preparations and effects; by default 1. */
  readonly spamWeight?: number;
  /** Weights of single members by label, in place of the two above. */
  readonly weights?: Labelled<number>;
  /** Divides by the weighted number of elements, which gives a root mean square. */
  readonly normalize?: boolean;
}

/** The entries of `other` in the order of `own`, which must have the same labels. */
function align<T>(
  what: string,
  own: ReadonlyMap<string, T>,
  other: ReadonlyMap<string, T>,
  inner: (own: T, other: T) => T,
): Map<string, T> {
  if (own.size !== other.size || [...own.keys()].some((label) => !other.has(label))) {
    throw refuse(
      `The models have different ${what}: ${listLabels(own.keys())} against ${listLabels(other.keys())}`,
    );
  }
  return new Map([...own].map(([label, value]) => [label, inner(value, other.get(label)!)]));
}

/** √(Σ w‖A − B‖²) over members paired by label. */
export function distanceBetween(a: Parts, b: Parts, options: ModelDistanceOptions): number {
  checkOptions('options', options, ['gateWeight', 'spamWeight', 'weights', 'normalize']);
  const { normalize = false } = options;
  checkFlag('normalize', normalize);
  const gates = checkNumber('gateWeight', options.gateWeight ?? 1, 0);
  const spam = checkNumber('spamWeight', options.spamWeight ?? 1, 0);
  const weights = new Map(entriesOf('weights', options.weights ?? {}));

  const subtract = (x: Matrix, y: Matrix): Matrix => x.sub(y);
  const subtractAll = (x: Outcomes, y: Outcomes): Outcomes => align('outcomes', x, y, subtract);
  const differences = members({
    preps: align('preparations', a.preps, b.preps, subtract),
    povms: align('POVMs', a.povms, b.povms, subtractAll),
    gates: align('gates', a.gates, b.gates, subtract),
    instruments: align('instruments', a.instruments, b.instruments, subtractAll),
  });
  const known = differences.map(({ label }) => label);
  const unknown = [...weights.keys()].filter((label) => !known.includes(label));
  if (unknown.length > 0)
    throw refuse(`The model has no member ${listLabels(unknown)}; it has ${listLabels(known)}`);

  let sum = 0;
  let count = 0;
  for (const { kind, label, matrices } of differences) {
    const fallback = kind === 'prep' || kind === 'povm' ? spam : gates;
    const weight = checkNumber('weights', weights.get(label) ?? fallback, 0);
    for (const { data } of matrices) {
      for (const difference of data) sum += weight * difference * difference;
      count += weight * data.length;
    }
  }
  return Math.sqrt(normalize && count > 0 ? sum / count : sum);
}
