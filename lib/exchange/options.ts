// How circuits are to be written for a device.
import { type GateLabel, formatGate } from '../circuits';
import {
  type Labelled,
  checkFlag,
  checkInstance,
  checkInteger,
  checkList,
  checkString,
  describe,
  entriesOf,
  invalidArgument,
  range,
} from '../core';
import type { DataSet } from '../data';
import { Model, listLabels, refuse } from '../models';
import { Layers } from './layers';

/** How a circuit's labels become a device's qubits and gates. */
export interface DeviceOptions {
  /** The ideal gates. Needed only for gates whose names are not standard, or mean something else. */
  readonly target?: Model;
  /** The device's qubit for each line, in the order of the lines. By default 0, 1, … */
  readonly qubits?: Iterable<number>;
  /** The device's names for gates, by name or whole label: `{ Gxpi2: 'sx', 'Gypi2:0': 'y90' }`. */
  readonly native?: Labelled<string>;
  /** How long an idle lasts, such as `100ns` or `160dt`. Without it, an idle is the gate `id`. */
  readonly idle?: string;
  /** Writes powers as loops. OpenQASM 2 has none. */
  readonly loops?: boolean;
}

export const DEVICE_OPTIONS = ['target', 'qubits', 'native', 'idle', 'loops'] as const;

const MAX_QUBIT = 99_999;
const DURATION = /^(\d{1,12}(?:\.\d{1,12})?) ?(ns|us|µs|μs|ms|s|dt)$/;

function checkDuration(text: string): { length: number; unit: string } {
  const match = DURATION.exec(checkString('idle', text).trim());
  const length = Number(match?.[1]);
  if (match === null || length < 1e-6 || (match[2] === 'dt' && !Number.isInteger(length)))
    throw invalidArgument('idle', 'a duration such as 100ns, 1.5us or 160dt', text);
  return { length, unit: match[2].replace(/[µμ]/, 'u') };
}

/** The checked options, for one list of circuits. */
export class Device {
  readonly layers: Layers;
  /** The device's qubit for each of `layers.lines`. */
  readonly qubits: readonly number[];
  readonly isMapped: boolean;
  readonly idle: { readonly length: number; readonly unit: string } | undefined;
  readonly loops: boolean;
  readonly #native: ReadonlyMap<string, string>;

  constructor(design: DataSet, { target, qubits, native = {}, idle, loops }: DeviceOptions) {
    if (target !== undefined) checkInstance('target', target, Model);
    this.layers = new Layers(design, target);
    const { lines } = this.layers;
    this.isMapped = qubits !== undefined;
    this.qubits = checkList('qubits', qubits ?? range(lines.length)).map((qubit) =>
      checkInteger('each of qubits', qubit, 0, MAX_QUBIT),
    );
    if (this.qubits.length !== lines.length || new Set(this.qubits).size < lines.length) {
      throw refuse(
        `Expected ${lines.length} different qubit(s) of the device, one for each of the lines ${listLabels(lines)}, but received ${listLabels(this.qubits.map(String))}`,
      );
    }
    this.idle = idle === undefined ? undefined : checkDuration(idle);
    this.loops = checkFlag('loops', loops ?? false);
    this.#native = new Map(
      entriesOf('native', native).map(([key, name]) => [key, checkString('each of native', name)]),
    );
  }

  nativeName(gate: GateLabel): string | undefined {
    return this.#native.get(formatGate(gate)) ?? this.#native.get(gate.name);
  }

  /** Refuses a native name that no gate takes, since its key is probably misspelt. */
  checkNativeKeys(gates: readonly GateLabel[]): void {
    const labels = new Set(gates.map(formatGate));
    for (const key of this.#native.keys()) {
      if (labels.has(key) || gates.some(({ name }) => name === key)) continue;
      throw refuse(
        `A native name is given for ${describe(key)}, but the circuits have only ${listLabels(labels)}`,
      );
    }
  }
}
