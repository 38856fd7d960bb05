import type { Command } from 'commander';
import { formatDataSet } from '../data';
import type { CollectOptions } from '../exchange';
import { addDestinationFlags, choice } from './flags';
import { type Destination, deliver, say } from './output';

async function run(
  folder: string,
  files: string[],
  { out, force, ...options }: CollectOptions & Destination,
): Promise<void> {
  const { collectResults } = await import('../exchange/index.js');
  const data = await collectResults(folder, files, options);
  await deliver(formatDataSet(data), { out, force });
  for (const warning of data.warnings) say('warning', warning);
  const { length } = data.times;
  say(
    'note',
    `${data.size} circuits, ${data.shots} shots${length > 1 ? `, at ${length} times` : ''}.`,
  );
}

export function collectCommand(program: Command): void {
  const command = program
    .command('collect')
    .summary("join a device's results to exported circuits, as a data file")
    .description(
      'Turn the results of running the circuits of "gatescope export" into a data file. Results that do not name their circuits must be in the order of the manifest. Several files are several jobs: parts of one pass through the circuits, or further passes.',
    )
    .argument('<folder>', 'the folder that "gatescope export" wrote')
    .argument(
      '<results...>',
      "Qiskit's counts, Result or Sampler output, or Cirq's, as JSON or .npy",
    )
    .addOption(
      choice(
        '--bit-order <order>',
        'whether the first qubit is the right bit (qiskit) or the left (pygsti); by default as in Qiskit for strings and integers, and as in Cirq for rows of bits',
        ['qiskit', 'pygsti'],
      ),
    )
    .option('--partial', 'accept results that stop before the end of the manifest')
    .option('--times <list>', 'when each job ran, as numbers or ISO dates', (text) =>
      text.split(','),
    )
    .option('--no-check', "keep counts that look like another design's or another order's")
    .addHelpText('after', '\nExample:\n  gatescope collect circuits counts.json --out data.txt')
    .action(run);
  addDestinationFlags(command);
}
