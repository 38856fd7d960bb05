// Whether the data pins down the model, and how many parameters it has apart from its gauge.
import { type Family, determineJob } from '../../addon';
import { type Control, GatescopeError, option } from '../../core';
import { type Model, partsOf } from '../../models';
import type { Selection } from '../experiment/selection';
import type { Messages } from '../messages';

/** Far below any real sensitivity to a parameter, far above rounding. */
const NO_SENSITIVITY = 1e-8;
/** A standard error this large, in matrix elements of size 1, is no measurement. */
const USELESS_ERROR = 0.5;

export interface Examination {
  readonly family: Family;
  readonly target: Model;
  /** The first stage, and the last. */
  readonly first: Selection;
  readonly last: Selection;
  readonly allowUndetermined: boolean;
  readonly messages: Messages;
  readonly control: Control;
}

type Determination = ReturnType<typeof determineJob.sync>;

/** More circuits never determine less, so the short first stage usually settles it. */
async function determine(
  { family, first, last, control }: Examination,
  elements: Float64Array,
  threshold: number,
  byShots: boolean,
): Promise<Determination> {
  const ask = (selection: Selection): Promise<Determination> =>
    determineJob.async(
      {
        ...selection.counts,
        ...family,
        elements,
        threshold,
        byShots,
        diagnose: selection === last,
      },
      control,
    );
  if (first === last) return ask(last);
  const inLast = new Set(last.indices);
  const early = first.indices.every((index) => inLast.has(index)) ? await ask(first) : undefined;
  return early?.open === 0 ? early : ask(last);
}

/** The labels that hold most of the open directions. */
function mostAffected(target: Model, { shares }: Determination): string {
  const byLabel = new Map<string, number>();
  let offset = 0;
  for (const { label, size } of partsOf(target)) {
    byLabel.set(
      label,
      shares.subarray(offset, (offset += size)).reduce((a, b) => a + b, byLabel.get(label) ?? 0),
    );
  }
  const largest = Math.max(...byLabel.values());
  return [...byLabel.keys()].filter((label) => byLabel.get(label)! > 0.3 * largest).join(', ');
}

function complain(
  { allowUndetermined, messages }: Examination,
  problem: string,
  remedy: string,
): void {
  if (allowUndetermined) return messages.warn(`${problem} Their values are arbitrary.`);
  throw new GatescopeError(
    'ERR_INSUFFICIENT_DATA',
    `${problem} ${remedy} To fit all the same, use ${option('allowUndetermined')}.`,
  );
}

/** Checks the choice of circuits, at the target. Gives the parameters it determines and leaves open. */
export async function examineDesign(
  examination: Examination,
): Promise<{ parameters: number; open: number }> {
  const found = await determine(examination, examination.family.target, NO_SENSITIVITY, false);
  if (found.open > 0) {
    complain(
      examination,
      `These circuits cannot determine the gates: ${found.open} of the model's ${found.parameters} parameters, ` +
        `mostly in ${mostAffected(examination.target, found)}, affect none of their outcomes to first order.`,
      'Add circuits that put each gate between a complete set of fiducials; "gatescope design" lists them.',
    );
  }
  return { parameters: found.parameters - found.open, open: found.open };
}

/** Checks the counts, at a gauge-optimized estimate. */
export async function examineEstimate(examination: Examination, estimate: Model): Promise<void> {
  const found = await determine(examination, estimate.elements(), USELESS_ERROR ** -2, true);
  if (found.open === 0) return;
  complain(
    examination,
    `The counts are too poor to determine the gates: ${found.open} of the model's ${found.parameters} parameters, ` +
      `mostly in ${mostAffected(examination.target, found)}, have a standard error above ${USELESS_ERROR}.`,
    'Take more shots, and check that the outcomes depend on the circuit at all.',
  );
}
