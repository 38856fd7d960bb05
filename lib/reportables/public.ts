export { errorBudget } from './generators/budget';
export type { ErrorBudget, ErrorBudgetTerm } from './generators/budget-types';
export { type MetricInfo, type MetricSubject, listMetrics, metricInfo } from './catalogue';
export { choiEigenvalues, choiMatrix, choiTrace, fidelityUpperBound } from './gates/choi';
export {
  closestUnitary,
  closestUnitaryFidelity,
  maximumFidelity,
  maximumTraceDistance,
} from './gates/closest-unitary';
export type { MetricFunction } from './quantity/definition';
export {
  avgGateInfidelity,
  entanglementFidelity,
  entanglementInfidelity,
  frobeniusDistance,
  halfDiamondDistance,
  jtraceDistance,
} from './gates/distances';
export type { Estimate, ModelUncertainty } from './quantity/estimate';
export { compareGates } from './gates/gate-metrics';
export {
  anglesBetweenAxes,
  gateSetInfidelity,
  predictedRbNumber,
  spamProbabilities,
} from './gates/gate-sets';
export {
  type ErrorGeneratorType,
  type ErrorProjections,
  errorGenerator,
  generatorInfidelity,
  logDiffEigenvalues,
  logDiffProjections,
  logGTiProjections,
  logTiGProjections,
  projectErrorGenerator,
  relativeLogEigenvalues,
} from './generators/generators';
export { instrumentChannel, povmChannel } from './spam/measurements';
export type {
  GateMetricName,
  GateMetrics,
  MeasurementMetricName,
  MeasurementMetrics,
  ModelMetricName,
  ModelMetrics,
  StateMetricName,
  StateMetrics,
} from './names';
export type { GateLike } from './operands';
export {
  type MetricResult,
  type Reported,
  circuitQuantity,
  circuitQuantityAsync,
  gateQuantity,
  gateQuantityAsync,
  instrumentQuantity,
  instrumentQuantityAsync,
  modelQuantity,
  modelQuantityAsync,
  povmQuantity,
  povmQuantityAsync,
  prepQuantity,
  prepQuantityAsync,
} from './quantities';
export {
  type QuantityOptions,
  type QuantityRenderOptions,
  ReportableQty,
} from './quantity/quantity';
export type { QuantityJson, QuantityValueJson } from './quantity/json';
export { type RobustErrorGenerators, robustErrorGenerators } from './generators/robust';
export {
  type BlochRotation,
  type RotationDecomposition,
  axisAngle,
  blochRotation,
  rotationAngle,
  rotationDecomposition,
} from './gates/rotations';
export {
  eigenvalueAvgGateInfidelity,
  eigenvalueDiamondDistance,
  eigenvalueEntanglementInfidelity,
  eigenvalueNonunitaryAvgGateInfidelity,
  eigenvalueNonunitaryDiamondDistance,
  eigenvalueNonunitaryEntanglementInfidelity,
  eigenvalueUnitarity,
  eigenvalues,
  nonunitaryAvgGateInfidelity,
  nonunitaryEntanglementInfidelity,
  relativeEigenvalues,
  unitarity,
} from './gates/spectra';
export {
  densityMatrix,
  stateEigenvalues,
  stateFidelity,
  stateInfidelity,
  stateTraceDistance,
} from './spam/states';
export type { StepProgress } from '../core';
export type { MetricValue, QuantityValue } from './quantity/values';
export type { OutcomeMap } from './quantity/subjects';
