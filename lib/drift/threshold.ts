// The far tail of χ². A test of millions of modes has so small a chance for each that 1 − chance,
// which a quantile function takes, has lost most of its digits.
import { chiSquaredQuantile } from '../gst';

/** Down to this chance the quantile function is good to ten digits. */
const ANCHOR = 1e-6;

/** xᵃe⁻ˣ / Γ(a, x), by Legendre's continued fraction, which settles early beyond the anchor. */
function hazard(a: number, x: number): number {
  let rest = 0;
  for (let i = 60; i > 0; i--) rest = (i * (a - i)) / (x - a + 2 * i + 1 + rest);
  return x - a + 1 + rest;
}

/** The value that a χ² variable exceeds with this chance. */
function exceededWith(chance: number, dof: number): number {
  if (chance >= ANCHOR) return chiSquaredQuantile(1 - chance, dof);
  const [a, start] = [dof / 2, chiSquaredQuantile(1 - ANCHOR, dof) / 2];
  const drop = Math.log((ANCHOR / chance) * hazard(a, start));
  // Newton's method on ln Γ(a, x), which is nearly straight and has the slope −hazard / x.
  let x = start;
  for (let i = 0; i < 8; i++) {
    const rate = hazard(a, x);
    x += ((drop + a * Math.log(x / start) - (x - start) - Math.log(rate)) * x) / rate;
  }
  return 2 * x;
}

/** The power that shot noise exceeds with this probability. */
export function thresholdAt(probability: number, dof: number): number {
  return dof > 0 ? exceededWith(probability, dof) / dof : Infinity;
}
