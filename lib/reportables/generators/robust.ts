// Error generators inferred from circuits that should do nothing, which no small gauge change affects.
import { Circuit, type CircuitLike } from '../../circuits';
import { GatescopeError, checkList, describe, invalidArgument, range } from '../../core';
import { Matrix } from '../../linalg';
import type { Model } from '../../models';
import { mismatch } from '../operands';
import { checkModels } from '../quantity/estimate';
import { productDerivative } from '../quantity/products';
import { concatenated } from '../quantity/subjects';
import { type ErrorProjections, errorGenerator, projectErrorGenerator } from './generators';

const MAX_UNKNOWNS = 2048;

/** The result of {@link robustErrorGenerators}. */
export type RobustErrorGenerators = {
  /** How many combinations of the generators' entries the circuits determine. */
  readonly rank: number;
  /** For each gate in the circuits, the part of its post-gate error generator that they determine. */
  readonly gates: Readonly<Record<string, ErrorProjections>>;
};

interface Inversion {
  readonly key: string;
  readonly labels: string[];
  readonly rank: number;
  /** From the circuits' generators, one after another, to the gates'. */
  readonly inverse: Matrix;
}

/** The last one for each target: error bars ask for the same many times. */
const inversions = new WeakMap<Model, Inversion>();

function invert(target: Model, idles: Circuit[], key: string): Inversion {
  const size = target.dimension ** 2;
  const entries = size * size;
  for (const idle of idles) {
    if (target.product(idle).sub(Matrix.identity(size)).norm('max') > 1e-6)
      throw mismatch(`The circuit ${describe(idle.toString())} is not the identity in the target`);
  }
  const derivatives = idles.map((idle) => productDerivative(target, idle.items));
  const labels = [...target.gates.keys()].filter((label) =>
    derivatives.some((d) => d.labels.includes(label)),
  );
  const unknowns = labels.length * entries;
  if (unknowns === 0) throw mismatch('The synthetic idles hold no gates');
  if (unknowns > MAX_UNKNOWNS)
    throw new GatescopeError(
      'ERR_LIMIT',
      `The gates have ${unknowns} elements; the limit is ${MAX_UNKNOWNS}`,
    );

  // To first order a circuit's generator is the change of its product, and a gate changes by L·B.
  const data = new Float64Array(idles.length * entries * unknowns);
  derivatives.forEach((derivative, c) => {
    for (const entry of range(entries)) {
      const unit = Matrix.wrap(size, size, new Float64Array(entries).with(entry, 1), false);
      derivative.pullBack(unit).forEach((gradient, k) => {
        const label = derivative.labels[k];
        const at = (c * entries + entry) * unknowns + labels.indexOf(label) * entries;
        data.set(gradient.mul(target.gates.get(label)!.transpose()).data, at);
      });
    }
  });
  const jacobian = Matrix.wrap(idles.length * entries, unknowns, data, false);
  const transpose = jacobian.transpose();
  const { values, vectors } = transpose.mul(jacobian).eigh();
  const kept = values.filter((x) => x > 1e-12 * values[unknowns - 1]);
  const basis = vectors.block(0, unknowns - kept.length, unknowns, kept.length);
  const scaled = basis.mul(Matrix.diagonal(kept.map((x) => 1 / x)));
  return { key, labels, rank: kept.length, inverse: scaled.mul(basis.transpose().mul(transpose)) };
}

/**
 * The smallest post-gate error generators that explain, to first order, the errors of circuits whose
 * target is the identity. What those circuits do not amplify, gauge included, comes out as zero.
 */
export function robustErrorGenerators(
  model: Model,
  target: Model,
  syntheticIdles: Iterable<CircuitLike>,
): RobustErrorGenerators {
  checkModels(model, target);
  const idles = checkList('syntheticIdles', syntheticIdles).map((idle) => Circuit.from(idle));
  if (idles.length === 0) throw invalidArgument('syntheticIdles', 'one or more circuits', idles);
  const key = JSON.stringify(idles.map((idle) => idle.key));
  if (inversions.get(target)?.key !== key) inversions.set(target, invert(target, idles, key));
  const { labels, rank, inverse } = inversions.get(target)!;

  const size = target.dimension ** 2;
  const identity = target.product(Circuit.fromLayers([]));
  const observed = concatenated(idles.map((idle) => errorGenerator(model.product(idle), identity)));
  const { data } = inverse.mul(Matrix.wrap(observed.length, 1, observed, false));
  const generator = (k: number): Matrix =>
    Matrix.wrap(size, size, data.slice(k * size * size, (k + 1) * size * size), false);
  return {
    rank,
    gates: Object.fromEntries(
      labels.map((label, k) => [label, projectErrorGenerator(generator(k))]),
    ),
  };
}
