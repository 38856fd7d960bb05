// One circuit's outcomes over time: their power spectrum, and their probabilities in given modes.
import { dot, sum } from '../core';
import type { DataRow } from '../data';
import { Matrix } from '../linalg';
import { cosineSums } from './cosine-sums';

export interface Series {
  readonly times: Float64Array;
  readonly shots: Float64Array;
  /** The outcomes that occurred, each with its count at every time and its overall frequency. */
  readonly outcomes: readonly { label: string; counts: Float64Array; mean: number }[];
  /** The number of times, times their mean spacing. */
  readonly span: number;
}

/** Times without shots are left out. */
export function toSeries(row: DataRow): Series {
  const steps = row
    .countsByTime()
    .filter(({ counts }) => Object.values(counts).some((count) => count > 0));
  const times = Float64Array.from(steps, ({ time }) => time);
  const shots = Float64Array.from(steps, ({ counts }) =>
    Object.values(counts).reduce((a, b) => a + b),
  );
  const outcomes = row.outcomes
    .map((label) => {
      const counts = Float64Array.from(steps, (step) =>
        Object.hasOwn(step.counts, label) ? step.counts[label] : 0,
      );
      return { label, counts, mean: sum(counts) / sum(shots) };
    })
    .filter(({ mean }) => mean > 0);
  const n = times.length;
  return { times, shots, outcomes, span: ((times[n - 1] - times[0]) * n) / (n - 1) };
}

/** Mode k is cos(k·angle), of frequency k/(2·span). At even times these are the DCT-II's modes. */
function anglesOf({ times, span: own }: Series, span: number): Float64Array {
  const start = times[0] - own / times.length / 2;
  return times.map((time) => (Math.PI * (time - start)) / span);
}

/**
 * The score statistic of each mode from 1 up, divided by its degrees of freedom, one less than the
 * outcomes. Without drift it has mean 1 and is χ²-distributed, whatever the times and shots.
 * A mode that rests on too few shots for that is NaN.
 */
export function powerSpectrum(series: Series, span: number): Float64Array {
  const { times, shots, outcomes } = series;
  const modes = times.length;
  const power = new Float64Array(modes - 1);
  if (outcomes.length < 2) return power;
  const angles = anglesOf(series, span);
  for (const { counts, mean } of outcomes) {
    const residuals = counts.map((count, t) => count - mean * shots[t]);
    const sums = cosineSums(angles, residuals, modes);
    for (let k = 1; k < modes; k++) power[k - 1] += sums[k] ** 2 / mean;
  }
  const all = sum(shots);
  const rarest = outcomes.reduce((least, { mean }) => Math.min(least, mean), 1);
  const window = cosineSums(angles, shots, 2 * modes);
  return power.map((value, index) => {
    // Σ shots·(cos − its mean)², which is half of all shots if they are spread evenly.
    const leverage = (all + window[2 * index + 2]) / 2 - window[index + 1] ** 2 / all;
    const testable = leverage >= all / 4 || leverage * rarest >= 20;
    return testable ? value / leverage / (outcomes.length - 1) : NaN;
  });
}

/** Each outcome's probability at each time: least squares at these frequencies, clipped to the simplex. */
export function trajectories(
  series: Series,
  span: number,
  modes: readonly number[],
): Float64Array[] {
  const { times, shots, outcomes } = series;
  if (modes.length === 0) return outcomes.map(({ mean }) => times.map(() => mean));
  const angles = anglesOf(series, span);
  // Without the sines, a steady oscillation between two modes would come out as a beat.
  const waves = modes.flatMap((k) =>
    [Math.cos, Math.sin].map((wave) => angles.map((angle) => wave(k * angle))),
  );
  const basis = [angles.map(() => 1), ...waves];
  const weighted = basis.map((mode) => mode.map((value, t) => value * shots[t]));
  const inverse = Matrix.from(basis.map((x) => weighted.map((y) => dot(x, y)))).pseudoInverse();
  const curves = outcomes.map(({ counts }) => {
    const amplitudes = inverse.mul(Matrix.column(basis.map((mode) => dot(mode, counts)))).data;
    return times.map((_, t) =>
      Math.max(
        0,
        basis.reduce((sum, mode, k) => sum + amplitudes[k] * mode[t], 0),
      ),
    );
  });
  const norms = times.map((_, t) => curves.reduce((sum, curve) => sum + curve[t], 0));
  return curves.map((curve) => curve.map((value, t) => value / norms[t]));
}
