// A survey is a sum over chunks. Each is plain data that needs nothing from the others, so they can
// run in any order and anywhere.
import { localExecutor } from '../../addon';
import {
  type ExecutorOptions,
  JOB_OPTIONS,
  type JobOptions,
  type Seed,
  checkInteger,
  checkOptions,
  runBatch,
  runJob,
} from '../../core';
import { type BellProgress, checkLimit, drawSeed, progressCounter } from '../batch';
import {
  type BellClassifyOptions,
  CLASSIFY_OPTIONS,
  type SearchSettings,
  chunkSettings,
  chunkSize,
  classifyChunkAsync,
  searchSettings,
} from './classify';
import { checkPptDimension, sampleBellStatesAsync } from '../sampling';

const MAX_SAMPLES = 1e9;

export interface BellSurveyOptions
  extends BellClassifyOptions, ExecutorOptions, JobOptions<BellProgress> {
  /** Of the samples and the search. */
  readonly seed: Seed;
  /** As for one state, but by default 3 only up to d = 3. */
  readonly level?: number;
}

/** The classes of a sample of PPT states. */
export interface BellSurvey {
  readonly samples: number;
  /** The certificate of every SEP state has been verified. */
  readonly counts: { readonly SEP: number; readonly BOUND: number; readonly PPT_UNKNOWN: number };
  /** The BOUND states whose certificate has been verified. The others are `numerical`. */
  readonly provenBound: number;
  /** The BOUND states by what supports their witness. */
  readonly boundBy: {
    readonly realignment: number;
    readonly extension: number;
    readonly search: number;
  };
}

/** What all the chunks of a survey share. */
export interface SurveyPlan extends SearchSettings {
  readonly samples: number;
}

export function planSurvey(d: number, samples: number, options: BellSurveyOptions): SurveyPlan {
  checkPptDimension(d);
  checkLimit('samples', checkInteger('samples', samples, 1), MAX_SAMPLES);
  const { seed, level = d <= 3 ? 3 : 2 } = options;
  return { ...searchSettings(d, { ...options, level, seed: drawSeed(seed) }), samples };
}

export function chunkCount({ d, samples }: SurveyPlan): number {
  return Math.ceil(samples / chunkSize(d));
}

export function chunkSamples({ d, samples }: SurveyPlan, index: number): number {
  return Math.min(chunkSize(d), samples - index * chunkSize(d));
}

export async function runSurveyChunk(
  plan: SurveyPlan,
  index: number,
  job: JobOptions,
): Promise<BellSurvey> {
  const settings = chunkSettings(plan, index);
  const samples = chunkSamples(plan, index);
  const states = await sampleBellStatesAsync(settings.d, samples, {
    ...job,
    region: 'ppt',
    seed: settings.seed,
  });
  const counts = { SEP: 0, BOUND: 0, PPT_UNKNOWN: 0 };
  const boundBy = { realignment: 0, extension: 0, search: 0 };
  for (const result of await classifyChunkAsync(settings, states, job)) {
    counts[result.class as keyof typeof counts]++;
    if (result.class === 'BOUND') boundBy[result.certificate.support.kind]++;
  }
  return { samples, counts, provenBound: boundBy.realignment + boundBy.extension, boundBy };
}

function addCounts<Key extends string>(
  p: Record<Key, number>,
  q: Record<Key, number>,
): Record<Key, number> {
  const total = { ...p };
  for (const key in total) total[key] += q[key];
  return total;
}

function mergeSurveys(p: BellSurvey, q: BellSurvey): BellSurvey {
  return {
    samples: p.samples + q.samples,
    counts: addCounts(p.counts, q.counts),
    provenBound: p.provenBound + q.provenBound,
    boundBy: addCounts(p.boundBy, q.boundBy),
  };
}

/** Classifies uniform samples of the PPT states, and counts the classes. */
export function surveyBellStates(
  d: number,
  samples: number,
  options: BellSurveyOptions,
): Promise<BellSurvey> {
  return runJob('surveyBellStates', options, async (options) => {
    const known = [...CLASSIFY_OPTIONS, ...JOB_OPTIONS, 'executor'] as const;
    const { executor = localExecutor } = checkOptions('options', options, known);
    const plan = planSurvey(d, samples, options);
    const count = progressCounter(samples, options);
    let total: BellSurvey | undefined;
    await runBatch<BellSurvey>(
      executor,
      {
        count: chunkCount(plan),
        tasks: { kind: 'survey', input: plan },
        compute: (index, job) => runSurveyChunk(plan, index, job),
        collect: (_, part) => {
          total = total === undefined ? part : mergeSurveys(total, part);
          count(part.samples);
        },
      },
      options,
    );
    return total as BellSurvey;
  });
}
