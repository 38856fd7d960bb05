// A model as small ideal gates with lists of errors, which needs no matrix on the whole register.
import { type NativeRegister, factoredLayerJob } from '../../addon';
import { describe, range } from '../../core';
import { Matrix, SUPEROPERATOR } from '../../linalg';
import { type Parameterization, refuse } from '../definition';
import { areUnnamed } from '../labels';
import {
  ERROR_TYPES,
  type ErrorTerm,
  POVM,
  PREP,
  isSpam,
  narrow,
  supportOf,
  termKey,
} from './terms';

/** A gate on the qubits at these places, in this order. An idle has no matrix. */
export interface SmallGate {
  readonly places: readonly number[];
  readonly ideal?: Matrix;
}

export interface FactoredFields {
  /** As in `Model.lines`. */
  readonly lines: readonly string[];
  /** By the bits that they stand for, as a binary number. */
  readonly outcomes: readonly string[];
  readonly gates: ReadonlyMap<string, SmallGate>;
  readonly terms: readonly ErrorTerm[];
  readonly parameters: Float64Array;
  readonly parameterization: Parameterization;
  readonly fixedGates: readonly string[];
}

export function bitStrings(count: number): string[] {
  return range(2 ** count).map((k) => k.toString(2).padStart(count, '0'));
}

/** It starts in |0…0⟩ and is measured along Z. A layer applies its ideal gates, then their errors. */
export class Factored implements FactoredFields {
  readonly lines: FactoredFields['lines'];
  readonly outcomes: FactoredFields['outcomes'];
  readonly gates: FactoredFields['gates'];
  readonly terms: FactoredFields['terms'];
  readonly parameters: Float64Array;
  readonly parameterization: Parameterization;
  readonly fixedGates: FactoredFields['fixedGates'];
  /** The lines, or numbers if they have no names. */
  readonly qubits: readonly string[];

  constructor(fields: FactoredFields) {
    this.lines = fields.lines;
    this.outcomes = fields.outcomes;
    this.gates = fields.gates;
    this.terms = fields.terms;
    this.parameters = fields.parameters;
    this.parameterization = fields.parameterization;
    this.fixedGates = fields.fixedGates;
    this.qubits = areUnnamed(this.lines)
      ? range(Math.log2(this.outcomes.length)).map(String)
      : this.lines;
  }

  with(changes: Partial<FactoredFields>): Factored {
    return new Factored({ ...this, ...changes });
  }

  ideal(): Factored {
    return this.with({ terms: [], parameters: new Float64Array(0) });
  }

  /** Each term's rate. */
  rates(parameters = this.parameters): Float64Array {
    return Float64Array.from(this.terms, ({ parameter, factor }) =>
      parameter < 0 ? factor : factor * parameters[parameter],
    );
  }

  /** The places of the qubits that a gate or its errors act on, in the register's order. */
  reach(label: string): number[] {
    const count = this.qubits.length;
    if (isSpam(label)) return range(count);
    const all = this.terms.reduce(
      (bits, { gate, p, q }) => (gate === label ? bits | p | q : bits),
      0,
    );
    const places = new Set([
      ...this.gates.get(label)!.places,
      ...supportOf({ p: all, q: 0 }, count),
    ]);
    return [...places].sort((a, b) => a - b);
  }

  /** One gate alone, on a register of just those qubits. The parameters stay. */
  alone(label: string): Factored {
    const places = this.reach(label);
    const move = (pauli: number): number => narrow(pauli, places, this.qubits.length);
    const gate = this.gates.get(label);
    const own = gate && { ...gate, places: gate.places.map((place) => places.indexOf(place)) };
    return this.with({
      lines: areUnnamed(this.lines) ? this.lines : places.map((place) => this.lines[place]),
      outcomes: bitStrings(places.length),
      gates: new Map(own ? [[label, own]] : []),
      fixedGates: [],
      terms: this.terms
        .filter((term) => term.gate === label)
        .map((term) => ({ ...term, p: move(term.p), q: move(term.q) })),
    });
  }

  /** As the native core takes it, with these layers after those of the preparation and readout. */
  register(layers: readonly (readonly string[])[]): NativeRegister {
    const labels = [PREP, POVM, ...this.gates.keys()];
    const index = new Map(labels.map((label, i) => [label, i]));
    for (const layer of layers) {
      const places = layer.flatMap((label) => this.gates.get(label)?.places ?? []);
      if (new Set(places).size < places.length)
        throw refuse(`The gates of the layer ${describe(`[${layer.join('')}]`)} share a qubit`);
    }
    const terms = new Int32Array(5 * this.terms.length);
    this.terms.forEach(({ gate, type, p, q, parameter }, i) =>
      terms.set([index.get(gate)!, ERROR_TYPES.indexOf(type), p, q, parameter], 5 * i),
    );
    return {
      qubits: this.qubits.length,
      parameters: this.parameters.length,
      gates: labels.map((label) => {
        const { places = [], ideal = undefined } = this.gates.get(label) ?? {};
        return {
          qubits: Int32Array.from(ideal ? places : []),
          ideal: ideal?.data ?? Float64Array.of(1),
        };
      }),
      terms,
      factors: Float64Array.from(this.terms, ({ factor }) => factor),
      layers: [[PREP], [POVM], ...layers].map((layer) => ({
        gates: Int32Array.from(layer, (label) => index.get(label)!),
      })),
    };
  }

  /** The superoperator of these gates side by side, or of the errors of `prep` or `povm`. */
  matrix(layer: readonly string[]): Matrix {
    const size = this.outcomes.length ** 2;
    const request = { register: this.register([layer]), parameters: this.parameters };
    const data = factoredLayerJob.sync({ ...request, layer: 2, diagonal: false });
    return Matrix.wrap(size, size, data, false).tagged(SUPEROPERATOR.pp);
  }

  /** The diagonal of the superoperator of a gate's errors, on any number of qubits. */
  errorDiagonal(label: string): Float64Array {
    const bare = this.with({ gates: new Map(isSpam(label) ? [] : [[label, { places: [] }]]) });
    const terms = this.terms.filter(({ gate }) => gate === label);
    const register = bare.with({ terms }).register([[label]]);
    return factoredLayerJob.sync({
      register,
      parameters: this.parameters,
      layer: 2,
      diagonal: true,
    });
  }
}

/** The parameters of `model` with the rates that `source` has for the same errors, and else 0. */
export function ratesAsIn(model: Factored, source: Factored): Float64Array {
  const rates = source.rates();
  const known = new Map(source.terms.map((term, i) => [termKey(term), rates[i]]));
  const parameters = new Float64Array(model.parameters.length);
  for (const term of model.terms)
    if (term.parameter >= 0)
      parameters[term.parameter] = (known.get(termKey(term)) ?? 0) / term.factor;
  return parameters;
}
