// Circuits as OpenQASM programs, with a barrier after each layer.
import { Circuit, type CircuitItem, type CircuitLike } from '../../circuits';
import { checkChoice, checkOptions, option } from '../../core';
import { Z_INSTRUMENT, listLabels, refuse } from '../../models';
import { type Piece, toDesign, unknownGate } from '../layers';
import { DEVICE_OPTIONS, Device, type DeviceOptions } from '../options';
import { isLoop, writtenLength } from '../powers';
import { GateWriter } from './gates';
import type { Version } from './library';
import { formatCall } from './syntax';

/** The statements of one layer. Each measurement takes the next classical bit. */
interface Compiled {
  readonly statements: readonly string[];
  readonly measured: readonly string[];
  readonly names: readonly string[];
}

export class QasmWriter {
  readonly extension = 'qasm';
  readonly #gates: GateWriter;
  readonly #compiled = new Map<readonly Piece[], Compiled>();
  readonly #usesHardwareQubits: boolean;

  constructor(
    private readonly device: Device,
    private readonly version: Version,
  ) {
    if (!device.layers.areQubits) {
      throw refuse(
        `OpenQASM has only qubits that read 0 or 1, but the outcomes are ${listLabels(device.layers.outcomes)}. Write gate lists with ${option('to', 'json')}.`,
      );
    }
    if (version === 2 && device.loops)
      throw refuse(`OpenQASM 2 has no loops. Write version 3 with ${option('to', 'qasm3')}.`);
    if (version === 2 && device.idle && device.idle.unit !== 'dt') {
      throw refuse(
        `A delay in OpenQASM 2 has no unit, and Qiskit reads it as a number of the device's time steps. Give the idle as such, like 160dt, or write version 3 with ${option('to', 'qasm3')}.`,
      );
    }
    this.#gates = new GateWriter(version);
    this.#usesHardwareQubits = version === 3 && device.isMapped;
  }

  /** What the program does for a layer. It fails if the layer cannot be written. */
  describeLayer(circuit: Circuit, layer: string): string {
    const { statements, measured } = this.#compile(circuit, layer);
    return [...statements, ...measured.map((qubit) => `measure ${qubit};`)].join(' ');
  }

  format(circuit: Circuit): string {
    const { device, version } = this;
    const qubits = this.#qubitsOf(circuit);
    const barrier = `barrier ${device.isMapped || qubits.length < device.qubits.length ? qubits.join(', ') : 'q'};`;
    const measure = (qubit: string, bit: number): string =>
      version === 2 ? `measure ${qubit} -> c[${bit}];` : `c[${bit}] = measure ${qubit};`;
    const body: string[] = [];
    let bits = qubits.length;
    const write = (items: readonly CircuitItem[], depth: number): void => {
      const indent = '  '.repeat(depth);
      for (const item of items) {
        if (typeof item === 'string') {
          const { statements, measured } = this.#compile(circuit, item);
          for (const statement of statements) body.push(indent + statement);
          for (const qubit of measured) body.push(measure(qubit, bits++));
          body.push(indent + barrier);
        } else if (isLoop(item, device)) {
          body.push(`${indent}for int i${depth} in [1:${item.power}] {`);
          write(item.items, depth + 1);
          body.push(`${indent}}`);
        } else for (let i = 0; i < item.power; i++) write(item.items, depth);
      }
    };
    write(circuit.items, 0);
    const size = Math.max(...device.qubits) + 1;
    const registers =
      version === 2
        ? [`qreg q[${size}];`, `creg c[${bits}];`]
        : [...(this.#usesHardwareQubits ? [] : [`qubit[${size}] q;`]), `bit[${bits}] c;`];
    return [...this.#head(circuit), ...registers, ...body, ...qubits.map(measure), ''].join('\n');
  }

  /** The comments let the program be read back under the circuit's own labels. */
  #head(circuit: Circuit): string[] {
    const layers = circuit.distinctLayers();
    const qubits = this.#qubitsOf(circuit);
    const lines = this.device.layers.linesOf(circuit).map((line, i) => `${line} = ${qubits[i]}`);
    const names = new Set(layers.flatMap((layer) => this.#compile(circuit, layer).names));
    return [
      `OPENQASM ${this.version}.0;`,
      `include "${this.version === 2 ? 'qelib1' : 'stdgates'}.inc";`,
      `// circuit ${circuit.toString()}`,
      `// lines ${lines.join(', ')}`,
      ...layers.map((layer) => `// layer ${layer} = ${this.describeLayer(circuit, layer)}`),
      ...[...names].flatMap((name) => this.#gates.declaration(name) ?? []),
      // It must come last: Qiskit's from_qasm_str confuses the gates that are declared after it.
      ...(names.has('delay') && this.version === 2 ? ['opaque delay(steps) a;'] : []),
    ];
  }

  #qubitsOf(circuit: Circuit): string[] {
    const { layers, qubits } = this.device;
    return layers
      .placesOf(circuit)
      .map((place) => (this.#usesHardwareQubits ? `$${qubits[place]}` : `q[${qubits[place]}]`));
  }

  #compile(circuit: Circuit, layer: string): Compiled {
    const { device } = this;
    const pieces = device.layers.piecesOf(circuit, layer);
    const known = this.#compiled.get(pieces);
    if (known !== undefined) return known;
    const qubits = this.#qubitsOf(circuit);
    const [statements, measured, names]: string[][] = [[], [], []];
    for (const piece of pieces) {
      const native = device.nativeName(piece.gate);
      const own = piece.positions.map((position) => qubits[position]);
      if (piece.kind === 'measure') {
        if (native !== 'measure' && (native ?? piece.gate.name) !== Z_INSTRUMENT)
          throw unknownGate(piece);
        measured.push(...own);
      } else if (piece.kind === 'idle' && native === undefined) {
        statements.push(...own.map((qubit) => `${this.#idle()} ${qubit};`));
        names.push(device.idle ? 'delay' : 'id');
      } else {
        for (const call of this.#gates.calls(piece, native)) {
          statements.push(formatCall(call, qubits));
          names.push(call.name);
        }
      }
    }
    const compiled = { statements, measured, names };
    this.#compiled.set(pieces, compiled);
    return compiled;
  }

  #idle(): string {
    const { idle } = this.device;
    if (idle === undefined) return 'id';
    return this.version === 2 ? `delay(${idle.length})` : `delay[${idle.length}${idle.unit}]`;
  }
}

/**
 * One circuit as an OpenQASM program, by default of version 3. Its i-th line is `q[i]`, measured at
 * the end into `c[i]`; measurements within the circuit take the bits after those.
 */
export function formatQasm(
  circuit: CircuitLike,
  options: DeviceOptions & { readonly to?: 'qasm2' | 'qasm3' } = {},
): string {
  checkOptions('options', options, [...DEVICE_OPTIONS, 'to']);
  const to = checkChoice('to', options.to ?? 'qasm3', ['qasm2', 'qasm3']);
  const parsed = Circuit.from(circuit);
  const device = new Device(toDesign([parsed]), options);
  writtenLength(parsed, device);
  return new QasmWriter(device, to === 'qasm2' ? 2 : 3).format(parsed);
}
