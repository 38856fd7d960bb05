// Standard deviations of a metric's entries, from a covariance or from samples.
import { Random, dot, range } from '../../core';
import { Matrix } from '../../linalg';
import { isNumericalError, mismatch, submatrix } from '../operands';

/** The covariance of entries i and j of a metric's flat value. */
export type Spread = (i: number, j: number) => number;

const notPositive = (): Error => mismatch('The covariance is not positive semidefinite');

/** The unbiased covariance of samples. */
export function sampleSpread(samples: readonly Float64Array[]): Spread {
  const deviations = Array.from(samples[0], (first, i) => {
    const shifted = samples.map((sample) => sample[i] - first);
    const mean = shifted.reduce((total, x) => total + x) / samples.length;
    return shifted.map((x) => x - mean);
  });
  return (i, j) => dot(deviations[i], deviations[j]) / (samples.length - 1);
}

/** gᵢᵀ·Σ·gⱼ, for gradients by these elements. Elements on which nothing depends cost nothing. */
export function linearSpread(
  gradients: readonly Float64Array[],
  covariance: Matrix,
  elements: readonly number[],
): Spread {
  const used = range(elements.length).filter((k) => gradients.some((g) => g[k] !== 0));
  const n = used.length;
  if (n === 0) return () => 0;
  const indices = used.map((k) => elements[k]);
  const block = submatrix(covariance, indices, indices);
  const packed = new Float64Array(gradients.length * n);
  gradients.forEach((g, i) => used.forEach((k, column) => (packed[i * n + column] = g[k])));
  const weighted = Matrix.wrap(gradients.length, n, packed, false).mul(block).data;
  const row = (data: Float64Array, i: number): Float64Array => data.subarray(i * n, (i + 1) * n);
  const largest = largestVariance(covariance);
  return (i, j) => {
    const value = dot(row(weighted, i), row(packed, j));
    if (i !== j || value >= 0) return value;
    if (value < -1e-10 * largest * dot(row(packed, i), row(packed, i))) throw notPositive();
    return 0;
  };
}

export function largestVariance(covariance: Matrix): number {
  return range(covariance.rows).reduce((most, i) => Math.max(most, covariance.real(i, i)), 0);
}

/** An L with L·Lᵀ = Σ, for a Σ that gauge and trace constraints have made singular. */
function squareRoot(block: Matrix, scale: number): Matrix {
  const symmetric = block.hermitianPart();
  try {
    return symmetric
      .add(Matrix.identity(block.rows).scale(1e-12 * largestVariance(block)))
      .cholesky();
  } catch (error) {
    if (!isNumericalError(error)) throw error;
  }
  const { values, vectors } = symmetric.eigh();
  if (values[0] < -1e-10 * scale) throw notPositive();
  return vectors.mul(Matrix.diagonal(values.map((x) => Math.sqrt(Math.max(0, x)))));
}

/**
 * Rows of normal deviations of these elements. The seed is fixed: the draws serve as a quadrature
 * rule, and the same estimate always gets the same bars.
 */
export function normalDraws(
  covariance: Matrix,
  elements: readonly number[],
  count: number,
): Matrix {
  const random = new Random(1);
  const unit = Float64Array.from({ length: count * elements.length }, () => random.normal());
  const root = squareRoot(submatrix(covariance, elements, elements), largestVariance(covariance));
  return Matrix.wrap(count, elements.length, unit, false).mul(root.transpose());
}
