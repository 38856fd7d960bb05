// Random circuits of simultaneous gates.
import { Circuit } from '../circuits';
import { type Random, range } from '../core';
import { type Factored, areUnnamed, qubitsOf } from '../models';

/** Draws layers in which each qubit rests now and then, so that crosstalk shows whose it is. */
export class RandomLayers {
  private readonly labels: string[];
  /** Those that name their qubits. Any other has a layer to itself. */
  private readonly shared: string[];

  constructor(
    private readonly factored: Factored,
    private readonly random: Random,
  ) {
    this.labels = [...factored.gates.keys()];
    this.shared = this.labels.filter((label) => qubitsOf([label]).length > 0);
  }

  /** Each gate that fits beside the first joins it with about this chance. */
  layer(density: number): string {
    const { random, labels, shared, factored } = this;
    const gates = [labels[random.integer(labels.length)]];
    const busy = new Set(factored.gates.get(gates[0])!.places);
    for (let tries = shared.includes(gates[0]) ? shared.length : 0; tries > 0; tries--) {
      const label = shared[random.integer(shared.length)];
      const { places } = factored.gates.get(label)!;
      if (places.some((place) => busy.has(place))) continue;
      for (const place of places) busy.add(place);
      if (random.uniform() < density) gates.push(label);
    }
    return gates.length === 1 ? gates[0] : `[${gates.join('')}]`;
  }

  circuit(depth: number, density = 0.75): Circuit {
    const { lines } = this.factored;
    const layers = range(depth).map(() => this.layer(density));
    return Circuit.fromLayers(layers, areUnnamed(lines) ? undefined : lines);
  }
}
