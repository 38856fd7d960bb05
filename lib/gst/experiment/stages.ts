// Which circuits each stage of a fit uses: as given, or as read from the circuits themselves.
import type { Circuit } from '../../circuits';
import {
  type Control,
  GatescopeError,
  type Steps,
  describe,
  option,
  runStepsLater,
} from '../../core';
import { type GermOptions, newCircuitsByLength } from '../../design';
import type { Messages } from '../messages';
import type { Experiment } from './experiment';

/** The design of a fit. A list is empty if it was not given and the circuits do not show it. */
export interface DesignSummary {
  readonly prepFiducials: readonly Circuit[];
  readonly measFiducials: readonly Circuit[];
  readonly germs: readonly Circuit[];
  readonly maxLengths: readonly number[];
}

export interface GivenDesign extends Partial<DesignSummary>, GermOptions {
  readonly circuitLists?: readonly (readonly Circuit[])[];
  readonly allowMissing?: boolean;
}

export interface Stages {
  readonly design: DesignSummary;
  /** For each of the design's lengths, ascending indices into the experiment's circuits. */
  readonly indices: readonly (readonly number[])[];
}

/** Fiducials and germs are reported only if they explain at least this share of the circuits. */
const EXPLAINED = 0.5;

function inferParts(experiment: Experiment, role: 0 | 1 | 2): Circuit[] {
  const parts = experiment.sharedParts(role);
  const total = parts.reduce((sum, { uses }) => sum + uses, 0);
  if (total < EXPLAINED * experiment.circuits.length) return [];
  // Where a design is thinned out, a few circuits can share a reading by chance.
  const least = role === 1 ? 0 : (0.2 * total) / parts.length;
  return parts
    .filter(({ uses }) => uses >= least)
    .map(({ circuit }) => circuit)
    .filter((circuit) => role !== 1 || circuit.length > 0)
    .sort((a, b) => a.length - b.length);
}

/** Without germs, a first stage needs this many independent outcomes for each parameter. */
const UNSTRUCTURED_MARGIN = 3;

/**
 * The powers of two that the circuits' depths round up to. A first stage with fewer outcomes than
 * the model has parameters would fit anything and mislead the next, so it is joined to that.
 * Random circuits repeat what others tell, so it takes a multiple of that number to be safe.
 */
function inferLengths(experiment: Experiment): number[] {
  const outcomesByLength = new Map<number, number>();
  for (let i = 0; i < experiment.circuits.length; i++) {
    const length = 2 ** Math.ceil(Math.log2(Math.max(experiment.depthOf(i), 1)));
    outcomesByLength.set(
      length,
      (outcomesByLength.get(length) ?? 0) + experiment.outcomesOf(i).length - 1,
    );
  }
  const { parameterCount, parameterization, dimension } = experiment.target.with({});
  const gaugeCount = dimension ** 4 - (parameterization === 'full' ? 0 : dimension ** 2);
  const margin = experiment.hasGerms ? 1 : UNSTRUCTURED_MARGIN;
  let lacking = margin * (parameterCount - gaugeCount);
  return [...outcomesByLength]
    .sort(([a], [b]) => a - b)
    .filter(([, outcomes], i, all) => (lacking -= outcomes) <= 0 || i === all.length - 1)
    .map(([length]) => length);
}

/** The experiment's indices of each list of circuits. */
export function locateCircuits(
  experiment: Experiment,
  lists: readonly (readonly Circuit[])[],
  allowMissing: boolean | undefined,
  messages: Messages,
): number[][] {
  const missing = new Map<string, Circuit>();
  const located = lists.map((list) =>
    list.flatMap((circuit) => {
      const found = experiment.find(circuit);
      if (found.length === 0) missing.set(circuit.key, circuit);
      return found;
    }),
  );
  if (missing.size === 0) return located;
  const examples = [...missing.values()].slice(0, 3).map((circuit) => describe(circuit.toString()));
  const problem = `The data is missing ${missing.size} of the design's circuits, such as ${examples.join(', ')}`;
  if (allowMissing !== true) {
    throw new GatescopeError(
      'ERR_INSUFFICIENT_DATA',
      `${problem}. Check that the fiducials, germs and lengths are those of this experiment, or leave them out ` +
        `to have them inferred. To fit the rest, use ${option('allowMissing')}.`,
    );
  }
  messages.warn(`${problem}. They were left out.`);
  return located;
}

function ascending(indices: Iterable<number>): number[] {
  return Array.from(Int32Array.from(new Set(indices)).sort());
}

function list(circuits: readonly Circuit[], noun: string): string {
  const shown = circuits.slice(0, 12).map((circuit) => [...circuit.layers()].join('') || '{}');
  return `${circuits.length} ${noun} (${shown.join(' ')}${circuits.length > shown.length ? ' ...' : ''})`;
}

function completeDesign(
  experiment: Experiment,
  given: GivenDesign,
  messages: Messages,
): DesignSummary {
  const part = (
    known: readonly Circuit[] | undefined,
    role: 0 | 1 | 2,
    noun: string,
  ): readonly Circuit[] => {
    if (known !== undefined) return known;
    const found = inferParts(experiment, role);
    if (found.length > 0) messages.note(`Inferred ${list(found, noun)}.`);
    return found;
  };
  const prepFiducials = part(given.prepFiducials, 0, 'preparation fiducials');
  const measFiducials = part(given.measFiducials, 2, 'measurement fiducials');
  const germs = part(given.germs, 1, 'germs');
  const areLabelled = given.maxLengths?.length === given.circuitLists?.length;
  const maxLengths =
    (areLabelled ? undefined : given.circuitLists)?.map((circuits) =>
      circuits.reduce((most, { length }) => Math.max(most, length), 0),
    ) ??
    given.maxLengths ??
    inferLengths(experiment);
  if (!given.circuitLists && !given.maxLengths)
    messages.note(`Inferred the stages: lengths ${maxLengths.join(', ')}.`);
  return { prepFiducials, measFiducials, germs, maxLengths };
}

function* stageIndices(
  experiment: Experiment,
  given: GivenDesign,
  design: DesignSummary,
  messages: Messages,
): Steps<number[][]> {
  if (given.circuitLists)
    return locateCircuits(experiment, given.circuitLists, given.allowMissing, messages).map(
      ascending,
    );
  if (!given.germs) {
    const depths = experiment.circuits.map((_, i) => experiment.depthOf(i));
    return design.maxLengths.map((maxLength) => {
      const indices: number[] = [];
      for (let i = 0; i < depths.length; i++) if (depths[i] <= maxLength) indices.push(i);
      return indices;
    });
  }
  if (design.prepFiducials.length === 0 || design.measFiducials.length === 0) {
    throw new GatescopeError(
      'ERR_INVALID_ARGUMENT',
      'Germs were given, but the circuits do not show the fiducials. ' +
        `Give those too, with ${option('prepFiducials')} and ${option('measFiducials')}.`,
    );
  }
  const added = locateCircuits(
    experiment,
    yield* newCircuitsByLength({ ...given, ...design, target: experiment.target }),
    given.allowMissing,
    messages,
  );
  return added.map((_, stage) => ascending(added.slice(0, stage + 1).flat()));
}

export async function planStages(inputs: {
  experiment: Experiment;
  given: GivenDesign;
  messages: Messages;
  control: Control;
}): Promise<Stages> {
  const { experiment, given, messages, control } = inputs;
  const design = completeDesign(experiment, given, messages);
  const indices = await runStepsLater(stageIndices(experiment, given, design, messages), control);
  const empty = indices.findIndex((stage) => stage.length === 0);
  if (empty >= 0) {
    throw new GatescopeError(
      'ERR_INSUFFICIENT_DATA',
      `The data has no circuit for the stage of length ${design.maxLengths[empty]}. Check the design, or leave it out to have it inferred.`,
    );
  }
  const unused = experiment.circuits.length - indices[indices.length - 1].length;
  if (unused > 0)
    messages.warn(`${unused} of the data's circuits are outside the design and were not used.`);
  return { design, indices };
}
