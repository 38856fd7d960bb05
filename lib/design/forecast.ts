// The error bars that a default fit would report, from the Fisher information of an assumed device.
import { type Compiled, type GaugeGoal, covarianceJob, simulateJob, structureJob } from '../addon';
import type { Circuit, CircuitLike } from '../circuits';
import {
  type Control,
  GatescopeError,
  JOB_OPTIONS,
  type JobOptions,
  type StepProgress,
  type Steps,
  checkInteger,
  checkJobOptions,
  checkList,
  checkNumber,
  checkOptions,
  dot,
  invalidArgument,
  runJob,
  runStepsLater,
  sum,
  throwIfAborted,
} from '../core';
import { Matrix } from '../linalg';
import { Model, familyOf, partsOf } from '../models';
import { type ReportableQty, onGate, standardScore } from '../reportables';
import { compileSteps } from '../simulation';
import { angleGradients } from './angles';
import { BUDGET_OPTIONS, Budget, type BudgetOptions } from './budget';
import { forecastRates } from './factored/forecast';
import {
  type ErrorListOptions,
  LIST_OPTIONS,
  assumedRates,
  isForLists,
  listedModel,
} from './factored/problem';
import { type MissedDirections, findUnamplified, findUndetermined } from './gaps';
import {
  DEVICE_OPTIONS,
  type AssumedDeviceOptions,
  assumedDevice,
  checkTarget,
  unitaryGates,
} from './gates';
import { checkCircuits } from './periodic';

/** The device, the shots and the precision for {@link forecastGst}. */
export interface ForecastOptions
  extends
    AssumedDeviceOptions,
    ErrorListOptions,
    Omit<BudgetOptions, 'shots'>,
    JobOptions<StepProgress> {
  /** For each circuit: one number, or a list. A total or a time scales a list down, or up. */
  readonly shots?: number | Iterable<number>;
  /** A percentage; by default 95. */
  readonly confidence?: number;
  /** The error bar that is wanted on every gate's entanglement infidelity. */
  readonly infidelityBar?: number;
  /** The same for the angles, in radians. */
  readonly angleBar?: number;
}

/** What a fit to some circuits can be expected to give. */
export interface Forecast {
  readonly circuits: number;
  readonly totalShots: number;
  /** The device time, if durations were given. */
  readonly seconds?: number;
  readonly confidence: number;
  /**
   * The gates that are not fixed. It is empty if anything is undetermined, since a fit has no bars
   * then. For lists of errors it lacks only the gates whose own infidelity is undetermined.
   */
  readonly gates: Readonly<
    Record<
      string,
      {
        /** The assumed device's entanglement infidelity. */
        readonly infidelity: number;
        readonly infidelityBar: number;
        /** In radians. For a gate that does not turn it is the widest about any axis; a reset has none. */
        readonly angleBar?: number;
      }
    >
  >;
  /** The total, shared out as now, at which every bar is as small as was wanted. */
  readonly neededShots?: number;
  /** What no outcome depends on. */
  readonly undetermined: MissedDirections;
  /** The errors of the gates whose effect does not build up in the long, periodic circuits. Lists of errors have no such entry. */
  readonly unamplified?: MissedDirections;
}

const OPTIONS = [
  ...DEVICE_OPTIONS,
  ...LIST_OPTIONS,
  ...BUDGET_OPTIONS,
  ...JOB_OPTIONS,
  'confidence',
  'infidelityBar',
  'angleBar',
] as const;

function plannedShots(
  target: Model,
  circuits: readonly Circuit[],
  { shots: given, ...limits }: ForecastOptions,
): { shots: number[]; seconds?: number } {
  const isList = typeof given === 'object';
  const budget = new Budget(target, { ...limits, shots: isList ? undefined : given });
  const list = isList
    ? checkList('shots', given).map((n) => checkInteger('shots', n, 1))
    : undefined;
  if (list && list.length !== circuits.length)
    throw invalidArgument('shots', `${circuits.length} numbers`, list);
  const shots = list && !budget.isLimited ? list : budget.shots(circuits, list);
  return { shots, seconds: budget.seconds(circuits, shots) };
}

/** The gauge nearest the device itself. Infidelities and angles barely depend on that choice. */
function nearestGauge(device: Model): GaugeGoal {
  return {
    group: 'tp',
    target: device.elements(),
    weights: Float64Array.from(partsOf(device), ({ isOperator }) => (isOperator ? 1 : 1e-3)),
    gateMetric: 'frobenius',
    spamMetric: 'frobenius',
    spamPenalty: 0,
  };
}

/** Of the device's elements. `shots` has a row for each outcome. */
async function expectedCovariance(
  target: Model,
  device: Model,
  { circuits }: Compiled,
  shots: Float64Array,
  control: Control,
): Promise<Matrix> {
  const elements = device.elements();
  const probabilities = await simulateJob.async({ circuits, elements }, control);
  const seen = probabilities.map((p, row) => Math.max(p, 0) * shots[row]);
  const goals = [nearestGauge(device)];
  const covariance = await covarianceJob.async(
    { circuits, seen, shots, ...familyOf(target, 'tp'), elements, goals, observed: false },
    control,
  );
  if (covariance.length > 0)
    return Matrix.wrap(elements.length, elements.length, covariance, false);
  throw new GatescopeError(
    'ERR_INSUFFICIENT_DATA',
    'The assumed device is too noisy for these circuits to determine its gates',
  );
}

function* gateBars(
  target: Model,
  model: Model,
  covariance: Matrix,
  confidence: number,
): Steps<Forecast['gates']> {
  const uncertainty = { method: 'hessian', confidence, covariance } as const;
  const ideals = unitaryGates(target);
  const anglesOf = angleGradients(target);
  const area = target.dimension ** 4;
  const gates: [string, Forecast['gates'][string]][] = [];
  for (const [label, gate] of model.gates) {
    if (target.fixedGates.includes(label)) continue;
    const infidelity: ReportableQty = yield* onGate(
      { model, target, uncertainty },
      label,
      'entanglementInfidelity',
    );
    const offset = model.elementOffset('gate', label);
    const own = covariance.block(offset, offset, area, area);
    const barOf = ({ data }: Matrix): number =>
      standardScore(confidence) * Math.sqrt(dot(data, own.mul(Matrix.column(data)).data));
    const ideal = ideals.get(label);
    gates.push([
      label,
      {
        infidelity: infidelity.value,
        infidelityBar: infidelity.errorBar!,
        angleBar: ideal && Math.max(...anglesOf(gate, ideal).map(barOf)),
      },
    ]);
  }
  return Object.fromEntries(gates);
}

async function forecastMatrices(
  target: Model,
  circuits: readonly Circuit[],
  shots: readonly number[],
  options: ForecastOptions & { readonly confidence: number },
): Promise<Pick<Forecast, 'gates' | 'undetermined' | 'unamplified'>> {
  const { confidence, signal, threads } = options;
  const control = { signal, threads };
  const device = assumedDevice(target, options);
  const compiled = await runStepsLater(compileSteps(target, circuits), control);
  const structure = await structureJob.async(compiled, control);
  const undetermined = await findUndetermined(target, structure, control);
  options.onProgress?.({ steps: 1 });
  const unamplified = await findUnamplified(target, circuits, control);
  options.onProgress?.({ steps: 2 });
  const { firstRow } = compiled;
  const byRow = new Float64Array(firstRow[circuits.length]);
  shots.forEach((count, i) => byRow.fill(count, firstRow[i], firstRow[i + 1]));
  let gates: Forecast['gates'] = {};
  if (undetermined.count === 0) {
    const covariance = await expectedCovariance(target, device, structure, byRow, control);
    gates = await runStepsLater(gateBars(target, device, covariance, confidence), control);
  }
  return { gates, undetermined, unamplified };
}

async function forecast(
  given: Model,
  list: Iterable<CircuitLike>,
  options: ForecastOptions,
): Promise<Forecast> {
  const { confidence = 95, signal, threads } = checkOptions('options', options, OPTIONS);
  checkJobOptions(options);
  throwIfAborted(signal);
  standardScore(confidence);
  const wanted = (['infidelityBar', 'angleBar'] as const).filter(
    (name) => options[name] !== undefined,
  );
  for (const name of wanted) checkNumber(name, options[name], 1e-15);
  const listed = isForLists(given, options) ? listedModel(given, options) : undefined;
  const target = listed ? Model.fromFactored(listed) : checkTarget(given, options);
  const circuits = checkCircuits('circuits', list);
  const { shots, seconds } = plannedShots(target, circuits, options);
  const { gates, ...missed } = await (listed
    ? forecastRates(assumedRates(listed, options), circuits, shots, confidence, { signal, threads })
    : forecastMatrices(target, circuits, shots, { ...options, confidence }));

  const totalShots = sum(shots);
  const isWhole = missed.undetermined.count === 0;
  const excess = Object.values(gates).flatMap((bars) =>
    wanted.map((name) => (bars[name] ?? 0) / options[name]!),
  );
  return {
    circuits: circuits.length,
    totalShots,
    seconds,
    confidence,
    gates,
    neededShots:
      isWhole && excess.length > 0 ? Math.ceil(totalShots * Math.max(...excess) ** 2) : undefined,
    ...missed,
  };
}

/**
 * Before any circuit is run: the error bars that `runGst` would put on each gate's infidelity and
 * angle, the shots that a wanted bar takes, and what the circuits leave undetermined or unamplified.
 */
export function forecastGst(
  target: Model,
  circuits: Iterable<CircuitLike>,
  options: ForecastOptions = {},
): Promise<Forecast> {
  return runJob('forecastGst', options, (own) => forecast(target, circuits, own));
}
