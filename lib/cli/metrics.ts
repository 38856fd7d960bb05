import type { Command } from 'commander';
import { readGate } from '../channels';
import { Stored, printable, readText } from '../core';
import { Matrix } from '../linalg';
import { compareGates } from '../reportables';
import { printJson, printLines, say, table } from './output';

function otherReading(gate: Matrix): string | undefined {
  const isChannel = (m: Matrix): boolean => readGate('the gate', m).isChannel(1e-6);
  if (isChannel(gate)) return undefined;
  if (gate.isUnitary(1e-6)) return `a unitary on dimension ${gate.rows}`;
  if (isChannel(gate.as('choi'))) return 'a Choi matrix';
  return isChannel(gate.as('superoperator', { basis: 'std' })) ? 'in the std basis' : undefined;
}

async function readMatrix(file: string): Promise<Matrix> {
  const stored = Stored.parse(await readText(file), file);
  const rows = stored.list((row) => row.list((entry) => entry.number()));
  const isSuperoperator =
    rows.length >= 4 &&
    Number.isInteger(Math.sqrt(rows.length)) &&
    rows.every((row) => row.length === rows.length);
  if (!isSuperoperator) return stored.fail('a d²×d² matrix (4×4 for a qubit) as a list of rows');
  const gate = Matrix.from(rows).as('superoperator');
  const other = otherReading(gate);
  if (other)
    say(
      'warning',
      `${printable(file)} is read as a superoperator in the Pauli-product basis. It is no channel that way, but could be ${other}; if so, convert it first.`,
    );
  return gate;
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
