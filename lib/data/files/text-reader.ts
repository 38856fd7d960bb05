// Reads pyGSTi's text layouts, CSV and TSV, line by line.
import { Circuit } from '../../circuits';
import { GatescopeError, MAX_LINE_LENGTH, describe, relocate } from '../../core';
import type { DataSet } from '../dataset';
import { distinctOutcomes, qubitOutcomes } from '../outcomes';
import { MAX_TEXT, checkLimit } from '../table';
import { recordZeros } from '../transform';
import { type Delimiter, commentOf, isBlank, splitCells, togglesQuote } from './cells';
import { ColumnRows } from './column-rows';
import { readColumns, roleOf } from './columns';
import { type Layout, directiveOf } from './layout';
import { parseAux } from './literal';
import { restoreZeros } from './lost-zeros';
import { NumberReader } from './numbers';
import { type Reading, malformed } from './reading';

const OLD_DEFAULT = 'plus count, count total';
/** A title or a comment that was probably meant as the header. */
const HEADER_LIKE = /column.*count|\b(\d+|plus|minus)[\s_]?count\b|^(circuit|sequence)\b/i;
const BLOCK_KEY = /^(times|outcomes|repetitions|aux):/i;

/** A circuit alone on its line, and the `times:` and other lines that follow it. */
interface Block {
  readonly row: number;
  readonly line: number;
  times?: number[];
  outcomes?: number[];
  repetitions?: number[];
}

export class TextReader {
  private readonly delimiter: Delimiter;
  private readonly numbers: NumberReader;
  private readonly comments: string[] = [];
  private table: ColumnRows | undefined;
  private headings: string | undefined;
  /** Lines such as `## 0 = 0`. They define shots only in a file that turns out to have those. */
  private readonly definitions: { symbol: string; label: string }[] = [];
  private readonly symbols = new Map<string, number>();
  private block: Block | undefined;
  /** A record whose quoted cell goes on in the next line. */
  private unfinished: { text: string; line: number } | undefined;
  private readonly widths = new Set<number>();
  private commentLength = 0;
  private count = 0;

  constructor(
    private readonly reading: Reading,
    private readonly layout: Layout,
  ) {
    this.delimiter = layout.delimiter;
    this.numbers = new NumberReader(reading, layout.delimiter === ';' ? ',' : '.');
  }

  read(lines: readonly string[]): void {
    this.located(() => {
      for (let i = 0; i < lines.length; i++) {
        this.reading.line = ++this.count;
        this.line(lines[i]);
      }
    });
  }

  finish(): DataSet {
    const { reading } = this;
    return this.located(() => {
      if (this.unfinished !== undefined) {
        reading.line = this.unfinished.line;
        throw malformed('A quotation mark is never closed');
      }
      this.closeBlock();
      reading.line = 0;
      const unused = this.definitions.map(({ symbol, label }) => `${symbol} = ${label}`);
      reading.data.comment = this.comments.concat(unused).join('\n');
      const columns = this.table?.columns;
      let table = this.numbers.finish(reading.data.table());
      const exposed = columns?.bareLabels && !reading.declaresOutcomes;
      if (exposed || reading.options.outcomeWidth !== undefined)
        table = restoreZeros(table, columns?.outcome === undefined, reading);
      return reading.finish(this.table?.omitsZeros ? recordZeros(table) : table);
    });
  }

  private located<T>(work: () => T): T {
    try {
      return work();
    } catch (error) {
      throw relocate(error, { file: this.reading.file, line: this.reading.line || undefined });
    }
  }

  private line(line: string): void {
    const { delimiter, layout } = this;
    if (this.unfinished !== undefined) return this.continueRecord(line, this.unfinished);
    const hash = line.indexOf('#');
    const comment = hash < 0 ? undefined : commentOf(line);
    const index = this.count - 1;
    if (index === layout.start && layout.heading !== undefined)
      return this.heading(comment ?? line);
    if (comment !== undefined) return this.comment(comment);
    if (isBlank(line)) return;
    if (index < layout.start) return this.title(line);
    if (delimiter === ' ') {
      return hash < 0 ? this.record(line) : this.record(line.slice(0, hash), line.slice(hash + 1));
    }
    if (togglesQuote(line) && /(^|[\t,;|]) *"/.test(line)) {
      this.unfinished = { text: line, line: this.count };
    } else {
      this.record(line);
    }
  }

  private continueRecord(line: string, record: { text: string; line: number }): void {
    record.text += `\n${line}`;
    this.reading.line = record.line;
    if (record.text.length > MAX_LINE_LENGTH) throw malformed('A quotation mark is never closed');
    if (!togglesQuote(line)) return;
    this.unfinished = undefined;
    this.record(record.text);
  }

  /** Text that is kept for the data set's comment. */
  private counted(text: string): string {
    checkLimit('characters in its comment', (this.commentLength += text.length + 1), MAX_TEXT);
    return text;
  }

  private title(line: string): void {
    if (/^"?sep=/i.test(line)) return;
    this.comments.push(this.counted(line.trim()));
    if (/^\s*"?(G[a-z]|[{([])\S*[\s,;]+[\d.:]+\s*($|[,;]|\s\d)/.test(line)) {
      this.reading.warn('title', `${describe(line)} is taken as a title, not as data`);
    }
  }

  private heading(line: string): void {
    const text = line.replace(/^#+\s*/, '');
    if (/^columns\s*=/i.test(text)) return this.comment(`## ${text}`);
    // Between spaces, `0 count` is still one heading.
    const joined = this.delimiter === ' ' ? text.replace(/(\d) +(?=count)/gi, '$1_') : text;
    this.headings = line.trim().toLowerCase();
    this.useColumns(splitCells(joined, this.delimiter), false);
  }

  private useColumns(headings: readonly string[], declared: boolean, advice?: string): void {
    const columns = readColumns(headings);
    const legacy = declared && columns.total !== undefined;
    this.table = new ColumnRows(this.reading, this.numbers, columns, legacy, advice);
  }

  private comment(comment: string): void {
    const { key, value = '' } = directiveOf(comment) ?? {};
    const list = (): string[] => value.split(/[,;]|\t(?!\s*count)/i).flatMap((x) => x.trim() || []);
    if (key === 'columns') {
      const headings = list();
      if (roleOf(headings[0] ?? '') !== 'circuit') headings.unshift('circuit');
      this.useColumns(headings, true);
    } else if (key === 'outcomes') {
      this.reading.declare(distinctOutcomes('Outcomes', list()));
    } else if (key === 'stdoutcomequbits') {
      // A header may be repeated, and this one can stand for a million outcomes.
      if (!this.widths.has(Number(value))) this.reading.declare(qubitOutcomes(Number(value)));
      this.widths.add(Number(value));
    } else if (key?.length === 1) {
      this.definitions.push({ symbol: key, label: this.counted(value) });
    } else if (key === 'lookup') {
      this.reading.warn('lookup', 'The Lookup file is not read; circuits must be spelled out');
    } else if (this.reading.data.size === 0) {
      this.comments.push(this.counted(comment.replace(/^# ?/, '')));
    }
  }

  private record(text: string, note?: string): void {
    const { reading } = this;
    if (this.block !== undefined && this.blockLine(this.block, text, note)) return;
    if (this.headings !== undefined && text.trim().toLowerCase() === this.headings) return;
    const cells = splitCells(text, this.delimiter, this.table?.columns.width);
    let remark = note;
    if (this.delimiter !== ' ' && text.includes('#')) remark = this.takeRemark(cells);
    let row: number | undefined;
    if (cells.length === 1 && this.table?.columns.outcome === undefined) {
      row = reading.open(Circuit.parse(cells[0]));
      this.block = { row, line: reading.line };
    } else if (this.table !== undefined) {
      row = this.table.add(cells);
    } else if (cells[1] === 'BAD' || cells[1].includes(':')) {
      row = this.sparse(cells);
    } else if (this.symbols.size + this.definitions.length > 0) {
      row = this.shots(cells);
    } else {
      row = this.assumeOldLayout(cells);
    }
    if (row !== undefined && remark?.trim()) reading.data.annotate(row, parseAux(remark.trim()));
  }

  /** Cuts off the cells from a `#` on, unless it stands in a column of notes. */
  private takeRemark(cells: string[]): string | undefined {
    const notes = this.table?.notes;
    const first = cells.findIndex((cell, index) => cell.includes('#') && !notes?.has(index));
    if (first < 0 || !/(^|\s)#/.test(cells[first])) return undefined;
    // What a spreadsheet shows in place of a value is no remark.
    if (/^#(N\/A|[A-Z/0]+[!?]|#+)$/.test(cells[first])) return undefined;
    const [value, ...remark] = cells.splice(first).join(this.delimiter).split('#');
    if (value.trim() !== '') cells.push(value.trim());
    return remark.join('#');
  }

  private assumeOldLayout(cells: readonly string[]): number | undefined {
    if (this.reading.declaresOutcomes || this.reading.data.outcomes.length > 0) {
      throw malformed(
        `Expected cells such as 0:12, or a "## Columns" line, not ${describe(cells[1])}`,
      );
    }
    const header = this.comments.find((comment) => HEADER_LIKE.test(comment.slice(0, 500)));
    if (header !== undefined) {
      throw malformed(`Write the header ${describe(header)} as "## Columns = 0 count, 1 count"`);
    }
    const advice = `. With no header the columns are taken to be "${OLD_DEFAULT}"; if they are not, begin the file with a line such as "## Columns = 0 count, 1 count"`;
    this.useColumns(['circuit', ...OLD_DEFAULT.split(', ')], true, advice);
    const message = `There is no header, so the old default layout was assumed: "${OLD_DEFAULT}"`;
    this.reading.warn('header', message);
    return this.table!.add(cells);
  }

  /** `Gx  00:30  11:20` */
  private sparse([circuit, ...cells]: readonly string[]): number {
    const { data } = this.reading;
    const row = this.reading.open(Circuit.parse(circuit));
    const time = data.nextTime(row);
    const seen = new Set<string>();
    for (const cell of cells.length === 1 && cells[0] === 'BAD' ? [] : cells) {
      if (cell === '') continue;
      const colon = cell.lastIndexOf(':');
      if (colon < 0) throw malformed(`Expected a cell such as 0:12 but found ${describe(cell)}`);
      const label = cell.slice(0, colon);
      if (seen.has(label)) throw malformed(`The outcome ${describe(label)} is in the row twice`);
      seen.add(label);
      data.push(row, this.reading.outcome(label), time, this.numbers.count(cell.slice(colon + 1)));
    }
    return row;
  }

  /** `Gx 0110100`: shot i is at time i. */
  private shots([circuit, ...cells]: readonly string[]): number {
    const { data } = this.reading;
    const row = this.reading.open(Circuit.parse(circuit));
    for (const { symbol, label } of this.definitions.splice(0)) {
      const code = this.reading.outcome(label);
      if ((this.symbols.get(symbol) ?? code) !== code) {
        throw malformed(`The header gives the shot ${describe(symbol)} two meanings`);
      }
      this.symbols.set(symbol, code);
    }
    let time = data.nextTime(row);
    for (const symbol of cells.join('')) {
      const code = this.symbols.get(symbol);
      if (code === undefined) {
        throw malformed(`No line such as "## 0 = 0" says what the shot ${describe(symbol)} means`);
      }
      data.push(row, code, time++, 1);
    }
    return row;
  }

  /** Takes a line into the block, or ends the block if the line is not part of it. */
  private blockLine(block: Block, text: string, note: string | undefined): boolean {
    const line = text.trim();
    const key = BLOCK_KEY.exec(line)?.[1].toLowerCase();
    if (key === undefined) {
      this.closeBlock();
      return false;
    }
    const rest = line.slice(key.length + 1);
    if (key === 'aux') {
      const value = (note === undefined ? rest : `${text}#${note}`.replace(/^\s*aux:/i, '')).trim();
      if (value !== '') this.reading.data.annotate(block.row, parseAux(value));
      return true;
    }
    if (key in block) throw malformed(`The circuit has two "${key}:" lines`);
    const cells = splitCells(rest, this.delimiter).filter((cell) => cell !== '');
    if (key === 'times') block.times = cells.map((cell) => this.numbers.time(cell));
    else if (key === 'outcomes') block.outcomes = cells.map((cell) => this.reading.outcome(cell));
    else block.repetitions = cells.map((cell) => this.numbers.count(cell));
    return true;
  }

  private closeBlock(): void {
    if (this.block === undefined) return;
    const { row, line, times = [], outcomes = [], repetitions } = this.block;
    this.block = undefined;
    if (times.length !== outcomes.length || (repetitions ?? times).length !== times.length) {
      const counts = repetitions === undefined ? '' : ` and ${repetitions.length} repetitions`;
      const message = `The circuit has ${times.length} times for ${outcomes.length} outcomes${counts}`;
      throw new GatescopeError('ERR_PARSE', message, { file: this.reading.file, line });
    }
    outcomes.forEach((code, i) =>
      this.reading.data.push(row, code, times[i], repetitions?.[i] ?? 1),
    );
  }
}
