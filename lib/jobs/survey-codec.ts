import {
  type BellSurvey,
  type SurveyPlan,
  chunkCount,
  chunkSamples,
  planSurvey,
  runSurveyChunk,
} from '../bell';
import type { Stored } from '../core';
import type { Codec } from './codec';

function decodePlan(stored: Stored): SurveyPlan {
  const [d, samples, rounds, starts, level] = ['d', 'samples', 'rounds', 'starts', 'level'].map(
    (key) => stored.get(key).number(),
  );
  const checked = stored.through(() => planSurvey(d, samples, { rounds, starts, level, seed: 0 }));
  return { ...checked, seed: stored.get('seed').integer(0, Number.MAX_SAFE_INTEGER) };
}

export const surveyCodec: Codec<SurveyPlan, BellSurvey> = {
  encodeInput: (plan) => plan,

  open: (stored) => {
    const plan = decodePlan(stored);
    return (index, _, job) => {
      if (index >= chunkCount(plan)) stored.get('samples').fail(`enough for chunk ${index}`);
      return runSurveyChunk(plan, index, job);
    };
  },

  decodeResult: (stored, plan, index) => {
    const samples = chunkSamples(plan, index);
    const read = (group: string, keys: string[]): number[] =>
      keys.map((key) => stored.get(group).get(key).integer(0, samples));
    const [SEP, BOUND, PPT_UNKNOWN] = read('counts', ['SEP', 'BOUND', 'PPT_UNKNOWN']);
    const [realignment, extension, search] = read('boundBy', [
      'realignment',
      'extension',
      'search',
    ]);
    if (SEP + BOUND + PPT_UNKNOWN !== samples || realignment + extension + search !== BOUND)
      stored.fail(`counts of ${samples} states`);
    return {
      samples,
      counts: { SEP, BOUND, PPT_UNKNOWN },
      provenBound: realignment + extension,
      boundBy: { realignment, extension, search },
    };
  },
};
