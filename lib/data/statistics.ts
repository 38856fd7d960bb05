// Degrees of freedom.
import { sum } from '../core';
import { type Entries, summedCounts, timeSteps } from './table';

/**
 * How many independent numbers a set of counts holds: the data set's outcomes less one (`all`),
 * the recorded outcomes less one (`present`), or pyGSTi's estimate for small counts (`tuned`).
 */
export type FreedomMethod = 'all' | 'present' | 'tuned';

export const FREEDOM_METHODS: readonly FreedomMethod[] = ['all', 'present', 'tuned'];

/** pyGSTi 0.10's expected contribution to 2ΔlogL of an outcome seen 0 to 5 times; 1 beyond. */
const SMALL_COUNT_WEIGHTS = [0, 2.5, 0.65, 0.8, 1.2, 1.1];

function freedomOf(counts: readonly number[], outcomes: number, method: FreedomMethod): number {
  if (sum(counts) === 0) return 0;
  if (method !== 'tuned') return (method === 'all' ? outcomes : counts.length) - 1;
  const weights = counts.map((count) => SMALL_COUNT_WEIGHTS[Math.round(count)] ?? 1);
  // When every outcome is recorded, the total fixes one of them: the one that weighs least.
  const fixed = counts.length === outcomes ? weights.reduce((a, b) => Math.min(a, b)) : 0;
  return sum(weights) - fixed;
}

/** The degrees of freedom in one circuit's entries. Without shots there are none. */
export function rowFreedom(entries: Entries, method: FreedomMethod, byTime: boolean): number {
  const steps = byTime ? timeSteps(entries).map(([, step]) => step) : [summedCounts(entries)];
  return sum(steps.map((step) => freedomOf([...step.values()], entries.outcomes.length, method)));
}
