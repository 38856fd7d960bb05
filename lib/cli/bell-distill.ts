import { type Command, Option } from 'commander';
import type { Distillation, DistillationOptions, DistillationStop } from '../bell';
import { choice, toNumber, toNumbers } from './flags';
import { printJson, printLines, table } from './output';

interface Flags extends DistillationOptions {
  readonly coords: number[];
  readonly threads?: number;
  readonly json?: boolean;
}

const PROTOCOLS = ['fimax', 'bbpssw', 'dejmps', 'adgj', 'p1', 'p2', 'p1p2', 'gfimax', 'ximax'];

const FAILURES: Record<Exclude<DistillationStop, 'target'>, string> = {
  ppt: 'the state is PPT, or becomes so',
  fixedPoint: 'the state comes back to an earlier one',
  impossible: 'no outcome to keep is possible',
  maxRounds: 'the rounds ran out; --max-rounds allows more',
};

function describeAlignment({ alignment }: Distillation): string[] {
  if (!alignment?.weyl) return [];
  const index = alignment.weyl.join(',');
  return [
    `Aligned first: Alice applies the inverse of W(${index}), which takes Bell state (${index}) to (0,0).`,
    `The fidelity as given is ${alignment.fidelityBefore.toFixed(8)}; --no-align starts from that.`,
  ];
}

function describeRun({ stop, efficiency, initialFidelity, rounds }: Distillation): string[] {
  const rows = rounds.map(({ fidelity, successProbability }, i) => [
    String(i + 1),
    fidelity.toFixed(8),
    successProbability.toPrecision(6),
  ]);
  return [
    ...table([['round', 'fidelity', 'success'], ['0', initialFidelity.toFixed(8), ''], ...rows]),
    stop === 'target'
      ? `Distillable. These rounds give ${efficiency.toPrecision(4)} pairs for each pair used.`
      : `This protocol does not reach the target: ${FAILURES[stop]}.`,
  ];
}

async function run({ coords, json, ...options }: Flags): Promise<void> {
  const { distillAsync } = await import('../bell/index.js');
  const result = await distillAsync(coords, options);
  if (!json) return printLines([...describeAlignment(result), ...describeRun(result)]);
  const { distillable, efficiency, stop, alignment } = result;
  const rounds = result.rounds.map(({ state, ...round }) => ({ ...round, coords: state }));
  printJson({ distillable, efficiency, stop, alignment, rounds });
}

export function distillCommand(bell: Command): void {
  bell
    .command('distill')
    .summary('run a distillation protocol on a state')
    .description(
      'Repeat a two-copy distillation protocol on a Bell-diagonal state, and print the fidelity and success probability of each round.',
    )
    .requiredOption(
      '--coords <list>',
      'the d² weights, with that of Bell state (k,l) at index k + d·l',
      toNumbers,
    )
    .option(
      '--protocol <name>',
      `one of ${PROTOCOLS.join(', ')}`,
      (name: string) => name.toLowerCase().replace(/[-_]/, ''),
      'fimax',
    )
    .addOption(
      new Option('--rounds <count>', 'print exactly this many rounds')
        .argParser(toNumber)
        .conflicts('targetFidelity'),
    )
    .option('--target-fidelity <fidelity>', 'stop on reaching this; by default 0.99', toNumber)
    .option('--max-rounds <count>', 'give up after this many; by default 100', toNumber)
    .addOption(
      choice('--measure <name>', 'what ximax maximizes', [
        'coherentInformation',
        'mutualInformation',
        'fidelity',
      ]),
    )
    .option('--no-align', 'do not first move the heaviest Bell state to (0,0)')
    .option('--threads <count>', 'the most threads to use; by default all cores', toNumber)
    .option('--json', 'print one JSON document')
    .addHelpText(
      'after',
      '\nExample:\n  gatescope bell distill --protocol dejmps --coords 0.7,0.1,0.1,0.1 --target-fidelity 0.999',
    )
    .action(run);
}
