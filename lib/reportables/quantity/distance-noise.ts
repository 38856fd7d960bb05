// A distance from the target with the noise taken out, and an interval that holds the true one.
// docs/error-bars.md has the reasoning.
import { basisLabels, defaultBasis, elementaryGenerator } from '../../channels';
import { Random, type Steps, dot, range, sum } from '../../core';
import { Matrix } from '../../linalg';
import { submatrix } from '../operands';
import type { Metric } from './definition';
import { type ModelUncertainty, halfWidthAcross } from './estimate';
import { type Subject, flatOperand } from './subjects';

export interface Correction {
  readonly corrected: number;
  readonly interval: readonly [number, number];
}

/** A correction, and the error bar about the plain value that allows for its bias. */
export interface CorrectedDistance {
  readonly figures: Correction;
  readonly bar: number;
}

/** Pairs of opposite draws, for the estimate and for the lower end. */
const PAIRS = 3;
/** An axis of the covariance with a smaller share of the largest variance is a constraint. */
const NULL_AXIS = 1e-12;
const ITERATIONS = 6;
/**
 * The lower end still holds if the true covariance is larger by this share. Where outcomes are
 * rare, an estimate's own noise makes it seem more precise than it is.
 */
const UNDERSTATED = 0.5;

/** Errors that are thought to be of one size: the projector on them, and their variance. */
interface Kind {
  readonly projector: Matrix;
  readonly most: number;
  variance: number;
}

const column = (values: Float64Array): Matrix => Matrix.wrap(values.length, 1, values, false);
const projectorOn = (columns: Matrix): Matrix => columns.mul(columns.transpose());
const unit = (vector: Matrix): Matrix => vector.scale(1 / (vector.norm() || 1));

/** The covariance of the subject's coordinates. */
function covarianceOf<T>(subject: Subject<T>, uncertainty: ModelUncertainty): Matrix {
  const { coordinates, elements, pullBack } = subject;
  const n = coordinates.length;
  if (uncertainty.method === 'hessian') {
    const block = submatrix(uncertainty.covariance, elements, elements);
    if (pullBack === undefined) return block;
    const slopes = Matrix.from(range(n).map((k) => pullBack(new Float64Array(n).with(k, 1))));
    return slopes.mul(block).mul(slopes.transpose());
  }
  const samples = Matrix.from(uncertainty.models.map((one) => flatOperand(subject.read(one))));
  const count = samples.rows;
  const mean = Matrix.fromFunction(1, count, () => 1 / count).mul(samples);
  const deviations = Matrix.fromFunction(count, n, (i, k) => samples.real(i, k) - mean.data[k]);
  const scatter = projectorOn(deviations.transpose()).scale(1 / (count - 1));
  // With few samples many directions show no noise at all, so lean toward the variances alone.
  const kept = 1 - (0.5 * n) / (n + count);
  return Matrix.fromFunction(n, n, (i, j) => (i === j ? 1 : kept) * scatter.real(i, j));
}

/**
 * If the target is a unitary gate: orthonormal columns for its Hamiltonian errors, and for those
 * stochastic ones that leave the infidelity alone.
 */
function gateErrors(target: unknown): Matrix[] | undefined {
  if (!(target instanceof Matrix) || target.cols === 1) return undefined;
  const size = target.rows;
  if (!projectorOn(target).equals(Matrix.identity(size), 1e-6)) return undefined;
  const d = Math.sqrt(size);
  const turns = basisLabels(defaultBasis(d), d)
    .slice(1)
    .map((label) => elementaryGenerator('H', [label], d));
  const decays = range(size - 2, 1).map((k) =>
    Matrix.diagonal(range(size).map((i) => (i === 0 || i > k + 1 ? 0 : i > k ? -k : 1))),
  );
  return [turns, decays].map((errors) =>
    Matrix.from(errors.map((error) => unit(error.mul(target)).data)).transpose(),
  );
}

/** The noise of one operand along the axes of its covariance, and a normal prior fitted to it. */
class Denoiser {
  readonly #random = new Random(1);
  readonly #kinds: Kind[];
  /** From an observation to the mean of the posterior. */
  readonly gain: Matrix;

  constructor(
    observed: Matrix,
    readonly variances: readonly number[],
    shrinking: Matrix,
    errors: readonly Matrix[] | undefined,
    floor: number,
  ) {
    const n = variances.length;
    const total = observed.norm() ** 2 + variances[n - 1];
    const named = [shrinking, ...(errors ?? [])].map(projectorOn);
    const rest = named.reduce((left, one) => left.sub(one), Matrix.identity(n));
    // A completely positive gate's other errors are bounded by its infidelity.
    const reach = Math.abs(dot(shrinking.data, observed.data)) + 2 * this.deviation(shrinking);
    this.#kinds = [...named, rest].map((projector, i) => {
      const size = Math.max(1, projector.trace().re);
      const most = errors && i > 1 ? (errors[0].cols * reach ** 2) / size : total;
      return { projector, most, variance: i === 0 ? total : Math.min(most, total / n) };
    });
    const noise = Matrix.diagonal(
      variances.map((variance) => Math.max(variance, floor) + 1e-13 * total),
    );
    // MacKay's fixed point for the variances under which the observation is likeliest.
    for (let iteration = 0; ; iteration++) {
      const prior = this.#kinds
        .map(({ projector, variance }) => projector.scale(variance))
        .reduce((a, b) => a.add(b));
      const inverse = prior.add(noise).inverse();
      if (iteration === ITERATIONS) {
        this.gain = prior.mul(inverse);
        return;
      }
      const weighted = inverse.mul(observed);
      for (const kind of this.#kinds.slice(1)) {
        const seen = dot(weighted.data, kind.projector.mul(weighted).data);
        const expected = dot(inverse.data, kind.projector.data);
        if (expected > 0 && seen >= 0)
          kind.variance = Math.min(kind.most, (kind.variance * seen) / expected);
      }
    }
  }

  /** The standard deviation of the observation along a direction. */
  deviation({ data }: Matrix): number {
    return Math.sqrt(
      this.variances.reduce((total, variance, i) => total + variance * data[i] ** 2, 0),
    );
  }

  /** The share of the variance along a direction that the posterior keeps. */
  leftAlong(direction: Matrix): number {
    const noise = Matrix.diagonal(this.variances).mul(direction);
    const share = dot(direction.data, this.gain.mul(noise).data) / dot(direction.data, noise.data);
    return share >= 0 && share < 1 ? share : 1;
  }

  drawNoise(): Matrix {
    return Matrix.column(this.variances.map((v) => Math.sqrt(v) * this.#random.normal()));
  }

  /** A draw from the posterior less its mean, by Matheron's rule. */
  drawDeviation(): Matrix {
    const normal = Matrix.column(this.variances.map(() => this.#random.normal()));
    const truth = this.#kinds
      .map(({ projector, variance }) => projector.mul(normal).scale(Math.sqrt(variance)))
      .reduce((a, b) => a.add(b));
    return truth.sub(this.gain.mul(truth.add(this.drawNoise())));
  }
}

interface PlainDistance {
  readonly value: number;
  /** Its standard deviation, and the z of a bar. */
  readonly sigma: number;
  readonly score: number;
  /** Whether it is that of a fit that was held to physical models. */
  readonly isConstrained: boolean;
}

export function* correctDistance<T>(
  subject: Subject<T>,
  metric: Metric<T>,
  uncertainty: ModelUncertainty,
  { value, sigma, score, isConstrained }: PlainDistance,
): Steps<CorrectedDistance> {
  if (sigma === 0) return { figures: { corrected: value, interval: [value, value] }, bar: 0 };
  const { values, vectors } = covarianceOf(subject, uncertainty).hermitianPart().eigh();
  yield;
  const first = values.findIndex((variance) => variance > NULL_AXIS * values[values.length - 1]);
  const axes = vectors.block(0, first, vectors.rows, vectors.cols - first);
  const toAxes = axes.transpose();

  const centre = uncertainty.method === 'hessian' ? uncertainty.centre : undefined;
  const ideal = column(flatOperand(subject.target));
  const error = column(flatOperand(centre ? subject.read(centre) : subject.actual)).sub(ideal);
  const observed = toAxes.mul(error);
  const certain = error.sub(axes.mul(observed));
  const operand = (away: Matrix): T => subject.operand(ideal.add(away).data);
  const shrinking = unit(toAxes.mul(ideal)).scale(-1);
  const errors = gateErrors(subject.target)?.map((columns) => toAxes.mul(columns));
  // The noise is taken as linear in the counts, and what that leaves out goes with its square. An
  // axis that seems more certain than that would reveal the noise along the others.
  const variances = values.slice(first);
  const curvature = sum(variances) / ideal.norm() ** 2;
  const floor = (curvature * ideal.norm()) ** 2;
  const denoiser = new Denoiser(observed, variances, shrinking, errors, floor);
  yield;

  /** A witness w has w·x ≤ ‖x‖ for every x. This is w·x for the error plus `extra`, with its noise. */
  const bound = (at: Matrix, extra?: Matrix): { mean: number; variance: number } => {
    const witness = metric.witness!(operand(at), subject.target);
    if (witness === undefined) return { mean: 0, variance: 0 };
    const own = toAxes.mul(column(witness));
    const mean = dot(witness, error.data) + (extra ? dot(own.data, extra.data) : 0);
    return { mean, variance: denoiser.deviation(own) ** 2 };
  };
  const fixed = bound(axes.mul(shrinking).scale(0.01));
  let [corrected, mean, variance] = [0, 0, 0];
  const likeliest = denoiser.gain.mul(observed);
  for (let pair = 0; pair < PAIRS; pair++) {
    const [deviation, noise] = [denoiser.drawDeviation(), denoiser.drawNoise()];
    for (const sign of [1, -1]) {
      const drawn = certain.add(axes.mul(likeliest.add(deviation.scale(sign))));
      corrected += metric.value(operand(drawn), subject.target) as number;
      yield;
      // Adding noise and taking it away gives two independent estimates, as halving the shots would.
      const half = denoiser.gain.mul(observed.add(noise.scale(sign)));
      const other = bound(certain.add(axes.mul(half)), noise.scale(-sign * (1 + UNDERSTATED)));
      mean += other.mean;
      variance += 2 * other.variance;
      yield;
    }
  }
  const count = 2 * PAIRS;
  const split = mean / count - score * Math.sqrt(variance / count);
  // The split needs the noise in every direction, which fewer bootstrap samples cannot show.
  const canSplit = uncertainty.method === 'hessian' || uncertainty.models.length > variances.length;
  const resolved = Math.max(
    canSplit ? split - 4 * curvature : 0,
    fixed.mean - score * Math.sqrt(fixed.variance) - curvature,
  );
  const low = Math.min(value, Math.max(0, resolved));
  // The plain distance of an unconstrained estimate is too high on average, but a constraint can
  // also hold it down.
  const best = Math.max(low, Math.min(isConstrained ? Infinity : value, corrected / count));
  const across = (gap: number, deviation = sigma): number =>
    halfWidthAcross(gap, deviation, score, uncertainty.confidence);
  const above = across(Math.max(0, best - value));
  let bar = isConstrained ? across(Math.abs(value - best)) : above;
  if (metric.barCoversBias) {
    // The truth scatters less about `best` than the plain value does about the truth. But the prior
    // was fitted to the same noise, so only half of that gain is counted.
    const witness = metric.witness!(subject.actual, subject.target);
    const left = witness ? denoiser.leftAlong(toAxes.mul(column(witness))) : 1;
    bar = Math.max(
      best > value ? above : 0,
      across(Math.abs(value - best), sigma * Math.sqrt((1 + left) / 2)),
    );
  }
  // Positivity shifts error between a state and a POVM, but it hardly takes any from a gate.
  const quoted = metric.barCoversBias ? best : Math.min(value, best);
  return {
    figures: { corrected: quoted, interval: [low, value + above] },
    bar,
  };
}
