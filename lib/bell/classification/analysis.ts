// The published criteria, each reported on its own, for a batch of states.
import { type NativeJob, hullMargins, lowestValues, measureStates } from '../../addon';
import {
  GatescopeError,
  JOB_OPTIONS,
  type JobOptions,
  checkChoice,
  checkFlag,
  checkInstance,
  checkInteger,
  checkList,
  checkNumber,
  checkOptions,
  runJob,
} from '../../core';
import type { Matrix } from '../../linalg';
import { checkSearchDimension, checkStates, packRows, packStates } from '../batch';
import { RESOLUTION } from './certificates';
import type { BellClass } from './classify';
import { checkBases, mubWitness } from './criteria';
import { MAX_ENTRY, checkObject, checkReals } from './numbers';
import { BellPolytope } from '../polytope';
import type { BellStateLike } from '../state';
import type { BoundedWitness } from '../witnesses';

const SEPARABLE = ['kernel', 'spin'] as const;
const ENTANGLED = ['realignment', 'concurrence', 'mub', 'witnesses'] as const;
const CHECKS: readonly BellCheck[] = [...SEPARABLE, 'ppt', ...ENTANGLED];

/** `kernel` and `spin` detect separable states, and those after `ppt` entangled ones. */
export type BellCheck =
  'kernel' | 'spin' | 'ppt' | 'realignment' | 'concurrence' | 'mub' | 'witnesses';

/** For each check that ran, whether it holds: `ppt` if the state is PPT, others if they detect it. */
export type BellAnalysis = Readonly<Partial<Record<BellCheck, boolean>>> & {
  /** UNKNOWN if the class depends on the PPT check, and that did not run. */
  readonly class: BellClass | 'UNKNOWN';
};

export interface BellAnalysisOptions {
  /** By default all of them; `witnesses` only if some are given. */
  readonly checks?: readonly BellCheck[];
  /** Whether to use all the images of the polytope and the witnesses under the symmetries. */
  readonly symmetric?: boolean;
  /** For `kernel`; by default the kernel polytope. */
  readonly polytope?: BellPolytope;
  /** For `mub`, which tries every shift; by default {@link mutuallyUnbiasedBases}. */
  readonly bases?: readonly Matrix[];
  readonly witnesses?: readonly Pick<BoundedWitness, 'coords' | 'lower' | 'upper'>[];
  /** A witness must be violated by this share of its range; by default 1e-9. */
  readonly uncertainty?: number;
  /** This multiple of the identity is added to each state first; by default 1e-12. */
  readonly tolerance?: number;
}

const OPTIONS = [
  'checks',
  'symmetric',
  'polytope',
  'bases',
  'witnesses',
  'uncertainty',
  'tolerance',
] as const;

/** A native call that gives some numbers for each state, and the checks that they decide. */
interface Step {
  run(): Float64Array;
  runAsync(job: JobOptions<Float64Array>): Promise<Float64Array>;
  readonly decides: Partial<Record<BellCheck, (values: Float64Array, state: number) => boolean>>;
}

function step<Request>(
  job: NativeJob<Request, Float64Array>,
  request: Request,
  decides: Step['decides'],
): Step {
  return {
    run: () => job.sync(request),
    runAsync: (options) => job.async(request, options),
    decides,
  };
}

/** Each bound of each witness, as coordinates whose product with a separable state is not negative. */
function sidesOf(d: number, { witnesses, uncertainty = 1e-9 }: BellAnalysisOptions): number[][] {
  checkNumber('uncertainty', uncertainty, 0, MAX_ENTRY);
  return checkList('witnesses', witnesses as NonNullable<typeof witnesses>).flatMap(
    (witness, i) => {
      const name = `witnesses[${i}]`;
      const coords = checkReals(`${name}.coords`, checkObject(name, witness).coords, d * d);
      const lower = checkNumber(`${name}.lower`, witness.lower, -MAX_ENTRY, MAX_ENTRY);
      const upper = checkNumber(`${name}.upper`, witness.upper, lower, MAX_ENTRY);
      const slack = uncertainty * (upper - lower);
      return [coords.map((w) => w - lower + slack), coords.map((w) => upper - w + slack)];
    },
  );
}

function classOf(found: Partial<Record<BellCheck, boolean>>, index: number): BellAnalysis['class'] {
  const separable = SEPARABLE.find((check) => found[check]);
  const entangled = found.ppt === false ? 'ppt' : ENTANGLED.find((check) => found[check]);
  if (separable && entangled) {
    throw new GatescopeError(
      'ERR_NUMERICAL',
      `The checks conflict on states[${index}]: it is separable by ${separable} and entangled by ${entangled}`,
    );
  }
  if (separable) return 'SEP';
  if (found.ppt === undefined) return 'UNKNOWN';
  return !found.ppt ? 'NPT' : entangled ? 'BOUND' : 'PPT_UNKNOWN';
}

class Analysis {
  readonly steps: Step[] = [];
  readonly #checks: BellCheck[];
  readonly #count: number;

  constructor(states: Iterable<BellStateLike>, options: BellAnalysisOptions) {
    const usual = CHECKS.filter(
      (check) => check !== 'witnesses' || options.witnesses !== undefined,
    );
    const { checks = usual, symmetric = false, tolerance = RESOLUTION, polytope } = options;
    this.#checks = checkList('checks', checks).map((check) => checkChoice('checks', check, CHECKS));
    checkFlag('symmetric', symmetric);
    checkNumber('tolerance', tolerance, 1e-14, 1e-2);
    const list = checkStates('states', states);
    this.#count = list.length;
    if (list.length === 0) return;
    const d = checkSearchDimension(list[0].dimension);
    // All checks see the same noisy state, so that none can conflict with another over a boundary.
    const noisy = packStates(d, list).states.map((c) => (c + tolerance) / (1 + d * d * tolerance));
    const batch = { d, states: noisy };
    const wanted = (check: BellCheck): boolean => this.#checks.includes(check);
    const violations = (check: BellCheck, sides: number[][]): Step =>
      step(
        lowestValues,
        { ...batch, symmetric, witnesses: packRows(d, sides) },
        { [check]: (values: Float64Array, i: number) => values[i] < 0 },
      );

    // These four take the same value on a whole orbit.
    this.steps.push(
      step(measureStates, batch, {
        ppt: (values, i) => values[3 * i] >= 0,
        spin: (values, i) => values[3 * i + 1] <= 2,
        realignment: (values, i) => values[3 * i + 1] > d,
        concurrence: (values, i) => values[3 * i + 2] > 0,
      }),
    );
    if (wanted('kernel')) {
      let hull = BellPolytope.kernel(d);
      if (polytope !== undefined) {
        checkInteger(
          'the dimension of polytope',
          checkInstance<BellPolytope>('polytope', polytope, BellPolytope).dimension,
          d,
          d,
        );
        hull = symmetric ? hull.extend(polytope.vertices, { symmetric }) : polytope;
      }
      const vertices = packStates(d, hull.vertices).states;
      this.steps.push(
        step(hullMargins, { ...batch, vertices }, { kernel: (values, i) => values[i] >= 0 }),
      );
    }
    if (wanted('mub')) {
      const bases = checkBases(d, options.bases);
      const bound = 1 + (bases.length - 1) / d;
      const sides = Array.from({ length: d }, (_, shift) =>
        mubWitness(bases, shift).map((w) => bound - w),
      );
      this.steps.push(violations('mub', sides));
    }
    if (wanted('witnesses')) this.steps.push(violations('witnesses', sidesOf(d, options)));
  }

  conclude(values: readonly Float64Array[]): BellAnalysis[] {
    return Array.from({ length: this.#count }, (_, state) => {
      const found: Partial<Record<BellCheck, boolean>> = {};
      for (const check of this.#checks) {
        this.steps.forEach(
          ({ decides }, i) => (found[check] ??= decides[check]?.(values[i], state)),
        );
      }
      return { class: classOf(found, state), ...found };
    });
  }
}

/**
 * Runs the published checks on states of one dimension, and gives the class that follows from them
 * alone. Throws ERR_NUMERICAL if they find a state both separable and entangled.
 */
export function analyzeBellStates(
  states: Iterable<BellStateLike>,
  options: BellAnalysisOptions = {},
): BellAnalysis[] {
  const analysis = new Analysis(states, checkOptions('options', options, OPTIONS));
  return analysis.conclude(analysis.steps.map((each) => each.run()));
}

export function analyzeBellStatesAsync(
  states: Iterable<BellStateLike>,
  options: BellAnalysisOptions & JobOptions = {},
): Promise<BellAnalysis[]> {
  return runJob('analyzeBellStatesAsync', options, async (options) => {
    const { signal, threads } = checkOptions('options', options, [...OPTIONS, ...JOB_OPTIONS]);
    const analysis = new Analysis(states, options);
    const values: Float64Array[] = [];
    for (const each of analysis.steps) values.push(await each.runAsync({ signal, threads }));
    return analysis.conclude(values);
  });
}
