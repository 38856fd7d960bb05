// The composite parameterization of Spengler, Huber and Hiesmayr, and a search built on it.
import { threadCount } from '../addon';
import {
  JOB_OPTIONS,
  type JobOptions,
  checkFunction,
  checkList,
  checkNumber,
  checkOptions,
  invalidArgument,
  pause,
  runJob,
  toRandom,
} from '../core';
import { Matrix, OPERATOR, UNITARY } from '../linalg';
import { checkDimension } from './bases';
import { type BellProgress, checkSearchDimension } from './batch';
import type { ProductState } from './classification/certificates';
import { checkStarts } from './classification/classify';
import { type Vertex, nelderMead } from './nelder-mead';
import { checkReals } from './classification/numbers';
import type { ProductExtrema, WitnessSearchOptions } from './witnesses';

/**
 * The unitary Π_{m<n} [exp(i λ(n,m) |n⟩⟨n|) exp(λ(m,n) (|m⟩⟨n| − |n⟩⟨m|))] · Π_l exp(i λ(l,l) |l⟩⟨l|).
 * `angles` is all of λ, row by row; or just λ(0,n) and λ(n,0) for n = 1, …, d − 1, in pairs, which
 * are the 2(d − 1) angles that take |0⟩ to every pure state.
 */
export function compositeUnitary(d: number, angles: Iterable<number>): Matrix {
  const list = checkList('angles', angles);
  const full = list.length === checkDimension(d) ** 2;
  if (!full && list.length !== 2 * (d - 1))
    throw invalidArgument('angles', `${2 * (d - 1)} or ${d * d} numbers`, list);
  checkReals('angles', list, list.length);
  const data = new Float64Array(2 * d * d);
  for (let j = 0; j < d; j++) data[2 * j * (d + 1)] = 1;
  /** Rotates two entries of `data` in each row: the parts of one column, or one part of two. */
  const rotate = (first: number, second: number, angle: number): void => {
    const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
    for (let row = 0; row < data.length; row += 2 * d) {
      const [x, y] = [data[row + first], data[row + second]];
      data[row + first] = cos * x - sin * y;
      data[row + second] = sin * x + cos * y;
    }
  };
  for (let m = 0; m < (full ? d : 1); m++) {
    for (let n = m + 1; n < d; n++) {
      rotate(2 * n, 2 * n + 1, list[full ? n * d + m : 2 * n - 1]);
      for (const part of [0, 1])
        rotate(2 * m + part, 2 * n + part, list[full ? m * d + n : 2 * n - 2]);
    }
  }
  for (let l = 0; l < d && full; l++) rotate(2 * l, 2 * l + 1, list[l * (d + 1)]);
  return Matrix.wrap(d, d, data, true, UNITARY);
}

export interface ProductSearchOptions extends WitnessSearchOptions, JobOptions<BellProgress> {
  /** The random starts of the search for each extreme; by default 16. */
  readonly starts?: number;
}

/**
 * The extremes of any function of a pure product state's density matrix, by Nelder and Mead's method
 * from random starts. For a linear function they are its extremes on all separable states.
 */
export function productStateExtrema(
  d: number,
  objective: (rho: Matrix) => number,
  options: ProductSearchOptions = {},
): Promise<ProductExtrema & { readonly converged: boolean }> {
  return runJob('productStateExtrema', options, async (options) => {
    const {
      seed = 0,
      starts = 16,
      signal,
      onProgress,
    } = checkOptions('options', options, ['seed', 'starts', ...JOB_OPTIONS]);
    checkStarts(checkSearchDimension(d), starts);
    threadCount(options);
    checkFunction('objective', objective);
    const random = toRandom('seed', seed);
    const half = 2 * (d - 1);
    const columns = (angles: readonly number[]): Matrix[] =>
      [angles.slice(0, half), angles.slice(half)].map((part) =>
        compositeUnitary(d, part).block(0, 0, d, 1),
      );
    const valueAt = (angles: readonly number[]): number => {
      const [a, b] = columns(angles);
      const v = a.kron(b.conjugate());
      return checkNumber('the value of objective', objective(v.mul(v.adjoint()).tagged(OPERATOR)));
    };
    const best: (Vertex & { converged: boolean })[] = [];
    for (let start = 0; start < starts; start++) {
      for (const [side, sign] of [1, -1].entries()) {
        await pause(signal);
        const angles = Array.from({ length: 2 * half }, () => 2 * Math.PI * random.uniform());
        const found = nelderMead((point) => sign * valueAt(point), angles);
        if (start === 0 || found.value < best[side].value) best[side] = found;
      }
      onProgress?.({ done: start + 1, total: starts });
    }
    const [minimizer, maximizer] = best.map(({ point }): ProductState => {
      const [a, b] = columns(point).map((column) => column.toComplexArray().flat());
      return { a, b };
    });
    const converged = best.every((found) => found.converged);
    return {
      lower: best[0].value,
      upper: 0 - best[1].value,
      minimizer,
      maximizer,
      starts,
      converged,
    };
  });
}
