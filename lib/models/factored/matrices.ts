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
class LazyMap<T> implements ReadonlyMap<string, T> {
  readonly #values: Map<string, T | undefined>;
  readonly #make: (key: string) => T;

  constructor(keys: Iterable<string>, make: (key: string) => T) {
    this.#values = new Map(Array.from(keys, (key) => [key, undefined]));
    this.#make = make;
  }

  get size(): number {
    return this.#values.size;
  }

  has(key: string): boolean {
    return this.#values.has(key);
  }

  get(key: string): T | undefined {
    if (this.has(key) && !this.#values.get(key)) this.#values.set(key, this.#make(key));
    return this.#values.get(key);
  }

  keys(): MapIterator<string> {
    return this.#values.keys();
  }

  values(): MapIterator<T> {
    return this.#whole().values();
  }

  entries(): MapIterator<[string, T]> {
    return this.#whole().entries();
  }

  [Symbol.iterator](): MapIterator<[string, T]> {
    return this.entries();
  }

  forEach(visit: (value: T, key: string, map: ReadonlyMap<string, T>) => void): void {
    for (const [key, value] of this) visit(value, key, this);
  }

  #whole(): Map<string, T> {
    return new Map(Array.from(this.keys(), (key) => [key, this.get(key)!]));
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
