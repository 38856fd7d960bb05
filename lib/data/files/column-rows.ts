// Rows whose cells have a fixed meaning each: a column for each outcome, or a row for each count.
import { Circuit } from '../../circuits';
import { describe } from '../../core';
import { type Columns, cellOutcome } from './columns';
import { isTimeOfDay } from './dates';
import type { NumberReader } from './numbers';
import { type Reading, malformed } from './reading';

/** pyGSTi writes six significant digits, so a total can be off by this much. */
const ROUNDING = 1e-5;

function isUnrecorded(cell: string | undefined): boolean {
  return cell === undefined || cell === '' || cell === '--';
}

/** Takes off the rounding error of a product or a difference of decimal numbers. */
function tidy(value: number): number {
  return Number.isInteger(value) ? value : Number(value.toPrecision(14));
}

export class ColumnRows {
  /** The indices of the columns that are kept as auxiliary data. */
  readonly notes: ReadonlySet<number>;
  /** Whether rows hold one count each, and none says that its outcome was not recorded. */
  omitsZeros: boolean;
  /** The column of dates, and whether the times have needed it. */
  private readonly date: number | undefined;
  private isDated = false;
  private readonly codes: number[];
  private readonly remainder: number | undefined;
  /** The number of cells that every row has; 0 until the first row. */
  private width = 0;
  /** For a row for each count: the circuit before, and the outcomes each row has at this time. */
  private last: { text: string; circuit: Circuit } | undefined;
  private readonly runs = new Map<number, { row: number; time: number; codes: Set<number> }>();

  /**
   * @param legacy Whether rows may have columns that the header does not name, as old files do.
   * @param advice What to add to a message about a row that does not fit.
   */
  constructor(
    private readonly reading: Reading,
    private readonly numbers: NumberReader,
    readonly columns: Columns,
    private readonly legacy: boolean,
    private readonly advice = '',
  ) {
    const { outcomes, remainder } = columns;
    this.notes = new Set(columns.others.map(({ index }) => index));
    this.omitsZeros =
      columns.outcome !== undefined && columns.count !== undefined && columns.time === undefined;
    this.date = columns.others.find(({ name }) => /^(date|day)$/i.test(name))?.index;
    this.codes = outcomes.map(({ label }) => reading.outcome(label));
    this.remainder = remainder === undefined ? undefined : reading.outcome(remainder);
  }

  /** Adds a row of the file, and gives its row in the data unless it is dropped. */
  add(cells: readonly string[]): number | undefined {
    const { columns } = this;
    const text = cells[columns.circuit];
    if (!text) throw malformed('The row has no circuit; the empty circuit is written {}');
    if (text.length < 7 && /^(total|sum)s?$/i.test(text)) {
      throw malformed('A row of totals is not a circuit; remove it, or begin it with #');
    }
    if (cells.length === 2 && cells[1] === 'BAD') return this.reading.open(Circuit.parse(text));
    if (cells.length !== this.width) this.checkWidth(cells);
    const row = columns.outcome === undefined ? this.wide(text, cells) : this.long(text, cells);
    if (row === undefined) return undefined;
    if (columns.others.length > 0 || cells.length > columns.width) this.keepOthers(row, cells);
    return row;
  }

  private checkWidth(cells: readonly string[]): void {
    const { width, others } = this.columns;
    this.width ||= this.legacy ? Math.max(width, cells.length) : width;
    // Only notes may be left off the end of a row.
    const notes = others.length - cells.filter((_, index) => this.notes.has(index)).length;
    if (cells.length + (this.legacy ? 0 : notes) === this.width) return;
    const sizes = `${this.width - 1} values beside the circuit but found ${cells.length - 1}`;
    throw malformed(`Expected ${sizes}${this.advice}`);
  }

  /** Rows with a time each are one series, not repeats of their circuit. */
  private series(circuit: Circuit): number {
    const row = this.reading.data.locate(circuit, this.reading.options.collision);
    return row < 0 ? this.reading.open(circuit) : row;
  }

  private wide(text: string, cells: readonly string[]): number {
    const { columns, numbers, codes } = this;
    const { data } = this.reading;
    const circuit = Circuit.parse(text);
    const row = columns.time === undefined ? this.reading.open(circuit) : this.series(circuit);
    if (cells.includes('BAD') && columns.outcomes.some(({ index }) => cells[index] === 'BAD')) {
      return row;
    }
    const time = columns.time === undefined ? data.nextTime(row) : this.time(cells);
    const totalCell = columns.total === undefined ? '' : cells[columns.total];
    const total = isUnrecorded(totalCell) ? undefined : numbers.count(totalCell);
    let sum = 0;
    let recorded = 0;
    for (let i = 0; i < codes.length; i++) {
      const { index, frequency } = columns.outcomes[i];
      if (isUnrecorded(cells[index])) continue;
      const count = frequency
        ? this.fromFrequency(cells[index], total)
        : numbers.count(cells[index]);
      data.push(row, codes[i], time, count);
      sum += count;
      recorded++;
    }
    if (recorded < codes.length && columns.outcomes.some(({ index }) => !cells[index]) && sum > 0) {
      this.reading.warn('blank', 'Empty cells are taken as outcomes that were not recorded');
    }
    if (total === undefined) {
      if (this.remainder !== undefined && recorded > 0) throw malformed('The total is missing');
    } else if (this.remainder !== undefined && recorded === codes.length && sum <= total) {
      data.push(row, this.remainder, time, tidy(total - sum));
    } else if (recorded > 0 && Math.abs(sum - total) > (sum % 1 === 0 ? 0 : ROUNDING * total)) {
      throw malformed(`The counts come to ${tidy(sum)} but the total is ${total}${this.advice}`);
    }
    return row;
  }

  private fromFrequency(cell: string, total: number | undefined): number {
    if (total === undefined) throw malformed('The total is missing');
    const count = cell.endsWith('%')
      ? (this.numbers.count(cell.slice(0, -1).trim()) * total) / 100
      : this.numbers.count(cell) * total;
    return tidy(count);
  }

  private time(cells: readonly string[]): number {
    const cell = cells[this.columns.time!] ?? '';
    if (this.date === undefined || !isTimeOfDay(cell)) return this.numbers.time(cell);
    this.isDated = true;
    const day = (cells[this.date] ?? '').replace(/[ T]00:00(:00(\.0+)?)?$/, '');
    return this.numbers.time(`${day} ${cell}`);
  }

  /** A circuit counts as given again only when one of its outcomes is. */
  private long(text: string, cells: readonly string[]): number | undefined {
    const { columns, reading } = this;
    const { data } = reading;
    if (this.last?.text !== text) this.last = { text, circuit: Circuit.parse(text) };
    const { circuit } = this.last;
    const outcome = cells[columns.outcome!];
    if (!outcome) throw malformed('The row has no outcome');
    // Qiskit puts a space between registers.
    const label = reading.presentOutcome(cellOutcome(outcome).replace(/(?<=\d) (?=\d)/g, ''));
    if (label === '' && reading.options.rename !== undefined) return undefined;
    const code = reading.outcome(label);
    const cell = columns.count === undefined ? '1' : cells[columns.count];
    if (!cell) throw malformed('The row has no count');
    const single = columns.count === undefined || columns.time !== undefined;
    const known = data.locate(circuit, reading.options.collision);
    let run = this.runs.get(known);
    if (run === undefined || (!single && run.codes.has(code))) {
      const row = reading.open(circuit);
      run = { row, time: data.nextTime(row), codes: new Set() };
      this.runs.set(known < 0 ? row : known, run);
    }
    run.codes.add(code);
    const time = columns.time === undefined ? run.time : this.time(cells);
    if (cell === '--') this.omitsZeros = false;
    else data.push(run.row, code, time, this.numbers.count(cell));
    return run.row;
  }

  /** Cells that are not counts become auxiliary data. Old files fill them with zeros. */
  private keepOthers(row: number, cells: readonly string[]): void {
    const { others, width } = this.columns;
    for (let i = 0; i < others.length && others[i].index < cells.length; i++)
      this.keep(row, cells, others[i].index, others[i].name);
    for (let index = width; index < cells.length; index++) {
      if (cells[index] !== '0') this.keep(row, cells, index, '');
    }
  }

  private keep(row: number, cells: readonly string[], index: number, heading: string): void {
    const cell = cells[index];
    if (this.isDated && index === this.date) return;
    if (!cell || (cell === '0' && (heading === '' || this.legacy))) return;
    const { reading, columns } = this;
    const name = heading || `column ${index + 1}`;
    if (/^[\d.,]+$/.test(cell) && columns.outcome === undefined) {
      const advice = 'the heading of an outcome is such as "01 count"';
      if (columns.incomplete) throw malformed(`Is ${describe(name)} an outcome? If so, ${advice}`);
      reading.warn(`column ${index}`, `${describe(name)} is kept as auxiliary data; ${advice}`);
    }
    const value = /^-?(0|[1-9]\d{0,14})(\.\d+)?$/.test(cell) ? Number(cell) + 0 : cell;
    const aux = reading.data.aux.get(row);
    if (aux !== undefined && Object.hasOwn(aux, name) && aux[name] !== value) {
      const message = `${describe(name)} differs between rows of one circuit; the last is kept`;
      reading.warn(`values ${index}`, message);
    }
    reading.data.annotate(row, { [name]: value });
  }
}
