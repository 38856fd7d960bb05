// A target as a design sees it: which gates can be repeated, and the device that they run on.
import { Circuit, parseLayer } from '../circuits';
import { GatescopeError, checkInstance, checkList, checkNumber, option } from '../core';
import { Matrix } from '../linalg';
import { Model, alignModel, checkFixedGates } from '../models';

/** The device for which circuits are chosen and error bars are predicted. */
export interface AssumedDeviceOptions {
  /** Labels or names of gates that are taken to be ideal, such as a virtual Z, besides the target's `fixedGates`. */
  readonly fix?: Iterable<string>;
  /** The expected depolarization in each gate; by default 0.001, and 0.005 in a gate that names two qubits. */
  readonly depolarize?: number;
  /** A model of the device in place of that guess, such as an earlier estimate. */
  readonly device?: Model;
}

export const DEVICE_OPTIONS = ['fix', 'depolarize', 'device'] as const;

const MAX_DIMENSION = 4;
export const DEPOLARIZATION = { oneQubit: 1e-3, twoQubit: 5e-3 };
export const SPAM_ERROR = { prep: 0.01, readout: 0.02 };
/** Radians. Real gates lack the exact symmetries of ideal ones, which long circuits would lean on. */
export const MISROTATION = 2e-3;
/** A gate that shrinks no direction below this is a noisy unitary; others reset or discard. */
const NEARLY_UNITARY = 0.5;

/** The target as a fit takes it by default. */
export function checkTarget(given: Model, { fix = [] }: AssumedDeviceOptions): Model {
  const { dimension, fixedGates } = checkInstance('target', given, Model);
  if (dimension > MAX_DIMENSION) {
    throw new GatescopeError(
      'ERR_LIMIT',
      `The target has dimension ${dimension}, but designs and forecasts for whole matrices take one or two qubits or a qutrit. ` +
        `For up to five qubits, give ${option('errors', 'local')} or ${option('errors', 'pairs')}.`,
    );
  }
  const fixed = checkFixedGates('fix', [...fixedGates, ...checkList('fix', fix)], given);
  return given.with({ parameterization: 'tp', fixedGates: fixed });
}

export function isOnTwoQubits(label: string): boolean {
  return parseLayer(label).some(({ qubits }) => qubits.length > 1);
}

/** The gates whose errors repetition can amplify, each made exactly orthogonal. */
export function unitaryGates(target: Model): Map<string, Matrix> {
  const gates = new Map<string, Matrix>();
  const size = target.dimension ** 2;
  for (const [label, gate] of target.gates) {
    const { u, singularValues, v } = gate.block(1, 1, size - 1, size - 1).svd();
    if (singularValues[size - 2] < NEARLY_UNITARY) continue;
    const turn = u.mul(v.transpose());
    const entry = (i: number, j: number): number =>
      i > 0 && j > 0 ? turn.real(i - 1, j - 1) : Number(i === j);
    gates.set(label, Matrix.fromFunction(size, size, entry));
  }
  return gates;
}

/** The target with only its {@link unitaryGates}, if it has any. */
export function unitaryPart(target: Model): Model | undefined {
  const gates = unitaryGates(target);
  if (gates.size === 0) return undefined;
  const fixedGates = target.fixedGates.filter((label) => gates.has(label));
  return target.with({ gates, instruments: new Map(), fixedGates });
}

export function onLines({ lines }: Model, layers: Iterable<string>): Circuit {
  return Circuit.fromLayers(layers, lines[0] === '*' ? undefined : lines);
}

export function checkOneDevice(options: AssumedDeviceOptions): AssumedDeviceOptions {
  if (options.device === undefined || options.depolarize === undefined) return options;
  throw new GatescopeError(
    'ERR_INVALID_ARGUMENT',
    `Give ${option('device')} or ${option('depolarize')}, but not both`,
  );
}

/** The device of the options, with the target's labels and its fixed gates ideal. */
export function assumedDevice(target: Model, options: AssumedDeviceOptions): Model {
  const { depolarize, device } = checkOneDevice(options);
  const noisy =
    device === undefined
      ? plausibleDevice(target, depolarize)
      : alignModel('device', device, target);
  const gates = new Map(noisy.gates);
  for (const label of target.fixedGates) gates.set(label, target.gates.get(label)!);
  const { preps, povms, instruments } = noisy;
  return target.with({ preps, povms, instruments, gates });
}

function plausibleDevice(target: Model, depolarize: number | undefined): Model {
  if (depolarize !== undefined) checkNumber('depolarize', depolarize, 0, 0.5);
  const strength = (label: string): number =>
    depolarize ?? DEPOLARIZATION[isOnTwoQubits(label) ? 'twoQubit' : 'oneQubit'];
  const labels = [...target.gates.keys(), ...target.instruments.keys()];
  const blur = Matrix.diagonal(
    Array.from({ length: target.dimension ** 2 }, (_, i) => (i === 0 ? 1 : 1 - SPAM_ERROR.readout)),
  );
  const povms = [...target.povms].map(
    ([label, effects]) =>
      [
        label,
        new Map([...effects].map(([outcome, effect]) => [outcome, blur.mul(effect)])),
      ] as const,
  );
  return target
    .with({ povms: new Map(povms) })
    .rotate({ maxAngle: MISROTATION, seed: 1 })
    .depolarize({
      gates: new Map(labels.map((label) => [label, strength(label)])),
      spam: SPAM_ERROR.prep,
    });
}
