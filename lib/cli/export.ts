import { join } from 'node:path';
import { type Command, InvalidArgumentError } from 'commander';
import { type Circuit, readCircuits } from '../circuits';
import { type DataSet, readDataSet } from '../data';
import type { ExportOptions } from '../exchange';
import { choice, toNumber, toNumbers } from './flags';
import { say } from './output';

type Flags = Omit<ExportOptions, 'target'> & { readonly target?: string; readonly out: string };

/** `Gxpi2=sx,Gypi2=r(pi/2,pi/2)`, added to the pairs of earlier flags. */
function toPairs(text: string, earlier = new Map<string, string>()): Map<string, string> {
  const pairs = new Map(earlier);
  for (const pair of text.split(/,(?=[^,=]*=)/)) {
    const [label, name, ...more] = pair.split('=').map((part) => part.trim());
    if (!label || !name || more.length > 0 || pairs.has(label))
      throw new InvalidArgumentError('Expected one name for each gate, as in Gxpi2=sx,Gcphase=cz.');
    pairs.set(label, name);
  }
  return pairs;
}

/** A data file, or else a plain list of circuits. */
async function readDesign(file: string): Promise<DataSet | Circuit[]> {
  return readCircuits(file).catch(() => readDataSet(file));
}

async function run(file: string, { out, target, ...options }: Flags): Promise<void> {
  const { exportCircuits } = await import('../exchange/index.js');
  const { circuits, warnings } = await exportCircuits(out, await readDesign(file), {
    ...options,
    target:
      target === undefined
        ? undefined
        : await (await import('../gst/index.js')).loadModel('target', target),
  });
  for (const warning of warnings) say('warning', warning);
  say(
    'note',
    `${circuits.length} circuits. Run them in the order of ${join(out, 'manifest.json')}.`,
  );
}

export function exportCommand(program: Command): void {
  program
    .command('export')
    .summary('write circuits as OpenQASM or JSON, for a device')
    .description(
      'Write a file for each circuit, and manifest.json, which lists them in the order in which to run them. The i-th line of a circuit is q[i], measured into c[i]. Give the results to "gatescope collect".',
    )
    .argument('<file>', 'a data file, such as "gatescope design" writes, or a list of circuits')
    .addOption(
      choice('--to <format>', 'OpenQASM 2 or 3, or JSON gate lists', [
        'qasm2',
        'qasm3',
        'json',
      ]).makeOptionMandatory(),
    )
    .requiredOption('--out <folder>', 'where to write the files')
    .option('--force', 'replace another export in that folder')
    .option('--target <name|file>', 'the ideal gates, if their names are not standard ones')
    .option('--qubits <list>', "the device's qubit for each line, such as 3,5", toNumbers)
    .option(
      '--native <pairs>',
      "the device's names for gates, such as Gxpi2=sx,Gcphase=cz",
      toPairs,
    )
    .option('--idle <duration>', 'write idles as delays this long, such as 100ns or 160dt')
    .option('--loops', 'write powers as loops, in OpenQASM 3 or JSON')
    .option('--seed <number>', 'decides the shuffled order; by default 0', toNumber)
    .option('--no-shuffle', "keep the file's order")
    .addHelpText(
      'after',
      '\nExample:\n  gatescope export design.txt --to qasm3 --idle 100ns --out circuits',
    )
    .action(run);
}
