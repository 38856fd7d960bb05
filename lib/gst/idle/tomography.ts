// Idle tomography: the idle's errors from the circuits that repeat it, with no fit of other gates.
import {
  GatescopeError,
  JOB_OPTIONS,
  type JobOptions,
  type StepProgress,
  type Steps,
  checkInteger,
  checkJobOptions,
  checkOptions,
  checkString,
  runJob,
  runStepsLater,
} from '../../core';
import type { DataSet } from '../../data';
import { Matrix } from '../../linalg';
import { type Model, listLabels } from '../../models';
import { type Estimate, standardScore } from '../../reportables';
import type { Experiment } from '../experiment/experiment';
import { loadInputs } from '../experiment/inputs';
import type { DesignOptions } from '../options';
import { type IdleFit, type IdleFitStatistics, determinesIdle, fitIdle } from './fit';
import { idleSeries, upToLength } from './series';

/** The options of `runIdleTomography`. */
export interface IdleTomographyOptions
  extends JobOptions<StepProgress>, Pick<DesignOptions, 'target' | 'dataOptions'> {
  /** The idle's label; by default that of the one gate whose target is the identity. */
  readonly idle?: string;
  /** The most repetitions to use. Fewer are used if the error has grown large by then. */
  readonly maxLength?: number;
  /** A percentage for the error bars; by default 95. */
  readonly confidence?: number;
}

/** An estimate whose only gate is the idle. Its preparation and measurement are the target's. */
export interface IdleTomographyResult extends Estimate {
  readonly idle: string;
  /** The most repetitions that were used. */
  readonly maxLength: number;
  readonly fit: IdleFitStatistics;
  readonly notes: readonly string[];
  readonly warnings: readonly string[];
}

const MAX_DIMENSION = 4;
/** While k times an element of G − 1 stays below this, errors of the fiducials matter little. */
const MAX_GROWTH = 0.3;

const insufficient = (message: string): GatescopeError =>
  new GatescopeError('ERR_INSUFFICIENT_DATA', message);

function findIdle(target: Model, given: string | undefined): string {
  const identity = Matrix.identity(target.dimension ** 2);
  const idles = [...target.gates.keys()].filter((label) =>
    target.gates.get(label)!.equals(identity, 1e-9),
  );
  const [idle, ...others] = given === undefined ? idles : target.layerGates(given);
  if (others.length === 0 && idles.includes(idle)) return idle;
  throw new GatescopeError(
    'ERR_INVALID_ARGUMENT',
    `Idle tomography needs one gate, named by idle, whose target is the identity; this data has ${listLabels(idles)}`,
  );
}

/** Whether every element's growth over this many repetitions is small, or within noise of that. */
function isSmall({ gate, covariance }: IdleFit, length: number): boolean {
  const errors = gate.sub(Matrix.identity(gate.rows)).data.subarray(gate.rows);
  return errors.every(
    (error, i) => length * (Math.abs(error) - 3 * Math.sqrt(covariance.real(i, i))) <= MAX_GROWTH,
  );
}

/** Doubles the longest length, each fit starting from the last, for as long as the error stays small. */
function* fitLongest(
  experiment: Experiment,
  idle: string,
  limit: number,
): Steps<IdleFit & { maxLength: number }> {
  const all = upToLength(yield* idleSeries(experiment, idle), limit);
  const lengths = [...new Set(all.flatMap(({ points }) => points.map(({ length }) => length)))];
  const octave = (length: number): number => Math.ceil(Math.log2(length));
  const limits = new Map(lengths.sort((a, b) => a - b).map((length) => [octave(length), length]));
  let best: (IdleFit & { maxLength: number }) | undefined;
  for (const maxLength of limits.values()) {
    const series = upToLength(all, maxLength);
    if (best === undefined && !(yield* determinesIdle(series))) continue;
    if (best !== undefined && !isSmall(best, maxLength)) break;
    const found = yield* fitIdle(series, best?.gate ?? Matrix.identity(all[0].state.rows));
    if (found.fit.converged && isSmall(found, maxLength)) best = { ...found, maxLength };
    else if (best !== undefined) break;
    else throw insufficient(`The idle's error is already too large at ${maxLength} repetitions`);
  }
  if (best !== undefined) return best;
  throw insufficient(
    'Idle tomography needs the idle repeated to two or more lengths, between enough pairs of fiducials to see every error',
  );
}

async function estimateIdle(
  data: DataSet | string,
  options: IdleTomographyOptions,
): Promise<IdleTomographyResult> {
  const known = ['idle', 'maxLength', 'confidence', 'target', 'dataOptions'] as const;
  const {
    idle: given,
    maxLength: limit = Number.MAX_SAFE_INTEGER,
    confidence = 95,
    ...design
  } = checkOptions('options', options, [...known, ...JOB_OPTIONS]);
  checkJobOptions(options);
  standardScore(confidence);
  checkInteger('maxLength', limit, 2);
  if (given !== undefined) checkString('idle', given);
  const { experiment, messages } = await loadInputs(data, { ...design, onProgress: undefined });
  const { dimension, preps, povms, gates } = experiment.target;
  if (dimension > MAX_DIMENSION)
    throw new GatescopeError('ERR_LIMIT', 'Idle tomography takes up to two qubits');
  if (preps.size > 1 || povms.size > 1)
    throw insufficient('Idle tomography takes a model with one preparation and one POVM');
  const idle = findIdle(experiment.target, given);
  const { gate, covariance, fit, maxLength } = await runStepsLater(
    fitLongest(experiment, idle, limit),
    options,
  );
  if (fit.nSigma > 3) {
    messages.warn(
      `One fixed idle between ideal fiducials misses the data by ${fit.nSigma.toFixed(1)} standard deviations, and the error bars do not cover that.`,
    );
  }

  const target = experiment.target.with({ gates: { [idle]: gates.get(idle)! }, instruments: {} });
  const model = target.with({ gates: { [idle]: gate } });
  const [first, count] = [model.elementOffset('gate', idle) + gate.cols, model.elements().length];
  const ofElements = Matrix.fromFunction(count, count, (i, j) =>
    i < first || j < first ? 0 : covariance.real(i - first, j - first),
  );
  return {
    model,
    target,
    uncertainty: { method: 'hessian', confidence, covariance: ofElements },
    idle,
    maxLength,
    fit,
    notes: messages.notes,
    warnings: messages.warnings,
  };
}

/**
 * The idle gate with error bars, from how outcomes change as it is repeated between fiducials. It
 * takes the fiducials as ideal, so no gauge is chosen and no other gate is fitted.
 */
export function runIdleTomography(
  data: DataSet | string,
  options: IdleTomographyOptions = {},
): Promise<IdleTomographyResult> {
  return runJob('runIdleTomography', options, (watched) => estimateIdle(data, watched));
}
