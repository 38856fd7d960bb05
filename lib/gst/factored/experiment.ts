// From what a caller gives to counts and a factored model that is ready to fit.
import { FACTORED_LIMITS, type RowCounts, threadCount } from '../../addon';
import type { Circuit } from '../../circuits';
import {
  type Control,
  GatescopeError,
  checkList,
  option,
  range,
  runStepsLater,
  sum,
} from '../../core';
import type { DataSet } from '../../data';
import {
  type Factored,
  Model,
  adaptFactored,
  checkFixedGates,
  inferFactored,
  listLabels,
} from '../../models';
import { type LayeredCircuits, compileLayers } from '../../simulation';
import { noCounts, unknownOutcome } from '../experiment/experiment';
import { loadDesign, loadModel, loadSource } from '../experiment/inputs';
import type { Selection } from '../experiment/selection';
import { Messages } from '../messages';
import type { DesignOptions } from '../options';

/** Circuits with counts, in the data's order, with a row for each outcome of the register. */
export interface RateExperiment extends Pick<Selection, 'indices' | 'rowStarts'> {
  readonly circuits: readonly Circuit[];
  readonly compiled: LayeredCircuits;
  readonly counts: RowCounts;
}

export interface RateInputs {
  readonly data: DataSet;
  /** With the errors that a given target has. */
  readonly target: Factored;
  readonly experiment: RateExperiment;
  readonly messages: Messages;
  readonly control: Control;
}

/** The most layers in all circuits, and in one, by the number of qubits from 1 on. */
const MOST_LAYERS = [3e7, 3e7, 1e7, 4e6, 1e6];
const LONGEST = [2 ** 20, 2 ** 19, 2 ** 16, 2 ** 14, 2 ** 11];

function checkWork(circuits: readonly Circuit[], qubits: number): void {
  const fits = (longest: number): boolean =>
    longest <= LONGEST[qubits - 1] &&
    sum(circuits.map(({ length }) => (length > longest ? 0 : length + 1))) <=
      MOST_LAYERS[qubits - 1];
  const longest = circuits.reduce((most, { length }) => Math.max(most, length), 0);
  if (fits(longest)) return;
  const shorter = range(21).findLast((power) => fits(2 ** power));
  const keeps = shorter !== undefined && circuits.some(({ length }) => length <= 2 ** shorter);
  throw new GatescopeError(
    'ERR_LIMIT',
    `Lists of errors on ${qubits} qubit(s) are fitted to at most ${MOST_LAYERS[qubits - 1]} layers in all, ` +
      `and ${LONGEST[qubits - 1]} in one circuit, but the data has ${sum(circuits.map(({ length }) => length))}, and ${longest} in its longest. ` +
      (keeps
        ? `Leave out the long circuits with ${option('maxLengths', [2 ** shorter])}.`
        : 'Fit fewer circuits.') +
      (qubits <= 2
        ? ` Long powers of germs cost next to nothing with ${option('errors', 'dense')}.`
        : ''),
  );
}

/** Refuses a model with too many rates, and names the first of the others that has few enough. */
export function checkRateCount(model: Factored, smaller: () => [string, Factored][]): void {
  const fits = ({ parameters }: Factored): boolean => parameters.length <= FACTORED_LIMITS.rates;
  if (fits(model)) return;
  const advice = smaller().find(([, other]) => fits(other));
  throw new GatescopeError(
    'ERR_LIMIT',
    `These errors have ${model.parameters.length} rates, but a fit takes at most ${FACTORED_LIMITS.rates}. ` +
      (advice
        ? `There are ${advice[1].parameters.length} with ${advice[0]}.`
        : `Hold some gates ideal with ${option('fix')}.`),
  );
}

/** `wanted` picks circuits by their index in the data. Those without counts are left out. */
export async function createExperiment(
  data: DataSet,
  target: Factored,
  wanted: (index: number) => boolean,
  control: Control,
): Promise<RateExperiment> {
  const table = data.countTable();
  const width = data.outcomes.length;
  const countsOf = (row: number): Float64Array => table.subarray(row * width, (row + 1) * width);
  const indices = range(data.size).filter((row) => wanted(row) && sum(countsOf(row)) > 0);
  if (indices.length === 0) throw noCounts();
  const circuits = indices.map((row) => data.circuits[row]);
  checkWork(circuits, target.qubits.length);
  const compiled = await runStepsLater(
    compileLayers(Model.fromFactored(target), circuits),
    control,
  );
  const { outcomes } = target;
  const places = data.outcomes.map((outcome) => outcomes.indexOf(outcome));
  const rowStarts = Int32Array.from(range(indices.length + 1), (i) => i * outcomes.length);
  const seen = new Float64Array(indices.length * outcomes.length);
  const shots = new Float64Array(seen.length);
  indices.forEach((row, i) => {
    shots.fill(sum(countsOf(row)), rowStarts[i], rowStarts[i + 1]);
    countsOf(row).forEach((count, column) => {
      if (places[column] >= 0) seen[rowStarts[i] + places[column]] = count;
      else if (count > 0) throw unknownOutcome(circuits[i], data.outcomes[column], outcomes);
    });
  });
  return { indices, rowStarts, circuits, compiled, counts: { seen, shots } };
}

async function loadTarget(
  data: DataSet,
  options: DesignOptions,
  messages: Messages,
): Promise<Factored> {
  let target: Factored;
  if (options.target === undefined) {
    target = inferFactored(data);
    messages.note(
      `Inferred the target from the gate names: ideal ${listLabels(target.gates.keys())} on ${target.qubits.length} qubit(s), prepared in 0 and measured along Z.`,
    );
  } else target = adaptFactored(await loadModel('target', options.target), data);
  const fix = [...target.fixedGates, ...checkList('fix', options.fix ?? [])];
  const fixedGates = checkFixedGates('fix', fix, target);
  if (fixedGates.length > 0) messages.note(`Kept ${listLabels(fixedGates)} as in the target.`);
  const terms = target.terms.filter(({ gate }) => !fixedGates.includes(gate));
  return target.with({ fixedGates, terms });
}

export async function loadRateInputs(
  source: DataSet | string,
  asked: DesignOptions,
): Promise<RateInputs> {
  threadCount(asked);
  const control = { signal: asked.signal, threads: asked.threads };
  const messages = new Messages();
  const { data, options } = await loadSource(source, asked);
  for (const warning of data.warnings) messages.warn(warning);
  const { circuitLists, maxLengths, germs, prepFiducials, measFiducials, allowMissing } =
    await loadDesign(options);
  const target = await loadTarget(data, options, messages);

  const listed = circuitLists && new Set(circuitLists.at(-1)!.map(({ key }) => key));
  const missing = listed
    ? listed.size -
      new Set(data.circuits.map(({ key }) => key).filter((key) => listed.has(key))).size
    : 0;
  if (missing > 0 && !allowMissing) {
    throw new GatescopeError(
      'ERR_INSUFFICIENT_DATA',
      `The data lacks ${missing} circuits of the design. Go on without them with ${option('allowMissing')}.`,
    );
  }
  if (missing > 0) messages.warn(`The data lacks ${missing} circuits of the design.`);
  if (!listed && (germs ?? prepFiducials ?? measFiducials))
    messages.note(
      'Lists of errors are fitted without fiducials and germs, so those were not used.',
    );
  const longest = listed ? Infinity : (maxLengths?.at(-1) ?? Infinity);
  const wanted = (index: number): boolean => {
    const circuit = data.circuits[index];
    return listed ? listed.has(circuit.key) : circuit.length <= longest;
  };
  const tooLong = data.circuits.filter(({ length }) => length > longest).length;
  if (tooLong > 0)
    messages.warn(`${tooLong} circuits have more than ${longest} layers and were left out.`);
  const experiment = await createExperiment(data, target, wanted, control);
  const empty = range(data.size).filter(wanted).length - experiment.indices.length;
  if (empty > 0) messages.warn(`${empty} of the data's circuits have no counts and were left out.`);
  return { data, target, experiment, messages, control };
}
