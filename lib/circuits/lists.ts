// Files with one circuit on each line, such as fiducials and germs.
import {
  GatescopeError,
  checkList,
  checkOptions,
  checkString,
  readText,
  relocate,
  splitLines,
  writeFileAtomic,
} from '../core';
import { Circuit, type CircuitLike } from './circuit';

/** What a spreadsheet puts above a column of circuits. */
const HEADING = /^(circuit|sequence|germ|((prep|meas)[a-z]*[ _-]?)?fiducial)s?$/i;

/** A line without its comment, and without the quotes and empty cells that a spreadsheet adds. */
function content(line: string): string {
  const comment = line.indexOf('#');
  let end = comment < 0 ? line.length : comment;
  while (end > 0 && /[\s,;"]/.test(line[end - 1])) end--;
  return line.slice(0, end).replaceAll('"', '').trim().replace(/\s/g, ' ');
}

/** The circuits of a text, one to a line. Blank lines and `#` comments are skipped. */
export function parseCircuits(text: string, options: { readonly file?: string } = {}): Circuit[] {
  const { file } = checkOptions('options', options, ['file']);
  const circuits: Circuit[] = [];
  const entries = splitLines(checkString('text', text), file).map(content);
  // What stands above a heading and is not a circuit is a title.
  const heading = entries.findIndex((entry) => HEADING.test(entry));
  entries.forEach((entry, index) => {
    if (entry === '' || entry === 'sep=' || index === heading) return;
    try {
      circuits.push(Circuit.parse(entry));
    } catch (error) {
      if (index < heading && circuits.length === 0) return;
      throw relocate(error, { file, line: index + 1 });
    }
  });
  return circuits;
}

/** The circuits of a file, one to a line. A file without any is an error. */
export async function readCircuits(
  path: string,
  options: { readonly encoding?: string } = {},
): Promise<Circuit[]> {
  const text = await readText(path, checkOptions('options', options, ['encoding']));
  const circuits = parseCircuits(text, { file: path });
  if (circuits.length > 0) return circuits;
  throw new GatescopeError('ERR_PARSE', 'The file holds no circuits', { file: path });
}

/** The text that {@link parseCircuits} reads, one circuit to a line. */
export function formatCircuits(circuits: Iterable<CircuitLike>): string {
  return checkList('circuits', circuits)
    .map((circuit) => `${Circuit.from(circuit).toString()}\n`)
    .join('');
}

/** Writes the text of {@link formatCircuits} atomically. */
export async function writeCircuits(path: string, circuits: Iterable<CircuitLike>): Promise<void> {
  await writeFileAtomic(path, formatCircuits(circuits));
}
