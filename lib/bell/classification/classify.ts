import {
  BELL_LIMITS,
  type ClassifyRequest,
  type PackedProof,
  type PackedVerdicts,
  VERDICTS,
  classifyStates,
  mapInLanes,
} from '../../addon';
import {
  GatescopeError,
  JOB_OPTIONS,
  type JobOptions,
  Random,
  type Seed,
  checkInteger,
  checkOptions,
  pause,
  runJob,
} from '../../core';
import {
  type BellProgress,
  checkLimit,
  checkSearchDimension,
  checkStates,
  drawSeed,
  packStates,
  progressCounter,
  unpackAmplitudes,
  unpackProduct,
  unpackRows,
} from '../batch';
import {
  type BellCertificate,
  type DecompositionCertificate,
  type NptCertificate,
  RESOLUTION,
  type SquareBlock,
  type WitnessCertificate,
  type WitnessSupport,
} from './certificates';
import type { BellState, BellStateLike } from '../state';
import { isPpt, verifyBellCertificate } from './verify';

/** Separable, bound entangled, with a negative partial transpose, or PPT and undecided. */
export type BellClass = BellClassification['class'];

/**
 * `proven` is given only after {@link verifyBellCertificate} has accepted the certificate. With an
 * `allowance`, the state was shown separable, or PPT, only with that multiple of the identity added:
 * it lies on the boundary, or that close to it on either side.
 */
export type BellClassification =
  | {
      readonly class: 'SEP';
      readonly evidence: 'proven';
      readonly allowance?: number;
      readonly certificate: DecompositionCertificate;
    }
  | {
      readonly class: 'BOUND';
      readonly evidence: 'proven' | 'numerical';
      readonly allowance?: number;
      readonly certificate: WitnessCertificate;
    }
  | {
      readonly class: 'NPT';
      readonly evidence: 'proven';
      readonly certificate: NptCertificate;
    }
  | { readonly class: 'PPT_UNKNOWN'; readonly evidence: 'none'; readonly certificate: null };

export interface BellClassifyOptions {
  /** Of the search; by default 0. */
  readonly seed?: Seed;
  /** The most rounds of column generation for one state; by default 200. */
  readonly rounds?: number;
  /** The random starts that must fail to refute a witness; by default 32·d². */
  readonly starts?: number;
  /**
   * The most copies of the second qudit in a symmetric extension, from 1 (try none) to 4. The default
   * is 3 up to d = 4, and 2 beyond.
   */
  readonly level?: number;
}

export const CLASSIFY_OPTIONS = ['seed', 'rounds', 'starts', 'level'] as const;

export type SearchSettings = Omit<ClassifyRequest, 'states'>;

export function checkStarts(d: number, starts = 32 * d * d): number {
  return checkInteger('starts', starts, 1, BELL_LIMITS.effort);
}

export function searchSettings(d: number, options: BellClassifyOptions): SearchSettings {
  const { seed = 0, rounds = 200, level = d <= 4 ? 3 : 2 } = options;
  checkSearchDimension(d);
  checkInteger('rounds', rounds, 0, BELL_LIMITS.effort);
  let most = 1;
  // `size` is the dimension of the symmetric subspace at the next level.
  for (
    let size = (d * (d + 1)) / 2;
    most < BELL_LIMITS.level && size ** 2 <= BELL_LIMITS.equations;
  ) {
    size = (size * (d + ++most)) / (most + 1);
  }
  checkLimit(`For d = ${d}, level`, checkInteger('level', level, 1), most);
  return { d, rounds, level, starts: checkStarts(d, options.starts), seed: drawSeed(seed) };
}

/** The states of a chunk share their points and proofs. Its size must not depend on the threads. */
export function chunkSize(d: number): number {
  return d <= 3 ? 500 : d === 4 ? 100 : 10;
}

/** The settings of one chunk, whose seed depends only on the whole job's and on its index. */
export function chunkSettings(settings: SearchSettings, index: number): SearchSettings {
  return { ...settings, seed: drawSeed(new Random(settings.seed).fork(index)) };
}

function unpackBlocks({ level, blocks }: PackedProof): SquareBlock[] {
  return blocks.map(({ conjugated, monomials, squares }) => {
    const size = monomials.length / (level + 1);
    return {
      conjugated,
      monomials: unpackRows(Float64Array.from(monomials), level + 1, (row) => [...row]),
      squares: unpackRows(squares, 2 * size, (row) => unpackAmplitudes(row, 0, size)),
    };
  });
}

/** Gives the certificate of each state by its index. */
function unpackCertificates(
  { d, starts }: SearchSettings,
  verdicts: PackedVerdicts,
): (i: number) => BellCertificate | null {
  const { kinds, offsets, data, proofs } = verdicts;
  const blocks = proofs.map(unpackBlocks);
  return (i) => {
    const kind = VERDICTS[kinds[i]];
    if (kind === 'undecided') return null;
    const [head, rest] = [data[offsets[i]], data.subarray(offsets[i] + 1, offsets[i + 1])];
    if (kind === 'npt') {
      return {
        version: 1,
        kind,
        eigenvalue: head,
        block: rest[0],
        vector: unpackAmplitudes(rest, 1, d),
      };
    }
    if (kind === 'decomposition') {
      const terms = unpackRows(rest, 1 + 4 * d, (row) => ({
        weight: row[0],
        ...unpackProduct(d, row),
      }));
      return { version: 1, kind, noise: head, terms };
    }
    if (kind !== 'extension') {
      const support: WitnessSupport = kind === 'search' ? { kind, starts } : { kind };
      return { version: 1, kind: 'witness', witness: [...rest], bound: head, support };
    }
    const { witness, bound, level } = proofs[head];
    const symmetry = [...rest];
    const moved = symmetry.map((_, x) => witness[symmetry.indexOf(x)]);
    const support = { kind, level, symmetry, blocks: blocks[head] };
    return { version: 1, kind: 'witness', witness: moved, bound, support };
  };
}

const allowing = (exact: boolean): { allowance?: number } =>
  exact ? {} : { allowance: RESOLUTION };

function judge(state: BellState, certificate: BellCertificate | null): BellClassification {
  if (certificate === null) return { class: 'PPT_UNKNOWN', evidence: 'none', certificate };
  if (certificate.kind === 'witness' && certificate.support.kind === 'search') {
    return { class: 'BOUND', evidence: 'numerical', ...allowing(isPpt(state, 0)), certificate };
  }
  const verdict = verifyBellCertificate(state, certificate);
  if (verdict.proven)
    return {
      class: verdict.class,
      evidence: 'proven',
      ...allowing(verdict.exact),
      certificate,
    } as BellClassification;
  throw new GatescopeError(
    'ERR_INTERNAL',
    `The checker refused the certificate found for ${state.coords.join()}: ${verdict.reason}`,
  );
}

function classifyChunk(
  settings: SearchSettings,
  states: readonly BellState[],
): BellClassification[] {
  const verdicts = classifyStates.sync({ ...settings, ...packStates(settings.d, states) });
  const certificateOf = unpackCertificates(settings, verdicts);
  return states.map((state, i) => judge(state, certificateOf(i)));
}

export async function classifyChunkAsync(
  settings: SearchSettings,
  states: readonly BellState[],
  job: JobOptions,
): Promise<BellClassification[]> {
  const request = { ...settings, ...packStates(settings.d, states) };
  const verdicts = await classifyStates.async(request, {
    signal: job.signal,
    threads: job.threads,
  });
  const certificateOf = unpackCertificates(settings, verdicts);
  const classes: BellClassification[] = [];
  for (const [i, state] of states.entries()) {
    await pause(job.signal);
    classes.push(judge(state, certificateOf(i)));
  }
  return classes;
}

function split(
  states: Iterable<BellStateLike>,
  options: BellClassifyOptions,
): [SearchSettings, BellState[]][] {
  const list = checkStates('states', states);
  const settings = searchSettings(list[0]?.dimension ?? 2, options);
  const size = chunkSize(settings.d);
  return Array.from({ length: Math.ceil(list.length / size) }, (_, i) => [
    chunkSettings(settings, i),
    list.slice(i * size, (i + 1) * size),
  ]);
}

/** The class of each of some states of one dimension, with its certificate. */
export function classifyBellStates(
  states: Iterable<BellStateLike>,
  options: BellClassifyOptions = {},
): BellClassification[] {
  checkOptions('options', options, CLASSIFY_OPTIONS);
  return split(states, options).flatMap((chunk) => classifyChunk(...chunk));
}

export function classifyBellStatesAsync(
  states: Iterable<BellStateLike>,
  options: BellClassifyOptions & JobOptions<BellProgress> = {},
): Promise<BellClassification[]> {
  return runJob('classifyBellStatesAsync', options, async (options) => {
    const chunks = split(
      states,
      checkOptions('options', options, [...CLASSIFY_OPTIONS, ...JOB_OPTIONS]),
    );
    const total = chunks.reduce((count, [, list]) => count + list.length, 0);
    const count = progressCounter(total, options);
    const results = await mapInLanes(chunks.length, options, async (i, job) => {
      const classes = await classifyChunkAsync(...chunks[i], job);
      count(classes.length);
      return classes;
    });
    return results.flat();
  });
}

/** Whether a state is separable, bound entangled or NPT, with a certificate. */
export function classifyBellState(
  state: BellStateLike,
  options: BellClassifyOptions = {},
): BellClassification {
  return classifyBellStates([state], options)[0];
}

export function classifyBellStateAsync(
  state: BellStateLike,
  options: BellClassifyOptions & JobOptions<BellProgress> = {},
): Promise<BellClassification> {
  return runJob(
    'classifyBellStateAsync',
    options,
    async (options) => (await classifyBellStatesAsync([state], options))[0],
  );
}
