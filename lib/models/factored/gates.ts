// The small ideal gates of a factored model.
import { FACTORED_LIMITS } from '../../addon';
import { parseLayer } from '../../circuits';
import { GatescopeError, describe, range } from '../../core';
import { Matrix } from '../../linalg';
import { refuse } from '../definition';
import { type Register, type UnitaryOf, Z_INSTRUMENT, idealGates, positionsOf } from '../ideal';
import { isIdleName } from '../labels';
import { embed } from '../register';
import { Factored, type SmallGate, bitStrings } from './factored';
import { spread } from './terms';

/** Models in text files have about eight digits. */
const ROUNDING = 1e-6;

export function checkQubitCount(count: number): void {
  if (count <= FACTORED_LIMITS.qubits) return;
  throw new GatescopeError(
    'ERR_LIMIT',
    `A model has at most ${FACTORED_LIMITS.qubits} qubits, not ${count}. Analyse groups of qubits that no gate joins one by one.`,
  );
}

export function refuseInstrument(label: string): GatescopeError {
  return refuse(`${describe(label)} is a mid-circuit measurement, which only dense models have`);
}

/** A superoperator on `count` qubits, on just the places `named` and those that it changes. */
export function trimmed(whole: Matrix, named: readonly number[], count: number): SmallGate {
  const on = (places: readonly number[]): Matrix =>
    Matrix.fromFunction(4 ** places.length, 4 ** places.length, (i, j) =>
      whole.real(spread(i, places, count), spread(j, places, count)),
    );
  const all = range(count);
  const changes = (place: number): boolean => {
    const rest = all.filter((other) => other !== place);
    const padded = count > 1 ? embed(on(rest), rest, count, 4) : Matrix.identity(4);
    return !padded.equals(whole, ROUNDING);
  };
  const changed = all.filter(changes);
  if (changed.length === 0) return { places: named.length > 0 ? named : all };
  const places = [...new Set([...named, ...changed])];
  return { places, ideal: on(places) };
}

/** The gate that one label stands for. */
export function smallGate(label: string, register: Register, unitaryOf: UnitaryOf): SmallGate {
  const [gate, ...others] = parseLayer(label);
  if (others.length > 0)
    throw refuse(`The layer ${describe(label)} is built from its gates, so list them one by one`);
  if (gate?.name === Z_INSTRUMENT) throw refuseInstrument(label);
  const places = gate ? positionsOf(gate, register) : range(register.count);
  if (!gate || (isIdleName(gate.name) && gate.args.length === 0)) return { places };
  if (places.length > FACTORED_LIMITS.width) {
    throw refuse(
      `The gate ${describe(label)} must name the one to ${FACTORED_LIMITS.width} qubits that it acts on, as in Gxpi2:0`,
    );
  }
  const own = { lines: gate.qubits, count: places.length, levels: 2 };
  const ideal = idealGates([gate], own, unitaryOf).tagged(undefined);
  return gate.qubits.length > 0 ? { places, ideal } : trimmed(ideal, [], places.length);
}

export function idealFactored(
  { lines, count }: Pick<Register, 'lines' | 'count'>,
  gates: ReadonlyMap<string, SmallGate>,
  outcomes: readonly string[] = bitStrings(count),
): Factored {
  return new Factored({
    lines: Object.freeze([...lines]),
    outcomes,
    gates,
    terms: [],
    parameters: new Float64Array(0),
    parameterization: 'tp',
    fixedGates: [],
  });
}
