// Metrics applied to the parts of an estimate, with error bars: at once, or off the event loop.
import type { CircuitLike } from '../circuits';
import { type JobOptions, type StepProgress, type Steps, runSteps, runStepsAsync } from '../core';
import type { Complex, Matrix } from '../linalg';
import type { Model } from '../models';
import { asDense } from './factored/dense';
import { isAboutOwnTarget, onFactoredGate, spamParts } from './factored/parts';
import { GATE_METRICS } from './gates/gate-metrics';
import { MODEL_METRICS } from './gates/model-metrics';
import type {
  GateMetricName,
  GateMetrics,
  Listed,
  MeasurementMetricName,
  MeasurementMetrics,
  ModelMetricName,
  ModelMetrics,
  StateMetricName,
  StateMetrics,
} from './names';
import { type MetricFunction, type MetricTable, findMetric } from './quantity/definition';
import { type Estimate, checkEstimate } from './quantity/estimate';
import { lift } from './quantity/lift';
import type { ReportableQty } from './quantity/quantity';
import {
  type OutcomeMap,
  type Subject,
  circuitSubject,
  gateSubject,
  modelSubject,
  outcomeSubject,
  prepSubject,
} from './quantity/subjects';
import { INSTRUMENT_METRICS, POVM_METRICS, STATE_METRICS } from './spam/spam-metrics';

/** A metric's result with a quantity in the place of each value. */
export type Reported<V> = [V] extends [number]
  ? ReportableQty<number>
  : [V] extends [Matrix]
    ? ReportableQty<Matrix>
    : [V] extends [Complex]
      ? ReportableQty<Complex>
      : [V] extends [readonly number[]]
        ? ReportableQty<readonly number[]>
        : [V] extends [readonly Complex[]]
          ? ReportableQty<readonly Complex[]>
          : { readonly [K in keyof V]: Reported<V[K]> };

/** What the metric `M`, a name in `Metrics` or a function, gives when applied to an estimate. */
export type MetricResult<Metrics, M> = Reported<
  M extends keyof Metrics ? Metrics[M] : M extends (...operands: never[]) => infer V ? V : never
>;

/** The steps that apply a metric to the part of an estimate at `where`. Callers name the result's type. */
export type Lifter<Where> = (estimate: Estimate, where: Where, metric: unknown) => Steps<never>;

function lifter<T, Where>(
  table: MetricTable<T>,
  subject: (estimate: Estimate, where: Where) => Subject<T>,
): Lifter<Where> {
  return (estimate, where, metric) => {
    const checked = asDense(checkEstimate(estimate));
    const found = findMetric(table, metric);
    return lift(checked, subject(checked, where), found) as Steps<never>;
  };
}

const GATES: Listed<typeof GATE_METRICS, GateMetrics> = GATE_METRICS;
const STATES: Listed<typeof STATE_METRICS, StateMetrics> = STATE_METRICS;
const POVMS: Listed<typeof POVM_METRICS, MeasurementMetrics> = POVM_METRICS;
const MODELS: Listed<typeof MODEL_METRICS, ModelMetrics> = MODEL_METRICS;

const onDenseGate = lifter(GATES, gateSubject);

export const onGate: Lifter<string> = (estimate, label, metric) => {
  const checked = checkEstimate(estimate);
  const gates = isAboutOwnTarget(checked) ? checked.model.layerGates(label) : [];
  if (gates.length !== 1) return onDenseGate(checked, label, metric);
  return onFactoredGate(checked, gates[0], findMetric<Matrix>(GATES, metric)) as Steps<never>;
};
const onCircuit = lifter(GATES, circuitSubject);

/** A large factored model has a preparation and a POVM for each qubit, as in `rho0:1`. */
function orOfQubit(whole: Lifter<string>): Lifter<string> {
  return (estimate, label, metric) => {
    const checked = checkEstimate(estimate);
    const isOfQubit = checked.model.factored && typeof label === 'string' && label.includes(':');
    const found =
      isOfQubit && spamParts(checked).find(([suffix]) => suffix && label.endsWith(suffix));
    if (!found) return whole(checked, label, metric);
    return whole(found[1], label.slice(0, -found[0].length), metric);
  };
}

export const onPrep = orOfQubit(lifter(STATES, prepSubject));
export const onPovm = orOfQubit(
  lifter(POVMS, (estimate, label: string) => outcomeSubject(estimate, 'povm', label)),
);
export const onInstrument = lifter(INSTRUMENT_METRICS, (estimate, label: string) =>
  outcomeSubject(estimate, 'instrument', label),
);
const onModel = lifter(MODELS, modelSubject);

/**
 * A metric of one gate or layer against its target, with error bars if the estimate has an
 * uncertainty. `metric` is a name or a function of two superoperators. A gate of a factored
 * model is taken on the qubits that it and its errors act on.
 */
export function gateQuantity<M extends GateMetricName | MetricFunction<Matrix>>(
  estimate: Estimate,
  label: string,
  metric: M,
): MetricResult<GateMetrics, M> {
  return runSteps(onGate(estimate, label, metric));
}

/** {@link gateQuantity} in slices that leave the event loop free. */
export function gateQuantityAsync<M extends GateMetricName | MetricFunction<Matrix>>(
  estimate: Estimate,
  label: string,
  metric: M,
  options: JobOptions<StepProgress> = {},
): Promise<MetricResult<GateMetrics, M>> {
  return runStepsAsync('gateQuantityAsync', options, [], () => onGate(estimate, label, metric));
}

/** As {@link gateQuantity}, for a circuit's product. */
export function circuitQuantity<M extends GateMetricName | MetricFunction<Matrix>>(
  estimate: Estimate,
  circuit: CircuitLike,
  metric: M,
): MetricResult<GateMetrics, M> {
  return runSteps(onCircuit(estimate, circuit, metric));
}

/** {@link circuitQuantity} in slices that leave the event loop free. */
export function circuitQuantityAsync<M extends GateMetricName | MetricFunction<Matrix>>(
  estimate: Estimate,
  circuit: CircuitLike,
  metric: M,
  options: JobOptions<StepProgress> = {},
): Promise<MetricResult<GateMetrics, M>> {
  return runStepsAsync('circuitQuantityAsync', options, [], () =>
    onCircuit(estimate, circuit, metric),
  );
}

/** A metric of one preparation: a name, or a function of two state vectors. */
export function prepQuantity<M extends StateMetricName | MetricFunction<Matrix>>(
  estimate: Estimate,
  label: string,
  metric: M,
): MetricResult<StateMetrics, M> {
  return runSteps(onPrep(estimate, label, metric));
}

/** {@link prepQuantity} in slices that leave the event loop free. */
export function prepQuantityAsync<M extends StateMetricName | MetricFunction<Matrix>>(
  estimate: Estimate,
  label: string,
  metric: M,
  options: JobOptions<StepProgress> = {},
): Promise<MetricResult<StateMetrics, M>> {
  return runStepsAsync('prepQuantityAsync', options, [], () => onPrep(estimate, label, metric));
}

/** A metric of one POVM: a name, or a function of two Maps of effects. */
export function povmQuantity<M extends MeasurementMetricName | MetricFunction<OutcomeMap>>(
  estimate: Estimate,
  label: string,
  metric: M,
): MetricResult<MeasurementMetrics, M> {
  return runSteps(onPovm(estimate, label, metric));
}

/** {@link povmQuantity} in slices that leave the event loop free. */
export function povmQuantityAsync<M extends MeasurementMetricName | MetricFunction<OutcomeMap>>(
  estimate: Estimate,
  label: string,
  metric: M,
  options: JobOptions<StepProgress> = {},
): Promise<MetricResult<MeasurementMetrics, M>> {
  return runStepsAsync('povmQuantityAsync', options, [], () => onPovm(estimate, label, metric));
}

/** A metric of one instrument: a name, or a function of two Maps of superoperators. */
export function instrumentQuantity<M extends MeasurementMetricName | MetricFunction<OutcomeMap>>(
  estimate: Estimate,
  label: string,
  metric: M,
): MetricResult<MeasurementMetrics, M> {
  return runSteps(onInstrument(estimate, label, metric));
}

/** {@link instrumentQuantity} in slices that leave the event loop free. */
export function instrumentQuantityAsync<
  M extends MeasurementMetricName | MetricFunction<OutcomeMap>,
>(
  estimate: Estimate,
  label: string,
  metric: M,
  options: JobOptions<StepProgress> = {},
): Promise<MetricResult<MeasurementMetrics, M>> {
  return runStepsAsync('instrumentQuantityAsync', options, [], () =>
    onInstrument(estimate, label, metric),
  );
}

/** A metric of the whole model: a name, or a function of the model and its target. */
export function modelQuantity<M extends ModelMetricName | MetricFunction<Model>>(
  estimate: Estimate,
  metric: M,
): MetricResult<ModelMetrics, M> {
  return runSteps(onModel(estimate, undefined, metric));
}

/** {@link modelQuantity} in slices that leave the event loop free. */
export function modelQuantityAsync<M extends ModelMetricName | MetricFunction<Model>>(
  estimate: Estimate,
  metric: M,
  options: JobOptions<StepProgress> = {},
): Promise<MetricResult<ModelMetrics, M>> {
  return runStepsAsync('modelQuantityAsync', options, [], () =>
    onModel(estimate, undefined, metric),
  );
}
