// The names of the built-in metrics, each followed by its abbreviation, and the types of their values.
// The compiler holds them to the tables of metrics.
import type { Complex, Matrix } from '../linalg';
import type { BlochRotation, RotationDecomposition } from './gates/rotations';
import type { ErrorProjections } from './generators/generators';

/** The value of each metric of POVMs and instruments, by name or abbreviation. */
export interface MeasurementMetrics {
  entanglementInfidelity: number;
  inf: number;
  jtraceDistance: number;
  trace: number;
  halfDiamondDistance: number;
  diamond: number;
  entanglementFidelity: number;
}

/** The value of each metric of gates and circuits, by name or abbreviation. */
export interface GateMetrics extends MeasurementMetrics {
  avgGateInfidelity: number;
  agi: number;
  frobeniusDistance: number;
  frob: number;
  unitarity: number;
  nonunitaryEntanglementInfidelity: number;
  nuinf: number;
  nonunitaryAvgGateInfidelity: number;
  nuagi: number;
  eigenvalueUnitarity: number;
  eigenvalueNonunitaryEntanglementInfidelity: number;
  evnuinf: number;
  eigenvalueNonunitaryAvgGateInfidelity: number;
  evnuagi: number;
  eigenvalueEntanglementInfidelity: number;
  evinf: number;
  eigenvalueAvgGateInfidelity: number;
  evagi: number;
  eigenvalueDiamondDistance: number;
  evdiamond: number;
  eigenvalueNonunitaryDiamondDistance: number;
  evnudiamond: number;
  generatorInfidelity: number;
  geni: number;
  choiTrace: number;
  fidelityUpperBound: number;
  maximumFidelity: number;
  maximumTraceDistance: number;
  closestUnitaryFidelity: number;
  rotationAngle: number;
  axisAngle: number;
  eigenvalues: Complex[];
  relativeEigenvalues: Complex[];
  relativeLogEigenvalues: Complex[];
  logDiffEigenvalues: Complex[];
  logGTiProjections: ErrorProjections;
  logTiGProjections: ErrorProjections;
  logDiffProjections: ErrorProjections;
  choiMatrix: Matrix;
  choiEigenvalues: number[];
  closestUnitary: Matrix;
  blochRotation: BlochRotation;
  rotationDecomposition: RotationDecomposition;
}

/** The value of each metric of preparations, by name. */
export interface StateMetrics {
  stateFidelity: number;
  stateInfidelity: number;
  stateTraceDistance: number;
  densityMatrix: Matrix;
  stateEigenvalues: number[];
}

/** The value of each metric of whole models, by name. */
export interface ModelMetrics {
  spamProbabilities: Record<string, Record<string, Record<string, number>>>;
  gateSetInfidelity: number;
  predictedRbNumber: number;
  anglesBetweenAxes: Record<string, Record<string, number>>;
}

/** The name or abbreviation of a metric of POVMs and instruments. */
export type MeasurementMetricName = keyof MeasurementMetrics;

/** The name or abbreviation of a metric of gates and circuits. */
export type GateMetricName = keyof GateMetrics;

/** The name of a metric of preparations. */
export type StateMetricName = keyof StateMetrics;

/** The name of a metric of whole models. */
export type ModelMetricName = keyof ModelMetrics;

type ValuesOf<Table> = {
  -readonly [
    K in keyof Table as K | (Table[K] extends { abbreviation: infer A extends string } ? A : never)
  ]: Table[K] extends {
    value: (...operands: never[]) => infer V;
  }
    ? V
    : never;
};

/** `Table` if its metrics are exactly those of `Values`, and otherwise a type that nothing has. */
export type Listed<Table, Values> = [ValuesOf<Table>, Values] extends [Values, ValuesOf<Table>]
  ? Table
  : never;
