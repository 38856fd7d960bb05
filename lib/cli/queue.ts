// The flags that send a command's tasks to a queue.
import { type Command, InvalidArgumentError } from 'commander';
import { type Executor, GatescopeError } from '../core';
import { toNumber } from './flags';
import { say } from './output';

export const STOP_SIGNALS = ['SIGINT', 'SIGTERM'] as const;

export interface QueueFlags {
  readonly queue?: string;
  readonly queueTimeout?: number;
}

/** From a flag's seconds. */
export function toMilliseconds(text: string): number {
  const seconds = toNumber(text);
  if (seconds >= 1 && seconds <= 2e6) return Math.round(1000 * seconds);
  throw new InvalidArgumentError('Expected from 1 to 2000000 seconds.');
}

export function addQueueFlags(command: Command, tasks: string): Command {
  return command
    .optionsGroup('More than one machine:')
    .option('--queue <url>', `run ${tasks} on the workers of this Redis; see "gatescope worker"`)
    .option(
      '--queue-timeout <seconds>',
      'how long to wait for Redis or for a worker; by default 10',
      toMilliseconds,
    );
}

/** Runs `work` with the executor that the flags name. An interrupt first takes its tasks back. */
export async function withQueue<T>(
  { queue, queueTimeout }: QueueFlags,
  work: (options: { executor?: Executor; signal?: AbortSignal }) => Promise<T>,
): Promise<T> {
  if (queue === undefined && queueTimeout !== undefined)
    throw new GatescopeError('ERR_INVALID_ARGUMENT', '--queue-timeout needs --queue');
  if (queue === undefined) return work({});
  const { connectQueue } = await import('../jobs/index.js');
  const executor = await connectQueue(queue, {
    timeout: queueTimeout,
    onWarning: (message) => say('warning', message),
  });
  const stop = new AbortController();
  const { signal } = stop;
  const interrupt = (name: NodeJS.Signals): void => stop.abort(name);
  for (const name of STOP_SIGNALS) process.once(name, interrupt);
  try {
    await executor.waitForWorkers({ signal });
    return await work({ executor, signal });
  } finally {
    await executor.close();
    for (const name of STOP_SIGNALS) process.off(name, interrupt);
    // The command ends by the signal, as it does without a queue.
    if (signal.aborted) process.kill(process.pid, signal.reason as NodeJS.Signals);
  }
}
