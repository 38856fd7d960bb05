// Product states and their twirls.
import { rootOfUnity } from '../channels';
import { checkList, invalidArgument } from '../core';
import type { Complex } from '../linalg';
import { checkDimension } from './bases';
import type { ProductState } from './classification/certificates';
import { checkAmplitudes, checkObject } from './classification/numbers';
import { BellState } from './state';

const rootTables: Complex[][] = [];

/** ω⁰ to ω^(d − 1). Each is within 8 ε of its exact value. */
export function roots(d: number): readonly Complex[] {
  return (rootTables[d] ??= Array.from({ length: d }, (_, power) => rootOfUnity(d, power)));
}

export function squaredLength(v: readonly Complex[]): number {
  return v.reduce((total, { re, im }) => total + re * re + im * im, 0);
}

/** Adds weight · |⟨a|W(k,l)|b⟩|² / d to each coordinate. */
export function addTwirl(coords: Float64Array, weight: number, { a, b }: ProductState): void {
  const d = a.length;
  const omega = roots(d);
  for (let l = 0; l < d; l++) {
    for (let k = 0; k < d; k++) {
      let re = 0;
      let im = 0;
      for (let j = 0; j < d; j++) {
        const p = a[j];
        const q = b[(j + l) % d];
        const w = omega[(j * k) % d];
        const x = p.re * q.re + p.im * q.im;
        const y = p.re * q.im - p.im * q.re;
        re += x * w.re - y * w.im;
        im += x * w.im + y * w.re;
      }
      coords[k + d * l] += (weight * (re * re + im * im)) / d;
    }
  }
}

/** The twirl of the product |a⟩ ⊗ |b*⟩ of two unit vectors. */
export function twirlProductState(product: ProductState): BellState {
  const d = checkDimension(checkList('a', checkObject('product', product).a).length);
  const [a, b] = (['a', 'b'] as const).map((name) => {
    const v = checkAmplitudes(name, product[name], d);
    if (Math.abs(squaredLength(v) - 1) <= 1e-8) return v;
    throw invalidArgument(`the length of ${name}`, '1', Math.sqrt(squaredLength(v)));
  });
  const coords = new Float64Array(d * d);
  addTwirl(coords, 1, { a, b });
  return new BellState(coords);
}
