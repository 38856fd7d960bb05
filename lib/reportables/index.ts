// What other areas may use: the public surface, and these.
export * from './public';
export { linearizedRbNumber } from './gates/gate-sets';
export { ratesOf } from './generators/generators';
export {
  choiState,
  inverseOf,
  mismatch,
  numericalError,
  toChannel,
  toSuperoperator,
  toSuperoperators,
} from './operands';
export { onGate, onInstrument, onPovm, onPrep } from './quantities';
export type { Metric } from './quantity/definition';
export { checkEstimate, standardScore } from './quantity/estimate';
export { lift } from './quantity/lift';
export { exponentOf } from './quantity/notation';
export { circuitSubject } from './quantity/subjects';
export { type Listed } from './names';
export {
  remembered,
  isNumericalError,
  asReal,
  asComplex,
  checkHermitian,
  dimensionOf,
  toChannels,
  submatrix,
  unitalBlock,
} from './operands';
export { type Lifter } from './quantities';
export { closestUnitaryOperator } from './gates/closest-unitary';
export {
  type ChoiLinearization,
  bySuperoperator,
  affine,
  choiFidelity,
  linearizedFidelity,
  linearizedAvgInfidelity,
  choiDiamond,
} from './gates/distances';
export { GATE_METRICS } from './gates/gate-metrics';
export { linearizedGateSetInfidelity, axisAnglesNear } from './gates/gate-sets';
export { MODEL_METRICS } from './gates/model-metrics';
export { SMALLEST_ANGLE, angleBetween, blochAxis, unfolded } from './gates/rotations';
export { modulus, matchedTo, sortedEigenvalues, errorMap } from './gates/spectra';
export { principalLog, logarithmNear } from './generators/logarithm';
export {
  type Linearization,
  type NamedMetric,
  type MetricTable,
  findMetric,
  REAL_SPECTRUM,
  complexSpectrum,
} from './quantity/definition';
export { barScore, checkModels } from './quantity/estimate';
export { entriesToJson, entriesFromJson } from './quantity/json';
export { conciseNotation } from './quantity/notation';
export { type ProductDerivative, productDerivative } from './quantity/products';
export { type RealQuantityValue, correlationOf } from './quantity/quantity';
export {
  type Spread,
  sampleSpread,
  linearSpread,
  largestVariance,
  normalDraws,
} from './quantity/spread';
export {
  type Subject,
  concatenated,
  gateSubject,
  prepSubject,
  outcomeSubject,
  modelSubject,
} from './quantity/subjects';
export {
  type Entries,
  isComplex,
  isRecord,
  toEntries,
  fromEntries,
  sameShape,
  isFiniteEntries,
  leavesOf,
  mapLeaves,
  flatten,
  flatLength,
} from './quantity/values';
export {
  STATE_METRICS,
  CHANNEL_METRICS,
  POVM_METRICS,
  INSTRUMENT_METRICS,
} from './spam/spam-metrics';
export { isRankOne, uhlmannFidelity, halfTraceNorm, toOperator, toOperators } from './spam/states';
export { gateOf, gatesOf } from './operands';
export { asDense } from './factored/dense';
export { gateEstimate, spamParts } from './factored/parts';
export { confusedGates, flatRates } from './factored/rates';
export type { Sparse } from './generators/echelon';
