// The rates of an estimate's gates, and error bars for combinations of them.
import { type Steps, dot, range, sum } from '../../core';
import { Matrix } from '../../linalg';
import type { Model } from '../../models';
import { mismatch } from '../operands';
import {
  type Estimate,
  type ModelUncertainty,
  barScore,
  standardScore,
} from '../quantity/estimate';
import { ReportableQty } from '../quantity/quantity';
import { concatenated } from '../quantity/subjects';
import { type Sparse, addTo, sparse, sparseDot } from './echelon';
import { principalLog } from './logarithm';
import type { PauliRates } from './pauli-rates';

/** A gate of the model, with a unitary target. */
export interface TargetedGate {
  readonly label: string;
  readonly target: Matrix;
}

/** Gauss-Legendre nodes and weights on [0, 1]. */
const QUADRATURE = [
  [0.5 - Math.sqrt(0.15), 5 / 18],
  [0.5, 8 / 18],
  [0.5 + Math.sqrt(0.15), 5 / 18],
];
/** A smaller combination of rates is rounding. */
const ROUNDING = 1e-12;

function errorOf(model: Model, { label, target }: TargetedGate): Matrix {
  const gate = model.gates.get(label);
  if (gate === undefined) throw mismatch(`A model of the uncertainty lacks the gate ${label}`);
  return gate.mul(target.transpose());
}

export function gateRates(basis: PauliRates, model: Model, gate: TargetedGate): Float64Array {
  return basis.of(principalLog(errorOf(model, gate), `The error of ${gate.label}`));
}

/**
 * The derivative of a gate's rates by its elements, from d log E = ∫ A·dE·A dt with
 * A = (1 + t(E − 1))⁻¹. With A = 1, the wide gauge directions of a covariance would not cancel.
 */
function rateDerivative(basis: PauliRates, model: Model, gate: TargetedGate): Matrix {
  const error = errorOf(model, gate);
  const one = Matrix.identity(error.rows);
  const inverses = QUADRATURE.map(([t]) =>
    one
      .scale(1 - t)
      .add(error.scale(t))
      .inverse(),
  );
  const lefts = inverses.map((a, i) => a.scale(QUADRATURE[i][1]));
  const rights = inverses.map((a) => a.transpose().mul(gate.target));
  // Σ left ⊗ right, as one product whose entry (ik, jl) then moves to (ij, kl).
  const n = error.rows;
  const stacked = (list: Matrix[]): Matrix =>
    Matrix.wrap(list.length, n * n, concatenated(list), false);
  const { data } = stacked(lefts).transpose().mul(stacked(rights));
  const logarithm = new Float64Array(data.length);
  for (let ik = 0, from = 0; ik < n * n; ik++) {
    for (let j = 0; j < n; j++) {
      const to = ((Math.floor(ik / n) * n + j) * n + (ik % n)) * n;
      for (let l = 0; l < n; l++) logarithm[to + l] = data[from++];
    }
  }
  return basis.projection.mul(Matrix.wrap(n * n, n * n, logarithm, false));
}

/** The covariance between the rates of gates g and k, at [g][k] for k ≤ g. */
function* rateCovariance(
  basis: PauliRates,
  model: Model,
  gates: readonly TargetedGate[],
  uncertainty: ModelUncertainty,
): Steps<Float64Array[][]> {
  const factors: Matrix[] = [];
  for (const gate of gates) {
    if (uncertainty.method === 'hessian') {
      factors.push(rateDerivative(basis, uncertainty.centre ?? model, gate));
      yield;
      continue;
    }
    const samples: Float64Array[] = [];
    for (const sample of uncertainty.models) {
      samples.push(gateRates(basis, sample, gate));
      yield;
    }
    const n = samples.length;
    const mean = samples[0].map((_, i) => sum(samples.map((sample) => sample[i])) / n);
    factors.push(
      Matrix.fromFunction(mean.length, n, (i, s) => (samples[s][i] - mean[i]) / Math.sqrt(n - 1)),
    );
  }
  const offsets = gates.map(({ label }) => model.elementOffset('gate', label));
  const transposes = factors.map((factor) => factor.transpose());
  const blocks = gates.map((): Float64Array[] => []);
  for (const [g, factor] of factors.entries()) {
    for (const k of range(g + 1)) {
      const { cols } = factor;
      const left =
        uncertainty.method === 'hessian'
          ? factor.mul(uncertainty.covariance.block(offsets[g], offsets[k], cols, cols))
          : factor;
      blocks[g].push(left.mul(transposes[k]).data);
      yield;
    }
  }
  return blocks;
}

/** Combinations are indexed by gate and then by coordinate. */
export class RateEstimate {
  private readonly score: number;

  constructor(
    /** For a constrained fit, those without positivity, which scatter evenly about the truth. */
    readonly values: Float64Array,
    /** The covariance between gates g and k at [g][k] for k ≤ g, or all of it as one block. */
    private readonly blocks: readonly Float64Array[][],
    private readonly uncertainty: ModelUncertainty | undefined,
  ) {
    this.score = uncertainty ? barScore(uncertainty) : 0;
  }

  static *of(
    basis: PauliRates,
    { model, uncertainty }: Estimate,
    gates: readonly TargetedGate[],
  ): Steps<RateEstimate> {
    const from = (uncertainty?.method === 'hessian' && uncertainty.centre) || model;
    const values = concatenated(gates.map((gate) => Matrix.column(gateRates(basis, from, gate))));
    const blocks = uncertainty ? yield* rateCovariance(basis, model, gates, uncertainty) : [];
    return new RateEstimate(values, blocks, uncertainty);
  }

  private variance({ at, by }: Sparse): number {
    const { blocks } = this;
    const size = this.values.length / blocks.length;
    let [total, scale] = [0, 0];
    // The indices ascend, so the gate of j is never past that of i.
    for (let i = 0; i < at.length; i++) {
      const row = blocks[Math.floor(at[i] / size)];
      const start = (at[i] % size) * size;
      for (let j = 0; j <= i; j++) {
        const term = by[i] * by[j] * row[Math.floor(at[j] / size)][start + (at[j] % size)];
        total += j < i ? 2 * term : term;
        scale += Math.abs(term);
      }
    }
    if (total < -1e-6 * scale - ROUNDING ** 2 * 1e6)
      throw mismatch('The covariance is not positive semidefinite');
    return Math.max(0, total);
  }

  private bar(combination: Sparse): number {
    return this.score * Math.sqrt(this.variance(combination));
  }

  private quantity(value: number, bar: () => number): ReportableQty {
    const { uncertainty } = this;
    const nonMarkovian = uncertainty?.nonMarkovian !== undefined;
    return new ReportableQty(value, uncertainty && bar(), { nonMarkovian });
  }

  linear(combination: Sparse): ReportableQty {
    return this.quantity(sparseDot(combination, this.values), () => this.bar(combination));
  }

  /**
   * Σ (f·x)² over `squared`, plus Σ f·x over `plain`. Near zero a square has no slope, so the bar
   * also has the square of the widest bar, and the bias that noise gives the other squares.
   */
  quadratic(squared: readonly Sparse[], plain: readonly Sparse[] = []): ReportableQty {
    const roots = squared.map((f) => sparseDot(f, this.values));
    const value = dot(roots, roots) + sum(plain.map((f) => sparseDot(f, this.values)));
    return this.quantity(value, () => {
      const gradient = new Float64Array(this.values.length);
      squared.forEach((f, i) => addTo(gradient, 2 * roots[i], f));
      for (const f of plain) addTo(gradient, 1, f);
      const variances = squared.map((f) => this.variance(f));
      const curvature = sum(variances) + (this.score ** 2 - 1) * Math.max(0, ...variances);
      return this.bar(sparse(gradient, 0)) + curvature;
    });
  }

  /** Tests whether a combination is not zero. That any of `count` passes by chance is as rare as a bar's missing, unless that takes more than `most` standard deviations. */
  detector(count: number, most = Infinity): (combination: Sparse) => boolean {
    const { uncertainty } = this;
    if (!uncertainty) return (f) => Math.abs(sparseDot(f, this.values)) > ROUNDING;
    const { confidence } = uncertainty;
    let score = standardScore(100 - (100 - confidence) / Math.max(1, count));
    if (uncertainty.method === 'bootstrap') {
      // Student's quantile, approximately: a spread from few samples is often too small.
      const dof = uncertainty.models.length - 1;
      score = Math.sqrt(dof * Math.expm1(score ** 2 / (dof - 0.5)));
    }
    score = Math.min(score, most);
    score *= this.score / standardScore(confidence);
    return (f) =>
      Math.abs(sparseDot(f, this.values)) > ROUNDING + score * Math.sqrt(this.variance(f));
  }
}
