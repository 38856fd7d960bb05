import { Command, CommanderError } from 'commander';
import { type ErrorCode, GatescopeError, packageVersion } from '../core';
import { batchCommand } from './batch';
import { bellCommand } from './bell';
import { collectCommand } from './collect';
import { dataCommand } from './data';
import { designCommand } from './design';
import { driftCommand } from './drift';
import { exportCommand } from './export';
import { gstCommand } from './gst';
import { metricsCommand } from './metrics';
import { say, withoutPasswords } from './output';
import { reportCommand } from './report';
import { simulateCommand } from './simulate';
import { workerCommand } from './worker';

const BAD_INPUT: readonly ErrorCode[] = [
  'ERR_INVALID_ARGUMENT',
  'ERR_PARSE',
  'ERR_FILE',
  'ERR_LIMIT',
  'ERR_INSUFFICIENT_DATA',
];

export function createProgram(): Command {
  const program = new Command('gatescope')
    .description("Gate set tomography: from a quantum device's counts to what its gates really do.")
    .version(packageVersion())
    .configureOutput({ outputError: (text, write) => write(withoutPasswords(text)) })
    .exitOverride()
    .showHelpAfterError('(add --help for the options)');
  for (const define of [
    gstCommand,
    batchCommand,
    reportCommand,
    driftCommand,
    dataCommand,
    designCommand,
    exportCommand,
    collectCommand,
    simulateCommand,
    metricsCommand,
    bellCommand,
    workerCommand,
  ])
    define(program);
  return program;
}

/** Runs the command line and gives its exit status: 0 done, 2 bad input or usage, 1 anything else. */
export async function main(args: readonly string[]): Promise<number> {
  // A reader such as `head` may stop early.
  process.stdout.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE') say('error', `Could not write the output: ${error.message}`);
    process.exit(error.code === 'EPIPE' ? 0 : 1);
  });
  try {
    await createProgram().parseAsync(args, { from: 'user' });
    return 0;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
    const known = error instanceof GatescopeError;
    if (known) say('error', error.message);
    else console.error(error);
    return known && BAD_INPUT.includes(error.code) ? 2 : 1;
  }
}
