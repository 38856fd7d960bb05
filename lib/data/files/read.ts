// Reading a data set in any format.
import {
  GatescopeError,
  type JobOptions,
  LineSplitter,
  MAX_FILE_BYTES,
  StreamDecoder,
  checkOptions,
  invalidArgument,
  option,
  pause,
  readPieces,
  runJob,
} from '../../core';
import type { DataSet } from '../dataset';
import { readBinary } from './binary';
import { findLayout } from './layout';
import { readJson } from './qiskit';
import { READ_OPTIONS, type ReadDataSetOptions, Reading, checkReadOptions } from './reading';
import { TextReader } from './text-reader';
import { MAX_WORKBOOK_BYTES, isZip, workbookText } from './workbook';

/** How many lines are looked at to tell the layout. */
const SAMPLE_LINES = 1000;
/** How many lines are read between pauses. */
const SLICE_LINES = 200;
const JSON_START = /^\s*(\{\s*["']|\[\s*(\{\s*(["']|\}\s*[,\]])|[[(]\s*["']))/;

/** Takes a file in pieces, the first of which shows its format. */
class Intake {
  private readonly decoder: StreamDecoder;
  private readonly splitter: LineSplitter;
  /** The pieces of a binary file or a workbook. */
  private binary: Uint8Array[] | undefined;
  private isWorkbook = false;
  /** All the lines of a JSON file; of another, those read before the layout is known. */
  private held: string[] = [];
  private heldSize = 0;
  private json = false;
  private reader: TextReader | undefined;
  /** The lines of the last piece, of which the reader has had `linesRead`. */
  private unread: string[] = [];
  private linesRead = 0;
  private started = false;

  constructor(private readonly reading: Reading) {
    const { file, options, onWarning } = reading;
    this.decoder = new StreamDecoder({ file, encoding: options.encoding, onWarning });
    this.splitter = new LineSplitter(file);
  }

  bytes(piece: Uint8Array, last: boolean): void {
    const marked = piece[0] === 0x89 && piece[1] === 0x47;
    if (!this.started) {
      const { format } = this.reading.options;
      this.isWorkbook = format === 'xlsx' || (format === undefined && isZip(piece));
      if (marked || this.isWorkbook || format === 'binary') this.binary = [];
    }
    this.started = true;
    if (this.binary === undefined) return this.text(this.decoder.decode(piece, last), last);
    this.checkSize((this.heldSize += piece.length));
    this.binary.push(piece);
  }

  text(piece: string, last: boolean): void {
    const lines = this.splitter.split(piece, last);
    if (this.reader !== undefined) return this.offer(lines);
    this.checkSize((this.heldSize += piece.length));
    if (this.held.length === 0) this.held = lines;
    else for (const line of lines) this.held.push(line);
    if (this.json || (!last && this.held.length < SAMPLE_LINES && this.heldSize < 1e7)) return;
    if (this.held.length === 0) return;
    const { format, circuits } = this.reading.options;
    const sample = this.held.slice(0, SAMPLE_LINES);
    const head = sample.slice(0, 50).map((line) => line.slice(0, 200));
    this.json = format === undefined ? JSON_START.test(head.join('\n')) : format === 'json';
    if (this.json) return this.checkSize(this.heldSize);
    if (circuits !== undefined) throw this.circuitsUnused();
    this.reader = new TextReader(this.reading, findLayout(sample, format));
    this.offer(this.held);
    this.held = [];
  }

  /** Once all of a workbook has arrived, goes on with the text of its sheet. */
  async unpack(signal: AbortSignal | undefined): Promise<void> {
    if (!this.isWorkbook) return;
    const text = await workbookText(Buffer.concat(this.binary!), this.reading, signal);
    [this.binary, this.isWorkbook, this.heldSize] = [undefined, false, 0];
    this.text(text, true);
  }

  /** Reads some of the last piece's lines, and says whether more are left. */
  read(count = Infinity): boolean {
    const lines = this.unread.slice(this.linesRead, this.linesRead + count);
    this.linesRead += lines.length;
    if (lines.length > 0) this.reader?.read(lines);
    return this.linesRead < this.unread.length;
  }

  private offer(lines: string[]): void {
    this.read();
    [this.unread, this.linesRead] = [lines, 0];
  }

  finish(): DataSet {
    if (this.isWorkbook) {
      const message =
        'This is a ZIP archive or a workbook. Read a workbook with `readDataSet(path)`.';
      throw new GatescopeError('ERR_PARSE', message, { file: this.reading.file });
    }
    this.read();
    if (this.reader !== undefined) return this.reader.finish();
    if (this.binary === undefined) return readJson(this.held.join('\n'), this.reading);
    if (this.reading.options.circuits !== undefined) throw this.circuitsUnused();
    return readBinary(Buffer.concat(this.binary), this.reading);
  }

  /** Refuses a file of this size, if it has turned out to be one that is held whole. */
  checkSize(bytes: number): void {
    if (this.binary === undefined && !this.json) return;
    const limit = this.json
      ? MAX_FILE_BYTES
      : this.isWorkbook
        ? MAX_WORKBOOK_BYTES
        : 8 * MAX_FILE_BYTES;
    if (bytes <= limit) return;
    const message = `A file in this format may have ${limit / 1e6} MB at most`;
    throw new GatescopeError('ERR_LIMIT', message, { file: this.reading.file });
  }

  private circuitsUnused(): GatescopeError {
    const message = `This file is not JSON, and ${option('circuits')} is only for JSON counts`;
    return new GatescopeError('ERR_INVALID_ARGUMENT', message, { file: this.reading.file });
  }
}

/** A data set from the text or the bytes of a file. `file` is the name to use in messages. */
export function parseDataSet(
  content: string | Uint8Array,
  options: ReadDataSetOptions & { readonly file?: string } = {},
): DataSet {
  const { file, ...rest } = checkOptions('options', options, [...READ_OPTIONS, 'file']);
  const intake = new Intake(new Reading(file, checkReadOptions(rest)));
  if (content instanceof Uint8Array) intake.bytes(content, true);
  else if (typeof content === 'string' && rest.format !== 'binary') intake.text(content, true);
  else
    throw invalidArgument('content', rest.format === 'binary' ? 'bytes' : 'text or bytes', content);
  return intake.finish();
}

/** Reads a data file, gzipped or not. Text, CSV and TSV are streamed; an .xlsx workbook is held whole. */
export function readDataSet(
  path: string,
  options: ReadDataSetOptions & JobOptions<{ bytes: number }> = {},
): Promise<DataSet> {
  return runJob('readDataSet', options, async (options) => {
    checkOptions('options', options, [...READ_OPTIONS, 'signal', 'onProgress', 'threads']);
    const intake = new Intake(new Reading(path, checkReadOptions(options)));
    let bytes = 0;
    const take = async (piece: Uint8Array, last: boolean): Promise<void> => {
      await pause(options.signal);
      intake.bytes(piece, last);
      while (intake.read(SLICE_LINES)) await pause(options.signal);
    };
    for await (const piece of readPieces(path, (size) => intake.checkSize(size))) {
      await take(piece, false);
      bytes += piece.length;
      options.onProgress?.({ bytes });
    }
    await take(new Uint8Array(0), true);
    await intake.unpack(options.signal);
    while (intake.read(SLICE_LINES)) await pause(options.signal);
    await pause(options.signal);
    return intake.finish();
  });
}
