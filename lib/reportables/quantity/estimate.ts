import {
  checkChoice,
  checkInstance,
  checkInteger,
  checkList,
  checkNumber,
  invalidArgument,
} from '../../core';
import { Matrix } from '../../linalg';
import { Model } from '../../models';
import type { Sparse } from '../generators/echelon';
import { mismatch } from '../operands';

/** How sure an estimate is. `confidence` is a percentage. */
export type ModelUncertainty = {
  /** For non-Markovian bars: 2ΔlogL − dof, and the number of parameters that are not gauge. */
  readonly nonMarkovian?: { readonly excess: number; readonly parameters: number };
} & (
  | {
      readonly method: 'hessian';
      readonly confidence: number;
      /** The covariance of `model.elements()`, at one standard deviation, in the model's gauge. For a factored model, that of `model.parameters()`. */
      readonly covariance: Matrix;
      /**
       * For a constrained or a noisy fit: an estimate that is linear in the counts, and so scatters
       * evenly about the truth. The covariance is its own, and a bar about `model` is widened to
       * allow for the gap.
       */
      readonly centre?: Model;
    }
  | {
      readonly method: 'bootstrap';
      readonly confidence: number;
      /** Two or more fits to resampled data, in the model's gauge. */
      readonly models: readonly Model[];
    }
);

/** A model, what it should have been, and optionally how sure it is. A GST result is one. */
export interface Estimate {
  readonly model: Model;
  readonly target: Model;
  readonly uncertainty?: ModelUncertainty;
  /** @internal For a factored fit: the changes of its terms' rates that its circuits cannot see. */
  readonly inseparable?: readonly Sparse[];
  /** @internal For selected errors with error bars: the fit of all the candidates. */
  readonly unselected?: {
    readonly centre: Model;
    readonly covariance: Matrix;
    readonly inseparable: readonly Sparse[];
  };
}

/** erf(x), by its series of positive terms (Abramowitz and Stegun 7.1.6). */
function erf(x: number): number {
  if (x < 0) return -erf(-x);
  if (x > 7) return 1;
  let total = 0;
  for (let n = 0, term = x; term > 1e-17 * total; n++) {
    total += term;
    term *= (2 * x * x) / (2 * n + 3);
  }
  return (2 / Math.sqrt(Math.PI)) * Math.exp(-x * x) * total;
}

/**
 * The z for which ±z·σ holds this percentage of a normal distribution: 1.96 for 95. With a `shift`,
 * the distribution's mean lies that many σ from the middle of the interval.
 */
export function standardScore(confidence: number, shift = 0): number {
  // The lower limit catches a fraction given for a percentage.
  if (typeof confidence !== 'number' || !(confidence > 1 && confidence < 100))
    throw invalidArgument('confidence', 'a percentage above 1 and below 100', confidence);
  let [low, high] = [0, 9 + shift];
  while (high - low > 1e-14 * (1 + shift)) {
    const middle = (low + high) / 2;
    const held = (erf((middle - shift) / Math.SQRT2) + erf((middle + shift) / Math.SQRT2)) / 2;
    if (held < confidence / 100) low = middle;
    else high = middle;
  }
  return low;
}

/**
 * An error bar in standard deviations. The square of a non-Markovian one is the quantile of a χ²
 * of one degree whose non-centrality is the excess, over √parameters.
 */
export function barScore({ confidence, nonMarkovian }: ModelUncertainty): number {
  const ordinary = standardScore(confidence);
  if (nonMarkovian === undefined) return ordinary;
  const excess = checkNumber('uncertainty.nonMarkovian.excess', nonMarkovian?.excess, 0);
  const count = checkInteger('uncertainty.nonMarkovian.parameters', nonMarkovian.parameters, 1);
  return Math.max(ordinary, standardScore(confidence, Math.sqrt(excess)) / count ** 0.25);
}

export function checkModels(model: Model, target: Model, name = 'target'): void {
  checkInstance('model', model, Model);
  if (checkInstance(name, target, Model).dimension !== model.dimension)
    throw mismatch(
      `The model has dimension ${model.dimension} but ${name} has ${target.dimension}`,
    );
}

function checkSample(model: Model, sample: Model, name: string): void {
  checkModels(model, sample, name);
  if (model.factored?.terms.length !== sample.factored?.terms.length)
    throw mismatch(`${name} does not have the model's list of errors`);
}

/** A checked copy, which later changes to the caller's object do not reach. */
export function checkEstimate(estimate: Estimate): Estimate {
  if (typeof estimate !== 'object' || estimate === null || estimate instanceof Model)
    throw invalidArgument('estimate', 'an object with a model and a target', estimate);
  const { model, target, uncertainty, inseparable, unselected } = estimate;
  checkModels(model, target);
  const plain = { model, target, ...(model.factored && { inseparable, unselected }) };
  if (uncertainty === undefined) return plain;

  checkChoice('uncertainty.method', uncertainty?.method, ['hessian', 'bootstrap']);
  if (uncertainty.method === 'bootstrap') {
    const models = checkList('uncertainty.models', uncertainty.models);
    if (models.length < 2)
      throw invalidArgument('uncertainty.models', 'two or more models', models);
    models.forEach((sample, i) => checkSample(model, sample, `uncertainty.models[${i}]`));
    return { ...plain, uncertainty: { ...uncertainty, models } };
  }
  const { rows, cols, isComplex } = checkInstance(
    'uncertainty.covariance',
    uncertainty.covariance,
    Matrix,
  );
  if (uncertainty.centre !== undefined)
    checkSample(model, uncertainty.centre, 'uncertainty.centre');
  const n = model.factored ? model.parameterCount : model.elements().length;
  if (rows !== n || cols !== n || isComplex)
    throw mismatch(
      `Expected a real ${n}×${n} covariance, one row for each ${model.factored ? 'parameter' : 'element'}, but it is ${rows}×${cols}`,
    );
  return { ...plain, uncertainty: { ...uncertainty } };
}

/** The half-width about a value that holds a normal distribution whose mean lies `gap` away. */
export function halfWidthAcross(
  gap: number,
  sigma: number,
  score: number,
  confidence: number,
): number {
  if (gap === 0) return score * sigma;
  if (gap > 100 * sigma) return gap + score * sigma;
  return (standardScore(confidence, gap / sigma) - standardScore(confidence) + score) * sigma;
}
