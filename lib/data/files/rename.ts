// The `rename` option: other names for a file's gates and outcomes.
import { type Circuit, formatGate, parseLayer } from '../../circuits';
import { GatescopeError, type Labelled, checkString, describe, entriesOf } from '../../core';
import { outcomeLabel } from '../outcomes';
import type { Table } from '../table';
import { filterEntries, mergeOutcomes } from '../transform';

/** New names by old. An outcome whose new name is empty is dropped. */
export class Renaming {
  private readonly names: ReadonlyMap<string, string>;
  private readonly used = new Set<string>();
  private readonly layers = new Map<string, string>();

  constructor(names: Labelled<string> = {}) {
    this.names = new Map(entriesOf('rename', names));
    for (const name of this.names.values()) checkString('rename', name);
  }

  get isEmpty(): boolean {
    return this.names.size === 0;
  }

  /** The old names that nothing has had so far. */
  unused(): string[] {
    return [...this.names.keys()].filter((name) => !this.used.has(name));
  }

  find(old: string): string | undefined {
    const name = this.names.get(old);
    if (name !== undefined) this.used.add(old);
    return name;
  }

  circuit(circuit: Circuit): Circuit {
    const changes = circuit.distinctLayers().some((layer) => this.layer(layer) !== layer);
    return changes ? circuit.mapLayers((layer) => this.layer(layer)) : circuit;
  }

  private layer(layer: string): string {
    let image = this.layers.get(layer);
    if (image === undefined) {
      const gates = parseLayer(layer).map((gate) => {
        const whole = this.gate(formatGate(gate));
        const named = whole ?? this.gate(gate.name);
        if (whole !== undefined || named === undefined) return whole ?? formatGate(gate);
        const [{ name, args, qubits } = { name: 'Gi', args: [], qubits: [] }] = parseLayer(named);
        return formatGate({
          ...gate,
          name,
          args: args.length > 0 ? args : gate.args,
          qubits: qubits.length > 0 ? qubits : gate.qubits,
        });
      });
      image = gates.length === 1 ? gates[0] : `[${gates.filter((g) => g !== '[]').join('')}]`;
      this.layers.set(layer, image);
    }
    return image;
  }

  private gate(old: string): string | undefined {
    const name = this.find(old);
    if (name === undefined || name === '[]') return name;
    try {
      if (parseLayer(name).length === 1) return formatGate(parseLayer(name)[0]);
    } catch (error) {
      if (!(error instanceof GatescopeError)) throw error;
    }
    throw new GatescopeError(
      'ERR_INVALID_ARGUMENT',
      `The gate ${describe(old)} cannot be renamed to ${describe(name)}, which is not a gate label such as Gxpi2`,
    );
  }

  /** Outcomes that get one name are summed. A name stands for a whole label or for its last part. */
  outcomes(table: Table): Table {
    const labels = table.outcomes.map((label) => {
      const start = label.lastIndexOf(':') + 1;
      const last = this.find(label) === undefined ? this.find(label.slice(start)) : undefined;
      return (
        this.find(label) ?? (last === undefined ? label : last && label.slice(0, start) + last)
      );
    });
    if (labels.every((label, code) => label === table.outcomes[code])) return table;
    const outcomes = [...new Set(labels.filter(Boolean).map(outcomeLabel))].sort();
    const codeOf = new Map(outcomes.map((label, code) => [label, code]));
    const targets = labels.map((label) => codeOf.get(label) ?? -1);
    const kept = filterEntries(table, (entry) => targets[table.codes[entry]] >= 0);
    return mergeOutcomes(kept, outcomes, targets, true);
  }
}
