// pyGSTi's text models: with typed blocks (`GATE: Gx`), or with bare labels and SPAMLABEL lines.
import { defaultBasis, operatorToVector } from '../../channels';
import { canonicalLayer } from '../../circuits';
import { describe } from '../../core';
import { OLD_OUTCOMES } from '../../data';
import { Matrix } from '../../linalg';
import { checkOperationCount, checkReal, dimensionOf } from '../definition';
import { addOnce } from '../json';
import { DEFAULT_POVM } from '../labels';
import type { Model } from '../model';
import type { Outcomes } from '../parts';
import { conjugation } from '../register';
import { basisConverter, located, parseError, storedModel } from './stored';
import {
  type Block,
  type Directive,
  type Table,
  parseRow,
  scanText,
  toMatrix,
} from './text-syntax';

/** The Hilbert dimension, and the way from the file's basis to the default one. */
interface Space {
  readonly d: number;
  readonly convert: (stored: Matrix) => Matrix;
}

const isLiouville = ({ form }: Table): boolean => /^(liouville|pauli)/.test(form);
const isVector = ({ form }: Table): boolean => /vec$|^density/.test(form);

function tableMatrix({ form, rows }: Table): Matrix {
  if (rows.length === 0) throw parseError('No numbers follow this line');
  const matrix = toMatrix(rows);
  return form.endsWith('vec') && matrix.rows === 1 ? matrix.transpose() : matrix;
}

function tableValue(table: Table, { d, convert }: Space): Matrix {
  const matrix = tableMatrix(table);
  const rows = isLiouville(table) ? d * d : d;
  const cols = table.form.endsWith('vec') ? 1 : rows;
  if (matrix.rows !== rows || matrix.cols !== cols) {
    const expected = cols === 1 ? `one row of ${rows}` : `${rows} rows of ${rows}`;
    throw parseError(
      `Expected ${expected} numbers but found ${table.rows.length} of ${table.rows[0].length}`,
    );
  }
  if (isLiouville(table)) return convert(matrix);
  if (isVector(table))
    return operatorToVector(cols === 1 ? matrix.mul(matrix.adjoint()) : matrix, defaultBasis(d));
  const unitary = table.form === 'unitarymx' ? matrix : matrix.scale({ re: 0, im: -1 }).exp();
  // The tolerance admits entries typed with four digits.
  if (!unitary.isUnitary(1e-3)) throw parseError('The gate that this matrix gives is not unitary');
  return conjugation(unitary);
}

function blockValue(block: Block, vector: boolean, space: Space): Matrix {
  const { label, tables, where } = block;
  if (tables.length === 0) throw parseError(`${describe(label)} has no numbers`, where);
  if (tables.length > 1 && (vector || block.variant !== 'COMPOSED'))
    throw parseError(
      `${describe(label)} already has its numbers; is a label missing?`,
      tables[1].where,
    );
  const size = space.d ** 2;
  const factors = tables.map((table) =>
    located(table.where, () => {
      if (isVector(table) !== vector)
        throw parseError(`${describe(label)} needs a ${vector ? 'vector' : 'gate matrix'}`);
      return checkReal(describe(label), tableValue(table, space), size, vector ? 1 : size);
    }),
  );
  return factors.reduce((earlier, next) => next.mul(earlier));
}

function only(directives: Directive[], name: string): Directive | undefined {
  const [first, ...more] = directives.filter((directive) => directive.name === name);
  const other = more.find(({ value }) => value !== first.value);
  if (other !== undefined) throw parseError(`This ${name} contradicts an earlier one`, other.where);
  return first;
}

/** Files give the Hilbert dimension or its square, depending on their age. */
function checkSize(size: number, d: number, { name, where }: Directive): void {
  if (size !== d && size !== d * d)
    throw parseError(`The ${name} has size ${size}, but the vectors have length ${d * d}`, where);
}

function readSpace(blocks: Block[], basis: Directive | undefined): Space {
  const tables = blocks
    .flatMap((block) => [block, ...block.children])
    .flatMap((block) => block.tables);
  const first = tables.at(0);
  if (first === undefined)
    throw parseError('There is no model here: no preparation, measurement or gate');
  const d = located(first.where, () => {
    const { rows, cols } = tableMatrix(first);
    return dimensionOf(Math.max(rows, cols) ** (isLiouville(first) ? 1 : 2));
  });
  checkOperationCount(tables.filter((table) => !isVector(table)).length, d);
  if (basis === undefined) return { d, convert: (stored) => stored };
  const [name, ...size] = basis.value.split(/\s+/);
  if (size.length > 0) checkSize(Number(size.join(' ')), d, basis);
  return { d, convert: located(basis.where, () => basisConverter(name.toLowerCase(), d)) };
}

/** The labels of `Q0(4)*Q1(4)`. */
function readLines(directive: Directive, d: number): string[] {
  const text = directive.value.replace(/\s/g, '');
  const factors = [...text.matchAll(/(\w+|\*)\((\d+)\)(?:\*(?=.)|$)/gy)];
  if (text === '' || factors.map(([whole]) => whole).join('') !== text) {
    const expected = 'a tensor product such as Q0(4)*Q1(4); direct sums are not read';
    throw parseError(`The STATESPACE ${describe(text)} is not ${expected}`, directive.where);
  }
  checkSize(
    factors.reduce((size, factor) => size * Number(factor[2]), 1),
    d,
    directive,
  );
  if (factors.some((factor) => factor[2] !== factors[0][2]))
    throw parseError('The factors of the STATESPACE must have equal dimensions', directive.where);
  return factors.map((factor) => factor[1]);
}

/** The POVM that the oldest files spell as `SPAMLABEL plus = rho0 E0` and `… = rho0 remainder`. */
function oldPovm(
  directives: Directive[],
  preps: ReadonlyMap<string, Matrix>,
  vectors: Outcomes,
  space: Space,
): Outcomes {
  const { d, convert } = space;
  const given = only(directives, 'IDENTITYVEC');
  // Old releases of pyGSTi write None where the model has no such vector.
  const identity =
    given && !/^none$/i.test(given.value)
      ? located(given.where, () =>
          tableValue(
            { form: 'paulivec', rows: [parseRow(given.value)], where: given.where },
            { d, convert },
          ),
        )
      : operatorToVector(Matrix.identity(d), defaultBasis(d));
  const remainder = [...vectors.values()].reduce((rest, effect) => rest.sub(effect), identity);

  const effects = new Map<string, Matrix>();
  const used = new Set<string>();
  for (const { value, where } of directives.filter(({ name }) => name === 'SPAMLABEL')) {
    located(where, () => {
      const [, outcome, prep, name] = /^([^\s=]+)\s*=\s*(?:(\S+)\s+)?(\S+)$/.exec(value) ?? [];
      if (outcome === undefined)
        throw parseError('Expected a line such as "SPAMLABEL plus = rho0 E0"');
      if (prep !== undefined && prep !== 'remainder' && !preps.has(prep))
        throw parseError(`There is no preparation ${describe(prep)}`);
      const effect = name === 'remainder' ? remainder : vectors.get(name);
      if (effect === undefined) throw parseError(`There is no effect ${describe(name)}`);
      if (used.has(name))
        throw parseError(`${describe(name)} has two outcomes, which one POVM cannot hold`);
      used.add(name);
      addOnce(effects, OLD_OUTCOMES.get(outcome) ?? outcome, effect);
    });
  }
  const unused = [...vectors.keys()].find((name) => !used.has(name));
  if (unused !== undefined)
    throw parseError(`No SPAMLABEL line names the outcome of the effect ${describe(unused)}`);
  if (!used.has('remainder') && remainder.norm('max') > 0.5)
    throw parseError(
      'The outcomes do not add up to the identity; is the SPAMLABEL of the remainder missing?',
    );
  return new Map([...effects].sort(([a], [b]) => (a < b ? -1 : 1)));
}

/** Bare labels tell their type by their first letters. */
function typeOf({ type, label, where }: Block): string {
  if (type !== undefined) return type;
  if (/^(rho|E|G)/.test(label)) return { r: 'PREP', E: 'EFFECT' }[label[0]] ?? 'GATE';
  throw parseError(`The label ${describe(label)} must begin with rho, E or G`, where);
}

export function parseModelText(text: string, file: string | undefined): Model {
  const { directives, blocks } = scanText(text, file);
  const [basis, stateSpace] = ['BASIS', 'STATESPACE'].map((name) => only(directives, name));
  const space = readSpace(blocks, basis);
  const preps = new Map<string, Matrix>();
  const oldEffects = new Map<string, Matrix>();
  const gates = new Map<string, Matrix>();
  const povms = new Map<string, Outcomes>();
  const instruments = new Map<string, Outcomes>();

  const outcomes = ({ children }: Block, vector: boolean): Outcomes => {
    const all = new Map<string, Matrix>();
    for (const child of children)
      located(child.where, () => addOnce(all, child.label, blockValue(child, vector, space)));
    return all;
  };
  for (const block of blocks) {
    const { label } = block;
    const type = typeOf(block);
    located(block.where, () => {
      if (type === 'POVM') addOnce(povms, label, outcomes(block, true));
      else if (type === 'INSTRUMENT')
        addOnce(instruments, canonicalLayer(label), outcomes(block, false));
      else if (type === 'GATE')
        addOnce(gates, canonicalLayer(label), blockValue(block, false, space));
      else addOnce(type === 'PREP' ? preps : oldEffects, label, blockValue(block, true, space));
    });
  }
  if (oldEffects.size > 0 || directives.some(({ name }) => name === 'SPAMLABEL'))
    addOnce(povms, DEFAULT_POVM, oldPovm(directives, preps, oldEffects, space));
  else if (basis === undefined && stateSpace === undefined)
    throw parseError(
      'There is no BASIS line, so the file may be cut short; if it is whole, add one such as "BASIS: pp"',
    );

  const statics = blocks.filter((block) => block.variant === 'STATIC' && typeOf(block) === 'GATE');
  const tp = blocks.every((block) => block.variant === 'TP' || statics.includes(block));
  return storedModel(
    { preps, povms, gates, instruments },
    stateSpace && readLines(stateSpace, space.d),
    tp,
    statics.map(({ label }) => canonicalLayer(label)),
  );
}
