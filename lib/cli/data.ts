import type { Command } from 'commander';
import { readDataSet } from '../data';
import { type ReadFlags, addReadFlags, toReadOptions } from './flags';
import { followCommands, printJson, printLines, say, table } from './output';

async function run(file: string, flags: ReadFlags & { json?: boolean }): Promise<void> {
  const data = await readDataSet(file, await toReadOptions(flags));
  for (const warning of data.warnings) say('warning', warning);
  const { size: circuits, shots, outcomes } = data;
  const totals = data.totals();
  if (flags.json) return printJson({ circuits, shots, outcomes, totals });
  const longest = data.circuits.reduce((most, { length }) => Math.max(most, length), 0);
  printLines([
    `${circuits} circuits of up to ${longest} layers, ${shots} shots`,
    `Gates: ${data.gateLabels().join(' ') || 'none'}`,
    '',
    ...table([
      ['outcome', 'count'],
      ...outcomes.map((outcome) => [outcome, String(totals[outcome])]),
    ]),
  ]);
}

export function dataCommand(program: Command): void {
  followCommands(program);
  const command = program
    .command('data')
    .summary('summarize a data file')
    .description(
      'Read a data file and say what is in it: a quick check that it is read as you mean it.',
    )
    .argument('<file>', "counts in pyGSTi's text format, CSV, TSV, JSON or .xlsx")
    .option('--json', 'print one JSON document')
    .action(run);
  addReadFlags(command);
}
