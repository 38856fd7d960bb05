// The rates of a factored estimate, how sure they are, and which of them the circuits confuse.
import type { FlatDirections } from '../../addon';
import { range, sum } from '../../core';
import { Matrix } from '../../linalg';
import { type Factored, Model, isSpam, ratesAsIn } from '../../models';
import { NEGLIGIBLE, type Sparse, sparse } from '../generators/echelon';
import { type Estimate, type ModelUncertainty, barScore } from '../quantity/estimate';

/** Directions of the parameters, as changes of the terms' rates. */
export function flatRates(
  { terms, parameters }: Factored,
  { flat, flatCount }: FlatDirections,
): Sparse[] {
  return range(flatCount).map((k) =>
    sparse(
      Float64Array.from(terms, ({ parameter, factor }) =>
        parameter < 0 ? 0 : factor * flat[k * parameters.length + parameter],
      ),
    ),
  );
}

/** The gates whose stochastic errors can pass unseen to or from others, each with those others. */
export function confusedGates(
  { terms }: Factored,
  inseparable: readonly Sparse[],
): Map<string, Set<string>> {
  const confused = new Map<string, Set<string>>();
  for (const { at, by } of inseparable) {
    const totals = new Map<string, number>();
    at.forEach((index, i) => {
      const { gate, type } = terms[index];
      if (type === 'S') totals.set(gate, (totals.get(gate) ?? 0) + by[i]);
    });
    const moved = [...totals.keys()].filter(
      (gate) => Math.abs(totals.get(gate)!) > 10 * NEGLIGIBLE,
    );
    for (const gate of moved.filter((one) => !isSpam(one)))
      confused.set(gate, new Set([...(confused.get(gate) ?? []), ...moved]));
  }
  return confused;
}

/** Selection holds rates at zero, as a constraint does. So bars rest on the fit without it. */
export function withUnselected(estimate: Estimate): Estimate {
  const { model, target, uncertainty, unselected } = estimate;
  if (uncertainty === undefined || unselected === undefined) return estimate;
  const { centre, covariance, inseparable } = unselected;
  const { confidence, nonMarkovian } = uncertainty;
  const all = centre.factored!;
  return {
    model: Model.fromFactored(all.with({ parameters: ratesAsIn(all, model.factored!) })),
    target,
    uncertainty: { method: 'hessian', confidence, nonMarkovian, covariance, centre },
    inseparable,
  };
}

/** Rows of deviations from their mean, scaled so that their squares add up to the covariance. */
function deviations(samples: readonly Float64Array[]): Matrix {
  const n = samples.length;
  const mean = samples[0].map((_, i) => sum(samples.map((sample) => sample[i])) / n);
  return Matrix.fromFunction(
    n,
    mean.length,
    (s, i) => (samples[s][i] - mean[i]) / Math.sqrt(n - 1),
  );
}

/** Some of an estimate's terms, by their indices. */
export class RateSpread {
  readonly values: Float64Array;
  /** Those of the estimate that scatters evenly about the truth. */
  readonly centre: Float64Array;
  /** Those of the bootstrap's fits. */
  readonly samples: readonly Float64Array[] | undefined;
  readonly uncertainty: ModelUncertainty | undefined;
  private readonly terms: Factored['terms'];

  constructor(
    { model, uncertainty }: Estimate,
    readonly indices: readonly number[],
    /** One more source of error, at one standard deviation. */
    private readonly doubt: Float64Array = new Float64Array(indices.length),
  ) {
    const ratesOf = (one: Model): Float64Array => {
      const all = one.factored!.rates();
      return Float64Array.from(indices, (index) => all[index]);
    };
    this.uncertainty = uncertainty;
    this.terms = indices.map((index) => model.factored!.terms[index]);
    this.values = this.centre = ratesOf(model);
    if (uncertainty?.method === 'hessian') this.centre = ratesOf(uncertainty.centre ?? model);
    else {
      this.samples = uncertainty?.models.map((sample, s) =>
        ratesOf(sample).map((rate, i) => rate + (s % 2 === 0 ? 1 : -1) * doubt[i]),
      );
    }
  }

  /** The terms of one gate. If others' errors can pass for its own, they are all in doubt. */
  static ofGate(estimate: Estimate, label: string): RateSpread {
    const { model, uncertainty, inseparable = [] } = estimate;
    const factored = model.factored!;
    const { terms } = factored;
    const indices = range(terms.length).filter((i) => terms[i].gate === label);
    const others = confusedGates(factored, inseparable).get(label);
    if (others === undefined || uncertainty === undefined) return new RateSpread(estimate, indices);
    const rates = factored.rates();
    const shared = (ofSpam: boolean): number[] =>
      terms.map(({ gate, type }, i) =>
        type === 'S' && others.has(gate) && isSpam(gate) === ofSpam ? rates[i] : 0,
      );
    // A circuit has many gates for one readout, so each can account for only a small part of that.
    const all = sum(shared(false)) + Math.max(...shared(true));
    const isRandom = Float64Array.from(indices, (i) => Number(terms[i].type === 'S'));
    const share = Math.abs(all) / sum(isRandom) / barScore(uncertainty);
    return new RateSpread(
      estimate,
      indices,
      isRandom.map((one) => one * share),
    );
  }

  covariance(): Matrix {
    const { uncertainty, samples, terms, doubt } = this;
    if (uncertainty?.method !== 'hessian') {
      const rows = deviations(samples!);
      return rows.transpose().mul(rows);
    }
    const { data, cols } = uncertainty.covariance;
    const n = terms.length;
    const result = new Float64Array(n * n);
    terms.forEach((a, i) => {
      for (let j = 0; j < n; j++) {
        const b = terms[j];
        const isFree = a.parameter >= 0 && b.parameter >= 0;
        const own = isFree ? a.factor * b.factor * data[a.parameter * cols + b.parameter] : 0;
        result[i * n + j] = own + doubt[i] * doubt[j];
      }
    });
    return Matrix.wrap(n, n, result, false);
  }
}
