// What a matrix stands for, and what that makes of its sums and products. A rule gives a kind only
// where the operands leave no doubt: a matrix without one may be a change of basis, say.
import type { MatrixOperation } from '../addon';
import { GatescopeError, checkChoice, checkInteger, checkOptions } from '../core';
import { type Dense, wrongShape } from './storage';

/**
 * What a matrix stands for. An `operator` is any other matrix on the Hilbert space: a density
 * matrix, an effect, an observable or a Kraus operator. `coordinates` are an operator's, as a
 * column, and `chi` is what `choiMatrix` returns.
 */
export type MatrixKind =
  'unitary' | 'superoperator' | 'choi' | 'chi' | 'ket' | 'coordinates' | 'operator';

type Basis = 'pp' | 'gm' | 'std';

export interface MatrixKindOptions {
  /** Of a superoperator or coordinates; by default `pp` for qubits, and otherwise `gm`. */
  readonly basis?: 'pp' | 'gm' | 'std';
  /** Of a Choi matrix; by default equal to the output dimension. */
  readonly inputDimension?: number;
}

/** A kind with its details. A ket or coordinates keep theirs as a row. */
export interface Tag {
  readonly kind?: MatrixKind;
  readonly basis?: Basis;
  readonly inputDimension?: number;
}

type Maybe = Tag | undefined;

const inEachBasis = (kind: MatrixKind): Readonly<Record<Basis, Tag>> => ({
  pp: { kind, basis: 'pp' },
  gm: { kind, basis: 'gm' },
  std: { kind, basis: 'std' },
});

export const UNITARY: Tag = { kind: 'unitary' };
export const OPERATOR: Tag = { kind: 'operator' };
export const KET: Tag = { kind: 'ket' };
export const CHI: Tag = { kind: 'chi' };
export const SUPEROPERATOR = inEachBasis('superoperator');
export const COORDINATES = inEachBasis('coordinates');
export const choiTag = (inputDimension: number): Tag => ({ kind: 'choi', inputDimension });

/** The identity and its multiples have no kind, and take that of whatever they are combined with. */
export const IDENTITY: Tag = {};
const MULTIPLE: Tag = {};
/** No kind, but filled in by the library, whose own use of it needs no warning. */
export const WRAPPED: Tag = {};

const isNeutral = (tag: Maybe): boolean => tag === IDENTITY || tag === MULTIPLE;
const actsOnKets = (tag: Maybe): boolean => tag === UNITARY || tag === OPERATOR;
const isChoi = (tag: Maybe): boolean => tag?.kind === 'choi';
const isPowerOfTwo = (n: number): boolean => (n & (n - 1)) === 0;

/** Of a multiple. That of a Choi matrix may be meant as a state, so it is merely an operator. */
export function scaledTag(tag: Maybe): Maybe {
  if (tag === UNITARY || isChoi(tag)) return OPERATOR;
  return tag === IDENTITY ? MULTIPLE : tag;
}

/** Of a transpose or an adjoint. That of an isometry is none. */
export function transposedTag(tag: Maybe, { rows, cols }: Dense): Maybe {
  return tag === UNITARY && rows !== cols ? OPERATOR : tag;
}

/** Of what the addon computes from one matrix. The factors of a decomposition have no kind. */
export function resultTag(operation: MatrixOperation, tag: Maybe): Maybe {
  if (tag === undefined || tag === CHI) return undefined;
  if (operation === 'exp' || operation === 'log') return scaledTag(tag);
  if (operation !== 'inverse' && operation !== 'power' && operation !== 'sqrt') return undefined;
  return isChoi(tag) ? OPERATOR : tag;
}

/** Of a real part, which is the same map or state only in a Hermitian basis. */
export function realPartTag(tag: Maybe): Maybe {
  return tag?.basis !== undefined || tag === WRAPPED ? tag : undefined;
}

/** Of a partial trace, or any other rearrangement of an operator's systems. */
export const rearrangedTag = (tag: Maybe): Maybe =>
  actsOnKets(tag) || isChoi(tag) ? OPERATOR : undefined;

export function sumTag(a: Maybe, b: Maybe): Maybe {
  if (a === undefined || b === undefined) return undefined;
  if (a === WRAPPED || b === WRAPPED) return WRAPPED;
  if (isChoi(a) && a.inputDimension === b.inputDimension) return a;
  const [x, y] = [scaledTag(a), scaledTag(b)];
  return x === y || y === MULTIPLE ? x : x === MULTIPLE ? y : undefined;
}

/** Of a product, whose factors meet in `inner` indices. */
export function productTag(a: Maybe, b: Maybe, inner: number, product: Dense): Maybe {
  if (a === undefined || b === undefined) return undefined;
  if (a === WRAPPED || b === WRAPPED) return WRAPPED;
  if (isNeutral(a)) return a === IDENTITY ? b : scaledTag(b);
  if (isNeutral(b)) return b === IDENTITY ? a : scaledTag(a);
  if (a.basis !== b.basis) return undefined;
  if (a.kind === 'superoperator') return b;
  if (b.kind === 'superoperator') return a;
  if (a === b && (a === KET || a.kind === 'coordinates')) {
    if (inner > 1 || product.rows === 1) return undefined;
    return a.basis ? SUPEROPERATOR[a.basis] : OPERATOR;
  }
  if (actsOnKets(a) && actsOnKets(b)) return a === b ? a : OPERATOR;
  return (actsOnKets(a) && b === KET) || (a === KET && actsOnKets(b)) ? KET : undefined;
}

/** Of a ⊗ b. Only the Pauli products of two systems are the same basis of the whole. */
export function kroneckerTag(a: Maybe, b: Maybe, product: Dense): Maybe {
  if (a === undefined || b === undefined) return undefined;
  if (isNeutral(a) && isNeutral(b)) return a === b ? a : MULTIPLE;
  const [x, y] = [isNeutral(a) ? b : a, isNeutral(b) ? a : b];
  if (x === y && x.basis === 'pp') {
    const isQubits = isPowerOfTwo(product.rows) && Number.isInteger(Math.sqrt(product.rows));
    return isQubits && (a === b || x.kind === 'superoperator') ? x : undefined;
  }
  if (a === KET && b === KET) return product.rows === 1 || product.cols === 1 ? KET : OPERATOR;
  if (x === UNITARY && y === UNITARY && a !== MULTIPLE && b !== MULTIPLE) return UNITARY;
  return rearrangedTag(x) && rearrangedTag(y);
}

function basisTag(kind: MatrixKind, m: Dense, basis: Basis | undefined): Tag {
  const isColumn = kind === 'coordinates';
  const dimensions = [m.rows, m.cols].map(Math.sqrt);
  if (!dimensions.every(Number.isInteger) || (isColumn && m.cols > 1))
    throw wrongShape(kind, isColumn ? 'a column of length d²' : 'sides such as 4, 9 or 16', m);
  const choices: Basis[] = dimensions.every(isPowerOfTwo) ? ['pp', 'gm', 'std'] : ['gm', 'std'];
  return (isColumn ? COORDINATES : SUPEROPERATOR)[
    checkChoice('basis', basis ?? choices[0], choices)
  ];
}

/** The tag that a user asks for, if a matrix of this shape can have it. */
export function statedTag(m: Dense, kind: MatrixKind, options: MatrixKindOptions): Tag {
  checkChoice('kind', kind, Object.keys(DESCRIPTIONS));
  const { rows, cols } = m;
  if (kind === 'superoperator' || kind === 'coordinates')
    return basisTag(kind, m, checkOptions('options', options, ['basis']).basis);
  if (kind === 'choi') {
    const { inputDimension: given } = checkOptions('options', options, ['inputDimension']);
    const input = given === undefined ? Math.sqrt(rows) : checkInteger('inputDimension', given, 1);
    if (rows === cols && Number.isInteger(input) && rows % input === 0) return choiTag(input);
    throw wrongShape(DESCRIPTIONS.choi, 'sides of inputDimension × the output dimension', m);
  }
  if (Object.keys(checkOptions('options', options, ['basis', 'inputDimension'])).length > 0)
    throw new GatescopeError('ERR_INVALID_ARGUMENT', `The kind ${kind} takes no options`);
  if (kind === 'ket' && cols > 1) throw wrongShape(DESCRIPTIONS.ket, 'a column', m);
  if (kind === 'chi' && (rows !== cols || !Number.isInteger(Math.sqrt(rows))))
    throw wrongShape(DESCRIPTIONS.chi, 'a d²×d² matrix', m);
  return { unitary: UNITARY, operator: OPERATOR, ket: KET, chi: CHI }[kind];
}

const DESCRIPTIONS: Readonly<Record<MatrixKind, string>> = {
  unitary: 'a unitary',
  superoperator: 'a superoperator',
  choi: 'a Choi matrix',
  chi: 'a χ matrix',
  ket: 'a ket',
  coordinates: "an operator's coordinates",
  operator: 'an operator on the Hilbert space',
};

/** The error for a matrix that is known to be something else than `expected`. */
export function wrongKind(
  name: string,
  expected: string,
  { kind, basis }: Tag,
  advice = "If it is meant as something else, say so with the matrix's method as(kind)",
): GatescopeError {
  const received = `${DESCRIPTIONS[kind!]}${basis ? ` in the ${basis} basis` : ''}`;
  return new GatescopeError(
    'ERR_INVALID_ARGUMENT',
    `Expected ${expected} for ${name} but received ${received}. ${advice}`,
  );
}

/** Refuses a matrix that has a kind, unless it is one of these. */
export function checkKind<M extends { readonly tag: Maybe }>(
  name: string,
  m: M,
  expected: string,
  kinds: readonly MatrixKind[],
): M {
  const { tag } = m;
  if (tag?.kind === undefined || kinds.includes(tag.kind)) return m;
  throw wrongKind(name, expected, tag);
}

const warned = new Set<string>();

/**
 * Warns once for each function that a matrix could mean something else. `doubt` gives the message
 * if there is reason to, and is not called once the function has warned.
 */
export function warnOfReading(caller: string, doubt: () => string | undefined): void {
  const message = warned.has(caller) ? undefined : doubt();
  if (message === undefined) return;
  warned.add(caller);
  process.emitWarning(`${caller} ${message}`, {
    type: 'GatescopeWarning',
    code: 'GATESCOPE_AMBIGUOUS_MATRIX',
  });
}
