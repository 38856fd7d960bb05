import type { Command } from 'commander';
import type { BellClassification, BellClassifyOptions, BellSurvey } from '../bell';
import { distillCommand } from './bell-distill';
import { toNumber, toNumbers } from './flags';
import { printJson, printLines, table } from './output';
import { withCounter } from './progress-bar';
import { type QueueFlags, addQueueFlags, withQueue } from './queue';

interface SearchFlags extends BellClassifyOptions {
  readonly seed: number;
  readonly threads?: number;
  readonly json?: boolean;
}

const SUPPORT = {
  realignment: 'proven by realignment',
  extension: 'proven by a symmetric extension',
  search: 'numerical: the bound is from a local search',
} as const;

function explain({ certificate }: BellClassification): string {
  if (certificate === null)
    return 'The state is PPT. Neither a decomposition nor a witness was found.';
  if (certificate.kind === 'npt') {
    return `Proven: the partial transpose has the eigenvalue ${certificate.eigenvalue.toPrecision(6)}.`;
  }
  if (certificate.kind === 'decomposition') {
    const { terms, noise } = certificate;
    return `Proven: it mixes twirled product states (${terms.length}) with white noise of weight ${noise.toPrecision(3)}.`;
  }
  return `The state is PPT, and a witness detects it (${SUPPORT[certificate.support.kind]}).`;
}

const ALLOWANCE = {
  SEP: 'It may itself be entangled, by no more than that.',
  BOUND: 'It may itself be NPT, by no more than that.',
} as const;

function describeClass(result: BellClassification): string[] {
  if (!('allowance' in result)) return [result.class, explain(result)];
  return [
    `${result.class}, within ${result.allowance}`,
    explain(result),
    `That holds only with ${result.allowance} times the identity added: the state is on the boundary, or that close to it.`,
    ALLOWANCE[result.class],
  ];
}

async function classify({
  coords,
  json,
  ...options
}: SearchFlags & { coords: number[] }): Promise<void> {
  const { classifyBellStateAsync } = await import('../bell/index.js');
  const result = await classifyBellStateAsync(coords, options);
  if (json) printJson(result);
  else printLines(describeClass(result));
}

function surveyTable({ samples, counts, boundBy }: BellSurvey): string[] {
  const row = (name: string, count: number): string[] => [
    name,
    String(count),
    `${((100 * count) / samples).toFixed(2)}%`,
  ];
  return table([
    row('SEP, proven', counts.SEP),
    row('BOUND', counts.BOUND),
    ...(['realignment', 'extension', 'search'] as const).map((kind) =>
      row(`  ${SUPPORT[kind]}`, boundBy[kind]),
    ),
    row('PPT_UNKNOWN', counts.PPT_UNKNOWN),
  ]);
}

async function survey({
  d,
  samples,
  json,
  queue,
  queueTimeout,
  ...options
}: SearchFlags & QueueFlags & { d: number; samples: number }): Promise<void> {
  const { surveyBellStates } = await import('../bell/index.js');
  const result = await withQueue({ queue, queueTimeout }, (job) =>
    withCounter('states', (onProgress) =>
      surveyBellStates(d, samples, { ...options, ...job, onProgress }),
    ),
  );
  if (json) printJson(result);
  else printLines([`${samples} uniform PPT states for d = ${d}`, ...surveyTable(result)]);
}

function addSearchFlags(command: Command): Command {
  return command
    .option('--seed <integer>', 'the seed of the random numbers', toNumber, 0)
    .option(
      '--level <copies>',
      'the largest symmetric extension to try for a proof, from 1 (none) to 4',
      toNumber,
    )
    .option('--rounds <count>', 'the most rounds of the search for one state', toNumber)
    .option('--starts <count>', 'the random starts behind a numerical witness', toNumber)
    .option('--threads <count>', 'the most threads to use; by default all cores', toNumber)
    .option('--json', 'print one JSON document');
}

export function bellCommand(program: Command): void {
  const bell = program
    .command('bell')
    .description('study the entanglement of Bell-diagonal states');
  addSearchFlags(
    bell
      .command('classify')
      .summary('say whether a state is separable, bound entangled or NPT')
      .description(
        'Print the class of a Bell-diagonal state and the evidence. The JSON holds the certificate.',
      )
      .requiredOption(
        '--coords <list>',
        'the d² weights, with that of Bell state (k,l) at index k + d·l',
        toNumbers,
      ),
  ).action(classify);
  const surveyCommand = addSearchFlags(
    bell
      .command('survey')
      .description('count the classes among uniform samples of the PPT states')
      .requiredOption('--d <dimension>', 'the dimension of one qudit', toNumber)
      .requiredOption('--samples <count>', 'how many PPT states to draw', toNumber),
  );
  addQueueFlags(surveyCommand, 'the survey').action(survey);
  distillCommand(bell);
}
