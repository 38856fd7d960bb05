import { join } from 'node:path';
import type { Command } from 'commander';
import { GatescopeError } from '../core';
import {
  type GstBatchEntry,
  type GstSummary,
  runGstBatch,
  summarizeGst,
  writeGstResult,
} from '../gst';
import { addReadFlags } from './flags';
import { type FitFlags, addFitFlags, makeFolder, toFitOptions } from './gst';
import { printJson, printLines, say, table, withoutPasswords } from './output';
import { withCounter } from './progress-bar';
import { addQueueFlags, withQueue } from './queue';

interface Flags extends FitFlags {
  readonly out?: string;
  readonly json?: boolean;
}

type Outcome = { readonly data: string } & (
  | (GstSummary & { readonly error?: undefined })
  | { readonly error: Pick<GatescopeError, 'code' | 'message'> }
);

function toOutcome(data: string, { result, error }: GstBatchEntry): Outcome {
  try {
    if (result) return { data, ...summarizeGst(result) };
  } catch (thrown) {
    if (!(thrown instanceof GatescopeError)) throw thrown;
    error = thrown;
  }
  return { data, error: { code: error!.code, message: error!.message } };
}

function toRow(outcome: Outcome): string[] {
  if (outcome.error) return [outcome.data, 'failed', '', '', ''];
  const { data, circuits, fit, gates } = outcome;
  const distances = Object.values(gates).map((gate) => gate.halfDiamondDistance);
  const worst = Math.max(...distances.map(({ value, corrected = value }) => corrected));
  const score = fit.verdict === 'untested' ? '' : fit.calibratedNSigma.toFixed(1);
  const largest = Number.isFinite(worst) ? worst.toExponential(2) : '';
  return [data, String(circuits), score, fit.converged ? 'yes' : 'no', largest];
}

async function run(paths: string[], flags: Flags): Promise<void> {
  // The output repeats each path.
  if (paths.some((path) => withoutPasswords(path) !== path))
    throw new GatescopeError(
      'ERR_INVALID_ARGUMENT',
      'Expected a file, but a Redis URL needs --queue before it',
    );
  const options = await toFitOptions(flags);
  if (flags.out !== undefined) await makeFolder(flags.out);
  const entries = await withQueue(flags, (job) =>
    withCounter('fits', (onProgress) => runGstBatch(paths, { ...options, ...job, onProgress })),
  );
  for (const [index, { result }] of entries.entries()) {
    if (result && flags.out !== undefined)
      await writeGstResult(join(flags.out, `result-${index}.json`), result);
  }
  const fits = entries.map((entry, index) => toOutcome(paths[index], entry));
  const heading = [
    'data',
    'circuits',
    'calibratedNSigma',
    'converged',
    'largest half diamond distance',
  ];
  const gauge = entries.find(({ result }) => result)?.result?.gauge;
  if (flags.json) printJson({ fits });
  else printLines([...table([heading, ...fits.map(toRow)]), ...(gauge ? [`Gauge: ${gauge}`] : [])]);
  for (const fit of fits) {
    if (fit.error) say('error', `${fit.data}: ${fit.error.message}`);
    else for (const warning of fit.warnings) say('warning', `${fit.data}: ${warning}`);
  }
  const errors = fits.flatMap(({ error }) => error ?? []);
  if (errors.length > 0)
    throw new GatescopeError(errors[0].code, `${errors.length} of the ${fits.length} fits failed`);
}

export function batchCommand(program: Command): void {
  const command = program
    .command('batch')
    .summary('fit many data sets with the same options')
    .description(
      'Run "gatescope gst" on each data set, side by side. One that fails does not stop the others.',
    )
    .argument('<data...>', 'files of counts, or pyGSTi experiment folders')
    .action(run);
  addQueueFlags(addFitFlags(command), 'the fits')
    .optionsGroup('Output:')
    .option('--json', 'print one JSON document')
    .option('--out <folder>', 'write result-0.json, result-1.json, ... there, in the order given');
  addReadFlags(command);
}
