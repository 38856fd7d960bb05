export { type CircuitFit, worstCircuits } from './diagnosis/bad-fit';
export { type GstBatchEntry, type GstBatchOptions, runGstBatch } from './batch';
export { type GermOptions, type GstDesign, gstCircuits, gstCircuitsAsync } from '../design';
export {
  type LinearGstOptions,
  type ModelTestOptions,
  type StandardGstOptions,
  runGst,
  runLinearGst,
  runModelTest,
  runStandardGst,
} from './drivers';
export { type ExperimentFolder, readExperimentFolder } from './files/folder';
export {
  type GaugeResult,
  type SpamWeightOptions,
  type SpamWeightResult,
  optimizeGauge,
  optimizeSpamWeight,
} from './gauge/optimize';
export {
  type Gauge,
  type GaugeGroup,
  type GaugeMetric,
  type GaugeStep,
  type GaugeSuiteName,
  gaugeSuite,
} from './gauge/goals';
export type { IdleFitStatistics } from './idle/fit';
export {
  type IdleTomographyOptions,
  type IdleTomographyResult,
  runIdleTomography,
} from './idle/tomography';
export { withNonMarkovianBars } from './uncertainty/non-markovian';
export type {
  BadFitOptions,
  BootstrapMethod,
  CircuitSource,
  DesignOptions,
  ErrorBarOptions,
  GstOptions,
  GstProgress,
  RobustMethod,
} from './options';
export {
  type BootstrapOptions,
  type BootstrapSample,
  type ReanalyzeOptions,
  bootstrapModels,
  reanalyze,
} from './reanalyze';
export { type BootstrapDataOptions, bootstrapDataSet } from './uncertainty/resample';
export type { Diagnosis, ErrorSelection, GstResult, GstStage } from './result';
export {
  formatGstResult,
  parseGstResult,
  readGstResult,
  writeGstResult,
} from './files/result-file';
export {
  ForwardSimulator,
  type SimulateOptions,
  probabilities,
  probabilityDerivatives,
  probabilityHessians,
  simulateData,
  simulateDataAsync,
} from '../simulation';
export type { DesignSummary } from './experiment/stages';
export type { FitStatistics } from './fit/statistics';
export { fitWildcard } from './diagnosis/wildcard';
export { WildcardBudget, type WildcardDefinition } from './diagnosis/wildcard-budget';
export {
  type GateSummary,
  type GstSummary,
  type OperationSummary,
  summarizeGst,
  summarizeGstAsync,
} from './summary';
export type { StopReason } from '../addon';
