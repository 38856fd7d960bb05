// The built-in metrics of gates and circuits, by name.
import type { Matrix } from '../../linalg';
import { type GateLike, isNumericalError, toSuperoperators } from '../operands';
import { type MetricTable, REAL_SPECTRUM, complexSpectrum } from '../quantity/definition';
import { choiEigenvalues, choiMatrix, choiTrace, fidelityUpperBound } from './choi';
import {
  closestUnitary,
  closestUnitaryFidelity,
  maximumFidelity,
  maximumTraceDistance,
} from './closest-unitary';
import {
  SMALLEST_ANGLE,
  angleToward,
  axisAngle,
  blochAxis,
  blochRotation,
  rotationAngle,
  rotationDecomposition,
  unfolded,
} from './rotations';
import { choiTraceGradient } from './trace-norm';
import * as distances from './distances';
import * as generators from '../generators/generators';
import * as spectra from './spectra';

/** For a value that starts with an angle read from eigenvalues, which meet at 0 and at π. */
function nearFold(value: Float64Array, sigma: Float64Array): boolean[] {
  const flag = Math.min(value[0], Math.abs(Math.PI - value[0])) <= 3 * sigma[0] + 1e-12;
  return Array.from(value, () => flag);
}

/**
 * An idle's angle is the length of a vector, to which noise across it adds about two variances. So
 * its bar reaches further down: to 0, for as long a vector as noise alone can make.
 */
function idleHalfWidth(angle: number, sigma: number, score: number, target: Matrix): number {
  if (rotationAngle(target) >= SMALLEST_ANGLE) return 0;
  return angle - Math.max(0, Math.sqrt(Math.max(0, angle ** 2 - 3.5 * sigma ** 2)) - score * sigma);
}

/** The metrics that every pair of gates has. */
const DISTANCES = {
  entanglementInfidelity: {
    value: distances.entanglementInfidelity,
    linearize: (a, b) => distances.affine(distances.linearizedFidelity(a, b), 1, -1),
    abbreviation: 'inf',
    title: 'Entanglement infidelity',
    description: 'One minus the fidelity of the Choi states',
  },
  avgGateInfidelity: {
    value: distances.avgGateInfidelity,
    linearize: distances.linearizedAvgInfidelity,
    abbreviation: 'agi',
    title: 'Average gate infidelity',
    description: 'The infidelity of the output, averaged over pure inputs',
  },
  jtraceDistance: {
    value: distances.jtraceDistance,
    witness: (a, b) => distances.bySuperoperator(choiTraceGradient(a, b)).gradient,
    abbreviation: 'trace',
    title: 'Choi trace distance',
    description: 'Half the trace norm of the difference of the Choi states',
  },
  halfDiamondDistance: {
    value: distances.halfDiamondDistance,
    linearize: (a, b) => distances.bySuperoperator(distances.choiDiamond(a, b)),
    witness: (a, b) => distances.bySuperoperator(distances.choiDiamond(a, b)).gradient,
    abbreviation: 'diamond',
    title: 'Half diamond distance',
    description: 'The largest trace distance of the outputs for any input, entangled or not',
  },
  entanglementFidelity: {
    value: distances.entanglementFidelity,
    linearize: distances.linearizedFidelity,
    title: 'Entanglement fidelity',
    description: 'The fidelity of the Choi states',
  },
  frobeniusDistance: {
    value: distances.frobeniusDistance,
    abbreviation: 'frob',
    title: 'Frobenius distance',
    description: 'The root of the summed squared differences of the superoperators',
  },
} as const satisfies MetricTable<Matrix>;

/** Real numbers that some pairs lack: they need an inverse, a logarithm or a search. */
const SCALARS = {
  unitarity: {
    value: spectra.unitarity,
    title: 'Unitarity',
    description: 'How much of the squared length of a Bloch vector the error keeps',
  },
  nonunitaryEntanglementInfidelity: {
    value: spectra.nonunitaryEntanglementInfidelity,
    abbreviation: 'nuinf',
    title: 'Non-unitary entanglement infidelity',
    description: '(d² − 1)/d² · (1 − √u), with u the unitarity',
  },
  nonunitaryAvgGateInfidelity: {
    value: spectra.nonunitaryAvgGateInfidelity,
    abbreviation: 'nuagi',
    title: 'Non-unitary average gate infidelity',
    description: '(d − 1)/d · (1 − √u), with u the unitarity',
  },
  eigenvalueUnitarity: {
    value: spectra.eigenvalueUnitarity,
    title: 'Eigenvalue unitarity',
    description: '(Σ|λ|² − 1)/(d² − 1) over the relative eigenvalues',
  },
  eigenvalueNonunitaryEntanglementInfidelity: {
    value: spectra.eigenvalueNonunitaryEntanglementInfidelity,
    abbreviation: 'evnuinf',
    title: 'Eigenvalue non-unitary entanglement infidelity',
    description: '(d² − 1)/d² · (1 − √u), with u the eigenvalue unitarity',
  },
  eigenvalueNonunitaryAvgGateInfidelity: {
    value: spectra.eigenvalueNonunitaryAvgGateInfidelity,
    abbreviation: 'evnuagi',
    title: 'Eigenvalue non-unitary average gate infidelity',
    description: '(d − 1)/d · (1 − √u), with u the eigenvalue unitarity',
  },
  eigenvalueEntanglementInfidelity: {
    value: spectra.eigenvalueEntanglementInfidelity,
    abbreviation: 'evinf',
    gaugeInvariant: true,
    title: 'Eigenvalue entanglement infidelity',
    description: "The entanglement infidelity if the gate had its target's eigenvectors",
  },
  eigenvalueAvgGateInfidelity: {
    value: spectra.eigenvalueAvgGateInfidelity,
    abbreviation: 'evagi',
    gaugeInvariant: true,
    title: 'Eigenvalue average gate infidelity',
    description: 'd/(d + 1) times the eigenvalue entanglement infidelity',
  },
  eigenvalueDiamondDistance: {
    value: spectra.eigenvalueDiamondDistance,
    abbreviation: 'evdiamond',
    gaugeInvariant: true,
    title: 'Eigenvalue diamond distance',
    description: '(d² − 1)/d² times the largest distance between paired eigenvalues',
  },
  eigenvalueNonunitaryDiamondDistance: {
    value: spectra.eigenvalueNonunitaryDiamondDistance,
    abbreviation: 'evnudiamond',
    gaugeInvariant: true,
    title: 'Eigenvalue non-unitary diamond distance',
    description:
      '(d² − 1)/d² times the largest difference between the moduli of paired eigenvalues',
  },
  generatorInfidelity: {
    value: generators.generatorInfidelity,
    abbreviation: 'geni',
    title: 'Generator infidelity',
    description: 'The squared Hamiltonian rates plus the stochastic rates',
  },
  choiTrace: {
    value: choiTrace,
    title: 'Choi trace',
    description: 'The trace of the Choi state, 1 for a trace-preserving gate',
  },
  fidelityUpperBound: {
    value: fidelityUpperBound,
    title: 'Fidelity upper bound',
    description: 'The largest eigenvalue of the Choi state',
  },
  maximumFidelity: {
    value: maximumFidelity,
    title: 'Maximum fidelity',
    description: 'The entanglement fidelity with the closest unitary',
  },
  maximumTraceDistance: {
    value: maximumTraceDistance,
    title: 'Trace distance to the closest unitary',
    description: 'The Choi trace distance to the unitary of highest fidelity',
  },
  closestUnitaryFidelity: {
    value: closestUnitaryFidelity,
    title: 'Closest-unitary fidelity',
    description: 'The entanglement fidelity of the unitaries closest to the gate and to its target',
  },
} as const satisfies MetricTable<Matrix>;

const ONE_QUBIT_SCALARS = {
  rotationAngle: {
    value: angleToward,
    standsFor: rotationAngle,
    near(actual, target) {
      const { axis } = blochAxis(actual);
      const reference = angleToward(actual, target) > Math.PI ? axis.map((x) => -x) : axis;
      return (other) =>
        unfolded({ angle: rotationAngle(other), axis: blochAxis(other).axis }, reference).angle;
    },
    halfWidth: idleHalfWidth,
    unresolved: nearFold,
    gaugeInvariant: true,
    title: 'Rotation angle',
    description:
      'The phase of the complex eigenvalues of a one-qubit gate, in radians; above π if it overshoots a π rotation',
  },
  axisAngle: {
    value: axisAngle,
    title: 'Axis error',
    description: 'The angle between the axes of a one-qubit gate and its target, in radians',
  },
} as const satisfies MetricTable<Matrix>;

export const GATE_METRICS = {
  ...DISTANCES,
  ...SCALARS,
  ...ONE_QUBIT_SCALARS,
  eigenvalues: {
    ...complexSpectrum<Matrix>(spectra.eigenvalues),
    gaugeInvariant: true,
    title: 'Eigenvalues',
    description: 'The eigenvalues of the superoperator',
  },
  relativeEigenvalues: {
    ...complexSpectrum<Matrix>(spectra.relativeEigenvalues),
    title: 'Relative eigenvalues',
    description: "The eigenvalues of the gate times its target's inverse",
  },
  relativeLogEigenvalues: {
    ...complexSpectrum<Matrix>(generators.relativeLogEigenvalues),
    title: 'Error generator eigenvalues',
    description: 'The logarithms of the relative eigenvalues',
  },
  logDiffEigenvalues: {
    ...complexSpectrum<Matrix>(generators.logDiffEigenvalues),
    title: 'During-gate error generator eigenvalues',
    description: 'The eigenvalues of log A − log B',
  },
  logGTiProjections: {
    value: generators.logGTiProjections,
    title: 'Post-gate error generator',
    description: 'log(AB⁻¹) and its elementary rates',
  },
  logTiGProjections: {
    value: generators.logTiGProjections,
    title: 'Pre-gate error generator',
    description: 'log(B⁻¹A) and its elementary rates',
  },
  logDiffProjections: {
    value: generators.logDiffProjections,
    title: 'During-gate error generator',
    description: 'log A − log B and its elementary rates',
  },
  choiMatrix: {
    value: choiMatrix,
    title: 'Choi matrix',
    description: "The Choi state in the model's basis",
  },
  choiEigenvalues: {
    ...REAL_SPECTRUM,
    value: choiEigenvalues,
    title: 'Choi eigenvalues',
    description: 'The eigenvalues of the Choi state, ascending',
  },
  closestUnitary: {
    value: closestUnitary,
    title: 'Closest unitary',
    description: 'The superoperator of the unitary of highest fidelity',
  },
  blochRotation: {
    value: blochRotation,
    near(actual) {
      const reference = blochAxis(actual).axis;
      return (other) => unfolded(blochRotation(other), reference);
    },
    unresolved: nearFold,
    title: 'Bloch rotation',
    description: 'The angle, axis, decays and fixed point of a one-qubit gate',
  },
  rotationDecomposition: {
    value: rotationDecomposition,
    near(actual, target) {
      const reference = rotationDecomposition(actual, target).axis;
      return (other) => unfolded(rotationDecomposition(other, target), reference);
    },
    title: 'Rotation decomposition',
    description: "The angle, axis and energies of the Hamiltonian in the gate's logarithm",
  },
} as const satisfies MetricTable<Matrix>;

/**
 * Every real scalar metric of a gate against its target, by name. The fidelities and distances are
 * always there; one that this pair lacks, such as the unitarity against a singular target, is left out.
 */
export function compareGates(actual: GateLike, target: GateLike): Record<string, number> {
  const [a, b] = toSuperoperators(actual, target, 'compareGates');
  const figures: Record<string, number> = {};
  for (const [name, metric] of Object.entries({
    ...DISTANCES,
    ...SCALARS,
    ...(a.rows === 4 && ONE_QUBIT_SCALARS),
  })) {
    try {
      figures[name] = metric.value(a, b);
    } catch (error) {
      if (name in DISTANCES || !isNumericalError(error)) throw error;
    }
  }
  return figures;
}
