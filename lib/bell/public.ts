export {
  type BellBasis,
  type BellPhaseOptions,
  bellBasis,
  bellBasisFrom,
  bellOperator,
  bellVector,
} from './bases';
export { type BellBasisOptions, BellState, type BellStateLike } from './state';
export {
  type BellAnalysis,
  type BellAnalysisOptions,
  type BellCheck,
  analyzeBellStates,
  analyzeBellStatesAsync,
} from './classification/analysis';
export type { BellProgress } from './batch';
export type {
  BellCertificate,
  DecompositionCertificate,
  ExtensionProof,
  NptCertificate,
  ProductState,
  SquareBlock,
  WitnessCertificate,
  WitnessSupport,
} from './classification/certificates';
export {
  type BellClass,
  type BellClassification,
  type BellClassifyOptions,
  classifyBellState,
  classifyBellStateAsync,
  classifyBellStates,
  classifyBellStatesAsync,
} from './classification/classify';
export { type ProductSearchOptions, compositeUnitary, productStateExtrema } from './composite';
export {
  type MubOptions,
  minPartialTransposeEigenvalue,
  mubCorrelation,
  quasiPureConcurrence,
  realignedTraceNorm,
  spinNorm,
} from './classification/criteria';
export { mutuallyUnbiasedBases } from './mubs';
export { BellPolytope } from './polytope';
export { twirlProductState } from './products';
export {
  type BellGridOptions,
  type BellRegion,
  type BellSampleOptions,
  bellGrid,
  sampleBellGrid,
  sampleBellStates,
  sampleBellStatesAsync,
} from './sampling';
export { type BellSurvey, type BellSurveyOptions, surveyBellStates } from './classification/survey';
export {
  type BellSymmetry,
  type BellSymmetryOptions,
  bellOrbit,
  bellSymmetries,
} from './symmetries';
export { type BellVerification, verifyBellCertificate } from './classification/verify';
export {
  type BoundedWitness,
  type ProductExtrema,
  type RandomWitnessOptions,
  type WitnessSearchOptions,
  boundWitness,
  boundWitnessAsync,
  randomWitnesses,
  randomWitnessesAsync,
  witnessOperator,
} from './witnesses';
export {
  type ChannelPair,
  type ChannelPairOptions,
  type GatePair,
  type PairAnalysis,
  type PairDistillationOptions,
  type PairFigures,
  channelPair,
  gatePair,
  gatePairAsync,
} from './bridge';
export * from './distill';
