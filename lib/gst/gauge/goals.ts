// What a gauge is, as users name it and as the native core takes it.
import type { GaugeGoal } from '../../addon';
import { parseLayer } from '../../circuits';
import {
  GatescopeError,
  checkChoice,
  checkInstance,
  checkNumber,
  checkOptions,
  describe,
  invalidArgument,
} from '../../core';
import { Model, type Parameterization, alignModel, partsOf } from '../../models';

/**
 * `spam` and `tp-spam` only rescale preparations against measurements. `commutant` has every
 * trace-preserving change that leaves the target's gates alone.
 */
export type GaugeGroup = 'full' | 'tp' | 'unitary' | 'spam' | 'tp-spam' | 'commutant';

/** The distance that a gauge minimizes. `fidelity` needs a pure or unitary target. */
export type GaugeMetric = 'frobenius' | 'fidelity' | 'trace';

/** One minimization of the weighted distance to a target. */
export interface GaugeStep {
  /** By default the largest that keeps the model's constraint: `full`, `tp`, or else `unitary`. */
  readonly group?: GaugeGroup;
  /** For gates and instruments; by default 1. */
  readonly gateWeight?: number;
  /** For preparations and POVMs; by default 1e-3. */
  readonly spamWeight?: number;
  /** Weights for single gates, instruments, preparations or POVMs, by label. */
  readonly weights?: Readonly<Record<string, number>>;
  /** Both `frobenius` by default. */
  readonly gateMetric?: GaugeMetric;
  readonly spamMetric?: GaugeMetric;
  /** The weight of the trace norms of preparations and effects, which discourages negative ones. */
  readonly spamPenalty?: number;
  /** A model to approach in place of the fit's target. */
  readonly target?: Model;
}

/** One step, several in turn, or a name. `staged` is pyGSTi's `stdgaugeopt`. */
export type Gauge =
  GaugeStep | readonly GaugeStep[] | 'default' | 'staged' | 'stdgaugeopt' | 'none';

export interface ResolvedGauge {
  /** Says what was minimized, for the reader of any figure that depends on it. */
  readonly name: string;
  readonly goals: readonly GaugeGoal[];
}

export const GAUGE_NAMES = ['default', 'staged', 'stdgaugeopt', 'none'] as const;
export const GAUGE_GROUPS = ['full', 'tp', 'unitary', 'spam', 'tp-spam', 'commutant'] as const;
export const GAUGE_METRICS = ['frobenius', 'fidelity', 'trace'] as const;
const STEP_OPTIONS = [
  'group',
  'gateWeight',
  'spamWeight',
  'weights',
  'gateMetric',
  'spamMetric',
  'spamPenalty',
  'target',
] as const;

export function defaultGroup(mode: Parameterization): GaugeGroup {
  return mode === 'full' || mode === 'tp' ? mode : 'unitary';
}

/** Past this dimension the commutant is too large to find. The scale is nearly always all of it. */
const MAX_COMMUTANT_DIMENSION = 5;

/** Lets preparation and measurement settle what the ideal gates cannot see, and stay physical. */
export const SETTLING_STEP: GaugeStep = {
  group: 'commutant',
  gateWeight: 0,
  spamWeight: 1,
  spamPenalty: 1,
};

/** The step, followed by {@link SETTLING_STEP} if its group can change the scale. */
export function settled(step: GaugeStep, mode: Parameterization): GaugeStep[] {
  const group = step.group ?? defaultGroup(mode);
  if (group !== 'full' && group !== 'tp') return [step];
  return [step, { ...SETTLING_STEP, target: step.target }];
}

/**
 * A gauge that is not unitary can raise a gate's fidelity to 1, whatever its error. So distance
 * settles that part of the gauge, and fidelity only the rest.
 */
function withoutFidelityTrap(step: GaugeStep, model: Model): GaugeStep[] {
  if (step?.gateMetric !== 'fidelity') return [step];
  const first = settled(
    { ...step, gateMetric: undefined, spamMetric: undefined },
    model.parameterization,
  );
  return first.length === 1 ? [step] : [...first, { ...step, group: 'unitary' }];
}

function stagedSteps(mode: Parameterization, weights?: GaugeStep['weights']): GaugeStep[] {
  return [
    ...(defaultGroup(mode) === 'unitary' ? [] : [{ spamWeight: 1 }]),
    { group: 'unitary', spamWeight: 0, weights },
    { group: mode === 'full' ? 'spam' : 'tp-spam', gateWeight: 0, spamWeight: 1, spamPenalty: 1 },
  ];
}

/** The fidelity is an inner product only if one side is pure, which its norm shows. */
function checkPure(target: Model, goal: GaugeGoal): void {
  const d = target.dimension;
  let offset = 0;
  for (const { label, isOperator, size } of partsOf(target)) {
    const part = goal.target.subarray(offset, (offset += size));
    if ((isOperator ? goal.gateMetric : goal.spamMetric) !== 'fidelity') continue;
    const trace = part[0] * (isOperator ? d : Math.sqrt(d));
    if (trace > 0 && Math.abs(Math.hypot(...part) / trace - 1) < 1e-6) continue;
    throw new GatescopeError(
      'ERR_INVALID_ARGUMENT',
      `The fidelity metric needs a pure or unitary target, which ${describe(label)} is not`,
    );
  }
}

function resolveStep(
  step: GaugeStep,
  model: Model,
  fitTarget: Model,
): { name: string; goal: GaugeGoal } {
  const {
    gateWeight = 1,
    spamWeight = 1e-3,
    spamPenalty = 0,
    weights = {},
  } = checkOptions('gauge', step, STEP_OPTIONS);
  const target = alignModel('the gauge target', step.target ?? fitTarget, model);
  const parts = partsOf(model);
  const single = new Map(
    Object.entries(
      checkOptions('gauge.weights', weights, [...new Set(parts.map(({ label }) => label))]),
    ),
  );
  checkNumber('gauge.gateWeight', gateWeight, 0);
  checkNumber('gauge.spamWeight', spamWeight, 0);
  for (const [label, weight] of single) checkNumber(`the gauge weight of ${label}`, weight, 0);
  const group = checkChoice(
    'gauge.group',
    step.group ?? defaultGroup(model.parameterization),
    GAUGE_GROUPS,
  );
  const goal: GaugeGoal = {
    group: group === 'commutant' && model.dimension > MAX_COMMUTANT_DIMENSION ? 'tp-spam' : group,
    target: target.elements(),
    weights: Float64Array.from(
      parts,
      ({ label, isOperator }) => single.get(label) ?? (isOperator ? gateWeight : spamWeight),
    ),
    gateMetric: checkChoice('gauge.gateMetric', step.gateMetric ?? 'frobenius', GAUGE_METRICS),
    spamMetric: checkChoice('gauge.spamMetric', step.spamMetric ?? 'frobenius', GAUGE_METRICS),
    spamPenalty: checkNumber('gauge.spamPenalty', spamPenalty, 0),
  };
  if (!goal.weights.some((weight) => weight > 0))
    throw invalidArgument('gauge', 'at least one positive weight', step);
  checkPure(target, goal);
  const metric =
    goal.gateMetric === goal.spamMetric
      ? goal.gateMetric
      : `${goal.gateMetric} (gates) and ${goal.spamMetric} (SPAM)`;
  const details = [
    `${metric} distance to ${step.target ? 'a given model' : 'the target'}`,
    `${goal.group} group`,
    `weights: gates ${gateWeight}`,
    `SPAM ${spamWeight}`,
    ...[...single].map(([label, weight]) => `${label} ${weight}`),
    ...(spamPenalty > 0 ? [`SPAM penalty ${spamPenalty}`] : []),
  ];
  return { name: details.join(', '), goal };
}

/** The steps for a model with `model`'s labels and parameterization. */
export function resolveGauge(gauge: Gauge, model: Model, target: Model): ResolvedGauge {
  if (typeof gauge === 'string') {
    if (checkChoice('gauge', gauge, GAUGE_NAMES) === 'none') return resolveGauge([], model, target);
    if (gauge === 'default')
      return resolveGauge(settled({}, model.parameterization), model, target);
    return {
      ...resolveGauge(stagedSteps(model.parameterization), model, target),
      name: "staged, as pyGSTi's stdgaugeopt",
    };
  }
  const steps = (Array.isArray(gauge) ? gauge : [gauge]) as readonly GaugeStep[];
  const resolved = steps
    .flatMap((step) => withoutFidelityTrap(step, model))
    .map((step) => resolveStep(step, model, target));
  return {
    name: resolved.map(({ name }) => name).join('; then ') || 'not optimized',
    goals: resolved.map(({ goal }) => goal),
  };
}

const SUITES = {
  varySpam: { spamWeights: [1e-4, 1e-1], penalties: [0, 1] },
  varySpamWt: { spamWeights: [1e-4, 1e-1], penalties: [0] },
  varyValidSpamWt: { spamWeights: [1e-4, 1e-1], penalties: [1] },
  toggleValidSpam: { spamWeights: [1e-3], penalties: [0, 1] },
};

/** The suites that {@link gaugeSuite} knows. */
export type GaugeSuiteName =
  'single' | 'unreliable2Q' | 'varySpam' | 'varySpamWt' | 'varyValidSpamWt' | 'toggleValidSpam';

/**
 * The gauges of one of pyGSTi's suites for a model, by title. `single` is the staged gauge, and
 * `unreliable2Q` is that with weight 0.01 on gates that name two qubits.
 */
export function gaugeSuite(name: GaugeSuiteName, model: Model): Map<string, Gauge> {
  checkChoice('name', name, ['single', 'unreliable2Q', ...Object.keys(SUITES)]);
  checkInstance('model', model, Model);
  if (name === 'single') return new Map([[name, 'staged']]);
  if (name === 'unreliable2Q') {
    const labels = [...model.gates.keys()].filter((label) =>
      parseLayer(label).some(({ qubits }) => qubits.length > 1),
    );
    return new Map([
      [
        name,
        stagedSteps(
          model.parameterization,
          Object.fromEntries(labels.map((label) => [label, 0.01])),
        ),
      ],
    ]);
  }
  const { spamWeights, penalties } = SUITES[name];
  return new Map(
    penalties.flatMap((spamPenalty) =>
      spamWeights.map((spamWeight): [string, Gauge] => [
        `SPAM ${spamWeight}${spamPenalty ? ', valid' : ''}`,
        { spamWeight, spamPenalty },
      ]),
    ),
  );
}
