import type { Command } from 'commander';
import { GatescopeError } from '../core';
import { formatEmptyDataSet } from '../data';
import { gstCircuits } from '../design';
import { loadCircuits, loadModel } from '../gst';
import { resolveGateSetName, standardGateSet } from '../models';
import { ForwardSimulator } from '../simulation';
import { type DesignFlags, addDesignFlags, addDestinationFlags } from './flags';
import { type Destination, deliver, say } from './output';

const DEFAULT_LENGTHS = [1, 2, 4, 8, 16];

function missing(what: string): never {
  throw new GatescopeError('ERR_INVALID_ARGUMENT', `Give ${what}`);
}

async function run(
  given: string | undefined,
  flags: DesignFlags & Destination & { fullGerms?: boolean },
): Promise<void> {
  const name = flags.target ?? given ?? missing('a gate set, as in: gatescope design --target XYI');
  const target = await loadModel('target', name);
  const standard =
    resolveGateSetName(name) === undefined
      ? undefined
      : standardGateSet(name, { germs: flags.fullGerms ? 'full' : 'lite' });
  if (standard?.name === 'XYXX' && !flags.fullGerms && flags.germs === undefined) {
    say(
      'warning',
      'The short germ list of XYXX leaves some errors unamplified; --full-germs has them all.',
    );
  }
  const list = (
    key: 'prepFiducials' | 'measFiducials' | 'germs',
  ): ReturnType<typeof loadCircuits> =>
    loadCircuits(
      key,
      flags[key] ??
        standard?.[key] ??
        missing(
          '--prep-fiducials, --meas-fiducials and --germs: only a standard gate set has its own',
        ),
    );
  const maxLengths = flags.maxLengths ?? DEFAULT_LENGTHS;
  const circuits = gstCircuits({
    target,
    prepFiducials: await list('prepFiducials'),
    measFiducials: await list('measFiducials'),
    germs: await list('germs'),
    maxLengths,
  });
  const outcomes = new Set(new ForwardSimulator(target, circuits).outcomes.flat());
  await deliver(formatEmptyDataSet(circuits, outcomes), flags);
  say('note', `${circuits.length} circuits, for lengths ${maxLengths.join(', ')}.`);
}

export function designCommand(program: Command): void {
  const command = program
    .command('design')
    .summary('write the circuits to run, as an empty data file')
    .description(
      `List the circuits of a GST experiment as a data file with every count 0. Run them on the device, fill in the counts, and give the file to "gatescope gst". The default lengths are ${DEFAULT_LENGTHS.join()}.`,
    )
    .argument('[target]', 'the same as --target')
    .addHelpText(
      'after',
      '\nExample:\n  gatescope design --target XYI --max-lengths 1,2,4,8,16,32,64 --out circuits.txt',
    )
    .action(run);
  addDesignFlags(command).option(
    '--full-germs',
    "a standard gate set's long germ list, in place of its short one",
  );
  addDestinationFlags(command);
}
