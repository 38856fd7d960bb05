// Elementary errors on a register of qubits, and their names. A Pauli product is a number whose
// base-4 digits are I, X, Y and Z, with the first qubit's leading.
import { FACTORED_LIMITS } from '../../addon';
import type { ElementaryGeneratorType } from '../../channels';
import { GatescopeError, describe, range } from '../../core';
import { refuse } from '../definition';
import { listLabels } from '../labels';

/** Whose errors are not a gate's. */
export const PREP = 'prep';
export const POVM = 'povm';

export const ERROR_TYPES: readonly ElementaryGeneratorType[] = ['H', 'S', 'C', 'A'];

/** For H and S the two Pauli products are equal, and otherwise p < q. */
export interface ErrorName {
  readonly type: ElementaryGeneratorType;
  readonly p: number;
  readonly q: number;
}

export interface ErrorTerm extends ErrorName {
  /** A gate's label, `prep` or `povm`. */
  readonly gate: string;
  /** The rate is `factor` times this parameter. A held one has -1, and its rate is `factor`. */
  readonly parameter: number;
  readonly factor: number;
  readonly tie?: string;
}

export const isSpam = (gate: string): boolean => gate === PREP || gate === POVM;

/** Equal for the same error of the same gate. */
export const termKey = ({ gate, type, p, q }: ErrorTerm): string => `${gate} ${type} ${p} ${q}`;

const shiftOf = (place: number, count: number): number => 2 * (count - 1 - place);

/** The places of the qubits that an error acts on. */
export function supportOf({ p, q }: Pick<ErrorName, 'p' | 'q'>, count: number): number[] {
  return range(count).filter((place) => (((p | q) >> shiftOf(place, count)) & 3) > 0);
}

/** A Pauli product on these places as one on the whole register. */
export function spread(pauli: number, places: readonly number[], count: number): number {
  return places.reduce(
    (all, place, i) => all | (((pauli >> shiftOf(i, places.length)) & 3) << shiftOf(place, count)),
    0,
  );
}

/** The inverse of {@link spread}. */
export function narrow(pauli: number, places: readonly number[], count: number): number {
  return places.reduce((own, place) => 4 * own + ((pauli >> shiftOf(place, count)) & 3), 0);
}

/** `ZZ`, or `XI,YZ` for a pair, with a letter for each of the places. */
export function lettersOf({ p, q }: ErrorName, places: readonly number[], count: number): string {
  const spell = (pauli: number): string =>
    places.map((place) => 'IXYZ'[(pauli >> shiftOf(place, count)) & 3]).join('');
  return p === q ? spell(p) : `${spell(p)},${spell(q)}`;
}

/** `H(ZZ:0,1)` or `A(X,Y:2)`. */
export function formatError(error: ErrorName, qubits: readonly string[]): string {
  const places = supportOf(error, qubits.length);
  const names = places.map((place) => qubits[place]);
  return `${error.type}(${lettersOf(error, places, qubits.length)}:${names.join()})`;
}

/** Every error of these types within the places. */
export function errorsOn(
  places: readonly number[],
  count: number,
  types: readonly ElementaryGeneratorType[],
): ErrorName[] {
  const paulis = range(4 ** places.length - 1, 1)
    .map((pauli) => spread(pauli, places, count))
    .sort((a, b) => a - b);
  return types.flatMap((type): ErrorName[] =>
    type === 'H' || type === 'S'
      ? paulis.map((p) => ({ type, p, q: p }))
      : paulis.flatMap((p, i) => paulis.slice(i + 1).map((q) => ({ type, p, q }))),
  );
}

const SYNTAX = /^(?:([HS])\(([IXYZ]+)|([CA])\(([IXYZ]+),([IXYZ]+))(?::([\w,]+))?\)$/;

/**
 * The errors that a text names, each with the sign of its rate. Without qubits it is on the places
 * `own`, or if `onEach`, a single letter is on each of them.
 */
export function parseErrorName(
  where: string,
  text: string,
  qubits: readonly string[],
  own: readonly number[],
  onEach: boolean,
): (ErrorName & { sign: number })[] {
  const wrong = (reason: string): Error => refuse(`${where} has ${describe(text)}, ${reason}`);
  const match = SYNTAX.exec(text.replace(/\s/g, ''));
  if (match === null) throw wrong('but errors are written like H(X), S(ZZ:0,1) or A(X,Y:2)');
  const type = (match[1] ?? match[3]) as ElementaryGeneratorType;
  const words = match[2] ? [match[2]] : [match[4], match[5]];
  const named = match[6]?.split(',').map((qubit) => qubits.indexOf(qubit));
  if (named && (named.includes(-1) || new Set(named).size < named.length))
    throw wrong(`but its qubits must be distinct ones among ${listLabels(qubits)}`);
  const sites = named ? [named] : onEach && words[0].length === 1 ? own.map((i) => [i]) : [own];
  return sites.map((places) => {
    if (words.some((word) => word.length !== places.length))
      throw wrong(`which needs one letter for each of ${listLabels(places.map((i) => qubits[i]))}`);
    const [p, q = p] = words.map((word) =>
      spread(
        [...word].reduce((pauli, letter) => 4 * pauli + 'IXYZ'.indexOf(letter), 0),
        places,
        qubits.length,
      ),
    );
    if (p === 0 || q === 0 || (words.length === 2 && p === q))
      throw wrong('but its Pauli products must differ from the identity and from each other');
    if (supportOf({ p, q }, qubits.length).length > FACTORED_LIMITS.width) {
      const message = `${where} has ${describe(text)}, but an error acts on at most ${FACTORED_LIMITS.width} qubits`;
      throw new GatescopeError('ERR_LIMIT', message);
    }
    return { type, p: Math.min(p, q), q: Math.max(p, q), sign: type === 'A' && p > q ? -1 : 1 };
  });
}
