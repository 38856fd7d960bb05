import { type QuantumComb, product, toSystems } from '../channels';
import {
  GatescopeError,
  type JobOptions,
  checkFunction,
  checkList,
  checkOptions,
  invalidArgument,
  runSteps,
} from '../core';
import { Matrix, checkKind, checkShape } from '../linalg';
import {
  type SdpConstraint,
  type SdpExpression,
  type SdpOptions,
  type SdpProgress,
  hermitianVariable,
} from '../sdp';
import { checkCombPartition } from './combs';
import { toNetwork } from './linker';
import { SDP_OPTIONS, causalConditions, checkProgramSize, optimum } from './programs';
import { type Work, finishAsync } from './work';

const MAX_SIZE = 128;

/** A Hermitian Ω, for the figure Tr(Ω J), or any real expression in the comb's Choi matrix J. */
export type CombFigure = Matrix | ((choi: SdpExpression) => SdpExpression);

/** Exactly one of `maximize` and `minimize`. */
export interface CombProblem {
  readonly partition: readonly number[];
  readonly maximize?: CombFigure;
  readonly minimize?: CombFigure;
  /** Conditions on J beyond being a comb. */
  readonly subjectTo?: (choi: SdpExpression) => Iterable<SdpConstraint>;
}

/** The optimum of a {@link CombProblem}, and a comb that reaches it. */
export interface OptimalComb {
  readonly value: number;
  readonly comb: QuantumComb;
}

function objectiveOf(name: string, figure: CombFigure, choi: SdpExpression): SdpExpression {
  if (typeof figure === 'function') return figure(choi);
  if (!(figure instanceof Matrix)) throw invalidArgument(name, 'a Matrix or a function', figure);
  checkKind(name, figure, 'an operator on the systems of the comb', [
    'operator',
    'unitary',
    'choi',
  ]);
  if (checkShape(name, figure, choi.rows, choi.rows).isHermitian(1e-9 * figure.norm('max')))
    return choi.inner(figure);
  throw new GatescopeError('ERR_INVALID_ARGUMENT', `The matrix for ${name} is not Hermitian`);
}

export function* bestComb(problem: CombProblem, options: SdpOptions): Work<OptimalComb> {
  checkOptions('problem', problem, ['partition', 'maximize', 'minimize', 'subjectTo']);
  checkOptions('options', options, SDP_OPTIONS);
  const { maximize, minimize, subjectTo = () => [] } = problem;
  const figure = maximize ?? minimize;
  if (figure === undefined || (maximize !== undefined && minimize !== undefined))
    throw new GatescopeError('ERR_INVALID_ARGUMENT', 'Expected either maximize or minimize');
  checkFunction('subjectTo', subjectTo);
  const systems = toSystems(checkCombPartition(problem.partition));
  const size = product(systems.partition);
  checkProgramSize('A program over combs', size, MAX_SIZE);

  const choi = hermitianVariable(size);
  const sense = maximize === undefined ? 'minimize' : 'maximize';
  const objective = objectiveOf(sense, figure, choi);
  if (objective === undefined)
    throw invalidArgument(`the result of ${sense}`, 'an expression', objective);
  const extra = checkList('the result of subjectTo', subjectTo(choi));
  const solution = yield* optimum(
    { [sense]: objective, subjectTo: [choi.geq(0), ...causalConditions(choi, systems), ...extra] },
    options,
  );
  const comb = toNetwork({ systems, isPure: false, stored: solution.evaluate(choi) });
  return { value: solution.value, comb: comb as QuantumComb };
}

/** Optimizes a linear figure over all combs with a partition. */
export function optimizeComb(problem: CombProblem, options: SdpOptions = {}): OptimalComb {
  return runSteps(bestComb(problem, options));
}

/** {@link optimizeComb} off the event loop. */
export function optimizeCombAsync(
  problem: CombProblem,
  options: SdpOptions & JobOptions<SdpProgress> = {},
): Promise<OptimalComb> {
  return finishAsync('optimizeCombAsync', options, (own) => bestComb(problem, own));
}
