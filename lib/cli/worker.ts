import type { Command } from 'commander';
import { toNumber } from './flags';
import { say } from './output';
import { STOP_SIGNALS, toMilliseconds } from './queue';

interface Flags {
  readonly redis: string;
  readonly threads?: number;
  readonly timeout?: number;
  readonly stallTimeout?: number;
}

async function run({ redis, ...options }: Flags): Promise<void> {
  const { startWorker } = await import('../jobs/index.js');
  const onWarning = (message: string): void => say('warning', message);
  const worker = await startWorker(redis, { ...options, onWarning });
  await new Promise((resolve) => {
    let force = false;
    const stop = (): void => {
      say(
        'note',
        force
          ? 'Handing the tasks back.'
          : 'Finishing the tasks in hand; a second signal hands them back.',
      );
      resolve(worker.close({ force }));
      force = true;
    };
    for (const name of STOP_SIGNALS) process.on(name, stop);
    say('note', `Waiting for tasks with ${worker.threads} thread(s), as build ${worker.build}.`);
  });
  say('note', `Stopped after ${worker.completed} task(s).`);
}

export function workerCommand(program: Command): void {
  program
    .command('worker')
    .summary('run the tasks that other commands put in a queue')
    .description(
      'Run bootstraps, fits and surveys for commands that were given --queue, until interrupted. It needs the packages bullmq and ioredis.',
    )
    .requiredOption(
      '--redis <url>',
      'such as redis://host:6379, with any password in it or in GATESCOPE_REDIS_PASSWORD',
    )
    .option('--threads <count>', 'how many tasks to run at once; by default one a core', toNumber)
    .option(
      '--timeout <seconds>',
      'how long Redis may be silent before the connection is given up; by default 10',
      toMilliseconds,
    )
    .option(
      '--stall-timeout <seconds>',
      'how long this worker may be silent before its tasks go to others; by default 30',
      toMilliseconds,
    )
    .action(run);
}
