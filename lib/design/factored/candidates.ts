// Circuits of parallel layers, drawn at random: in no order, mirrored, or periodic.
import { Circuit } from '../../circuits';
import { type Random, type Steps, range } from '../../core';
import { type Factored, areUnnamed } from '../../models';
import { RandomLayers } from '../../simulation';

/** A fit keeps matrices for each kind of layer, so beyond this many the known ones are used again. */
const MOST_LAYERS = 512;
/** The chance that a free qubit gets a gate: in plain random circuits, and in candidates. */
const DENSITY = 0.75;
const DENSITIES = [0.3, 0.75, 1];
/** The shares of the candidates that are in no order, and mirrored. The rest are periodic. */
const SHARES = { irregular: 0.1, mirrored: 0.3 };
const GERM_LENGTHS = [1, 1, 1, 2, 2, 3, 4, 6];
const LONGEST_FIDUCIAL = 3;
/** A kind of circuit is exhausted after this many draws in a row that were known. */
const PATIENCE = 200;

export class LayerCircuits {
  /** Each once. */
  readonly circuits: Circuit[] = [];
  private readonly keys = new Set<string>();
  private readonly known: string[];
  private readonly any: RandomLayers;
  /** Of the gates on one qubit, if there are some. */
  private readonly single: RandomLayers;

  constructor(
    private readonly model: Factored,
    private readonly random: Random,
  ) {
    const gates = new Map([...model.gates].filter(([, { places }]) => places.length === 1));
    this.known = [...model.gates.keys()];
    this.any = new RandomLayers(model, random);
    this.single = gates.size > 0 ? new RandomLayers(model.with({ gates }), random) : this.any;
  }

  /** Adds up to `count` new circuits, and gives their number. */
  *add(count: number, draw: () => Circuit): Steps<number> {
    const start = this.circuits.length;
    for (let repeats = 0; this.keys.size < start + count && repeats < PATIENCE; repeats++) {
      const circuit = draw();
      if (this.keys.has(circuit.key)) continue;
      this.keys.add(circuit.key);
      if (this.circuits.push(circuit) % 32 === 0) yield;
      repeats = 0;
    }
    return this.circuits.length - start;
  }

  irregular(length: number): Circuit {
    return this.word(length, DENSITY);
  }

  /** One of any kind, with at most this many layers. */
  candidate(length: number): Circuit {
    const [kind, density] = [this.random.uniform(), this.pick(DENSITIES)];
    if (kind < SHARES.irregular || length < 3) return this.word(length, density);
    if (kind >= SHARES.irregular + SHARES.mirrored) return this.periodic(length, density);
    // Most gates square to a Pauli product, so the outcome is then certain, and every flip shows.
    const half = this.layers(length >> 1, density);
    return this.circuit([...half, ...half.toReversed()]);
  }

  pick<T>(items: readonly T[]): T {
    return items[this.random.integer(items.length)];
  }

  private periodic(length: number, density: number): Circuit {
    const fiducial = (): string[] => {
      const count = this.random.integer(1 + Math.min(LONGEST_FIDUCIAL, (length - 1) >> 1));
      return this.layers(count, DENSITY, this.random.uniform() < 0.75 ? this.single : this.any);
    };
    const prep = fiducial();
    const measure = this.random.uniform() < 0.5 ? prep.toReversed() : fiducial();
    const room = length - prep.length - measure.length;
    const germ = this.word(Math.min(room, this.pick(GERM_LENGTHS)), density);
    const power = germ.repeat(Math.floor(room / germ.length));
    return this.circuit(prep).concat(power, this.circuit(measure));
  }

  private word(length: number, density: number): Circuit {
    return this.circuit(this.layers(length, density));
  }

  private circuit(layers: readonly string[]): Circuit {
    const { lines } = this.model;
    return Circuit.fromLayers(layers, areUnnamed(lines) ? undefined : lines);
  }

  private layers(count: number, density: number, source = this.any): string[] {
    return range(count).map(() => {
      const layer = source.layer(density);
      if (this.known.includes(layer)) return layer;
      if (this.known.length >= MOST_LAYERS) return this.pick(this.known);
      this.known.push(layer);
      return layer;
    });
  }
}

/** Random circuits, spread evenly over the lengths. What a short length lacks passes to the next. */
export function* randomCircuits(
  model: Factored,
  lengths: readonly number[],
  count: number,
  random: Random,
): Steps<Circuit[]> {
  const source = new LayerCircuits(model, random);
  yield* source.add(1, () => source.irregular(0));
  const missing = (): number => count - source.circuits.length;
  for (const [i, length] of lengths.entries())
    yield* source.add(Math.ceil(missing() / (lengths.length - i)), () => source.irregular(length));
  yield* source.add(missing(), () => source.irregular(1 + random.integer(lengths.at(-1)!)));
  return source.circuits.sort((a, b) => a.length - b.length);
}
