// Results go to standard output, and everything else to standard error.
import { existsSync } from 'node:fs';
import { GatescopeError, printable, writeFileAtomic } from '../core';

/** A mistyped command may bring a Redis URL into any message. */
export function withoutPasswords(message: string): string {
  return message.replace(/(rediss?:\/*)(?!\/)[^]*@/gi, '$1***@');
}

export function say(kind: 'note' | 'warning' | 'error', message: string): void {
  process.stderr.write(`${kind}: ${printable(withoutPasswords(message))}\n`);
}

export function printJson(document: unknown): void {
  process.stdout.write(`${JSON.stringify(document, null, 2)}\n`);
}

export function printLines(lines: readonly string[]): void {
  process.stdout.write(`${lines.map(printable).join('\n')}\n`);
}

/** Rows with their columns lined up: the first to the left, the others to the right. */
export function table(rows: readonly (readonly string[])[]): string[] {
  const widths = rows[0].map((_, column) =>
    rows.reduce((most, row) => Math.max(most, row[column].length), 0),
  );
  return rows.map((row) =>
    `  ${row.map((cell, column) => (column === 0 ? cell.padEnd(widths[0]) : cell.padStart(widths[column]))).join('   ')}`.trimEnd(),
  );
}

export interface Destination {
  readonly out?: string;
  readonly force?: boolean;
}

/** Writes a data file, or prints it. A file that exists may hold measurements, so it is kept unless forced. */
export async function deliver(text: string, { out, force }: Destination): Promise<void> {
  if (out === undefined) return void process.stdout.write(text);
  if (!force && existsSync(out))
    throw new GatescopeError(
      'ERR_FILE',
      'This file exists. Choose another name, or add --force to replace it.',
      { file: out },
    );
  await writeFileAtomic(out, text);
}
