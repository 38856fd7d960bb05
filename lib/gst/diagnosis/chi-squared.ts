import { createRequire } from 'node:module';

interface Statistics {
  readonly chisquare: { inv(probability: number, dof: number): number };
}

/**
 * The value below which a χ² variable lies with this probability. It has six digits up to 1e7 degrees
 * of freedom, if neither tail is below 1e-10. The library loads on first use.
 */
export function chiSquaredQuantile(probability: number, dof: number): number {
  return (createRequire(__filename)('jstat') as Statistics).chisquare.inv(probability, dof);
}

/** The chance with which each of the two tests of a fit, in total and by circuit, rejects a right model. */
export const FALSE_ALARM = 0.025;

/** The 2ΔlogL past which a circuit is an outlier among `among` of them, by its degrees of freedom. */
export function outlierLimits(
  circuitDofs: readonly number[],
  among = circuitDofs.length,
): number[] {
  const level = 1 - FALSE_ALARM / among;
  const limits = new Map(
    [...new Set(circuitDofs)].map((dof) => [
      dof,
      dof > 0 ? chiSquaredQuantile(level, dof) : Infinity,
    ]),
  );
  return circuitDofs.map((dof) => limits.get(dof)!);
}
