// One list of errors beside one experiment: what the circuits can tell about it, and its fits.
import {
  type FactoredCircuits,
  type RateFit,
  type Slice,
  deviancesJob,
  expandJob,
  factoredSimulateJob,
  flatJob,
  rarityJob,
  rateCovarianceJob,
  rateFitJob,
} from '../../addon';
import { type Control, GatescopeError, type JobOptions, dot, sum } from '../../core';
import { Matrix } from '../../linalg';
import { type Factored, Model, isSpam, sliceOf } from '../../models';
import { type Sparse, flatRates } from '../../reportables';
import { circuitsFor } from '../../simulation';
import { expectationOf } from '../fit/calibration';
import { type FitStatistics, fitStatistics } from '../fit/statistics';
import type { RateExperiment } from './experiment';

/** A fit, and how well it explains the counts. */
export interface Judged extends RateFit {
  readonly statistics: FitStatistics;
  readonly byCircuit: Float64Array;
  /** The 2ΔlogL of the optimum without positivity. */
  readonly least: number;
  /** Whether rare outcomes decided so many rates that the verdict had to allow for it. */
  readonly isSparse: boolean;
}

/** The gradient of −logL, and its expected Hessian. */
export interface Expansion {
  readonly gradient: Float64Array;
  readonly information: Float64Array;
}

/** The parameters with small stochastic errors where there are none, so that no outcome is impossible. */
export function noisyStart({ terms, parameters }: Factored): Float64Array {
  const start = parameters.slice();
  const counts = new Map<string, number>();
  const random = terms.filter(({ type, parameter }) => type === 'S' && parameter >= 0);
  for (const { gate } of random) counts.set(gate, (counts.get(gate) ?? 0) + 1);
  for (const { gate, parameter, factor } of random)
    start[parameter] ||= (isSpam(gate) ? 5e-3 : 1e-3 / counts.get(gate)!) / factor;
  return start;
}

export class RateProblem {
  private readonly rarities = new WeakMap<Float64Array, ReturnType<typeof rarityJob.async>>();

  private constructor(
    readonly model: Factored,
    readonly experiment: RateExperiment,
    readonly request: FactoredCircuits,
    readonly slice: Slice,
    /** JᵀJ at the ideal gates. */
    readonly gram: Float64Array,
    readonly control: Control,
  ) {}

  static async create(
    model: Factored,
    experiment: RateExperiment,
    control: Control,
  ): Promise<RateProblem> {
    const request = circuitsFor(model, experiment.compiled);
    const { gram, ...flat } = await flatJob.async(request, control);
    return new RateProblem(model, experiment, request, sliceOf(model, flat), gram, control);
  }

  get isPhysical(): boolean {
    return this.model.parameterization !== 'tp';
  }

  /** The number of parameters that the counts decide. */
  get rank(): number {
    return this.model.parameters.length - this.slice.flatCount;
  }

  /** The changes of the terms' rates that the circuits cannot see. */
  inseparable(): Sparse[] {
    return flatRates(this.model, this.slice);
  }

  fit(
    parameters: Float64Array,
    search: { staged: boolean; physical: boolean; maxIterations: number },
    onProgress?: JobOptions<Float64Array>['onProgress'],
  ): Promise<RateFit> {
    return rateFitJob(
      { ...this.request, ...this.experiment.counts, ...this.slice, ...search, parameters },
      { ...this.control, onProgress },
    );
  }

  probabilities(parameters: Float64Array): Promise<Float64Array> {
    return factoredSimulateJob.async({ ...this.request, parameters, order: 0 }, this.control);
  }

  /** What follows from fitting outcomes that are expected less than once. */
  private rarity(parameters: Float64Array): ReturnType<typeof rarityJob.async> {
    const request = { ...this.request, ...this.experiment.counts, ...this.slice, parameters };
    if (!this.rarities.has(parameters))
      this.rarities.set(parameters, rarityJob.async(request, this.control));
    return this.rarities.get(parameters)!;
  }

  /** A physical fit is judged as a dense one is: by the optimum without positivity, and an allowance. */
  async judge(fit: RateFit): Promise<Judged> {
    if (fit.stop === 'overflow')
      throw new GatescopeError(
        'ERR_NUMERICAL',
        'The fit cannot start from rates that are so large',
      );
    const own = await deviancesOf(
      this.experiment,
      await this.probabilities(fit.parameters),
      this.control,
    );
    const isHeld = fit.relaxed.some((value, i) => value !== fit.parameters[i]);
    const free = isHeld
      ? await deviancesOf(this.experiment, await this.probabilities(fit.relaxed), this.control)
      : own;
    const twoDeltaLogL = sum(own.byCircuit);
    const least = Math.min(twoDeltaLogL, sum(free.byCircuit));
    const bounded = this.model.terms.filter(({ type }) => type !== 'H').length;
    const { shortfall } = await this.rarity(isHeld ? fit.relaxed : fit.parameters);
    const { mean, deviation } = expectationOf({ ...free, mean: free.mean + shortfall }, this.rank);
    const counted = Math.max(least, twoDeltaLogL - bounded - 2 * Math.sqrt(2 * bounded));
    const statistics = fitStatistics(
      this.experiment,
      { twoDeltaLogL, stop: fit.stop },
      this.rank,
      (counted - mean) / deviation,
    );
    return {
      ...fit,
      statistics,
      byCircuit: own.byCircuit,
      least,
      isSparse: shortfall > deviation / 2,
    };
  }

  async expand(parameters: Float64Array): Promise<Expansion> {
    const { spread: leastCount } = await this.rarity(parameters);
    return expandJob.async(
      { ...this.request, ...this.experiment.counts, parameters, leastCount },
      this.control,
    );
  }

  /**
   * The least-squares estimate one Newton step from these parameters, and its covariance. It is
   * linear in the counts, so no constraint keeps it from scattering evenly about the truth.
   */
  async oneStep(
    parameters: Float64Array,
    known?: Expansion,
  ): Promise<{ centre: Model; covariance: Matrix }> {
    const size = parameters.length;
    const { gradient, information } = known ?? (await this.expand(parameters));
    const data = await rateCovarianceJob.async({ ...this.slice, size, information }, this.control);
    const moved = parameters.map((value, i) => value - dot(gradient, data.subarray(i * size)));
    return {
      centre: Model.fromFactored(this.model.with({ parameters: moved, parameterization: 'tp' })),
      covariance: Matrix.wrap(size, size, data, false),
    };
  }
}

export function deviancesOf(
  { counts, rowStarts }: RateExperiment,
  probabilities: Float64Array,
  control: Control,
): ReturnType<typeof deviancesJob.async> {
  return deviancesJob.async({ ...counts, probabilities, outcomes: rowStarts[1] }, control);
}
