import type { Command } from 'commander';
import { GatescopeError } from '../core';
import { readDataSet } from '../data';
import type { DriftAnalysis, DriftSpectrum } from '../drift';
import { type ReadFlags, addReadFlags, toNumber, toReadOptions } from './flags';
import { printJson, printLines, say, table } from './output';
import { type ReportFlags, addReportFlags, checkReportPath, writeReport } from './report';

interface Flags extends ReadFlags, ReportFlags {
  readonly significance?: number;
  readonly report?: string;
  readonly json?: boolean;
}

const MAX_LISTED = 20;

function summarize({ detected, significance, circuits, average, warnings }: DriftAnalysis): object {
  return {
    detected,
    significance,
    average: average && {
      circuits: average.circuits,
      threshold: average.threshold,
      peaks: average.peaks,
    },
    circuits: circuits.map(({ circuit, times, threshold, peaks, excursion }) => ({
      circuit,
      times: times.length,
      threshold,
      peaks,
      excursion,
    })),
    warnings,
  };
}

function describeDrift({ detected, significance, circuits, average }: DriftAnalysis): string[] {
  const level = `at significance ${significance}, over all tests together`;
  if (!detected) return [`No drift detected in ${circuits.length} circuits, ${level}.`];
  const drifting = circuits
    .filter(({ peaks }) => peaks.length > 0)
    .sort((a, b) => b.peaks[0].power - a.peaks[0].power);
  const row = (
    name: string,
    { peaks: [peak], threshold }: DriftSpectrum,
    excursion = '',
  ): string[] => [
    name,
    peak.frequency.toPrecision(4),
    peak.power.toFixed(1),
    threshold.toFixed(1),
    excursion,
  ];
  return [
    `Drift detected, ${level}. ${drifting.length} of ${circuits.length} circuits show it singly.`,
    '',
    ...table([
      ['', 'strongest frequency', 'power', 'threshold', 'excursion'],
      ...(average && average.peaks.length > 0 ? [row('average', average)] : []),
      ...drifting
        .slice(0, MAX_LISTED)
        .map((drift) => row(drift.circuit.toString(), drift, drift.excursion.toFixed(3))),
    ]),
    ...(drifting.length > MAX_LISTED ? [`  and ${drifting.length - MAX_LISTED} more`] : []),
  ];
}

async function run(file: string, flags: Flags): Promise<void> {
  const { significance, report, title, brevity, precision, font, open } = flags;
  if (
    report === undefined &&
    [title, brevity, precision, font, open].some((flag) => flag !== undefined)
  )
    throw new GatescopeError('ERR_INVALID_ARGUMENT', 'The options of a report need --report');
  await checkReportPath(report);
  const data = await readDataSet(file, await toReadOptions(flags));
  const analysis = (await import('../drift/index.js')).analyzeDrift(data, { significance });
  if (flags.json) printJson(summarize(analysis));
  else printLines(describeDrift(analysis));
  for (const warning of analysis.warnings) say('warning', warning);
  if (report !== undefined)
    await writeReport(
      report,
      ({ driftReport }) => driftReport(analysis, { title, brevity, precision }),
      flags,
    );
}

export function driftCommand(program: Command): void {
  const command = program
    .command('drift')
    .summary('test time-stamped counts for drift')
    .description(
      'Look for outcome probabilities that change over time. Frequencies are in cycles for each unit of the time stamps.',
    )
    .argument('<data>', 'a file of time-stamped counts, or of one character for each shot')
    .option(
      '--significance <level>',
      'the most that stable data may raise an alarm; by default 0.05',
      toNumber,
    )
    .option('--json', 'print one JSON document')
    .option('--report <file>', 'write a report: .html, .pdf or .ipynb')
    .action(run);
  addReadFlags(addReportFlags(command));
}
