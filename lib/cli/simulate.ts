import { resolve } from 'node:path';
import type { Command } from 'commander';
import { GatescopeError, Random, checkNumber, option } from '../core';
import { type DataSet, formatDataSet, readDataSet } from '../data';
import { loadModel } from '../gst';
import { Model, adaptTarget, inferFactored, inferTarget } from '../models';
import { simulateData, withNoise } from '../simulation';
import { isWide } from './design-target';
import {
  type ReadFlags,
  addDestinationFlags,
  addReadFlags,
  toNumber,
  toReadOptions,
} from './flags';
import { type Destination, deliver } from './output';

interface Flags extends Destination, ReadFlags {
  readonly model?: string;
  readonly shots?: number;
  readonly seed: number;
  readonly depolarize?: number;
  readonly spamNoise?: number;
  readonly rotate?: number;
  readonly exact?: boolean;
  readonly clip?: boolean;
}

/** What a fit calls its target is the model here. */
function idealModel(template: DataSet): Model {
  try {
    return isWide(template) ? Model.fromFactored(inferFactored(template)) : inferTarget(template);
  } catch (error) {
    if (!(error instanceof GatescopeError)) throw error;
    throw new GatescopeError(error.code, error.message.replace(option('target'), option('model')));
  }
}

/** Beyond it, depolarization is no small error, and its rates grow without bound. */
const MOST_AS_RATES = 0.5;

/** A factored model gets the noise on each gate's own qubits, and any other on the whole register. */
function noisy(model: Model, { rotate, depolarize, spamNoise }: Flags, random: Random): Model {
  if ((rotate ?? depolarize ?? spamNoise) === undefined) return model;
  if (model.factored) {
    const strength = checkNumber('depolarize', depolarize ?? 0, 0, MOST_AS_RATES);
    return Model.fromFactored(
      withNoise(model.factored, {
        depolarize: () => strength,
        prep: checkNumber('spamNoise', spamNoise ?? 0, 0, MOST_AS_RATES),
        rotate: { maxAngle: checkNumber('rotate', rotate ?? 0, 0), random },
      }),
    );
  }
  const turned = rotate === undefined ? model : model.rotate({ maxAngle: rotate, seed: random });
  if ((depolarize ?? spamNoise) === undefined) return turned;
  return turned.depolarize({ gates: depolarize, spam: spamNoise });
}

const DEFAULT_SHOTS = 1000;

/** Those that a design without counts asks for, if it does so for every circuit. */
function plannedShots(template: DataSet): number[] | undefined {
  if (template.shots > 0) return undefined;
  const shots = [...template].map(({ aux }) => aux.shots);
  return shots.every((count) => typeof count === 'number') ? shots : undefined;
}

async function run(file: string, flags: Flags): Promise<void> {
  const template = await readDataSet(file, await toReadOptions(flags));
  const random = new Random(flags.seed);
  const model =
    flags.model === undefined
      ? idealModel(template)
      : adaptTarget(await loadModel('model', flags.model), template);
  const data = simulateData(noisy(model, flags, random.fork(0)), template.circuits, {
    shots: flags.shots ?? plannedShots(template) ?? DEFAULT_SHOTS,
    seed: random.fork(1),
    noise: flags.exact ? 'none' : 'multinomial',
    clip: flags.clip,
  });
  const fillsTemplate =
    template.shots === 0 && flags.out !== undefined && resolve(flags.out) === resolve(file);
  await deliver(formatDataSet(data), { out: flags.out, force: flags.force ?? fillsTemplate });
}

export function simulateCommand(program: Command): void {
  const command = program
    .command('simulate')
    .summary('fill a data file with counts from a model')
    .description(
      'Draw counts for the circuits of a data file from a model, as a device would give them.',
    )
    .argument('<file>', 'a data file, such as "gatescope design" writes; its counts are ignored')
    .option(
      '--model <name|file>',
      'a model file or a standard gate set; by default the ideal gates of those names',
    )
    .option(
      '--shots <count>',
      `for each circuit; by default those that a design asks for, or ${DEFAULT_SHOTS}`,
      toNumber,
    )
    .option('--seed <number>', 'the same seed gives the same counts', toNumber, 0)
    .option('--depolarize <strength>', 'add depolarizing noise to every gate', toNumber)
    .option('--spam-noise <strength>', 'add it to preparation and measurement', toNumber)
    .option(
      '--rotate <radians>',
      'rotate every gate about each axis by a random angle up to this',
      toNumber,
    )
    .option('--exact', 'write shots times probability, without sampling')
    .option('--clip', 'take the nearest valid probabilities where the model gives invalid ones')
    .addHelpText(
      'after',
      '\nExample:\n  gatescope simulate circuits.txt --depolarize 0.001 --rotate 0.01 --out data.txt',
    )
    .action(run);
  addReadFlags(addDestinationFlags(command));
}
