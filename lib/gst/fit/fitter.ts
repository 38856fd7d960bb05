import { type Counts, type Family, type Fit, fitJob, seedJob } from '../../addon';
import { type Model, type Parameterization, familyOf } from '../../models';
import type { Control } from '../experiment/experiment';
import { type ResolvedGauge, resolveGauge } from '../gauge/goals';
import { applyGauge } from '../gauge/optimize';

export interface FitterSettings {
  readonly mode: Parameterization;
  readonly objective: 'chi2' | 'logl';
  readonly maxIterations: number;
}

type Watched = Control & { readonly onProgress?: (progress: Float64Array) => void };

/** The fits of one run: one target, one family of models, one gauge. */
export class Fitter {
  readonly family: Family;
  /** Full or trace-preserving: the smallest linear family around `family`. */
  readonly linearMode: 'full' | 'tp';

  constructor(
    readonly target: Model,
    readonly settings: FitterSettings,
    readonly gauge: ResolvedGauge,
  ) {
    this.family = familyOf(target, settings.mode);
    this.linearMode = settings.mode === 'full' ? 'full' : 'tp';
  }

  get isLinear(): boolean {
    return this.linearMode === this.settings.mode;
  }

  toModel(elements: Float64Array, mode = this.settings.mode): Model {
    return this.target.withElements(elements).with({ parameterization: mode });
  }

  /** A χ² fit in the linear family, from the best of the starts, to seed another. `withLikelihood` adds the best 2ΔlogL near it. */
  seed(
    counts: Counts,
    starts: readonly Float64Array[],
    withLikelihood: boolean,
    control: Watched,
  ): Promise<Fit> {
    const joined = new Float64Array(starts.length * starts[0].length);
    starts.forEach((start, i) => joined.set(start, i * start.length));
    const { maxIterations } = this.settings;
    return seedJob.async(
      {
        ...counts,
        starts: joined,
        startCount: starts.length,
        withLikelihood,
        tracePreserving: this.linearMode === 'tp',
        maxIterations,
      },
      control,
    );
  }

  /** The optimum in the family itself, from a start that is already in it. */
  refit(counts: Counts, start: Float64Array, control: Watched): Promise<Fit> {
    return fitJob.async({ ...counts, ...this.family, ...this.settings, start }, control);
  }

  /** The optimum in the family itself, from a seed. */
  async finish(counts: Counts, seed: Float64Array, control: Watched): Promise<Fit> {
    if (this.isLinear) return this.refit(counts, seed, control);
    // Positivity depends on the gauge, and a model is closest to it in the target's.
    const model = this.toModel(seed, 'tp');
    const { signal, threads } = control;
    const near = await applyGauge(model, resolveGauge('default', model, this.target), {
      signal,
      threads,
    });
    return this.refit(counts, near.model.elements(), control);
  }

  /** The fit as a model in the run's gauge. */
  async present(
    { elements, converged }: Pick<Fit, 'elements' | 'converged'>,
    control: Control,
  ): Promise<{ model: Model; converged: boolean }> {
    const moved = await applyGauge(this.toModel(elements), this.gauge, control);
    return { model: moved.model, converged: converged && moved.converged };
  }
}
