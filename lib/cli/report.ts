import { stat } from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';
import type { Command } from 'commander';
import { GatescopeError } from '../core';
import { GAUGE_NAMES, type GstResult, readGstResult } from '../gst';
import type { Report, StandardReportOptions, WriteReportOptions } from '../report';
import { choice, toNumber } from './flags';
import { printJson, say } from './output';

export interface ReportFlags
  extends Pick<StandardReportOptions, 'title' | 'brevity' | 'precision'>, WriteReportOptions {}

interface Flags
  extends
    ReportFlags,
    Pick<
      StandardReportOptions,
      | 'confidence'
      | 'errorGenerator'
      | 'allErrorBars'
      | 'nonMarkovianThreshold'
      | 'idleTomography'
      | 'threads'
    > {
  readonly out: string;
  readonly noise?: boolean;
  readonly gauges?: (typeof GAUGE_NAMES)[number][];
  readonly json?: boolean;
}

const RESULT_FILE = 'result.json';

/** Refuses a path that no report can be written to. Call it before the work that it would waste. */
export async function checkReportPath(path: string | undefined): Promise<void> {
  if (path !== undefined) await (await import('../report/index.js')).checkDestination(path);
}

/** Loads the reporting code, and writes the report that `make` builds with it. */
export async function writeReport(
  path: string,
  make: (library: typeof import('../report')) => Promise<Report>,
  { font, open }: WriteReportOptions = {},
): Promise<void> {
  const report = await make(await import('../report/index.js'));
  await report.write(path, { font, open });
  say('note', `Wrote ${path}`);
}

export function addReportFlags(command: Command): Command {
  return command
    .option('--title <text>', "the report's title")
    .option('--brevity <level>', 'from 0, everything, to 4, only the summary', toNumber)
    .option(
      '--precision <digits>',
      'significant digits; by default as the error bars allow',
      toNumber,
    )
    .option('--font <file>', 'for a PDF, a .ttf or .otf font in place of DejaVu Sans')
    .option('--open', 'open the report when it is written');
}

/** Each result under the name of its folder or file, or under its path if names collide. */
async function readResults(paths: readonly string[]): Promise<Map<string, GstResult>> {
  const names = paths.map((path) =>
    basename(basename(path) === RESULT_FILE ? dirname(resolve(path)) : resolve(path), '.json'),
  );
  const results = new Map<string, GstResult>();
  for (const [i, path] of paths.entries()) {
    const isFolder = (await stat(path).catch(() => undefined))?.isDirectory();
    const name = new Set(names).size === names.length ? names[i] : path;
    results.set(name, await readGstResult(isFolder ? join(path, RESULT_FILE) : path));
  }
  return results;
}

async function run(paths: string[], flags: Flags): Promise<void> {
  const { out, noise, title, brevity, precision, confidence, errorGenerator, threads } = flags;
  const { allErrorBars, nonMarkovianThreshold, idleTomography } = flags;
  const standardOnly = { allErrorBars, nonMarkovianThreshold, idleTomography };
  if (noise && (flags.gauges || Object.values(standardOnly).some((flag) => flag !== undefined)))
    throw new GatescopeError(
      'ERR_INVALID_ARGUMENT',
      '--noise takes none of --gauges, --all-error-bars, --non-markovian-threshold and --idle-tomography',
    );
  await checkReportPath(out);
  const results = await readResults(paths);
  const options = { title, brevity, precision, confidence, errorGenerator, threads };
  const gauges = flags.gauges && new Map(flags.gauges.map((name) => [name, name]));
  await writeReport(
    out,
    ({ noiseReport, standardReport }) =>
      noise
        ? noiseReport(results, options)
        : standardReport(results, { ...options, ...standardOnly, gauges }),
    flags,
  );
  for (const [name, { warnings }] of results)
    for (const warning of warnings) say('warning', `${name}: ${warning}`);
  if (flags.json) printJson({ report: out, results: [...results.keys()] });
}

export function reportCommand(program: Command): void {
  const command = program
    .command('report')
    .summary('make an HTML, PDF or notebook report of saved results')
    .description('Make a report of one result, or of several side by side.')
    .argument(
      '<results...>',
      'folders that `gatescope gst --out` wrote, or their result.json files',
    )
    .addHelpText(
      'after',
      '\nExamples:\n  gatescope report results\n  gatescope report monday tuesday --out week.pdf --confidence 95',
    )
    .option('--out <file>', 'a name that ends in .html, .pdf or .ipynb', 'report.html')
    .option('--noise', 'report error rates by gate and qubit instead')
    .option(
      '--confidence <percent>',
      'for the error bars; adds them if a result has none',
      toNumber,
    )
    .addOption(
      choice('--gauges <names...>', 'gauges to switch to, besides that of the fit', GAUGE_NAMES),
    )
    .addOption(
      choice('--error-generator <type>', 'after the gate (the default), before it or during it', [
        'logGTi',
        'logTiG',
        'logDiff',
      ]),
    )
    .option('--all-error-bars', 'for two qubits, give the slow metrics error bars too')
    .option(
      '--non-markovian-threshold <nSigma>',
      'widen the error bars of a fit worse than this',
      toNumber,
    )
    .option('--idle-tomography', "add the idle's rates from the circuits that repeat it")
    .option('--threads <count>', 'by default all cores', toNumber)
    .option('--json', 'print one JSON document')
    .action(run);
  addReportFlags(command);
}
