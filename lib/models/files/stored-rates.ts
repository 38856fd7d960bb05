// The rates in a file that was read as matrices.
import type { Factored } from '../factored/factored';

const readers = new WeakMap<object, () => Factored | undefined>();

/** `read` gives nothing if the file's errors are not rates. */
export function rememberRates(model: object, read: () => Factored | undefined): void {
  readers.set(model, read);
}

/** The factored form of a dense model that came straight from one of pyGSTi's noise models. */
export function storedRates(model: object): Factored | undefined {
  return readers.get(model)?.();
}
