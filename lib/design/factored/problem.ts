// The list of errors that circuits are to determine, and the device on which they are to run.
import { FACTORED_LIMITS, type FlatDirections, flatJob } from '../../addon';
import type { Circuit } from '../../circuits';
import {
  type Control,
  GatescopeError,
  Random,
  checkChoice,
  checkInstance,
  checkList,
  checkNumber,
  option,
  runStepsLater,
  sameList,
} from '../../core';
import {
  type ErrorLists,
  type Factored,
  Model,
  PARAMETERIZATIONS,
  type Parameterization,
  asFactored,
  checkFixedGates,
  isSpam,
  listLabels,
  ratesAsIn,
  refuse,
  storedRates,
  withFamily,
} from '../../models';
import { circuitsFor, compileLayers, withNoise } from '../../simulation';
import {
  type AssumedDeviceOptions,
  DEPOLARIZATION,
  MISROTATION,
  SPAM_ERROR,
  checkOneDevice,
} from '../gates';

/** The fit that the circuits are for. */
export interface ErrorListOptions {
  /** As for `runGst`, where `select` takes the circuits for `pairs`. All but `dense` allow five qubits. */
  readonly errors?: 'dense' | 'local' | 'pairs' | 'select' | ErrorLists;
  /** With `errors`: which kinds of error the fit will have, as for `runGst`. */
  readonly mode?: Parameterization;
}

export const LIST_OPTIONS = ['errors', 'mode'] as const;

/** What a fit takes on five qubits: the layers in one circuit, and in all. */
const MOST_LAYERS = { each: 2048, all: 1e6 };

export function isForLists(target: Model, { errors, mode = 'tp' }: ErrorListOptions): boolean {
  const terms = checkInstance('target', target, Model).factored?.terms ?? [];
  if (errors === undefined ? terms.length > 0 : errors !== 'dense') return true;
  if (checkChoice('mode', mode, PARAMETERIZATIONS) === 'tp') return false;
  throw refuse(
    `Circuits for whole matrices are the same in every mode. Leave out ${option('mode')}, or give ${option('errors', 'local')}.`,
  );
}

export function checkLayerCount(longest: number, all: number): void {
  if (longest <= MOST_LAYERS.each && all <= MOST_LAYERS.all) return;
  throw new GatescopeError(
    'ERR_LIMIT',
    `Circuits for lists of errors have at most ${MOST_LAYERS.each} layers each and ${MOST_LAYERS.all} in all, ` +
      `but these could have ${longest} and ${all}. Take fewer or shorter circuits.`,
  );
}

/** The target with the errors that a fit with these options would have. */
export function listedModel(
  target: Model,
  { errors, mode, fix = [] }: ErrorListOptions & AssumedDeviceOptions,
): Factored {
  const own = asFactored(target);
  const held = own.with({
    parameterization: checkChoice('mode', mode ?? own.parameterization, PARAMETERIZATIONS),
    fixedGates: checkFixedGates('fix', [...own.fixedGates, ...checkList('fix', fix)], own),
  });
  const family =
    typeof errors === 'string'
      ? checkChoice('errors', errors, ['local', 'pairs', 'select'])
      : errors;
  const model = withFamily(held, family);
  if (model.terms.every(({ gate, parameter }) => isSpam(gate) || parameter < 0))
    throw refuse('No gate has an error to fit, so there is nothing for circuits to determine');
  if (model.parameters.length <= FACTORED_LIMITS.rates) return model;
  throw new GatescopeError(
    'ERR_LIMIT',
    `These errors have ${model.parameters.length} rates, but a fit takes at most ${FACTORED_LIMITS.rates}. ` +
      `There are fewer with ${option('mode', 'h+s')}, ${option('errors', 'local')} or ${option('fix')}.`,
  );
}

function givenDevice(model: Factored, device: Model): Factored {
  const own = checkInstance('device', device, Model).factored ?? storedRates(device);
  if (own === undefined)
    throw refuse('For lists of errors, the device must be a model with rates, such as their fit');
  if (!sameList(own.qubits, model.qubits))
    throw refuse(`The device is on the qubits ${own.qubits.join()}, not ${model.qubits.join()}`);
  const missing = [...model.gates.keys()].filter((label) => !own.gates.has(label));
  if (missing.length > 0) throw refuse(`The device has no gate ${listLabels(missing)}`);
  return own;
}

/** The model at the rates of the options' device. Errors that it does not list are left out. */
export function assumedRates(model: Factored, options: AssumedDeviceOptions): Factored {
  const { depolarize, device } = checkOneDevice(options);
  if (depolarize !== undefined) checkNumber('depolarize', depolarize, 0, 0.5);
  const source = device
    ? givenDevice(model, device)
    : withNoise(model.ideal(), {
        depolarize: (qubits) => depolarize ?? DEPOLARIZATION[qubits > 1 ? 'twoQubit' : 'oneQubit'],
        rotate: { maxAngle: MISROTATION, random: new Random(1) },
        ...SPAM_ERROR,
      });
  return model.with({ parameters: ratesAsIn(model, source) });
}

/** The model beside these circuits, as the native core takes them. */
export async function requestFor(
  model: Factored,
  circuits: readonly Circuit[],
  control: Control,
): Promise<ReturnType<typeof circuitsFor>> {
  const steps = compileLayers(Model.fromFactored(model), circuits);
  return circuitsFor(model, await runStepsLater(steps, control));
}

export async function flatFor(
  model: Factored,
  circuits: readonly Circuit[],
  control: Control,
): Promise<FlatDirections> {
  const request = await requestFor(model, circuits, control);
  const { flat, flatCount } = await flatJob.async(request, control);
  return { flat, flatCount };
}
