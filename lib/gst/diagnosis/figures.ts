// What a reader must know about an estimate's figures: which noise inflates, and which are unphysical.
import { basisElements, vectorToOperator } from '../../channels';
import { GatescopeError, dot, option } from '../../core';
import { Matrix } from '../../linalg';
import { type Model, listLabels } from '../../models';
import {
  type Estimate,
  type ModelUncertainty,
  type ReportableQty,
  barScore,
  choiEigenvalues,
  gateQuantity,
  jtraceDistance,
  prepQuantity,
  sampleSpread,
} from '../../reportables';
import type { Selection } from '../experiment/selection';
import { sum } from '../fit/statistics';
import type { Messages } from '../messages';
import {
  type ErrorBarContext,
  estimateUncertainty,
  planErrorBars,
} from '../uncertainty/error-bars';

/** How the messages of this file begin. They hold for one gauge and one kind of error bar. */
const OPENINGS = {
  noisy: 'Shot noise adds much to how far',
  narrow: 'The error bars may be too narrow',
  negative: 'The infidelity is negative for',
  turned: 'The errors fit best along axes turned',
  unphysical: 'In this gauge,',
};

export function isAboutFigures(text: string): boolean {
  return Object.values(OPENINGS).some((opening) => text.startsWith(opening));
}

/** Less than this is rounding. */
const ROUNDING = 1e-7;
/** A gauge transformation this far from the identity turns by about 0.1 rad. */
const TURNED = 0.15;

/**
 * If noise in n elements makes up a share s of a squared distance, it raises that distance by
 * about √(s n) / 2 standard errors. This is the s n above which that matters.
 */
const NOISY = 6;

/** The variance of a gate's elements, summed. */
function totalVariance(model: Model, uncertainty: ModelUncertainty, label: string): number {
  if (uncertainty.method === 'bootstrap') {
    const gates = uncertainty.models.map((sample) => sample.gates.get(label)!);
    const mean = gates.reduce((a, b) => a.add(b)).scale(1 / gates.length);
    return (
      gates.reduce((total, gate) => total + gate.sub(mean).norm() ** 2, 0) / (gates.length - 1)
    );
  }
  const [offset, size] = [model.elementOffset('gate', label), model.dimension ** 4];
  return uncertainty.covariance.block(offset, offset, size, size).trace().re;
}

/**
 * Noise scatters the small eigenvalues of an unconstrained gate's Choi state to both sides. So the
 * negative ones show how much of its distance is noise, with no need for error bars.
 */
function showsNoise(free: Matrix, gate: Matrix, ideal: Matrix): boolean {
  const negative = choiEigenvalues(free).reduce((total, x) => total - Math.min(0, x), 0);
  return negative > ROUNDING + 0.25 * jtraceDistance(gate, ideal);
}

function warnOfNoise(
  { model, target, uncertainty }: Estimate,
  free: Model,
  messages: Messages,
): void {
  const noisy = [...model.gates].filter(([label, gate]) => {
    const ideal = target.gates.get(label)!;
    if (model.fixedGates.includes(label)) return false;
    if (uncertainty === undefined) return showsNoise(free.gates.get(label)!, gate, ideal);
    const noise = model.dimension ** 4 * totalVariance(model, uncertainty, label);
    return noise > NOISY * gate.sub(ideal).norm() ** 2;
  });
  if (noisy.length === 0) return;
  messages.warn(
    `${OPENINGS.noisy} ${listLabels(noisy.map(([label]) => label))} seem to be from the target, so their plain diamond and trace distances are likely too high. ` +
      (uncertainty
        ? 'Quote the corrected distances and their intervals; where an interval starts at 0, quote only its upper end.'
        : `With ${option('confidence', 95)} they are corrected, and get intervals.`),
  );
}

/** Where error bars rest on an assumption that this estimate breaks. */
function warnOfNarrowBars(estimate: Estimate, { fitter, messages }: ErrorBarContext): void {
  const { model, uncertainty } = estimate;
  if (uncertainty === undefined || (uncertainty.method === 'hessian' && uncertainty.centre)) return;
  if (!fitter.isLinear)
    return messages.warn(
      `${OPENINGS.narrow}: a bootstrap shows how a ${fitter.settings.mode} fit scatters, but not how far positivity pushes it. Those from the Hessian allow for both.`,
    );
  // The square of the noise shifts an infidelity by about a gate's variance over its squared norm.
  const bent = [...model.gates.keys()].filter((label) => {
    const { errorBar = 0 } = gateQuantity(estimate, label, 'entanglementInfidelity');
    const shift = totalVariance(model, uncertainty, label) / model.dimension ** 2;
    return shift > ROUNDING + errorBar / barScore(uncertainty);
  });
  if (bent.length === 0) return;
  messages.warn(
    `${OPENINGS.narrow} for ${listLabels(bent)}: the counts are too few for the estimate to be linear in them. The default error bars, in the default gauge, allow for that.`,
  );
}

/** The infidelities below zero, by label, each as a function of an estimate. */
function negativeInfidelities({
  model,
  target,
}: Estimate): Map<string, (of: Estimate) => ReportableQty> {
  const all = [
    ...[...model.gates.keys()].map(
      (label) =>
        [label, (of: Estimate) => gateQuantity(of, label, 'entanglementInfidelity')] as const,
    ),
    ...[...model.preps.keys()].map(
      (label) => [label, (of: Estimate) => prepQuantity(of, label, 'stateInfidelity')] as const,
    ),
  ];
  return new Map(all.filter(([, figure]) => figure({ model, target }).value < -1e-3 * ROUNDING));
}

function explainNegative(negative: Map<string, ReportableQty>, messages: Messages): void {
  const listed = (isNoise: boolean): string =>
    [...negative]
      .filter(([, { value, errorBar = Infinity }]) => value + errorBar >= 0 === isNoise)
      .map(
        ([label, { value, errorBar }]) =>
          `${label} (${value.toExponential(1)}${errorBar === undefined ? '' : ` ± ${errorBar.toExponential(1)}`})`,
      )
      .join(', ');
  const [noise, real] = [listed(true), listed(false)];
  const tested = [...negative.values()].every(({ errorBar }) => errorBar !== undefined);
  if (noise)
    messages.note(
      `${OPENINGS.negative} ${noise}${tested ? ', but consistent with 0' : ''}: this fit is not held to physical gates, so noise can take a small error below zero.`,
    );
  if (real)
    messages.warn(
      `${OPENINGS.negative} ${real}, by more than its error bar. No physical device has that. For a physical estimate, fit with ${option('mode', 'cptp')}.`,
    );
}

/** A state or effect with a negative eigenvalue. */
interface Unphysical {
  readonly name: string;
  readonly eigenvalue: number;
  /** Where its elements start, and how they move the entries that the eigenvalue scatters with. */
  readonly offset: number;
  readonly slopes: Matrix;
}

function unphysicalVectors(model: Model): Unphysical[] {
  const named = [
    ...model.preps,
    ...[...model.povms].flatMap(([label, effects]) =>
      [...effects].map(
        ([outcome, effect]) => [`the effect ${outcome} of ${label}`, effect] as const,
      ),
    ),
  ];
  const basis = basisElements(model.basis, model.dimension);
  return named.flatMap(([name, vector], i) => {
    const { values, vectors } = vectorToOperator(vector, model.basis).eigh();
    if (values[0] > -ROUNDING) return [];
    // Noise between the small eigenvalues pushes the least of them down.
    const small = Math.max(1, values.filter((x) => x < 0.5 * values[values.length - 1]).length);
    const [least, others] = [1, small].map((count) => vectors.block(0, 0, vectors.rows, count));
    const slopes = basis.map((element) =>
      others
        .adjoint()
        .mul(element)
        .mul(least)
        .toComplexArray()
        .flat()
        .flatMap(({ re, im }) => [re, im]),
    );
    return [{ name, eigenvalue: values[0], offset: i * vector.rows, slopes: Matrix.from(slopes) }];
  });
}

function eigenvalueBar({ offset, slopes }: Unphysical, uncertainty: ModelUncertainty): number {
  const size = slopes.rows;
  let variance: number;
  if (uncertainty.method === 'hessian') {
    const block = uncertainty.covariance.block(offset, offset, size, size);
    variance = dot(slopes.data, block.mul(slopes).data);
  } else {
    const samples = uncertainty.models.map((one) => one.elements().subarray(offset, offset + size));
    const entries = Matrix.from(samples).mul(slopes).toArray();
    const spread = sampleSpread(entries.map((row) => Float64Array.from(row)));
    variance = sum(entries[0].map((_, k) => spread(k, k)));
  }
  return barScore(uncertainty) * Math.sqrt(Math.max(0, variance));
}

/** 95% error bars for a result that has none, if its gauge and its data allow them. */
async function quietBars(
  selection: Selection,
  model: Model,
  { fitter, messages, control }: ErrorBarContext,
): Promise<ModelUncertainty | undefined> {
  try {
    const plan = planErrorBars({ confidence: 95, hessian: 'expected' }, fitter)!;
    const context = { fitter, messages: messages.fork(), control };
    return await estimateUncertainty(plan, selection, model, context);
  } catch (error) {
    const impossible = ['ERR_INVALID_ARGUMENT', 'ERR_NUMERICAL', 'ERR_INSUFFICIENT_DATA'];
    if (error instanceof GatescopeError && impossible.includes(error.code)) return undefined;
    throw error;
  }
}

/** Adds the notes and warnings that the figures of a long-sequence fit call for. `relaxed` is that of its fit, if at hand. */
export async function explainFigures(
  estimate: Estimate,
  selection: Selection,
  context: ErrorBarContext,
  relaxed?: Float64Array,
): Promise<void> {
  const { fitter, messages } = context;
  const { model, target } = estimate;
  if (fitter.gauge.goals.length === 0) return;
  warnOfNoise(estimate, relaxed ? fitter.toLinearModel(relaxed) : model, messages);
  warnOfNarrowBars(estimate, context);

  if (
    model.rates &&
    model.rates.frame.sub(Matrix.identity(model.rates.frame.rows)).norm() > TURNED
  ) {
    messages.note(
      `${OPENINGS.turned} far from the target's axes, and so are the model's parameters. For rates along the target's axes, read its error generators.`,
    );
  }

  const negative = negativeInfidelities(estimate);
  const unphysical = unphysicalVectors(model);
  // Error bars cost time, so they are found unasked only for what could well exceed its bar.
  const { shots } = selection.counts;
  const slight = 0.25 / Math.sqrt(sum(shots) / shots.length);
  const isWanted = negative.size > 0 || unphysical.some(({ eigenvalue }) => eigenvalue < -slight);
  const uncertainty =
    estimate.uncertainty ?? (isWanted ? await quietBars(selection, model, context) : undefined);
  const figures = [...negative].map(
    ([label, figure]) => [label, figure({ model, target, uncertainty })] as const,
  );
  explainNegative(new Map(figures), messages);

  const clear = unphysical.filter(
    (one) => -one.eigenvalue > (uncertainty ? eigenvalueBar(one, uncertainty) : 8 * slight),
  );
  if (clear.length === 0) return;
  const list = clear.map(
    ({ name, eigenvalue }) => `${name} has the eigenvalue ${eigenvalue.toPrecision(2)}`,
  );
  messages.warn(
    `${OPENINGS.unphysical} ${list.join(', and ')}, which is unphysical by more than noise explains. Do not quote the errors of preparation and measurement apart.`,
  );
}
