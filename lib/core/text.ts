// Bytes to text and text to lines, for every reader: encodings and line ends are settled here.
import { isUtf8 } from 'node:buffer';
import { option } from './advice';
import { checkInstance, checkString } from './checks';
import { GatescopeError, invalidArgument, locate } from './errors';

/** The most characters in one line. */
export const MAX_LINE_LENGTH = 50_000_000;

export interface DecodeOptions {
  /** The name to use in messages. */
  readonly file?: string;
  /** A WHATWG label such as `windows-1251` or `shift_jis`. A byte-order mark overrides it. */
  readonly encoding?: string;
  /** Told when the encoding had to be assumed. */
  readonly onWarning?: (message: string) => void;
}

/** Signatures, in hexadecimal, of the files most often mistaken for text. */
const NOT_TEXT: readonly (readonly [RegExp, string])[] = [
  [/^800[2-5]/, 'a Python pickle, which Gatescope does not read; write it as text from Python'],
  [/^504b0304/, 'a ZIP archive or a spreadsheet workbook; unpack it, or save the sheet as CSV'],
  [/^d0cf11e0/, 'an old or encrypted Office document; save the sheet as .xlsx or CSV'],
  [/^25504446/, 'a PDF document, not text'],
  [/^(fffe0000|0000feff)/, 'UTF-32 text; save it as UTF-8'],
];

/** The encoding that the first bytes prove, if any. */
function markedEncoding(head: Buffer, file: string | undefined): string | undefined {
  const signature = head.toString('hex', 0, 4);
  for (const [pattern, kind] of NOT_TEXT) {
    if (pattern.test(signature)) throw new GatescopeError('ERR_PARSE', `This is ${kind}`, { file });
  }
  if (signature.startsWith('efbbbf')) return 'utf-8';
  if (signature.startsWith('fffe')) return 'utf-16le';
  if (signature.startsWith('feff')) return 'utf-16be';
  // Unmarked UTF-16: in mostly Latin text, every other byte is zero.
  const sample = head.subarray(0, 1024);
  if (!sample.includes(0)) return undefined;
  const zeros = [0, 0];
  sample.forEach((byte, i) => (zeros[i % 2] += byte === 0 ? 1 : 0));
  if (Math.max(...zeros) < sample.length / 4 || Math.min(...zeros) > sample.length / 16) {
    return undefined;
  }
  return zeros[1] > zeros[0] ? 'utf-16le' : 'utf-16be';
}

type Decoder = InstanceType<typeof TextDecoder>;

function decoderFor(encoding: string): Decoder {
  try {
    return new TextDecoder(encoding, { fatal: true });
  } catch {
    throw invalidArgument('encoding', 'an encoding such as utf-8 or windows-1252', encoding);
  }
}

/** How many bytes at the end may belong to a UTF-8 character that the next piece completes. */
function unfinishedBytes(bytes: Buffer): number {
  for (let back = 1; back <= Math.min(3, bytes.length); back++) {
    const byte = bytes[bytes.length - back];
    if (byte < 0x80) break;
    if (byte >= 0xc0) return back;
  }
  return 0;
}

/** Decodes a file piece by piece. Unmarked bytes are UTF-8 until they prove not to be. */
export class StreamDecoder {
  private decoder: Decoder | undefined;
  private held: Buffer | undefined;
  private started = false;

  constructor(private readonly options: DecodeOptions) {
    const { encoding } = options;
    if (encoding !== undefined) this.decoder = decoderFor(checkString('encoding', encoding));
  }

  decode(piece: Uint8Array, last: boolean): string {
    let bytes = Buffer.from(piece.buffer, piece.byteOffset, piece.byteLength);
    if (this.held !== undefined) bytes = Buffer.concat([this.held, bytes]);
    this.held = undefined;
    if (!this.started) {
      const marked = markedEncoding(bytes, this.options.file);
      if (marked !== undefined) this.decoder = decoderFor(marked);
      this.started = true;
    }
    const text = this.convert(bytes, last);
    if (text.includes('\0')) throw this.error('This is not a text file: it holds zero bytes');
    return text;
  }

  private convert(bytes: Buffer, last: boolean): string {
    if (this.decoder === undefined) {
      const end = bytes.length - (last ? 0 : unfinishedBytes(bytes));
      if (isUtf8(bytes.subarray(0, end))) {
        if (end < bytes.length) this.held = bytes.subarray(end);
        return bytes.toString('utf8', 0, end);
      }
      this.decoder = decoderFor('windows-1252');
      const message =
        'The text is not UTF-8 and was read as Windows-1252. ' +
        `If it is in another code page, name that with ${option('encoding')}.`;
      this.options.onWarning?.(locate(message, this.options));
    }
    try {
      // Always as a stream: otherwise some releases of Node read Windows-1252 as Latin-1.
      return this.decoder.decode(bytes, { stream: true }) + (last ? this.decoder.decode() : '');
    } catch {
      throw this.error(`The file is not valid ${this.decoder.encoding} text, or is cut short`);
    }
  }

  private error(message: string): GatescopeError {
    return new GatescopeError('ERR_PARSE', message, { file: this.options.file });
  }
}

/** The text of a file's bytes: UTF-8, UTF-16 or a code page, without its byte-order mark. */
export function decodeText(bytes: Uint8Array, options: DecodeOptions = {}): string {
  return new StreamDecoder(options).decode(checkInstance('bytes', bytes, Uint8Array), true);
}

/** What is invisible in an editor: zero-width characters, direction marks, DOS's end of file. */
// eslint-disable-next-line no-control-regex
const INVISIBLE = /[\ufeff\u200b\u200e\u200f\u2060\x1a]/g;

/** Cuts text that arrives in pieces into lines, at LF, CRLF or CR, without invisible characters. */
export class LineSplitter {
  private rest = '';
  private afterReturn = false;
  private count = 0;

  constructor(private readonly file?: string) {}

  /** The lines that this piece completes. The last piece completes the last line. */
  split(piece: string, last: boolean): string[] {
    const text = this.afterReturn && piece.startsWith('\n') ? piece.slice(1) : piece;
    if (piece !== '') this.afterReturn = piece.endsWith('\r');
    const lines = text.replace(INVISIBLE, '').split(text.includes('\r') ? /\r\n?|\n/ : '\n');
    lines[0] = this.rest + lines[0];
    if (this.rest.length + text.length > MAX_LINE_LENGTH) this.checkLengths(lines);
    this.rest = last ? '' : (lines.pop() ?? '');
    this.count += lines.length;
    return lines;
  }

  private checkLengths(lines: readonly string[]): void {
    const index = lines.findIndex((line) => line.length > MAX_LINE_LENGTH);
    if (index < 0) return;
    throw new GatescopeError('ERR_LIMIT', `A line may have ${MAX_LINE_LENGTH} characters at most`, {
      file: this.file,
      line: this.count + index + 1,
    });
  }
}

/** The lines of a whole text; line n is at index n - 1. */
export function splitLines(text: string, file?: string): string[] {
  return new LineSplitter(file).split(text, true);
}
