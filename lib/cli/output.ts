// Results go to standard output, and everything else to standard error.
import { existsSync } from 'node:fs';
import type { Command } from 'commander';
import { GatescopeError, printable, withFlags, writeFileAtomic } from '../core';

let runningFlags: readonly string[] = [];

/** Lets messages know the flags of whichever command of the program runs. */
export function followCommands(program: Command): void {
  program.hook('preAction', (_, { options }) => {
    runningFlags = options.flatMap(({ long }) => long ?? []);
  });
}

/** A message of the library, with its advice in the flags of the running command. */
export function forThisCommand(message: string): string {
  return withFlags(message, runningFlags);
}

/** A mistyped command may bring a Redis URL into any message. */
export function withoutPasswords(message: string): string {
  return message.replace(/(rediss?:\/*)(?!\/)[^]*@/gi, '$1***@');
}

export function say(kind: 'note' | 'warning' | 'error', message: string): void {
  process.stderr.write(`${kind}: ${printable(withoutPasswords(forThisCommand(message)))}\n`);
}

const MESSAGE_KEYS = ['warnings', 'notes', 'message', 'error', 'advice'];

function reword(key: string, value: unknown): unknown {
  if (!MESSAGE_KEYS.includes(key)) return value;
  const one = (item: unknown): unknown => (typeof item === 'string' ? forThisCommand(item) : item);
  return Array.isArray(value) ? value.map(one) : one(value);
}

export function printJson(document: unknown): void {
  process.stdout.write(`${JSON.stringify(document, reword, 2)}\n`);
}

/** A message must be whole on one line. To wrap one, pass it through {@link forThisCommand} first. */
export function printLines(lines: readonly string[]): void {
  process.stdout.write(`${lines.map(forThisCommand).map(printable).join('\n')}\n`);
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
