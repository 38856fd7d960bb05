import type { Command } from 'commander';
import { Stored, readText } from '../core';
import { Matrix } from '../linalg';
import { compareGates } from '../reportables';
import { printJson, printLines, table } from './output';

async function readMatrix(file: string): Promise<Matrix> {
  const stored = Stored.parse(await readText(file), file);
  const rows = stored.list((row) => row.list((entry) => entry.number()));
  const isSuperoperator =
    rows.length >= 4 &&
    Number.isInteger(Math.sqrt(rows.length)) &&
    rows.every((row) => row.length === rows.length);
  return isSuperoperator
    ? Matrix.from(rows)
    : stored.fail('a d²×d² matrix (4×4 for a qubit) as a list of rows');
}

async function run(actual: string, target: string, flags: { json?: boolean }): Promise<void> {
  const metrics = compareGates(await readMatrix(actual), await readMatrix(target));
  if (flags.json) printJson(metrics);
  else
    printLines(
      table(Object.entries(metrics).map(([name, value]) => [name, value.toExponential(6)])),
    );
}

export function metricsCommand(program: Command): void {
  program
    .command('metrics')
    .summary('compare a gate with its target')
    .description(
      'Print the infidelities and distances between two gates. Each file holds a superoperator in the Pauli-product basis, as JSON: a list of rows.',
    )
    .argument('<gate.json>', 'the actual gate')
    .argument('<target.json>', 'what it should be')
    .option('--json', 'print one JSON document')
    .action(run);
}
