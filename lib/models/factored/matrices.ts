// A factored model of up to three qubits as matrices on the whole register.
import { GatescopeError } from '../../core';
import { COORDINATES, type Matrix } from '../../linalg';
import { CheckedDefinition } from '../definition';
import { DEFAULT_POVM, DEFAULT_PREP, simultaneous } from '../labels';
import type { Parts } from '../parts';
import { MAX_QUBITS, idealSpam } from '../register';
import type { Factored } from './factored';
import { POVM, PREP } from './terms';

/** A Map whose keys are known at once, and whose values are made when they are first asked for. */
class LazyMap<T> extends Map<string, T> {
  readonly #make: (key: string) => T;

  constructor(keys: Iterable<string>, make: (key: string) => T) {
    super(Array.from(keys, (key) => [key, undefined as T]));
    this.#make = make;
  }

  override get(key: string): T | undefined {
    if (this.has(key) && super.get(key) === undefined) this.set(key, this.#make(key));
    return super.get(key);
  }

  override values(): MapIterator<T> {
    this.#fill();
    return super.values();
  }

  override entries(): MapIterator<[string, T]> {
    this.#fill();
    return super.entries();
  }

  override [Symbol.iterator](): MapIterator<[string, T]> {
    return this.entries();
  }

  override forEach(visit: (value: T, key: string, map: Map<string, T>) => void): void {
    for (const [key, value] of this) visit(value, key, this);
  }

  #fill(): void {
    for (const key of this.keys()) this.get(key);
  }
}

export function layerMatrixOf(factored: Factored, gates: readonly string[]): Matrix {
  const count = factored.qubits.length;
  if (count <= MAX_QUBITS) return factored.matrix(gates);
  throw new GatescopeError(
    'ERR_LIMIT',
    `This needs matrices on the whole register, which a model of ${count} qubits does not form. It has only the rates of its errors.`,
  );
}

const projectorsByCount: Matrix[][] = [];

/** The projectors on the basis states, after the errors of `prep` or before those of `povm`. */
function vectorsOf(factored: Factored, owner: string): (bits: number) => Matrix {
  const count = factored.qubits.length;
  let error: Matrix | undefined;
  return (bits) => {
    const isIdeal = count <= MAX_QUBITS && !factored.terms.some(({ gate }) => gate === owner);
    if (!isIdeal) error ??= layerMatrixOf(factored, [owner]).tagged(undefined);
    projectorsByCount[count] ??= [...idealSpam(count).povms.get(DEFAULT_POVM)!.values()];
    const ideal = projectorsByCount[count][bits].tagged(undefined);
    const map = owner === POVM ? error?.transpose() : error;
    return (map?.mul(ideal) ?? ideal).tagged(COORDINATES.pp);
  };
}

export function partsOfFactored(factored: Factored): Parts {
  const { outcomes, gates } = factored;
  const [state, effect] = [PREP, POVM].map((owner) => vectorsOf(factored, owner));
  const effects = new LazyMap(outcomes, (outcome) => effect(outcomes.indexOf(outcome)));
  return {
    preps: new LazyMap([DEFAULT_PREP], () => state(0)),
    povms: new Map([[DEFAULT_POVM, effects]]),
    gates: new LazyMap(gates.keys(), (label) => layerMatrixOf(factored, [label])),
    instruments: new Map(),
  };
}

/** A layer in which one gate's errors may reach another's qubits is no product, and so is a gate of its own. */
export function denseDefinition(factored: Factored): CheckedDefinition {
  const parts = partsOfFactored(factored);
  const gates = new Map(parts.gates);
  const spills = (label: string): boolean =>
    factored.reach(label).length > factored.gates.get(label)!.places.length;
  const labels = [...gates.keys()].sort();
  for (const set of labels.some(spills) ? simultaneous(labels) : []) {
    if (set.some(spills)) gates.set(`[${set.join('')}]`, factored.matrix(set));
  }
  const { outcomes, lines, parameterization, fixedGates } = factored;
  const povms = new Map([[DEFAULT_POVM, new Map(parts.povms.get(DEFAULT_POVM))]]);
  const whole = { ...parts, preps: new Map(parts.preps), povms, gates };
  return new CheckedDefinition(whole, outcomes.length, lines, parameterization, fixedGates);
}
