// The tail of the binomial distribution at any number of shots. The probability of one count is in
// Loader's saddle-point form (2000), in which no large logarithms cancel.

/** ln n! less Stirling's approximation to it. */
function stirlingError(n: number): number {
  if (n >= 25) return (1 / 12 - (1 / 360 - 1 / (1260 * n * n)) / (n * n)) / n;
  let factorial = 1;
  for (let i = 2; i <= n; i++) factorial *= i;
  return Math.log(factorial / Math.sqrt(2 * Math.PI * n)) - n * Math.log(n) + n;
}

function deviance(count: number, mean: number): number {
  return count * Math.log1p((count - mean) / mean) - (count - mean);
}

/** P(X ≥ k) for k above the mean, from where the terms only fall. `q` is 1 − p. */
function sumFrom(k: number, n: number, p: number, q: number): number {
  if (k === n) return p ** n;
  if (p === 0) return 0;
  const errors = stirlingError(n) - stirlingError(k) - stirlingError(n - k);
  const first =
    Math.exp(errors - deviance(k, n * p) - deviance(n - k, n * q)) *
    Math.sqrt(n / (2 * Math.PI * k * (n - k)));
  if (first === 0) return 0;
  let total = 0;
  for (let i = k, term = 1; term > total * 1e-17; i++) {
    total += term;
    term *= ((n - i) * p) / ((i + 1) * q);
  }
  return first * total;
}

/** P(X ≥ k) for X ~ Binomial(n, p), with k from 0 to n. */
export function binomialTail(k: number, n: number, p: number): number {
  if (k === 0 || p === 1) return 1;
  return k > n * p ? sumFrom(k, n, p, 1 - p) : 1 - sumFrom(n - k + 1, n, 1 - p, p);
}
