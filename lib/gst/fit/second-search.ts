// A second search from another start, for a fit that gives cause to doubt the first.
import type { Fit } from '../../addon';
import { GatescopeError } from '../../core';
import type { Model } from '../../models';
import { farFromTarget } from '../diagnosis/verdict';
import { planStages } from '../experiment/stages';
import { isThin } from './jumps';
import { type Rung, type Search, firstStarts, fitStages } from './staged-search';

/** A second search must gain this much in 2ΔlogL to have found another maximum. */
const BETTER = 2;

/** The same circuits, in the stages that would be inferred from them. */
async function inferredRungs({ inputs, rungs }: Search): Promise<Rung[]> {
  const { experiment, messages } = inputs;
  const { selection: last } = rungs[rungs.length - 1];
  const used = new Set(last.indices);
  const { design, indices } = await planStages({ ...inputs, given: {}, messages: messages.fork() });
  return indices
    .map((all, i) => ({ maxLength: design.maxLengths[i], own: all.filter((one) => used.has(one)) }))
    .filter(({ own }, i, list) => own.length > (list[i - 1]?.own.length ?? 0))
    .map(({ maxLength, own }) => ({
      maxLength,
      selection: own.length === used.size ? last : experiment.select(own),
    }));
}

/** Nothing if that search fails. */
async function searchAgain(
  search: Search,
  start?: 'target' | 'linear',
): Promise<Fit[] | undefined> {
  const inputs = { ...search.inputs, messages: search.inputs.messages.fork() };
  try {
    return await fitStages({ ...search, inputs }, { start });
  } catch (error) {
    const expected = ['ERR_NUMERICAL', 'ERR_INSUFFICIENT_DATA'];
    if (error instanceof GatescopeError && expected.includes(error.code)) return undefined;
    throw error;
  }
}

const finalOf = (records: readonly Fit[]): Fit => records[records.length - 1];

/**
 * Poor counts can leave a choice between maxima, such as the sign of an eigenvalue. If `model` has
 * gates far from the target, these are the records of a maximum near it that fits as well.
 */
export async function nearerTheTarget(
  search: Search,
  records: readonly Fit[],
  model: Model,
): Promise<Fit[] | undefined> {
  const { fitter, inputs } = search;
  const farGates = (one: Model): number =>
    farFromTarget(one, fitter.target).filter((label) => one.gates.has(label)).length;
  if (farGates(model) === 0) return undefined;
  const other = await searchAgain(search, 'target');
  // Among n parameters, two maxima that are equally right differ by chance by about √(2n).
  const slack = Math.sqrt(2 * model.parameterCount);
  if (!other || finalOf(other).twoDeltaLogL > finalOf(records).twoDeltaLogL + slack)
    return undefined;
  const { model: near } = await fitter.present(finalOf(other), inputs.control);
  return farGates(near) < farGates(model) ? other : undefined;
}

/** The records of the same stages from a default start, if that ends clearly better. */
export async function betterStart(
  search: Search,
  records: readonly Fit[],
): Promise<Fit[] | undefined> {
  const { fitter, inputs, rungs } = search;
  const starts = firstStarts(search, undefined);
  if (starts.length < 2) return undefined;
  // Starts that agree after the first stage go on together.
  const from = (start: Float64Array): Promise<Fit> =>
    fitter.seed(rungs[0].selection.counts, [start], false, inputs.control);
  const [first, second] = [await from(starts[0]), await from(starts[1])];
  const agreement = BETTER + 0.1 * fitter.target.parameterCount;
  if (Math.abs(first.twoDeltaLogL - second.twoDeltaLogL) < agreement) return undefined;
  let best = records;
  for (const start of ['target', 'linear'] as const) {
    const other = await searchAgain(search, start);
    if (other && finalOf(other).twoDeltaLogL < finalOf(best).twoDeltaLogL - BETTER) best = other;
  }
  return best === records ? undefined : [...best];
}

/** The records with several starts at each thin stage, if that ends clearly better. */
export async function acrossGaps(
  search: Search,
  records: readonly Fit[],
): Promise<Fit[] | undefined> {
  const { fitter, rungs } = search;
  if (!rungs.slice(1).some(({ selection }, i) => isThin(fitter, rungs[i].selection, selection)))
    return undefined;
  const other = await searchAgain({ ...search, isWary: true });
  return other && finalOf(other).twoDeltaLogL < finalOf(records).twoDeltaLogL - BETTER
    ? other
    : undefined;
}

/** The fit from the default start and stages, if it is clearly better than the one that was asked for. */
export async function betterByDefault(search: Search, asked: Fit): Promise<Fit | undefined> {
  const other = await searchAgain({ ...search, rungs: await inferredRungs(search) });
  return other && finalOf(other).twoDeltaLogL < asked.twoDeltaLogL - BETTER
    ? finalOf(other)
    : undefined;
}
