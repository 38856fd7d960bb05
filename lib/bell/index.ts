// What other areas may use: the public surface, and these.
export * from './public';
export {
  type SurveyPlan,
  chunkCount,
  chunkSamples,
  planSurvey,
  runSurveyChunk,
} from './classification/survey';
