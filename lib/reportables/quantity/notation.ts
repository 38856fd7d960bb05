// Concise notation: the digits in brackets are the error bar, in units of the last digit shown.

export function exponentOf(x: number): number {
  return Number(x.toExponential().split('e')[1]);
}

/** An integer's digits, read as a number with that many decimals. */
function withDecimals(digits: string, decimals: number): string {
  if (decimals === 0) return digits;
  const padded = digits.padStart(decimals + 1, '0');
  return `${padded.slice(0, -decimals)}.${padded.slice(-decimals)}`;
}

/**
 * `6.9(6)e-5` or `1.5708(12)`. The bar keeps `digits` significant digits; by default two if it
 * starts with a 1, where one digit could be off by a third, and otherwise one.
 */
export function conciseNotation(value: number, bar: number | undefined, digits?: number): string {
  if (bar === undefined || bar === 0) {
    const rounded = Number(value.toPrecision(digits ?? 6));
    const plain = rounded === 0 || (Math.abs(rounded) >= 1e-3 && Math.abs(rounded) < 1e6);
    const text = plain ? String(rounded) : rounded.toExponential().replace('e+', 'e');
    return bar === undefined ? text : text.replace(/(?=e)|$/, '(0)');
  }
  const kept = digits ?? (bar.toExponential().startsWith('1') ? 2 : 1);
  // A double has no digits to show past the fifteenth.
  const last = Math.max(
    exponentOf(bar) - kept + 1,
    value === 0 ? -Infinity : exponentOf(value) - 14,
  );
  const inLastPlace = (x: number): number => {
    const [mantissa, exponent] = Math.abs(x).toExponential().split('e');
    return Math.round(Number(`${mantissa}e${Number(exponent) - last}`));
  };
  const valueDigits = String(inLastPlace(value));
  const barDigits = String(Math.max(1, inLastPlace(bar)));
  const sign = value < 0 && valueDigits !== '0' ? '-' : '';
  const leading = last + Math.max(valueDigits.length, barDigits.length) - 1;
  const power = last <= 0 && leading >= -3 && leading < 6 ? 0 : leading;
  return `${sign}${withDecimals(valueDigits, power - last)}(${barDigits})${power ? `e${power}` : ''}`;
}
