import { type Counts, type Family, type Fit, fitJob, seedJob } from '../../addon';
import type { Control } from '../../core';
import { Matrix } from '../../linalg';
import { type Model, type Parameterization, familyOf } from '../../models';
import { type ResolvedGauge, resolveGauge } from '../gauge/goals';
import { type GaugeResult, applyGauge } from '../gauge/optimize';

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

  get linearFamily(): Family {
    return { ...this.family, mode: this.linearMode };
  }

  get isLinear(): boolean {
    return this.linearMode === this.settings.mode;
  }

  /** With the rates of a constrained fit. */
  toModel({ elements, parameters }: Pick<Fit, 'elements' | 'parameters'>): Model {
    const { target, family, settings } = this;
    const model = target.withElements(elements).with({ parameterization: settings.mode });
    if (parameters === undefined) return model;
    const frame = Matrix.identity(target.dimension ** 2);
    return model.withRates({ target: family.target, parameters, frame });
  }

  /** Elements as a model of the linear family. */
  toLinearModel(elements: Float64Array): Model {
    return this.target.withElements(elements).with({ parameterization: this.linearMode });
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
    return seedJob(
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
    const { family, settings } = this;
    return fitJob({ ...counts, ...family, ...settings, start, withRelaxed: true }, control);
  }

  /** The optimum in a constrained family, from that of the linear one, in the default gauge. */
  async anchor(counts: Counts, linear: Float64Array, control: Control): Promise<Fit> {
    const { family, settings } = this;
    const start = (await this.inDefaultGauge(linear, control)).elements();
    return fitJob({ ...counts, ...family, ...settings, start, withRelaxed: false }, control);
  }

  /** The optimum in the linear family, from a seed. */
  finishLinear(counts: Counts, start: Float64Array, control: Watched): Promise<Fit> {
    const { linearFamily, settings } = this;
    return fitJob({ ...counts, ...settings, ...linearFamily, start, withRelaxed: false }, control);
  }

  /** The optimum in the family itself, from a seed. */
  async finish(counts: Counts, seed: Float64Array, control: Watched): Promise<Fit> {
    if (this.isLinear) return this.refit(counts, seed, control);
    // Positivity depends on the gauge, and a model is closest to it in the default one.
    const { signal, threads } = control;
    const near = await this.inDefaultGauge(seed, { signal, threads });
    return this.refit(counts, near.elements(), control);
  }

  /** Elements as a model of the linear family, in that family's default gauge. */
  async inDefaultGauge(elements: Float64Array, control: Control): Promise<Model> {
    const model = this.toLinearModel(elements);
    return (await applyGauge(model, resolveGauge('default', model, this.target), control)).model;
  }

  /** The fit as a model in the run's gauge. */
  present(fit: Pick<Fit, 'elements' | 'parameters'>, control: Control): Promise<GaugeResult> {
    return applyGauge(this.toModel(fit), this.gauge, control);
  }
}

/** Where a refit of an estimate starts: in the gauge in which its family's gates have their form. */
export function startOf(model: Model): Float64Array {
  return (model.rates ? model.transform(model.rates.frame.inverse()) : model).elements();
}
