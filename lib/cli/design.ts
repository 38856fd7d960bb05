import { existsSync } from 'node:fs';
import type { Command } from 'commander';
import type { Circuit } from '../circuits';
import { GatescopeError } from '../core';
import { DataSetBuilder, formatDataSet } from '../data';
import {
  DEFAULT_LENGTHS,
  type DesignedGst,
  designGst,
  forecastGst,
  gapWarnings,
  gstCircuits,
  onLines,
} from '../design';
import { listsErrors, loadCircuits, loadModel } from '../gst';
import {
  type Model,
  operationLabels,
  resolveGateSetName,
  standardGateSet,
  writeModel,
} from '../models';
import { emptyData, targetOfGates } from './design-target';
import { type DesignFlags, addDesignFlags, addDestinationFlags, toNumber } from './flags';
import {
  type ForecastFlags,
  addForecastFlags,
  deviceOptions,
  forecastCommand,
  forecastJson,
  forecastLines,
} from './forecast';
import { type Destination, deliver, printJson, printLines, say } from './output';

interface Flags extends DesignFlags, ForecastFlags, Destination {
  readonly gates?: string;
  readonly unitaries?: string;
  readonly fullGerms?: boolean;
  readonly optimize?: boolean;
  readonly maxCircuits?: number;
  readonly varyShots?: boolean;
  readonly seed?: number;
  readonly saveTarget?: string;
}

const LISTS = ['prepFiducials', 'measFiducials', 'germs'] as const;
type Lists = Partial<Record<(typeof LISTS)[number], readonly Circuit[]>>;

/** With only these flags, and all three lists at hand, there is nothing to search for or predict. */
const PLAIN_FLAGS = [...LISTS, 'target', 'maxLengths', 'fullGerms', 'out', 'force'];

function refuse(message: string): never {
  throw new GatescopeError('ERR_INVALID_ARGUMENT', message);
}

async function loadTarget(name: string | undefined, { gates, unitaries }: Flags): Promise<Model> {
  if (gates !== undefined && name !== undefined) refuse('Give --target or --gates, but not both');
  if (gates !== undefined) return targetOfGates(gates, unitaries);
  if (unitaries !== undefined) refuse('Name the gates of --unitaries with --gates');
  return loadModel(
    'target',
    name ?? refuse('Give a gate set, as in: gatescope design --target XYI, or --gates Gxpi2,Gypi2'),
  );
}

/** Those of the flags, and a standard gate set's own where they suit the design. */
async function loadLists(name: string | undefined, flags: Flags): Promise<Lists> {
  const isStandard = name !== undefined && resolveGateSetName(name) !== undefined;
  const isOwn =
    listsErrors({ errors: flags.errors }) ||
    ((flags.optimize ?? flags.fix) !== undefined && !flags.fullGerms);
  const standard =
    isStandard && !isOwn
      ? standardGateSet(name, { germs: flags.fullGerms ? 'full' : 'lite' })
      : undefined;
  if (standard?.name === 'XYXX' && !flags.fullGerms && flags.germs === undefined) {
    say(
      'warning',
      'The short germ list of XYXX leaves some errors unamplified; --full-germs has them all.',
    );
  }
  const lists: Lists = {};
  for (const key of LISTS) {
    const source = flags[key] ?? standard?.[key];
    if (source !== undefined) lists[key] = await loadCircuits(key, source);
  }
  return lists;
}

/** `shots` go into each circuit's auxiliary data. */
function formatDesign(
  target: Model,
  circuits: readonly Circuit[],
  shots?: readonly number[],
): string {
  const data = emptyData(circuits, target);
  if (shots === undefined) return formatDataSet(data, { layout: 'columns' });
  const builder = new DataSetBuilder().addDataSet(data);
  circuits.forEach((circuit, i) => builder.addAux(circuit, { shots: shots[i] }));
  return formatDataSet(builder.build(), { layout: 'columns' });
}

function sayCount(circuits: readonly Circuit[], maxLengths: readonly number[]): void {
  say('note', `${circuits.length} circuits, for lengths ${maxLengths.join(', ')}.`);
}

function advise(design: DesignedGst, flags: Flags): void {
  const { target, prepFiducials, measFiducials, germs, shots } = design;
  for (const warning of design.warnings) say('warning', warning);
  const kind = design.optimized ? 'Chosen' : 'Random';
  say(
    'note',
    target.factored
      ? `${kind} circuits of parallel layers, for ${target.parameterCount} rates.`
      : `${prepFiducials.length} preparation fiducials, ${measFiducials.length} measurement fiducials ` +
          `and ${germs.length} germs for ${operationLabels(target).join(', ')}.`,
  );
  sayCount(design.circuits, design.maxLengths);
  if (flags.varyShots) say('note', "Each circuit's shots stand at the end of its line.");
  else if ((flags.totalShots ?? flags.seconds) !== undefined)
    say('note', `The budget allows ${shots[0]} shots for each circuit.`);
  const same = [
    ...(['errors', 'mode'] as const).flatMap((key) =>
      typeof flags[key] === 'string' ? [`--${key} ${flags[key]}`] : [],
    ),
    ...(flags.fix ? target.fixedGates.map((label) => `--fix ${label}`) : []),
  ];
  if (same.length > 0) say('note', `Give "gatescope gst" the same ${same.join(' ')}.`);
  if (flags.unitaries !== undefined && flags.saveTarget === undefined)
    say('note', 'The fit will need these gates as a model file, which --save-target writes.');
}

async function search(target: Model, lists: Lists, flags: Flags): Promise<void> {
  const { maxLengths, optimize, maxCircuits, varyShots, seed, shots, totalShots, seconds } = flags;
  const { confidence, infidelityBar, angleBar, out, force, saveTarget } = flags;
  if (flags.json && out === undefined) refuse('With --json, give --out for the circuits');
  const taken = [out, saveTarget].find((file) => !force && file !== undefined && existsSync(file));
  if (taken !== undefined) refuse(`The file ${taken} exists. Add --force to replace it.`);
  const device = await deviceOptions(flags, target, () =>
    emptyData(
      operationLabels(target).map((label) => onLines(target, [label])),
      target,
    ),
  );
  const design = await designGst(target, {
    ...{ ...lists, ...device, maxLengths, optimize, maxCircuits, varyShots, seed },
    ...{ shots, totalShots, seconds },
  });
  const { circuits } = design;
  const forecast = await forecastGst(target, circuits, {
    ...{ ...device, confidence, infidelityBar, angleBar },
    shots: design.shots,
  });
  if (forecast.undetermined.count > 0 && !design.target.factored)
    say('warning', 'The fiducials are not complete, so these circuits cannot determine the gates.');
  await deliver(formatDesign(target, circuits, varyShots ? design.shots : undefined), flags);
  if (saveTarget !== undefined) await writeModel(saveTarget, design.target);
  advise(design, flags);
  if (flags.json) {
    const { prepFiducials, measFiducials, germs, optimized, warnings } = design;
    const parts = { prepFiducials, measFiducials, germs, maxLengths: design.maxLengths };
    printJson({ ...forecastJson(forecast), design: { ...parts, optimized }, warnings });
  } else if (out === undefined) for (const line of forecastLines(forecast)) say('note', line);
  else printLines(forecastLines(forecast));
}

async function run(given: string | undefined, flags: Flags): Promise<void> {
  const name = flags.target ?? given;
  const target = await loadTarget(name, flags);
  const lists = await loadLists(name, flags);
  const { prepFiducials, measFiducials, germs } = lists;
  const isPlain = Object.keys(flags).every((key) => PLAIN_FLAGS.includes(key));
  if (!(isPlain && prepFiducials && measFiducials && germs)) return search(target, lists, flags);
  const maxLengths = flags.maxLengths ?? DEFAULT_LENGTHS;
  const circuits = gstCircuits({ target, prepFiducials, measFiducials, germs, maxLengths });
  await deliver(formatDesign(target, circuits), flags);
  for (const warning of gapWarnings(maxLengths)) say('warning', warning);
  sayCount(circuits, maxLengths);
}

export function designCommand(program: Command): void {
  const command = program
    .command('design')
    .summary('write the circuits to run, as an empty data file')
    .description(
      `List the circuits of a GST experiment as a data file with every count 0. Run them on the device, fill in the counts, and give the file to "gatescope gst". Fiducials and germs are found for any gates on one or two qubits or a qutrit. With --errors, the circuits are of parallel layers, on up to five qubits. The default lengths are ${DEFAULT_LENGTHS.join()}.`,
    )
    .argument('[target]', 'the same as --target')
    .addHelpText(
      'after',
      '\nExamples:\n  gatescope design --target XYI --max-lengths 1,2,4,8,16,32,64 --out circuits.txt' +
        '\n  gatescope design --gates Gxpi2:0,Gypi2:0,Gxpi2:1,Gypi2:1,Gcz:0:1 --optimize --out circuits.txt' +
        '\n  gatescope design --gates Gxpi2,Gypi2,Gcz:0:1,Gcz:1:2,Gcz:2:3 --errors pairs --mode h+s --optimize --out circuits.txt',
    )
    .action(run);
  addDesignFlags(command)
    .option('--gates <list>', 'your gates in place of --target, such as Gxpi2:0,Gzpi2:0')
    .option('--unitaries <file>', 'JSON with the matrices of gates whose names are not standard')
    .option('--full-germs', "a standard gate set's long germ list, in place of its short one")
    .option('--optimize', 'choose few circuits that make the predicted error least')
    .option(
      '--max-circuits <count>',
      'a design that would have more is optimized; with --errors, the number of circuits',
      toNumber,
    )
    .option('--vary-shots', "choose each circuit's shots too")
    .option('--seed <number>', 'another seed gives another random or optimized design', toNumber);
  addDestinationFlags(addForecastFlags(command)).option(
    '--save-target <file>',
    'write the ideal gates as a model file too',
  );
  forecastCommand(program);
}
