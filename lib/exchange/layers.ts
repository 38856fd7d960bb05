// What the layers of a list of circuits mean: which ideal gate or measurement, on which qubits.
import {
  type Circuit,
  type CircuitLike,
  type GateLabel,
  formatGate,
  parseLayer,
} from '../circuits';
import { type GatescopeError, checkList, describe, option, range } from '../core';
import { DataSet, DataSetBuilder, OLD_OUTCOMES } from '../data';
import type { Matrix } from '../linalg';
import {
  DEFAULT_POVM,
  DEFAULT_PREP,
  type Model,
  UNNAMED_LINE,
  Z_INSTRUMENT,
  adaptTarget,
  areUnnamed,
  conjugation,
  isIdleName,
  isPairName,
  isSpamLabel,
  isStandardGate,
  positionsOf,
  qubitsOf,
  refuse,
  standardGate,
} from '../models';
import { factorize, isIdentity, isSameGate, productOf } from './unitaries';

/** One gate of a layer. */
export interface Piece {
  readonly gate: GateLabel;
  /** Places among the circuit's own lines, which are the places of an outcome's bits. */
  readonly positions: readonly number[];
  readonly kind: 'gate' | 'idle' | 'measure';
  /** Absent if neither the gate's name nor the target tells it. */
  readonly unitary?: Matrix;
}

const IDLE_GATE: GateLabel = { name: 'Gi', args: [], qubits: [] };

export const isMeasurement = ({ name }: GateLabel): boolean => name.startsWith('I');

/** Circuits as the rows of a data set, which lists each once. */
export function toDesign(circuits: DataSet | Iterable<CircuitLike>): DataSet {
  if (circuits instanceof DataSet) return circuits;
  const builder = new DataSetBuilder({ collision: 'keep-separate' });
  for (const circuit of checkList('circuits', circuits)) builder.addCounts(circuit, {});
  return builder.build();
}

/** The qubits of a list of circuits, and the gates of their layers. */
export class Layers {
  /** Every line of any circuit. Lines without names are all `*`. */
  readonly lines: readonly string[];
  /** The outcomes of the final measurement that the design or the target lists. */
  readonly outcomes: readonly string[];
  readonly #target: Model | undefined;
  readonly #layers: ReadonlySet<string>;
  readonly #pieces = new Map<string, Piece[]>();

  constructor(design: DataSet, target: Model | undefined) {
    this.#layers = new Set(design.circuits.flatMap((circuit) => circuit.distinctLayers()));
    this.#target = target && adaptTarget(target, design);
    const listed = design.outcomes.map((outcome) => outcome.split(':').at(-1)!);
    const outcomes =
      listed.length > 0 ? listed : (this.#target?.povms.get(DEFAULT_POVM)?.keys() ?? []);
    this.outcomes = [...new Set([...outcomes].map((label) => OLD_OUTCOMES.get(label) ?? label))];
    const stated = design.circuits
      .flatMap(({ lines }) => (lines ? [lines] : []))
      .sort((a, b) => b.length - a.length);
    this.lines = stated.length > 0 ? [...new Set(stated.flat())] : this.#impliedLines();
    const widths = new Set([this.lines.length, ...stated.map(({ length }) => length)]);
    const odd = this.outcomes.find((label) => /^[01]+$/.test(label) && !widths.has(label.length));
    if (odd !== undefined) {
      throw refuse(
        `The outcome ${describe(odd)} does not have a bit for each of the ${this.lines.length} qubit(s) ` +
          'of the circuits. End each circuit with its qubits, as in Gxpi2:0@(0,1).',
      );
    }
  }

  linesOf(circuit: Circuit): readonly string[] {
    return circuit.lines ?? this.lines;
  }

  /** The place of each of a circuit's lines among all the lines. */
  placesOf(circuit: Circuit): number[] {
    return circuit.lines?.map((line) => this.lines.indexOf(line)) ?? range(this.lines.length);
  }

  get areQubits(): boolean {
    return (
      this.outcomes.every((label) => /^[01]+$/.test(label)) &&
      (this.#target === undefined || this.#target.dimension === 2 ** this.lines.length)
    );
  }

  /** The gates of one of a circuit's layers. The usual preparation and measurement have none. */
  piecesOf(circuit: Circuit, layer: string): readonly Piece[] {
    const lines = this.linesOf(circuit);
    const key = `${layer}@${lines.join()}`;
    if (!this.#pieces.has(key)) this.#pieces.set(key, this.#resolve(layer, lines));
    return this.#pieces.get(key)!;
  }

  #impliedLines(): readonly string[] {
    const target = this.#target;
    if (target && !areUnnamed(target.lines)) return target.lines;
    const named = qubitsOf(this.#layers);
    if (named.length > 0) return named;
    const gates = [...this.#layers].flatMap((layer) => parseLayer(layer));
    const size =
      target?.dimension ?? Math.max(2, ...gates.map((g) => standardUnitary(g)?.rows ?? 2));
    const bits = this.outcomes.find((label) => /^[01]+$/.test(label))?.length;
    return range(bits ?? Math.floor(Math.log2(size))).map(() => UNNAMED_LINE);
  }

  #resolve(layer: string, lines: readonly string[]): Piece[] {
    if (layer === DEFAULT_PREP || layer === DEFAULT_POVM) return [];
    if (isSpamLabel(layer)) {
      throw refuse(
        `The preparation or measurement ${describe(layer)} cannot be exported: only |0…0⟩ and the Z basis can. Write it as gates.`,
      );
    }
    const target = this.areQubits ? this.#target : undefined;
    const pieces = (target?.layerGates(layer) ?? [layer]).flatMap((label) => {
      const gates = parseLayer(label);
      const named = (gates.length > 0 ? gates : [IDLE_GATE]).map((g) => this.#byName(g, lines));
      return target?.gates.has(label) ? fromTarget(label, named, target) : named;
    });
    const busy = pieces.flatMap(({ positions }) => positions);
    if (new Set(busy).size < busy.length)
      throw refuse(`The gates of the layer ${describe(layer)} share a qubit. Name their qubits.`);
    if (pieces.filter(({ kind }) => kind === 'measure').length > 1)
      throw refuse(`The layer ${describe(layer)} has several measurements, in no fixed order`);
    return pieces;
  }

  #byName(gate: GateLabel, lines: readonly string[]): Piece {
    const positions = positionsOf(gate, { lines, count: lines.length, levels: 2 });
    if (isMeasurement(gate)) return { gate, positions, kind: 'measure' };
    if (gate.args.length === 0 && (isIdleName(gate.name) || gate.name === '{idle}'))
      return { gate, positions, kind: 'idle' };
    // Without qubits, Gxx is the entangling gate in some gate sets and two rotations in others.
    const isDoubtful = gate.qubits.length === 0 ? gate.name === 'Gxx' : isPairName(gate.name);
    const unitary = this.areQubits && !isDoubtful ? standardUnitary(gate) : undefined;
    if (unitary?.rows !== 2 ** positions.length) return { gate, positions, kind: 'gate' };
    const isIdle = gate.args.length === 0 && isIdentity(unitary);
    return { gate, positions, kind: isIdle ? 'idle' : 'gate', unitary };
  }
}

function standardUnitary({ name, args }: GateLabel): Matrix | undefined {
  return isStandardGate(name) ? standardGate(name, args) : undefined;
}

/** The pieces of a gate of the target, which overrules what their names say. */
function fromTarget(label: string, named: readonly Piece[], target: Model): Piece[] {
  const [largest] = target.gate(label).kraus({ tolerance: 1e6 });
  const unitary = largest?.polar().unitary;
  if (!unitary || !conjugation(unitary).equals(target.gates.get(label)!, 1e-6))
    throw refuse(`The target's gate ${describe(label)} is not unitary. Give the ideal gates.`);
  const count = Math.log2(unitary.rows);
  const pieces = named.map((piece): Piece => {
    const own = factorize(unitary, piece.positions)?.[0];
    if (own === undefined || (piece.unitary && isSameGate(own, piece.unitary))) return piece;
    return { ...piece, kind: isIdentity(own) ? 'idle' : 'gate', unitary: own };
  });
  if (isSameGate(layerUnitary(pieces, count), unitary)) return pieces;
  throw refuse(`The target's gate ${describe(label)} acts on more qubits than its label names`);
}

/** The product of those pieces whose unitaries are known. */
export function layerUnitary(pieces: readonly Piece[], count: number): Matrix {
  const known = pieces.flatMap(({ unitary, positions }) =>
    unitary ? [{ unitary, positions }] : [],
  );
  return productOf(known, count);
}

export function unknownGate({ gate, positions }: Piece): GatescopeError {
  const label = describe(formatGate(gate));
  if (isMeasurement(gate)) {
    return refuse(
      `The measurement ${label} is not ${Z_INSTRUMENT}, the one in the Z basis. ` +
        `If it is the same, say so with ${option('native', { [gate.name]: 'measure' })}.`,
    );
  }
  return refuse(
    `The label ${label} does not tell which gate it is on ${positions.length} qubit(s). ` +
      `Give the ideal gates with ${option('target')}, or its name on the device with ${option('native')}.`,
  );
}
