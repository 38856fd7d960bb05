import type { BatchProgress } from '../core';
import type { GstProgress } from '../gst';

const WIDTH = 24;
const CLEAR_LINE = '\r\x1b[K';

function caption({ phase, maxLength, iteration }: GstProgress): string {
  if (phase !== 'fit') return phase === 'bootstrap' ? 'bootstrap' : 'error bars';
  if (maxLength === undefined) return 'gauge';
  return `length ${maxLength}${iteration === undefined ? '' : `, iteration ${iteration + 1}`}`;
}

/** Runs a task with a progress bar on standard error, if that is a terminal. */
export async function withProgressBar<T>(
  task: (onProgress?: (progress: GstProgress) => void) => Promise<T>,
  stderr: Pick<NodeJS.WriteStream, 'isTTY' | 'columns' | 'write'> = process.stderr,
): Promise<T> {
  if (!stderr.isTTY) return task();
  try {
    return await task((progress) => {
      const bar = '#'.repeat(Math.round(progress.fraction * WIDTH)).padEnd(WIDTH, '-');
      const line = `[${bar}] ${String(Math.round(100 * progress.fraction)).padStart(3)}% ${caption(progress)}`;
      stderr.write(CLEAR_LINE + line.slice(0, (stderr.columns || 80) - 1));
    });
  } finally {
    stderr.write(CLEAR_LINE);
  }
}

/** Runs a batch with a count of its finished items on standard error, if that is a terminal. */
export function withCounter<T>(
  items: string,
  task: (onProgress: (progress: BatchProgress) => void) => Promise<T>,
): Promise<T> {
  const show = (text: string): unknown =>
    process.stderr.isTTY && process.stderr.write(CLEAR_LINE + text);
  return task(({ done, total }) => show(`${done} of ${total} ${items}`)).finally(() => show(''));
}
