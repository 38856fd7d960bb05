import { type Command, InvalidArgumentError } from 'commander';
import { readCircuits } from '../circuits';
import { GatescopeError } from '../core';
import { type DataSet, readDataSet } from '../data';
import { type Forecast, type ForecastOptions, forecastGst } from '../design';
import { ERROR_FAMILIES, listsErrors, loadModel } from '../gst';
import {
  Model,
  PARAMETERIZATIONS,
  adaptFactored,
  adaptTarget,
  inferFactored,
  inferTarget,
} from '../models';
import { emptyData, isWide } from './design-target';
import { choice, toNumber } from './flags';
import { printJson, printLines, table } from './output';

export type ForecastFlags = Omit<ForecastOptions, 'device' | 'shots' | 'fix'> & {
  readonly device?: string;
  readonly shots?: number;
  readonly fix?: string[];
  readonly json?: boolean;
};

const UNITS: Readonly<Record<string, number>> = { ns: 1e9, us: 1e6, ms: 1e3, s: 1 };

/** Seconds, or a number with a unit such as 35ns. */
function toSeconds(text: string): number {
  const [, number = text, unit = 's'] =
    /^(.*?)([num]?s)$/.exec(text.trim().replace(/[µμ]/, 'u')) ?? [];
  return toNumber(number) / UNITS[unit];
}

function toDurations(text: string): Map<string, number> {
  return new Map(
    text.split(',').map((entry) => {
      const [label, seconds, ...rest] = entry.split('=');
      if (seconds !== undefined && rest.length === 0) return [label.trim(), toSeconds(seconds)];
      throw new InvalidArgumentError('Expected a list such as Gxpi2=35ns,Gcz=0.2us.');
    }),
  );
}

export function addForecastFlags(command: Command): Command {
  return command
    .optionsGroup('The fit that is to follow:')
    .addOption(
      choice(
        '--errors <kind>',
        'as for "gatescope gst"; all but dense, the default, allow up to five qubits',
        ERROR_FAMILIES,
      ),
    )
    .addOption(choice('--mode <mode>', 'with --errors, as for "gatescope gst"', PARAMETERIZATIONS))
    .optionsGroup('The device:')
    .option(
      '--fix <label>',
      'take this gate to be ideal, as a virtual Z is; may be repeated',
      (label: string, earlier: string[] = []) => [...earlier, label],
    )
    .option(
      '--depolarize <strength>',
      'the expected noise of each gate; by default 0.001, and 0.005 on two qubits',
      toNumber,
    )
    .option('--device <file>', 'a model of the device in place of that, such as an earlier fit')
    .option(
      '--durations <list>',
      'the time of each gate, such as Gxpi2=35ns,Gcz=0.2us',
      toDurations,
    )
    .option('--reset-time <time>', 'to measure and reset in each shot, such as 250us', toSeconds)
    .optionsGroup('The budget:')
    .option('--shots <count>', 'for each circuit, on average; by default 1000', toNumber)
    .option('--total-shots <count>', 'for all circuits together', toNumber)
    .option('--seconds <time>', 'of device time; needs --durations and --reset-time', toSeconds)
    .optionsGroup('The forecast:')
    .option('--confidence <percent>', 'of the error bars; by default 95', toNumber)
    .option('--infidelity-bar <size>', 'say how many shots this error bar takes', toNumber)
    .option('--angle-bar <radians>', 'the same for the angles', toNumber)
    .option('--threads <count>', 'by default one for each core', toNumber)
    .option('--json', 'print the forecast as JSON');
}

/** The options that a design and a forecast share, but for the budget's limits. */
export async function deviceOptions(
  { errors, mode, fix, depolarize, device, durations, resetTime, threads }: ForecastFlags,
  target: Model | undefined,
  template: () => DataSet,
): Promise<Omit<ForecastOptions, 'shots' | 'onProgress'>> {
  let model = device === undefined ? undefined : await loadModel('device', device);
  if (model && !listsErrors({ errors, target })) model = adaptTarget(model, template());
  return { errors, mode, fix, depolarize, device: model, durations, resetTime, threads };
}

function missedLines(kind: string, { count, shares, errors }: Forecast['undetermined']): string[] {
  if (count === 0) return [];
  const places = Object.entries(shares)
    .sort(([, a], [, b]) => b - a)
    .filter(([, share]) => share >= 0.05)
    .map(([label, share]) => `${share.toFixed(1)} in ${label}`);
  return [
    `${kind} directions: ${count} (${places.join(', ')}).`,
    ...(errors.length > 0 ? [`  They include much of ${errors.join(', ')}.`] : []),
  ];
}

export function forecastLines(forecast: Forecast): string[] {
  const { circuits, totalShots, seconds, confidence, neededShots } = forecast;
  const time = (shots: number): string =>
    seconds === undefined
      ? ''
      : `, ${Number(((seconds * shots) / totalShots).toPrecision(3))} s on the device`;
  const rows = Object.entries(forecast.gates).map(([label, gate]) => [
    label,
    gate.infidelity.toExponential(1),
    `±${gate.infidelityBar.toExponential(1)}`,
    gate.angleBar === undefined ? '' : `±${gate.angleBar.toExponential(1)}`,
  ]);
  const headings = ['gate', 'assumed infidelity', 'its error bar', 'bar of the angle (rad)'];
  const lines = [`${circuits} circuits, ${totalShots} shots${time(totalShots)}.`];
  if (rows.length > 0)
    lines.push(`Expected at ${confidence}% confidence:`, ...table([headings, ...rows]));
  if (neededShots !== undefined) {
    lines.push(
      `The wanted error bar takes ${neededShots} shots, or ${Math.ceil(neededShots / circuits)} for each circuit${time(neededShots)}.`,
    );
  }
  const { undetermined, unamplified } = forecast;
  if (undetermined.count > 0) {
    lines.push(
      unamplified
        ? 'These circuits cannot determine the gates, so a fit would have no error bars.'
        : 'These circuits cannot determine every rate. Figures that depend on the others are left out.',
    );
  }
  return [
    ...lines,
    ...missedLines('Undetermined', undetermined),
    ...(unamplified ? missedLines('Unamplified', unamplified) : []),
  ];
}

/** Without the directions' vectors, which can run to millions of numbers. */
export function forecastJson(forecast: Forecast): object {
  const [undetermined, unamplified] = [forecast.undetermined, forecast.unamplified].map(
    (missed) => missed && { ...missed, directions: undefined },
  );
  return { ...forecast, undetermined, unamplified };
}

/** A data file, or else a list of circuits. */
async function readPlan(file: string, target: Model | undefined): Promise<DataSet> {
  const circuits = await readCircuits(file).catch((error: unknown) => {
    if (error instanceof GatescopeError && error.code !== 'ERR_FILE') return undefined;
    throw error;
  });
  return circuits === undefined ? readDataSet(file) : emptyData(circuits, target);
}

/** Those that a design asks for, or those that were taken. */
function shotsIn(data: DataSet): number[] | undefined {
  const shots = [...data].map(({ aux, total }) =>
    typeof aux.shots === 'number' ? aux.shots : total,
  );
  return shots.every((count) => count >= 1) ? shots.map(Math.round) : undefined;
}

function targetFor(data: DataSet, target: Model | undefined, { errors }: ForecastFlags): Model {
  if (listsErrors({ errors, target }))
    return Model.fromFactored(target ? adaptFactored(target, data) : inferFactored(data));
  if (target) return adaptTarget(target, data);
  // The forecast then refuses a large register, and names the flag that it needs.
  return isWide(data) ? Model.fromFactored(inferFactored(data)) : inferTarget(data);
}

async function run(file: string, flags: ForecastFlags & { target?: string }): Promise<void> {
  const given = flags.target === undefined ? undefined : await loadModel('target', flags.target);
  const data = await readPlan(file, given);
  const { totalShots, seconds, confidence, infidelityBar, angleBar } = flags;
  const forecast = await forecastGst(targetFor(data, given, flags), data.circuits, {
    ...(await deviceOptions(flags, given, () => data)),
    ...{ totalShots, seconds, confidence, infidelityBar, angleBar },
    shots: flags.shots ?? shotsIn(data),
  });
  if (flags.json) printJson(forecastJson(forecast));
  else printLines(forecastLines(forecast));
}

export function forecastCommand(program: Command): void {
  const command = program
    .command('forecast')
    .summary('predict the error bars of circuits before they are run')
    .description(
      "Predict the error bar of each gate's infidelity and angle, the shots that a wanted bar takes, and the directions that the circuits leave undetermined or unamplified.",
    )
    .argument('<file>', 'a data file, such as "gatescope design" writes, or a list of circuits')
    .option('--target <name|file>', 'the ideal gates; by default those of these names')
    .addHelpText('after', '\nExample:\n  gatescope forecast circuits.txt --infidelity-bar 1e-5')
    .action(run);
  addForecastFlags(command);
}
