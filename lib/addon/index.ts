// What other areas may use.
export {
  BELL_LIMITS,
  type ClassifyRequest,
  type PackedProof,
  type PackedVerdicts,
  REGIONS,
  type SampleRequest,
  type StateBatch,
  VERDICTS,
  classifyStates,
  hullMargins,
  lowestValues,
  measureStates,
  minimizeWitnesses,
  sampleStates,
} from './bell';
export { type NativeJob, threadCount } from './calls';
export { type ContractionPlan, contractCopies, contractInto, removeLastStep } from './contraction';
export {
  type Offer,
  type Round,
  germsJob,
  type RateAim,
  selectCircuitsJob,
  selectForRatesJob,
  shareShotsJob,
  unamplifiedJob,
  undeterminedJob,
} from './design';
export {
  type BranchRequest,
  DISTILLATION_LIMITS,
  DISTILLATION_MEASURES,
  type PackedBranches,
  canonicalEncoding,
  listBranches,
  searchBranches,
} from './distillation';
export {
  type Compiled,
  type Counts,
  END,
  type Family,
  type FamilyMember,
  type Fit,
  type GaugeGoal,
  type Layout,
  OPEN,
  STOP_REASONS,
  type Sequences,
  type StopReason,
  type Structure,
  compileSequences,
  covarianceJob,
  determineJob,
  differentiateJob,
  fitJob,
  gaugeJob,
  momentsJob,
  oneStepJob,
  parametersToElements,
  seedJob,
  selectSequences,
  sequencesOf,
  simulateJob,
  structureJob,
  termsJob,
  toParameters,
} from './gst';
export { SMOOTHING_LIMITS, solveSmoothing } from './information';
export { localExecutor, mapInLanes } from './lanes';
export { type MatrixOperation, type MatrixRequest, matrixOperation, multiplyInto } from './linalg';
export { type InstructionSet, instructionSet } from './load';
export {
  CONIC_STATUSES,
  type ConicProblem,
  type ConicSolution,
  type DiamondNorm,
  type DiamondRequest,
  SDP_LIMITS,
  type Stopping,
  diamondNorm,
  solveConic,
} from './sdp';
export { explainLoadFailure } from './advice';
export { type WitnessBatch } from './bell';
export { nativeFunction, nativeCall, nativeJob } from './calls';
export { type GeneratorBatch } from './distillation';
export { type SmoothingRequest, type SmoothingBounds } from './information';
export { runInLanes } from './lanes';
export { loadBinary } from './load';
export {
  FACTORED_LIMITS,
  type FactoredCircuits,
  type FlatDirections,
  JUMPS,
  type NativeRegister,
  type RateFit,
  type RowCounts,
  type Slice,
  deviancesJob,
  expandJob,
  factoredLayerJob,
  factoredSimulateJob,
  flatJob,
  generatorDistanceJob,
  rarityJob,
  rateCovarianceJob,
  rateFitJob,
} from './factored';
