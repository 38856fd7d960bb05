// Other programs, started without a shell.
import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { resolve } from 'node:path';
import { GatescopeError, describe } from '../core';

/** Resolves once the program has started. */
export async function start(
  command: string,
  args: readonly string[],
  stdio: 'inherit' | 'ignore',
): Promise<ChildProcess> {
  const child = spawn(command, args, { stdio, detached: stdio === 'ignore' });
  await once(child, 'spawn').catch((cause: Error) => {
    const message = `The file was written, but ${describe(command)} could not be started to open it: ${cause.message}`;
    throw new GatescopeError('ERR_FILE', message, { cause });
  });
  return child;
}

/** Opens a file in the desktop's program for it. */
export async function openFile(path: string): Promise<void> {
  const openers: Partial<Record<NodeJS.Platform, string>> = { darwin: 'open', win32: 'explorer' };
  (await start(openers[process.platform] ?? 'xdg-open', [resolve(path)], 'ignore')).unref();
}
