// A file of results as plain values.
import { decodeText, describe, readBytes, relocate, splitLines } from '../../core';
import { Dict, type Literal, LiteralParser, malformed } from '../../data';
import { isNpy, readNpy } from './arrays';

/** Above this many characters, the built-in parser is tried first: it needs far less memory. */
const LARGE = 4_000_000;

function parseLiterals(text: string, file: string): unknown[] {
  const parser = new LiteralParser(text);
  const values: unknown[] = [];
  let repeatedAt: number | undefined;
  const plain = (literal: Literal): unknown => {
    if (Array.isArray(literal)) return literal.map(plain);
    if (!(literal instanceof Dict)) return literal;
    const fields = new Map<string, unknown>();
    for (const { key, value, at } of literal.entries) {
      if (fields.has(key)) {
        repeatedAt = at;
        throw malformed(`The key ${describe(key)} is given twice`);
      }
      fields.set(key, plain(value));
    }
    return Object.fromEntries(fields);
  };
  try {
    for (let value; (value = parser.next()) !== undefined;) values.push(plain(value));
  } catch (error) {
    const line = splitLines(text.slice(0, repeatedAt ?? parser.at)).length;
    throw relocate(error, { file, line });
  }
  return values;
}

/** The content of a .npy file, of JSON, of JSON Lines, or of what Python prints. */
export async function readResults(file: string): Promise<unknown> {
  const bytes = await readBytes(file);
  const signature = Buffer.from(bytes.subarray(0, 2)).toString('hex');
  try {
    if (isNpy(bytes)) return readNpy(bytes);
    if (/^(504b|800[2-5])$/.test(signature))
      throw malformed('Pickles and .npz archives are not read. Save the results as JSON.');
  } catch (error) {
    throw relocate(error, { file });
  }
  const text = decodeText(bytes, { file });
  if (text.length > LARGE) {
    try {
      return JSON.parse(text);
    } catch {
      // The other parser reads more, and says where a fault is.
    }
  }
  const lines = splitLines(text, file);
  if (/\.[ct]sv$/i.test(file) && !/^\s*[[{]/.test(text)) {
    const message =
      'A table is not read as results. Save them as JSON. A table with a column "circuit" is a data file already.';
    throw relocate(malformed(message), { file });
  }
  let values = parseLiterals(lines.join('\n'), file);
  // What json.dumps gave is sometimes saved with json.dump.
  if (values.length === 1 && typeof values[0] === 'string') values = parseLiterals(values[0], file);
  return values.length === 1 ? values[0] : values;
}
