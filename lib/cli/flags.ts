// Flags that several commands share, and the readers of their values.
import { type Command, InvalidArgumentError, Option } from 'commander';
import type { ReadDataSetOptions } from '../data';

export function toNumber(text: string): number {
  if (/^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i.test(text.trim())) return Number(text);
  throw new InvalidArgumentError('Expected a number.');
}

export function toNumbers(text: string): number[] {
  return text.split(',').map(toNumber);
}

export function choice(flags: string, description: string, choices: readonly string[]): Option {
  return new Option(flags, description).choices(choices);
}

export interface DesignFlags {
  readonly target?: string;
  readonly prepFiducials?: string;
  readonly measFiducials?: string;
  readonly germs?: string;
  readonly maxLengths?: number[];
}

export function addDesignFlags(command: Command): Command {
  return command
    .optionsGroup('The experiment:')
    .option(
      '--target <name|file>',
      'the ideal gates: a model file, or a standard gate set such as XYI, XYZI, XYICNOT or XYCPHASE',
    )
    .option('--prep-fiducials <file>', 'the preparation fiducials, a circuit on each line')
    .option('--meas-fiducials <file>', 'the measurement fiducials')
    .option('--germs <file>', 'the germs')
    .option(
      '--max-lengths <list>',
      'the lengths to repeat the germs to, such as 1,2,4,8',
      toNumbers,
    );
}

export type ReadFlags = Omit<ReadDataSetOptions, 'circuits'> & { readonly circuits?: string };

function toRenaming(text: string, earlier = new Map<string, string>()): Map<string, string> {
  const names = new Map(earlier);
  for (const pair of text.split(',')) {
    const [old, name, ...more] = pair.split('=').map((part) => part.trim());
    if (old === '' || name === undefined || more.length > 0)
      throw new InvalidArgumentError('Expected OLD=NEW, such as Gcphase2=Gcz or 2=1.');
    if ((names.get(old) ?? name) !== name) throw new InvalidArgumentError('It is renamed twice.');
    names.set(old, name);
  }
  return names;
}

export function addReadFlags(command: Command): Command {
  return command
    .optionsGroup('Reading the data, where the file itself leaves doubt:')
    .addOption(
      choice('--format <format>', 'the kind of file', [
        'text',
        'csv',
        'tsv',
        'json',
        'binary',
        'xlsx',
      ]),
    )
    .option('--encoding <name>', 'its code page, such as windows-1251')
    .addOption(choice('--decimal <mark>', 'its decimal mark', ['point', 'comma']))
    .option(
      '--bit-order <order>',
      'whether the first qubit is the left bit of an outcome (pygsti) or the right (qiskit)',
    )
    .option(
      '--outcome-width <digits>',
      'the digits in an outcome, if leading zeros were lost',
      toNumber,
    )
    .option(
      '--collision <action>',
      'for a circuit given twice: aggregate (the default), overwrite or keep-separate',
    )
    .option('--circuits <file>', 'the circuits, for JSON that holds only a list of counts')
    .option(
      '--rename <old=new>',
      'another name for a gate or an outcome; outcomes merge, and OLD= drops one; may be repeated',
      toRenaming,
    )
    .addOption(
      choice('--date-order <order>', 'whether 03/04/2026 has the day or the month first', [
        'dmy',
        'mdy',
      ]),
    )
    .option('--sheet <name>', 'the sheet of a workbook');
}

export async function toReadOptions(flags: ReadFlags): Promise<ReadDataSetOptions> {
  const { READ_OPTIONS } = await import('../data/index.js');
  const { readCircuits } = await import('../circuits/index.js');
  return {
    ...Object.fromEntries(READ_OPTIONS.map((key) => [key, flags[key]])),
    circuits: flags.circuits === undefined ? undefined : await readCircuits(flags.circuits),
  };
}

export function addDestinationFlags(command: Command): Command {
  return command
    .optionsGroup('Output:')
    .option('--out <file>', 'the file to write; by default standard output')
    .option('--force', 'replace it if it exists');
}
