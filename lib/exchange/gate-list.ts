// Circuits as plain JSON, for control software.
import { type Circuit, type CircuitItem, formatGate } from '../circuits';
import type { Device } from './options';
import { isLoop } from './powers';

export class GateListWriter {
  readonly extension = 'json';

  constructor(private readonly device: Device) {}

  describeLayer(circuit: Circuit, layer: string): string {
    const { device } = this;
    const qubits = this.#qubitsOf(circuit);
    const gates = device.layers.piecesOf(circuit, layer).map(({ gate, kind, positions }) => ({
      kind,
      label: layer === '[]' ? layer : formatGate(gate),
      name: device.nativeName(gate) ?? gate.name,
      args: gate.args.map((arg) => (Number.isFinite(Number(arg)) ? Number(arg) : arg)),
      qubits: positions.map((position) => qubits[position]),
      duration: kind === 'idle' ? device.idle : undefined,
    }));
    return JSON.stringify(gates);
  }

  format(circuit: Circuit): string {
    const texts = new Map(
      circuit.distinctLayers().map((layer) => [layer, this.describeLayer(circuit, layer)]),
    );
    const write = (items: readonly CircuitItem[], indent: string): string => {
      const lines = items.map((item) => {
        if (typeof item === 'string') return indent + texts.get(item)!;
        if (!isLoop(item, this.device))
          return new Array<string>(item.power).fill(write(item.items, indent)).join(',\n');
        const inner = write(item.items, `${indent}  `);
        return `${indent}{"repeat":${item.power},"layers":[\n${inner}\n${indent}]}`;
      });
      return lines.join(',\n');
    };
    const head = JSON.stringify({
      format: 'gatescope-gate-list',
      version: 1,
      circuit,
      qubits: this.#qubitsOf(circuit),
    });
    return `${head.slice(0, -1)},"layers":[\n${write(circuit.items, '  ')}\n]}\n`;
  }

  #qubitsOf(circuit: Circuit): number[] {
    const { layers, qubits } = this.device;
    return layers.placesOf(circuit).map((place) => qubits[place]);
  }
}
