// The one mechanism that applies a metric to a part of an estimate and gives it error bars.
import { GatescopeError, type Steps, dot, range } from '../../core';
import type { Matrix } from '../../linalg';
import type { Model } from '../../models';
import { isNumericalError, mismatch } from '../operands';
import type { Metric } from './definition';
import { type Correction, correctDistance } from './distance-noise';
import { type Estimate, barScore, halfWidthAcross } from './estimate';
import { ReportableQty, correlationOf } from './quantity';
import { type Spread, largestVariance, linearSpread, normalDraws, sampleSpread } from './spread';
import type { Subject } from './subjects';
import { type Entries, flatLength, flatten, leavesOf, mapLeaves } from './values';

/** Enough for a standard deviation good to 3%. */
const DRAWS = 500;

/** A metric around one operand, as a function to flat vectors. */
interface Local<T> {
  readonly subject: Subject<T>;
  readonly value: Float64Array;
  readonly at: (operand: T) => Float64Array;
}

interface Slopes {
  /** For each entry of the value, its gradient by the operand's coordinates. */
  readonly gradients: Float64Array[];
  /** For each entry, whether it has no gradient here. */
  readonly kinked: boolean[];
}

function* spreadOver<T>(
  local: Local<T>,
  count: number,
  sample: (i: number) => Model,
  what: string,
): Steps<Spread> {
  const samples: Float64Array[] = [];
  for (let i = 0; i < count; i++) {
    try {
      samples.push(local.at(local.subject.read(sample(i))));
    } catch (error) {
      if (!isNumericalError(error)) throw error;
      const message = `No error bar: on ${what} ${i}: ${(error as Error).message}`;
      throw new GatescopeError('ERR_NUMERICAL', message, { cause: error });
    }
    yield;
  }
  return sampleSpread(samples);
}

/**
 * A hundredth of the median standard deviation. A metric worth a linear error bar is straight on
 * that scale, and the limits keep rounding below 1e-6 of a slope.
 */
function stepFor(variances: readonly number[]): number {
  const median = variances.toSorted((x, y) => x - y)[variances.length >> 1];
  return Math.min(1e-6, Math.max(1e-9, 0.01 * Math.sqrt(median)));
}

/** Central differences by the given coordinates. Their one-sided halves disagree at a kink. */
function* differences<T>(
  { subject, value, at }: Local<T>,
  varied: readonly number[],
  step: number,
): Steps<Slopes> {
  const { coordinates } = subject;
  const gradients = Array.from(value, () => new Float64Array(coordinates.length));
  const bends = new Float64Array(value.length);
  const moved = (k: number, to: number): Float64Array =>
    at(subject.operand(coordinates.with(k, to)));
  for (const k of varied) {
    const [above, below] = [coordinates[k] + step, coordinates[k] - step];
    const up = moved(k, above);
    yield;
    const down = moved(k, below);
    yield;
    for (let i = 0; i < value.length; i++) {
      gradients[i][k] = (up[i] - down[i]) / (above - below);
      bends[i] += ((up[i] + down[i]) / 2 - value[i]) ** 2;
    }
  }
  const kinked = gradients.map((gradient, i) => {
    const rounding = 2e-14 * Math.max(1, Math.abs(value[i])) * Math.sqrt(varied.length);
    return (
      Math.sqrt(bends[i]) > Math.max(rounding, 0.1 * step * Math.sqrt(dot(gradient, gradient)))
    );
  });
  return { gradients, kinked };
}

/** Linear propagation; for entries at a singular point, the spread over draws from the covariance. */
function* hessianSpread<T>(
  local: Local<T>,
  metric: Metric<T>,
  model: Model,
  covariance: Matrix,
  analytic: Slopes | undefined,
): Steps<Spread> {
  const { elements, coordinates, pullBack } = local.subject;
  const variance = (element: number): number => covariance.real(element, element);
  const largest = largestVariance(covariance);
  if (elements.some((element) => variance(element) < -1e-10 * largest))
    throw mismatch('The covariance has a negative variance');
  const isFree = (element: number): boolean => variance(element) > 1e-20 * largest;
  const free = elements.filter(isFree);
  if (free.length === 0) return () => 0;

  const varied = range(coordinates.length).filter((k) => pullBack ?? isFree(elements[k]));
  const { gradients, kinked } =
    analytic ?? (yield* differences(local, varied, stepFor(free.map(variance))));
  const linear = linearSpread(pullBack ? gradients.map(pullBack) : gradients, covariance, elements);
  const unresolved = metric.unresolved?.(
    local.value,
    local.value.map((_, i) => Math.sqrt(linear(i, i))),
  );
  const singular = kinked.map((flag, i) => flag || unresolved?.[i] === true);
  if (!singular.includes(true)) return linear;

  const draws = normalDraws(covariance, free, DRAWS);
  const drawn = (row: number): Model => {
    const moved = model.elements().slice();
    free.forEach((element, k) => (moved[element] += draws.real(row, k)));
    return model.withElements(moved);
  };
  const sampled = yield* spreadOver(local, DRAWS, drawn, 'draw');
  return (i, j) => {
    if (singular[i] === singular[j]) return (singular[i] ? sampled : linear)(i, j);
    // Only the correlation is taken from the draws, so that it stays within ±1.
    const sigma = (spread: Spread, k: number): number => Math.sqrt(spread(k, k));
    const own = (k: number): number => sigma(singular[k] ? sampled : linear, k);
    return correlationOf(sampled(i, j), sigma(sampled, i), sigma(sampled, j)) * own(i) * own(j);
  };
}

function withBars(
  leaf: Entries,
  offset: number,
  spread: Spread,
  barOf: (entry: number) => number,
  nonMarkovian: boolean,
  correction: Correction | undefined,
): unknown {
  const { shape } = leaf;
  const n = leaf.re.length;
  const bar = {
    shape,
    re: range(n, offset).map(barOf),
    im: leaf.im && range(n, offset + n).map(barOf),
  };
  const sigma = (i: number): number => Math.sqrt(spread(i, i));
  const correlation = leaf.im && {
    shape,
    re: range(n, offset).map((i) => correlationOf(spread(i, i + n), sigma(i), sigma(i + n))),
  };
  return ReportableQty.assemble(leaf, bar, correlation, nonMarkovian, correction);
}

/** Each entry's distance from its value at the uncertainty's centre. */
function gapsToCentre<T>(
  { subject, value, at }: Local<T>,
  centre: Model | undefined,
): Float64Array {
  try {
    if (centre) return at(subject.read(centre)).map((own, i) => Math.abs(own - value[i]));
  } catch (error) {
    // Some metrics exist only for physical gates.
    if (!isNumericalError(error)) throw error;
  }
  return new Float64Array(value.length);
}

/** The metric's result on the subject, with a quantity in the place of each value. */
export function* lift<T>(
  { model, uncertainty }: Estimate,
  subject: Subject<T>,
  metric: Metric<T>,
): Steps<unknown> {
  const { actual, target } = subject;
  const z = uncertainty ? barScore(uncertainty) : 0;
  const linearization =
    uncertainty?.method === 'hessian' ? metric.linearize?.(actual, target) : undefined;
  const result = linearization ? linearization.value : metric.value(actual, target);
  const layout = leavesOf(result);
  yield;
  if (!uncertainty) return mapLeaves(result, (i) => ReportableQty.assemble(layout[i]));

  const nearby = metric.near?.(actual, target) ?? ((other: T) => metric.value(other, target));
  const local: Local<T> = {
    subject,
    value: flatten(result, layout),
    at: (other) => flatten(nearby(other), layout),
  };
  let spread: Spread;
  if (uncertainty.method === 'bootstrap') {
    const { models } = uncertainty;
    spread = yield* spreadOver(local, models.length, (i) => models[i], 'bootstrap model');
  } else {
    const analytic = linearization && {
      gradients: [linearization.gradient ?? new Float64Array(subject.coordinates.length)],
      kinked: [linearization.gradient === undefined],
    };
    spread = yield* hessianSpread(local, metric, model, uncertainty.covariance, analytic);
  }
  const [value] = local.value;
  const centre = uncertainty.method === 'hessian' ? uncertainty.centre : undefined;
  const correction = metric.witness
    ? yield* correctDistance(subject, metric, uncertainty, {
        value,
        sigma: Math.sqrt(spread(0, 0)),
        score: z,
        isConstrained: centre !== undefined && !['full', 'tp'].includes(model.parameterization),
      })
    : undefined;
  const gaps = gapsToCentre(local, correction ? undefined : centre);
  const barOf = (i: number): number => {
    const sigma = Math.sqrt(spread(i, i));
    const bar = correction?.bar ?? halfWidthAcross(gaps[i], sigma, z, uncertainty.confidence);
    return Math.max(bar, metric.halfWidth?.(value, sigma, z, target) ?? 0);
  };
  const nonMarkovian = uncertainty.nonMarkovian !== undefined;
  let offset = 0;
  return mapLeaves(result, (i) => {
    const quantity = withBars(layout[i], offset, spread, barOf, nonMarkovian, correction?.figures);
    offset += flatLength(layout[i]);
    return quantity;
  });
}
