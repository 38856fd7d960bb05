// Cuts a text model into directives and blocks. Blank lines carry no meaning.
import { type SourceLocation, describe, splitLines } from '../../core';
import { type Complex, Matrix } from '../../linalg';
import { evaluate } from './expression';
import { located, parseError } from './stored';

/** A line such as `BASIS: pp 4` or `SPAMLABEL plus = rho0 E0`. */
export interface Directive {
  readonly name: string;
  readonly value: string;
  readonly where: SourceLocation;
}

/** Rows of numbers under a form such as `LiouvilleMx`, which is kept in lower case. */
export interface Table {
  readonly form: string;
  readonly rows: Complex[][];
  readonly where: SourceLocation;
}

/** `TP-GATE: Gx` has the type `GATE` and the variant `TP`. The oldest files give only a label. */
export interface Block {
  readonly type: string | undefined;
  readonly variant: string | undefined;
  readonly label: string;
  readonly tables: Table[];
  /** The effects of a POVM or the members of an instrument. */
  readonly children: Block[];
  readonly where: SourceLocation;
}

const DIRECTIVE = /^(BASIS|STATESPACE|GAUGEGROUP|IDENTITYVEC|SPAMLABEL)\b\s*:?\s*(.*)$/is;
const HEADER =
  /^(?:(TP|CPTP|STATIC|COMPOSED)-)?(PREP|POVM|EFFECT|GATE|INSTRUMENT|IGATE)\s*:\s*(\S.*)$/is;
const FORM = /^\d*((?:Liouville|Pauli)(?:Vec|Mx)|StateVec|DensityMx|UnitaryMx(?:Exp)?)$/i;
const PARENTS: Record<string, string | undefined> = { EFFECT: 'POVM', IGATE: 'INSTRUMENT' };

/** Entries are separated by blanks or semicolons, so a comma between digits is a decimal one. */
export function parseRow(text: string): Complex[] {
  const cells = text
    .replace(/\u2212/g, '-')
    .split(/[\s;]+/)
    .filter((cell) => cell !== '');
  return cells.map((cell) =>
    evaluate(cell.replace(/,$/, '').replace(/^([+-]?\d+),(?=\d+(e[+-]?\d+)?$)/i, '$1.')),
  );
}

export function toMatrix(rows: Complex[][]): Matrix {
  return Matrix.from(rows.map((row) => row.map((entry) => (entry.im === 0 ? entry.re : entry))));
}

function unclosed({ type, label, where }: Block): Error {
  return parseError(
    `The ${type} ${describe(label)} has no END line; the file may be cut short`,
    where,
  );
}

export function scanText(
  text: string,
  file: string | undefined,
): { directives: Directive[]; blocks: Block[] } {
  const lines = splitLines(text, file)
    .map((line, index) => ({ content: line.split('#', 1)[0].trim(), line: index + 1 }))
    .filter(({ content }) => content !== '');
  const directives: Directive[] = [];
  const blocks: Block[] = [];
  let group: Block | undefined;
  let block: Block | undefined;

  const open = (next: Block): void => {
    const parent = PARENTS[next.type ?? ''];
    if (group !== undefined && parent === undefined) throw unclosed(group);
    if (parent !== group?.type)
      throw parseError(`An ${next.type} belongs inside its ${parent}`, next.where);
    if (next.variant === 'CPTP') {
      const advice = "convert the model in pyGSTi with set_all_parameterizations('full TP')";
      throw parseError(`A CPTP-${next.type} is not read; ${advice}`, next.where);
    }
    (group?.children ?? blocks).push(next);
    const isGroup = next.type === 'POVM' || next.type === 'INSTRUMENT';
    if (isGroup) group = next;
    block = isGroup ? undefined : next;
  };

  for (const [index, { content, line }] of lines.entries()) {
    const where = { file, line };
    const [directive, header, form] = [DIRECTIVE, HEADER, FORM].map((pattern) =>
      pattern.exec(content),
    );
    const table = block?.tables.at(-1);
    if (directive !== null) {
      directives.push({ name: directive[1].toUpperCase(), value: directive[2], where });
      block = undefined;
    } else if (header !== null) {
      const [variant, type] = [header[1]?.toUpperCase(), header[2].toUpperCase()];
      open({ type, variant, label: header[3], tables: [], children: [], where });
    } else if (/^END\b/i.test(content)) {
      if (group === undefined) throw parseError('This END closes no POVM or instrument', where);
      group = block = undefined;
    } else if (form !== null) {
      if (block === undefined) throw parseError(`${form[1]} has no label above it`, where);
      block.tables.push({ form: form[1].toLowerCase(), rows: [], where });
    } else if (/^[a-z]\S*$/i.test(content) && FORM.test(lines[index + 1]?.content ?? '')) {
      open({
        type: undefined,
        variant: undefined,
        label: content,
        tables: [],
        children: [],
        where,
      });
    } else if (table !== undefined && !content.includes(':')) {
      const row = located(where, () => parseRow(content));
      const width = table.rows[0]?.length ?? row.length;
      if (row.length !== width)
        throw parseError(`This row has ${row.length} entries, but the first has ${width}`, where);
      table.rows.push(row);
    } else {
      const expected =
        block && !table
          ? 'a form such as LiouvilleVec or LiouvilleMx'
          : 'a line such as "GATE: Gx", or a comment after #,';
      throw parseError(`Expected ${expected} but found ${describe(content)}`, where);
    }
  }
  if (group !== undefined) throw unclosed(group);
  return { directives, blocks };
}
