// The steps of computations on networks. Their promise forms pass on the solver's own progress.
import { threadCount } from '../addon';
import { type JobOptions, type Steps, perform, runJob, runSteps, throwIfAborted } from '../core';
import type { HermitianEigensystem, Matrix } from '../linalg';
import type { SdpProgress } from '../sdp';

/** Progress comes from the iterative steps. */
export type NetworkJob = JobOptions<SdpProgress>;

export type Work<T> = Steps<T, SdpProgress>;

/** Takes the job's options out of `options`, and starts the work with the rest. */
export function finishAsync<Options extends object, T>(
  name: string,
  options: Options & NetworkJob,
  start: (own: Options) => Work<T>,
): Promise<T> {
  return runJob(name, options, async (options) => {
    if (typeof options !== 'object' || options === null) return runSteps(start(options));
    const { signal, onProgress, threads, ...own } = options;
    const job = { signal, onProgress, threads };
    threadCount(job);
    throwIfAborted(signal);
    const work = start(own as Options);
    let state = work.next();
    while (!state.done) state = work.next(await state.value?.later(job));
    return state.value;
  });
}

/** The eigensystem of a matrix's Hermitian part. */
export function eigensystem(matrix: Matrix): Work<HermitianEigensystem> {
  const hermitian = matrix.hermitianPart();
  return perform({
    now: () => hermitian.eigh(),
    later: ({ signal, threads }) => hermitian.eighAsync({ signal, threads }),
  });
}

export function multiply(a: Matrix, b: Matrix): Work<Matrix> {
  return perform({
    now: () => a.mul(b),
    later: ({ signal, threads }) => a.mulAsync(b, { signal, threads }),
  });
}
