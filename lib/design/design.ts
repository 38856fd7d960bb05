import type { Circuit, CircuitLike } from '../circuits';
import {
  type Control,
  GatescopeError,
  JOB_OPTIONS,
  type JobOptions,
  type Seed,
  type StepProgress,
  checkFlag,
  checkInteger,
  checkJobOptions,
  checkOptions,
  option,
  runJob,
  runStepsLater,
  throwIfAborted,
  toRandom,
} from '../core';
import { Model, operationLabels } from '../models';
import { BUDGET_OPTIONS, Budget, type BudgetOptions } from './budget';
import type { Parts } from './candidates';
import { designForRates } from './factored/design';
import {
  type ErrorListOptions,
  LIST_OPTIONS,
  assumedRates,
  isForLists,
  listedModel,
} from './factored/problem';
import { findFiducials } from './fiducials';
import {
  DEVICE_OPTIONS,
  type AssumedDeviceOptions,
  assumedDevice,
  checkTarget,
  onLines,
} from './gates';
import { findGerms } from './germs';
import { checkReach } from './lacking';
import { gapWarnings, planLadder } from './ladder';
import { chooseCircuits, shareShots } from './optimize';
import { checkCircuits, checkMaxLengths, newCircuitsByLength } from './periodic';
import type { Side } from './span';

/** What {@link designGst} may spend, and what it need not search for. */
export interface DesignGstOptions
  extends AssumedDeviceOptions, ErrorListOptions, BudgetOptions, JobOptions<StepProgress> {
  /** Ascending; by default 1, 2, 4, 8 and 16. */
  readonly maxLengths?: Iterable<number>;
  /** Each of these three lists is searched for unless it is given. */
  readonly prepFiducials?: Iterable<CircuitLike>;
  readonly measFiducials?: Iterable<CircuitLike>;
  readonly germs?: Iterable<CircuitLike>;
  /** Choose the circuits that make the predicted error least, in place of every combination. */
  readonly optimize?: boolean;
  /** A design that would have more circuits is optimized. For lists of errors it is their number. */
  readonly maxCircuits?: number;
  /** Choose each circuit's share of the shots too. */
  readonly varyShots?: boolean;
  /** For random circuits, and the candidates of an optimized design; by default 0. */
  readonly seed?: Seed;
}

/** The circuits to run, and what they were made from. */
export interface DesignedGst {
  /** With the gates that are held ideal as its `fixedGates`, and with the `errors` that were asked for. */
  readonly target: Model;
  /** A design for lists of errors has no fiducials and no germs. */
  readonly prepFiducials: readonly Circuit[];
  readonly measFiducials: readonly Circuit[];
  /** An optimized design uses other germs besides. */
  readonly germs: readonly Circuit[];
  readonly maxLengths: readonly number[];
  readonly optimized: boolean;
  readonly circuits: readonly Circuit[];
  /** For each circuit. */
  readonly shots: readonly number[];
  /** The device time, if durations were given. */
  readonly seconds?: number;
  readonly warnings: readonly string[];
}

export const DEFAULT_LENGTHS: readonly number[] = [1, 2, 4, 8, 16];

const LISTS = ['prepFiducials', 'measFiducials', 'germs'] as const;
const OPTIONS = [
  ...LISTS,
  ...DEVICE_OPTIONS,
  ...LIST_OPTIONS,
  ...BUDGET_OPTIONS,
  ...JOB_OPTIONS,
  'maxLengths',
  'optimize',
  'maxCircuits',
  'varyShots',
  'seed',
] as const;

async function findParts(
  target: Model,
  options: DesignGstOptions,
  control: Control,
  warnings: string[],
): Promise<Parts> {
  const [preps, measures, given] = LISTS.map((name) => {
    const list = options[name];
    return list === undefined ? undefined : checkCircuits(name, list);
  });
  if (given?.some(({ length }) => length === 0))
    throw new GatescopeError('ERR_INVALID_ARGUMENT', 'A germ needs at least one layer');
  if (target.preps.size > 1 || target.povms.size > 1) {
    throw new GatescopeError(
      'ERR_INVALID_ARGUMENT',
      'A design is found for a target with one preparation and one measurement',
    );
  }
  checkReach(target);
  const find = (side: Side): Promise<Circuit[]> =>
    runStepsLater(findFiducials(target, side), control);
  const prepFiducials = preps ?? (await find('prep'));
  const measFiducials = measures ?? (await find('meas'));
  if (given) return { prepFiducials, measFiducials, germs: given };
  const { germs, unamplified } = await findGerms(target, control);
  if (unamplified > 0) {
    warnings.push(
      `No germ was found for ${unamplified} directions of the gates' errors. They are determined, but long circuits do not sharpen them.`,
    );
  }
  return { prepFiducials, measFiducials, germs };
}

async function everyCombination(
  target: Model,
  parts: Parts,
  maxLengths: readonly number[],
  control: Control,
): Promise<Circuit[]> {
  // With nothing to amplify, the design is that of linear GST.
  const repeats =
    parts.germs.length > 0
      ? { maxLengths }
      : { maxLengths: [1], germs: [onLines(target, operationLabels(target).slice(0, 1))] };
  const stages = newCircuitsByLength({ target, ...parts, ...repeats });
  return (await runStepsLater(stages, control)).flat();
}

async function design(given: Model, options: DesignGstOptions): Promise<DesignedGst> {
  const { maxCircuits, signal, threads, onProgress } = checkOptions('options', options, OPTIONS);
  checkJobOptions(options);
  throwIfAborted(signal);
  const control = { signal, threads };
  const listed = isForLists(given, options) ? listedModel(given, options) : undefined;
  const target = listed ? Model.fromFactored(listed) : checkTarget(given, options);
  const budget = new Budget(target, options);
  const wanted = checkMaxLengths(options.maxLengths ?? DEFAULT_LENGTHS);
  const random = toRandom('seed', options.seed ?? 0);
  const optimize = checkFlag('optimize', options.optimize ?? false);
  const varyShots = checkFlag('varyShots', options.varyShots ?? false);
  if (maxCircuits !== undefined) checkInteger('maxCircuits', maxCircuits, 1);
  if (listed) {
    const unfit = varyShots ? 'varyShots' : LISTS.find((name) => options[name] !== undefined);
    if (unfit) {
      const message = `A design for lists of errors does not take ${option(unfit)}`;
      throw new GatescopeError('ERR_INVALID_ARGUMENT', message);
    }
    const request = { budget, wanted, maxCircuits, optimize, random };
    const found = await designForRates(assumedRates(listed, options), request, control);
    onProgress?.({ steps: 1 });
    const shots = budget.shots(found.circuits);
    const seconds = budget.seconds(found.circuits, shots);
    const none = { prepFiducials: [], measFiducials: [], germs: [] };
    return { target, ...none, ...found, optimized: optimize, shots, seconds };
  }

  const device = assumedDevice(target, options);
  const warnings: string[] = [];
  const parts = await findParts(target, options, control, warnings);
  onProgress?.({ steps: 1 });
  const all = optimize ? undefined : await everyCombination(target, parts, wanted, control);
  const ladder =
    all && all.length <= (maxCircuits ?? Infinity)
      ? undefined
      : planLadder(target, device, budget, wanted, maxCircuits);
  const maxLengths = ladder?.lengths ?? wanted;
  const problem = { target, device, budget, length: maxLengths.at(-1)!, control };
  const circuits = ladder ? await chooseCircuits(problem, parts, ladder, random) : all!;
  onProgress?.({ steps: 2 });
  const shots = budget.shots(circuits, varyShots ? await shareShots(problem, circuits) : undefined);
  return {
    target,
    ...parts,
    maxLengths,
    optimized: ladder !== undefined,
    circuits,
    shots,
    seconds: budget.seconds(circuits, shots),
    warnings: [...warnings, ...(ladder?.warnings ?? gapWarnings(wanted))],
  };
}

/**
 * A GST experiment for any gates on one or two qubits or a qutrit: informationally complete
 * fiducials, amplificationally complete germs, and the circuits to run. If the gates cannot give
 * such fiducials, the error names a gate to add. With `errors`, it is circuits of parallel layers
 * on up to five qubits.
 */
export function designGst(target: Model, options: DesignGstOptions = {}): Promise<DesignedGst> {
  return runJob('designGst', options, (own) => design(target, own));
}
