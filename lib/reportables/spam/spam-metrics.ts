// The built-in metrics of preparations, POVMs and instruments.
import { type QuantumChannel, defaultBasis, operatorToVector } from '../../channels';
import { range } from '../../core';
import { Matrix } from '../../linalg';
import {
  type ChoiLinearization,
  affine,
  bySuperoperator,
  choiDiamond,
  choiFidelity,
} from '../gates/distances';
import { GATE_METRICS } from '../gates/gate-metrics';
import { choiTraceGradient, halfSign } from '../gates/trace-norm';
import {
  type Linearization,
  type MetricTable,
  type NamedMetric,
  REAL_SPECTRUM,
} from '../quantity/definition';
import type { OutcomeMap } from '../quantity/subjects';
import { instrumentChannel, povmChannel } from './measurements';
import * as states from './states';

/** The gradient by a state's vector, from the Γ with d(value) = Tr(Γ dρ). */
function byVector(gradient: Matrix): Float64Array {
  return operatorToVector(gradient, defaultBasis(gradient.rows)).realPart().data;
}

function linearizedStateFidelity(actual: Matrix, target: Matrix): Linearization {
  const { value, gradient } = states.uhlmannFidelity(...states.toOperators(actual, target));
  return { value, gradient: gradient && byVector(gradient) };
}

/**
 * The infidelity to a pure state is the rate of a rare event, so an estimate that is low by chance
 * also has too small a variance. If each event adds c, the likelihood of the rate has its mean c
 * above the estimate, and the mean square σ² + 2c² about it. The estimate counts as at least one event.
 */
function rareEventHalfWidth(rate: number, sigma: number, score: number, target: Matrix): number {
  if (sigma === 0 || !states.isRankOne(states.stateEigenvalues(target))) return 0;
  const width = score * Math.hypot(sigma, (Math.SQRT2 * sigma ** 2) / Math.max(rate, sigma));
  // An estimate that is clearly negative is no rate.
  return rate + width < 0 ? 0 : width;
}

export const STATE_METRICS = {
  stateFidelity: {
    value: states.stateFidelity,
    linearize: linearizedStateFidelity,
    halfWidth: (value, ...rest) => rareEventHalfWidth(1 - value, ...rest),
    title: 'State fidelity',
    description: 'The squared Uhlmann fidelity with the target state',
  },
  stateInfidelity: {
    value: states.stateInfidelity,
    linearize: (a, b) => affine(linearizedStateFidelity(a, b), 1, -1),
    halfWidth: rareEventHalfWidth,
    title: 'State infidelity',
    description: 'One minus the state fidelity',
  },
  stateTraceDistance: {
    value: states.stateTraceDistance,
    witness: (a, b) => byVector(halfSign(states.toOperators(a, b).reduce((x, y) => x.sub(y)))),
    barCoversBias: true,
    title: 'State trace distance',
    description: 'Half the trace norm of the difference from the target state',
  },
  densityMatrix: {
    value: states.densityMatrix,
    title: 'Density matrix',
    description: 'The state as a matrix in the computational basis',
  },
  stateEigenvalues: {
    ...REAL_SPECTRUM,
    value: states.stateEigenvalues,
    title: 'State eigenvalues',
    description: 'The eigenvalues of the density matrix, ascending',
  },
} as const satisfies MetricTable<Matrix>;

/** The gate metrics that apply to any channel, and so to a measurement's. */
export const CHANNEL_METRICS = [
  'entanglementFidelity',
  'entanglementInfidelity',
  'jtraceDistance',
  'halfDiamondDistance',
] as const;

type MeasurementTable = {
  readonly [K in (typeof CHANNEL_METRICS)[number]]: NamedMetric<OutcomeMap, number> &
    Pick<(typeof GATE_METRICS)[K], keyof (typeof GATE_METRICS)[K] & 'abbreviation'>;
};

/**
 * Those metrics on the channel of a measurement. `byMember` turns the block of a Choi gradient that
 * belongs to one outcome into the gradient by that outcome's elements.
 */
function measurementMetrics(
  channel: (members: OutcomeMap) => QuantumChannel,
  byMember: (block: Matrix) => Float64Array,
  barCoversBias?: true,
): MeasurementTable {
  const linearized =
    (of: (a: QuantumChannel, b: QuantumChannel) => ChoiLinearization) =>
    (a: OutcomeMap, b: OutcomeMap): Linearization => {
      const { value, gradient } = of(channel(a), channel(b));
      if (!gradient) return { value };
      const n = gradient.rows / a.size;
      const parts = range(a.size).flatMap((k) => {
        const block = Matrix.fromFunction(n, n, (i, j) =>
          gradient.get(i * a.size + k, j * a.size + k),
        );
        return Array.from(byMember(block));
      });
      return { value, gradient: Float64Array.from(parts) };
    };
  const fidelity = linearized(choiFidelity);
  const gradients = {
    entanglementFidelity: fidelity,
    entanglementInfidelity: (a: OutcomeMap, b: OutcomeMap) => affine(fidelity(a, b), 1, -1),
    jtraceDistance: undefined,
    halfDiamondDistance: linearized(choiDiamond),
  };
  const witnesses: Partial<Record<string, typeof fidelity>> = {
    jtraceDistance: linearized(choiTraceGradient),
    halfDiamondDistance: gradients.halfDiamondDistance,
  };
  const entries = CHANNEL_METRICS.map((name) => {
    const metric = GATE_METRICS[name];
    const value = (a: OutcomeMap, b: OutcomeMap): number => metric.value(channel(a), channel(b));
    const own = witnesses[name];
    const witness = own && ((a: OutcomeMap, b: OutcomeMap) => own(a, b).gradient);
    const hooks = { value, linearize: gradients[name], witness, barCoversBias };
    return [name, { ...metric, ...hooks, standsFor: metric.value }];
  });
  return Object.fromEntries(entries) as MeasurementTable;
}

export const POVM_METRICS = measurementMetrics(
  povmChannel,
  (block) => byVector(block.transpose()),
  true,
);

export const INSTRUMENT_METRICS = measurementMetrics(
  instrumentChannel,
  (gradient) => bySuperoperator({ value: 0, gradient }).gradient!,
);
