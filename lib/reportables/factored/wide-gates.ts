// The figures of a gate whose errors reach three qubits or more, from their rates alone.
import { generatorDistanceJob } from '../../addon';
import { type Steps, dot, perform, range, sum } from '../../core';
import { Matrix } from '../../linalg';
import type { Factored } from '../../models';
import { barScore, halfWidthAcross } from '../quantity/estimate';
import { ReportableQty } from '../quantity/quantity';
import { normalDraws } from '../quantity/spread';
import type { RateSpread } from './rates';

/** A rate's square loses this many times its variance. Most rates are zero, and one would leave them a third of their noise. */
const SHRINKAGE = 1.5;

export class WideGate {
  private readonly covariance: Matrix | undefined;
  private readonly score: number;

  /** `gate` has the one gate `label`, and the spread's terms. */
  constructor(
    private readonly gate: Factored,
    private readonly label: string,
    private readonly spread: RateSpread,
  ) {
    const { uncertainty } = spread;
    this.covariance = uncertainty && spread.covariance();
    this.score = uncertainty ? barScore(uncertainty) : 0;
  }

  private at(rates: Float64Array): Factored {
    const terms = this.gate.terms.map((term, i) => ({ ...term, parameter: -1, factor: rates[i] }));
    return this.gate.with({ terms, parameters: new Float64Array(0) });
  }

  private sigma(gradient: Float64Array): number {
    return Math.sqrt(
      Math.max(0, dot(gradient, this.covariance!.mul(Matrix.column(gradient)).data)),
    );
  }

  private variances(): number[] {
    return range(this.gate.terms.length).map((i) => this.covariance!.real(i, i));
  }

  private ofType(type: string, values: ArrayLike<number>): Float64Array {
    return Float64Array.from(this.gate.terms, (term, i) => (term.type === type ? values[i] : 0));
  }

  private quantity(value: number, bar: number, more: object = {}): ReportableQty {
    const nonMarkovian = this.spread.uncertainty!.nonMarkovian !== undefined;
    return new ReportableQty(value, bar, { nonMarkovian, ...more });
  }

  private infidelityAt(rates: Float64Array): number {
    const diagonal = this.at(rates).errorDiagonal(this.label);
    return 1 - sum(diagonal) / diagonal.length;
  }

  /** Noise in each H rate adds its variance to the infidelity, so the bar allows for that. */
  infidelity(): ReportableQty {
    const { values, centre, uncertainty } = this.spread;
    const value = this.infidelityAt(values);
    if (uncertainty === undefined) return new ReportableQty(value);
    const gradient = Float64Array.from(this.gate.terms, ({ type }, i) =>
      type === 'H' ? 2 * values[i] : Number(type === 'S'),
    );
    const gap = Math.abs(
      value - this.infidelityAt(centre) + sum(this.ofType('H', this.variances())),
    );
    return this.quantity(
      value,
      halfWidthAcross(gap, this.sigma(gradient), this.score, uncertainty.confidence),
    );
  }

  /** The norm of the generator is the distance to first order. The fidelity's decay mends most of the second. */
  private *distanceAt(rates: Float64Array): Steps<{ value: number; gradient: Float64Array }> {
    const random = Math.max(1e-12, sum(this.ofType('S', rates)));
    const scales = this.gate.terms.map(({ type }) =>
      type === 'H' ? Math.exp(-random) : -Math.expm1(-random) / random,
    );
    const register = this.at(rates.map((rate, i) => rate * scales[i])).register([]);
    const { value, gradient } = yield* perform({
      now: () => generatorDistanceJob.sync({ register }),
      later: ({ signal }) => generatorDistanceJob.async({ register }, { signal }),
    });
    return { value: Math.min(1, value), gradient: gradient.map((slope, i) => slope * scales[i]) };
  }

  /** Each rate less its noise, where the S rates keep their sum and are not negative. */
  private denoised(rates: Float64Array, noise: number): Float64Array {
    const variances = this.variances();
    const positive = this.ofType('S', rates).map((rate) => Math.max(0, rate));
    const share = Math.max(0, sum(this.ofType('S', rates))) / (sum(positive) || 1);
    return rates.map((rate, i) =>
      this.gate.terms[i].type === 'S'
        ? share * positive[i]
        : Math.sign(rate) * Math.sqrt(Math.max(0, rate ** 2 - SHRINKAGE * noise * variances[i])),
    );
  }

  /** `corrected` and `interval` are made as for a dense gate: see quantity/distance-noise.ts. */
  *distance(): Steps<ReportableQty> {
    const { values, centre, samples, uncertainty } = this.spread;
    const { value, gradient } = yield* this.distanceAt(values);
    if (uncertainty === undefined) return new ReportableQty(value);
    const infidelity = this.infidelity();
    let low = infidelity.value - infidelity.errorBar!;
    // A covariance from few samples misses directions in which the witness would then chase noise.
    if (
      (samples?.length ?? Infinity) > 2 * values.length &&
      this.variances().some((one) => one > 0)
    ) {
      const { data: noise } = normalDraws(this.covariance!, range(values.length), 1);
      const bounds: number[] = [];
      for (const sign of [1, -1]) {
        const half = (side: number): Float64Array =>
          centre.map((rate, i) => rate + side * noise[i]);
        const witness = (yield* this.distanceAt(this.denoised(half(sign), 2))).gradient;
        bounds.push(dot(witness, half(-sign)) - this.score * Math.SQRT2 * this.sigma(witness));
      }
      low = Math.max(low, sum(bounds) / 2);
    }
    low = Math.min(value, Math.max(0, low));
    const corrected = Math.max(low, (yield* this.distanceAt(this.denoised(centre, 1))).value);
    const bar = (gap: number): number =>
      halfWidthAcross(gap, this.sigma(gradient), this.score, uncertainty.confidence);
    let high = value + bar(Math.max(0, corrected - value));
    if (centre.some((rate, i) => rate !== values[i])) {
      // Rates that were held at zero add no noise, so the plain value need not be too high.
      const free = yield* this.distanceAt(this.denoised(centre, 0));
      high = Math.max(high, free.value + this.score * this.sigma(free.gradient));
    }
    const interval = [low, high];
    return this.quantity(value, bar(Math.abs(value - corrected)), { corrected, interval });
  }
}
