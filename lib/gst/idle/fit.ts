// The idle G from how frequencies change with its repetitions k. Each outcome of each pair of
// fiducials is modelled as a + eᵀGᵏs, with the ideal e and s and an offset a of its own.
import { type Steps, perform } from '../../core';
import { Matrix } from '../../linalg';
import { type FitStatistics, sum } from '../fit/statistics';
import type { IdleSeries } from './series';

const MAX_ITERATIONS = 30;
/** The fit ends when a step is this small, in squared standard errors. */
const CONVERGED = 1e-6;

/** How well one fixed idle explains its circuits, with χ² in the place of 2ΔlogL. */
export interface IdleFitStatistics extends Pick<
  FitStatistics,
  'circuits' | 'dof' | 'nSigma' | 'converged'
> {
  readonly chiSquared: number;
}

export interface IdleFit {
  readonly gate: Matrix;
  /** Of the gate's elements below its first row, which trace preservation fixes. */
  readonly covariance: Matrix;
  readonly fit: IdleFitStatistics;
}

type Powers = (k: number) => Matrix;

function powersOf(gate: Matrix): Powers {
  const known = new Map<number, Matrix>();
  return (k) => known.get(k) ?? known.set(k, gate.power(k)).get(k)!;
}

/** The state with its traceless part scaled. */
function faded(state: Matrix, contrast: number): Matrix {
  return Matrix.column([...state.data].map((x, i) => (i === 0 ? x : contrast * x)));
}

/** The one factor by which errors of preparation and measurement best shrink all the signals. */
function contrastOf(series: readonly IdleSeries[], power: Powers): number {
  let [overlap, norm] = [0, 0];
  for (const { state, effects, points } of series) {
    for (const { length, shots, frequencies } of points) {
      const after = effects.mul(power(length));
      const [ideal, mixed] = [after.mul(state).data, after.mul(faded(state, 0)).data];
      frequencies.forEach((f, o) => {
        overlap += shots * (f - mixed[o]) * (ideal[o] - mixed[o]);
        norm += shots * (ideal[o] - mixed[o]) ** 2;
      });
    }
  }
  return norm > 0 ? overlap / norm : 1;
}

/** Weighted rows of the Jacobian, each followed by its residual, with the offsets projected out. */
function* linearize(series: readonly IdleSeries[], gate: Matrix): Steps<Matrix> {
  const size = gate.rows;
  const width = size * (size - 1) + 1;
  const power = powersOf(gate);
  const contrast = contrastOf(series, power);
  const rows: Float64Array[] = [];
  for (const { state, effects, points } of series) {
    yield;
    const prepared = faded(state, contrast);
    // Each of the k terms of the derivative is taken as the middle one, which is right to second order.
    const terms = points.map(({ length }) => ({
      p: effects.mul(power(length).mul(prepared)).data,
      left: effects.mul(power(Math.floor(length / 2))).data,
      right: power(Math.ceil(length / 2) - 1).mul(prepared).data,
    }));
    const allShots = sum(points.map(({ shots }) => shots));
    for (let o = 0; o < effects.rows; o++) {
      const misses = points.map(({ frequencies }, i) => frequencies[o] - terms[i].p[o]);
      const offset = sum(points.map(({ shots }, i) => shots * misses[i])) / allShots;
      const weights = points.map(
        ({ shots }, i) => shots / Math.max(terms[i].p[o] + offset, 1 / shots),
      );
      const mean = new Float64Array(width);
      const total = sum(weights);
      const own = points.map(({ length }, i) => {
        const row = new Float64Array(width);
        for (let a = 1; a < size; a++)
          for (let b = 0; b < size; b++)
            row[(a - 1) * size + b] = length * terms[i].left[o * size + a] * terms[i].right[b];
        row[width - 1] = misses[i];
        row.forEach((x, j) => (mean[j] += (weights[i] * x) / total));
        return row;
      });
      own.forEach((row, i) => rows.push(row.map((x, j) => Math.sqrt(weights[i]) * (x - mean[j]))));
    }
  }
  const data = new Float64Array(rows.length * width);
  rows.forEach((row, i) => data.set(row, i * width));
  return Matrix.wrap(rows.length, width, data, false);
}

/** Whether the ideal fiducials see every element of the gate. */
export function* determinesIdle(series: readonly IdleSeries[]): Steps<boolean> {
  if (series.length === 0) return false;
  const size = series[0].state.rows;
  let gram = Matrix.zeros(size * (size - 1), size * (size - 1));
  for (const { state, effects } of series) {
    const traceless = effects.block(0, 1, effects.rows, size - 1);
    gram = gram.add(traceless.transpose().mul(traceless).kron(state.mul(state.transpose())));
    yield;
  }
  const values = gram.eighValues();
  return values[0] > 1e-9 * values[values.length - 1];
}

/** Gauss-Newton on χ², for series that determine the gate. */
export function* fitIdle(series: readonly IdleSeries[], start: Matrix): Steps<IdleFit> {
  const size = start.rows;
  const n = size * (size - 1);
  const circuits = sum(series.map(({ points }) => points.length));
  const dof = (circuits - series.length) * (series[0].effects.rows - 1) - n;
  for (let gate = start, iteration = 1; ; iteration++) {
    const rows = yield* linearize(series, gate);
    const columns = rows.transpose();
    const gram = yield* perform({
      now: () => columns.mul(rows),
      later: (job) => columns.mulAsync(rows, job),
    });
    const covariance = gram.block(0, 0, n, n).inverse().hermitianPart();
    const slope = gram.block(0, n, n, 1);
    const step = covariance.mul(slope);
    const gain = slope.transpose().mul(step).real(0, 0);
    gate = gate.add(
      Matrix.fromFunction(size, size, (a, b) => (a === 0 ? 0 : step.data[(a - 1) * size + b])),
    );
    const converged = gain < CONVERGED;
    // Past this the powers of the gate may overflow, and no length is short enough anyway.
    const diverged = gate.norm('max') > 2;
    if (!converged && !diverged && iteration < MAX_ITERATIONS) continue;
    const chiSquared = Math.max(0, gram.real(n, n) - gain);
    const nSigma = dof > 0 ? (chiSquared - dof) / Math.sqrt(2 * dof) : NaN;
    return { gate, covariance, fit: { circuits, chiSquared, dof, nSigma, converged } };
  }
}
