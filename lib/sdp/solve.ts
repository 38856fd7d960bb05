import { CONIC_STATUSES, type ConicProblem, type ConicSolution, solveConic } from '../addon';
import {
  GatescopeError,
  type JobOptions,
  checkInstance,
  checkList,
  checkOptions,
  runJob,
} from '../core';
import { Matrix, wrongShape } from '../linalg';
import { SdpConstraint, isReal } from './constraint';
import { ROUNDING, type SdpExpression, type SdpOperand, toExpression } from './expression';
import { type Face, findFaces } from './faces';
import { LoweredProgram } from './lowering';
import { splitOptions, stoppingRule } from './options';
import { constantPart } from './terms';

const TOLERANCE = 1e-8;

/** At most one objective, a real 1×1 expression. With none, any feasible point is optimal. */
export interface SemidefiniteProgram {
  readonly minimize?: SdpOperand;
  readonly maximize?: SdpOperand;
  readonly subjectTo: Iterable<SdpConstraint>;
}

export interface SdpOptions {
  /** The largest `error` that counts as optimal; 1e-8 by default. */
  readonly tolerance?: number;
  /** 200 by default; 10 to 30 are usual. */
  readonly maxIterations?: number;
}

/** One iteration of the solver, with its relative error. */
export interface SdpProgress {
  readonly iteration: number;
  readonly error: number;
}

/** `stalled` means that the solver reached neither the tolerance nor a proof. */
export type SdpStatus = 'optimal' | 'infeasible' | 'unbounded' | 'stalled';

/** How the solver ended, and the values of the variables. Check `status` first. */
export interface SdpSolution {
  readonly status: SdpStatus;
  /** The optimal value; ±Infinity if infeasible or unbounded, and NaN if stalled. */
  readonly value: number;
  /** The objective at the point found, and the bound from the multipliers, even if stalled. */
  readonly primalValue: number;
  readonly dualValue: number;
  /** |primalValue − dualValue|; NaN if infeasible or unbounded, as is `error`. */
  readonly gap: number;
  /** The largest of the gap and the constraints' residuals, relative to the size of the data. */
  readonly error: number;
  readonly iterations: number;
  /** The value of an expression at the point found. Throws if infeasible or unbounded. */
  evaluate(expression: SdpOperand): Matrix;
  /**
   * A constraint's multiplier Z. For an inequality it is positive, and loosening the inequality by
   * Δ improves the value by Re Tr(Z†Δ). For `a.eq(b)`, adding Δ to b adds that much to the value.
   * If infeasible, the multipliers are a proof of it. Throws if unbounded.
   * Where the constraints force a matrix to be singular, Z describes only its support.
   */
  dual(constraint: SdpConstraint): Matrix;
}

interface Prepared {
  /** 1 to maximize and −1 to minimize. */
  readonly sense: number;
  readonly objective: SdpExpression;
  readonly faces: ReadonlyMap<SdpConstraint, Face>;
  readonly lowered: LoweredProgram;
}

function prepare(program: SemidefiniteProgram): Prepared {
  const { minimize, maximize, subjectTo } = checkOptions('program', program, [
    'minimize',
    'maximize',
    'subjectTo',
  ]);
  if (minimize !== undefined && maximize !== undefined) {
    throw new GatescopeError('ERR_INVALID_ARGUMENT', 'Expected minimize or maximize, not both');
  }
  const name = maximize === undefined ? 'minimize' : 'maximize';
  const objective = toExpression(name, program[name] === undefined ? 0 : program[name]);
  if (objective.rows * objective.cols > 1) throw wrongShape(name, 'a 1×1 expression', objective);
  if (!isReal(objective.terms, ROUNDING)) {
    throw new GatescopeError(
      'ERR_INVALID_ARGUMENT',
      `Expected a real expression for ${name}; take its realPart first`,
    );
  }
  const constraints = checkList('subjectTo', subjectTo).map((constraint, i) =>
    checkInstance(`subjectTo[${i}]`, constraint, SdpConstraint),
  );
  const sense = name === 'maximize' ? 1 : -1;
  const distinct = [...new Set(constraints)];
  const faces = findFaces(distinct);
  const reduced = distinct.flatMap((constraint) => {
    const face = faces.get(constraint);
    if (!face) return [constraint];
    return face.rest ? [face.kernel, face.rest.constraint] : [face.kernel];
  });
  const lowered = new LoweredProgram(objective.scale(sense).terms, reduced);
  return { sense, objective, faces, lowered };
}

/** The program is the native problem's dual side. */
function statusOf({ status }: ConicSolution): SdpStatus {
  const native = CONIC_STATUSES[status];
  if (native === 'primalInfeasible') return 'unbounded';
  return native === 'dualInfeasible' ? 'infeasible' : native;
}

const withoutObjective = (problem: ConicProblem): ConicProblem => ({
  ...problem,
  b: new Float64Array(problem.b.length),
});

/** An improving ray makes a program unbounded only if it has a feasible point too. */
function confirmRay(ray: ConicSolution, feasibility: ConicSolution): ConicSolution {
  return statusOf(feasibility) === 'optimal' ? ray : feasibility;
}

function dualOf(
  { sense, faces, lowered }: Prepared,
  constraint: SdpConstraint,
  x: Float64Array,
): Matrix {
  const face = faces.get(constraint);
  if (!face)
    return lowered.multiplier(constraint, x).scale(constraint.cone === 'zero' ? -sense : 1);
  if (!face.rest) return Matrix.zeros(constraint.terms.rows);
  const { basis } = face.rest;
  return basis.mul(lowered.multiplier(face.rest.constraint, x)).mul(basis.adjoint());
}

function toSolution(prepared: Prepared, native: ConicSolution): SdpSolution {
  const { sense, objective, lowered } = prepared;
  const { x, y, iterations } = native;
  const status = statusOf(native);
  const hasPoint = status === 'optimal' || status === 'stalled';
  const missing = (what: string): GatescopeError =>
    new GatescopeError('ERR_NUMERICAL', `The program is ${status}, so it has no ${what}`);
  const infinite = (status === 'unbounded' ? sense : -sense) * Infinity;
  const bound = lowered.problem.c.reduce((sum, c, k) => sum + c * x[k], 0);
  const primalValue = hasPoint ? lowered.evaluate(objective.terms, y).get(0, 0).re : infinite;
  const dualValue = hasPoint
    ? constantPart(objective.terms).get(0, 0).re + sense * bound
    : infinite;
  return {
    status,
    value: status === 'stalled' ? NaN : primalValue,
    primalValue,
    dualValue,
    gap: Math.abs(primalValue - dualValue),
    error: hasPoint ? native.error : NaN,
    iterations,
    evaluate(expression) {
      if (!hasPoint) throw missing('solution');
      return lowered.evaluate(toExpression('expression', expression).terms, y);
    },
    dual(constraint) {
      if (status === 'unbounded') throw missing('multipliers');
      return dualOf(prepared, checkInstance('constraint', constraint, SdpConstraint), x);
    },
  };
}

/** Solves a semidefinite program by a primal-dual interior-point method. Check the `status`. */
export function solveSdp(program: SemidefiniteProgram, options: SdpOptions = {}): SdpSolution {
  const stopping = stoppingRule(options, TOLERANCE);
  const prepared = prepare(program);
  const run = (problem: ConicProblem): ConicSolution =>
    solveConic.sync({ ...problem, ...stopping });
  const { problem } = prepared.lowered;
  const found = run(problem);
  const isRay = statusOf(found) === 'unbounded';
  return toSolution(prepared, isRay ? confirmRay(found, run(withoutObjective(problem))) : found);
}

/** {@link solveSdp} off the event loop. */
export function solveSdpAsync(
  program: SemidefiniteProgram,
  options: SdpOptions & JobOptions<SdpProgress> = {},
): Promise<SdpSolution> {
  return runJob('solveSdpAsync', options, async (options) => {
    const [own, job] = splitOptions(options, ([iteration, error]) => ({ iteration, error }));
    const stopping = stoppingRule(own, TOLERANCE);
    const prepared = prepare(program);
    const run = (problem: ConicProblem): Promise<ConicSolution> =>
      solveConic.async({ ...problem, ...stopping }, job);
    const { problem } = prepared.lowered;
    const found = await run(problem);
    if (statusOf(found) !== 'unbounded') return toSolution(prepared, found);
    return toSolution(prepared, confirmRay(found, await run(withoutObjective(problem))));
  });
}
