// What the columns of a table of counts mean, from their headings.
import { describe } from '../../core';
import { outcomeLabel } from '../outcomes';
import { unwrap } from './cells';
import { OLD_OUTCOMES, malformed } from './reading';

export interface OutcomeColumn {
  readonly index: number;
  readonly label: string;
  /** Whether it holds fractions of the total. */
  readonly frequency: boolean;
}

/** Columns by index. Either `outcomes` has entries (wide) or `outcome` is set (long). */
export interface Columns {
  readonly width: number;
  readonly circuit: number;
  readonly outcomes: readonly OutcomeColumn[];
  readonly outcome?: number;
  readonly count?: number;
  readonly total?: number;
  readonly time?: number;
  /** The one outcome without a column, which has what is left of the total. */
  readonly remainder?: string;
  /** Other columns, kept as auxiliary data. */
  readonly others: readonly { readonly index: number; readonly name: string }[];
  /** Whether bit strings are missing, so that a further column of numbers could be one. */
  readonly incomplete?: boolean;
  /** Whether the outcomes stand alone in their cells, where a spreadsheet sees numbers. */
  readonly bareLabels: boolean;
}

type Role = 'circuit' | 'outcome' | 'count' | 'total' | 'time';

/** Headings in lower case, with single spaces between words. */
const ROLES: readonly (readonly [Role, RegExp])[] = [
  ['circuit', /^(circuit|gate|(gate ?)?sequence|(gate|circuit) ?string)s?$/],
  ['outcome', /^(outcome( label)?|result|bit ?string)s?$/],
  ['count', /^(counts?|n|repetitions|reps)$/],
  ['total', /^((counts? ?)?total|total ?(counts?|shots)|(n ?|num )?shots)$/],
  ['time', /^(time|time ?stamp|date ?[/&]? ?time)( [([]?(s|sec|seconds|utc)[)\]]?)?$/],
];

export function roleOf(heading: string): Role | undefined {
  const words = heading.toLowerCase().split(/[\s_-]+/);
  return ROLES.find(([, pattern]) => pattern.test(words.join(' ')))?.[0];
}

/** An outcome as a cell gives it. A data frame writes the outcome 1 as `1.0`. */
export function cellOutcome(cell: string): string {
  const label = unwrap(cell)
    .replace(/[０-９]/g, (digit) => digit.normalize('NFKC'))
    .replace(/^(\d+)[.,]0$/, '$1');
  if (/^\d([.,]\d+)?E\+\d+$/i.test(label)) {
    throw malformed(`A spreadsheet has rounded the outcome ${describe(cell)}; export it as text`);
  }
  return OLD_OUTCOMES.has(label.toLowerCase()) ? label.toLowerCase() : label;
}

const LABEL_FIRST = /^(\S+?)(?:\s+|[_-]|(?<=\d|^plus|^minus))(counts?|freq(?:uency)?)$/i;
const LABEL_LAST = /^(counts?|freq(?:uency)?)(?:\s+|[_-]|(?=\d))(\S+)$/i;

/** The outcome of a heading that surely names one: `01 count`, `count_01`, `1 frequency`, `01`. */
export function headedOutcome(
  heading: string,
): { label: string; frequency: boolean; bare: boolean } | undefined {
  if (heading.length > 1000 || roleOf(heading) !== undefined) return undefined;
  const [, label, kind] = LABEL_FIRST.exec(heading) ?? [];
  const [, kindFirst, labelLast] = LABEL_LAST.exec(heading) ?? [];
  if ((label ?? labelLast) !== undefined) {
    const frequency = /^f/i.test(kind ?? kindFirst);
    return { label: cellOutcome(label ?? labelLast), frequency, bare: false };
  }
  const bare = cellOutcome(heading);
  const known = /^(\w+:)*\d+$/.test(bare) || OLD_OUTCOMES.has(bare);
  return known ? { label: bare, frequency: false, bare: true } : undefined;
}

function isBits(label: string): boolean {
  return /^[01]+$/.test(label);
}

/** The only bit string of their length, or the only old name, that the labels leave out. */
function missingOutcome(labels: readonly string[]): string | undefined {
  const [first] = labels;
  if (labels.length === 1 && OLD_OUTCOMES.has(first)) return first === 'plus' ? 'minus' : 'plus';
  const bits = labels.every((label) => label.length === first.length && isBits(label));
  if (!bits || labels.length !== 2 ** first.length - 1) return undefined;
  // All the bit strings together, four or more, XOR to zero.
  const missing = labels.reduce((x, label) => x ^ parseInt(label, 2), labels.length === 1 ? 1 : 0);
  return missing.toString(2).padStart(first.length, '0');
}

/** The meaning of each column. If none is headed as the circuit's, the first is. */
export function readColumns(headings: readonly string[]): Columns {
  const roles: Partial<Record<Role, number>> = {};
  headings.forEach((heading, index) => {
    const role = roleOf(heading);
    if (role === undefined) return;
    if (role in roles) throw malformed(`There are two columns for the ${role}`);
    roles[role] = index;
  });
  const circuit = (roles.circuit ??= 0);
  const taken = Object.values(roles);
  // An unnamed column before the circuit's is the index of a data frame.
  const rest = headings
    .map((name, index) => ({ name, index }))
    .filter(({ name, index }) => !taken.includes(index) && (name !== '' || index > circuit));
  const common = { ...roles, circuit, width: headings.length };
  if (roles.outcome !== undefined) {
    // With neither of these columns, each row is one shot.
    const count = roles.count ?? roles.total;
    if (count === undefined && rest.some(({ name }) => !/^(shot|index|run)$/i.test(name))) {
      throw malformed('There is a column of outcomes but none headed "count"');
    }
    return { ...common, count, total: undefined, outcomes: [], others: rest, bareLabels: true };
  }
  const headed = rest.map((column) => ({ ...column, outcome: headedOutcome(column.name) }));
  // Where no heading is surely an outcome, all are: `bright`, `dark`.
  const all = headed.every(({ outcome }) => outcome === undefined);
  const outcomes = headed.flatMap(({ name, index, outcome }) => {
    if (outcome === undefined && !(all && name !== '')) return [];
    const label = outcomeLabel(outcome?.label ?? unwrap(name));
    return [{ index, label, frequency: outcome?.frequency ?? false }];
  });
  const labels = outcomes.map(({ label }) => label);
  if (labels.length === 0 || roles.count !== undefined) {
    throw malformed('Head the columns of counts with their outcomes, or add an "outcome" column');
  }
  if (new Set(labels).size < labels.length) {
    const twice = labels.toSorted().find((label, i, sorted) => label === sorted[i + 1]);
    throw malformed(`There are two columns for the outcome ${describe(twice)}`);
  }
  const others = headed.filter(({ outcome, name }) => !outcome && (!all || name === ''));
  const unclear = others.find(({ name }) => /count|frequency/i.test(name));
  if (unclear !== undefined) {
    throw malformed(`The heading ${describe(unclear.name)} is not of the form "01 count"`);
  }
  if (roles.total === undefined && outcomes.some(({ frequency }) => frequency)) {
    throw malformed('Frequencies need a "count total" column to give counts');
  }
  const longest = labels.reduce((n, label) => Math.max(n, label.length), 0);
  return {
    ...common,
    outcomes,
    remainder: roles.total === undefined ? undefined : missingOutcome(labels),
    others,
    incomplete: roles.total === undefined && labels.length < 2 ** longest && labels.every(isBits),
    bareLabels: headed.some(({ outcome }) => outcome?.bare),
  };
}
