// The best tester for Hermitian operators Hₖ: maximize Σ Tr(Tₖ Hₖ) over Tₖ ⪰ 0 whose sum is Θ ⊗ 1,
// where Θ is a comb that feeds the process's inputs and takes in its outputs, up to the last input.
import { type Systems, product } from '../channels';
import { GatescopeError, perform } from '../core';
import { Matrix } from '../linalg';
import { type SdpOptions, affine, hermitianVariable } from '../sdp';
import { applySpectrally, causalConditions, optimum } from './programs';
import { type Work, eigensystem, multiply } from './work';

/** An eigenvalue this small beside the largest is rounding. */
const NEGLIGIBLE = 1e-13;

/** The size of the solver's largest Newton system. */
const MAX_UNKNOWNS = 8192;

/** Up to this size the whole program is quick, and being sparse it converges more surely. */
const ALWAYS_WHOLE = 16;

export interface BestTester {
  readonly value: number;
  readonly outcomes: readonly Matrix[];
}

const sum = (matrices: readonly Matrix[]): Matrix => matrices.reduce((a, b) => a.add(b));

export const overlap = (a: Matrix, b: Matrix): number =>
  a
    .reshape(1, a.rows * a.cols)
    .conjugate()
    .mul(b.reshape(b.rows * b.cols, 1))
    .real(0, 0);

function* sandwich(outer: Matrix, inner: Matrix): Work<Matrix> {
  return (yield* multiply(yield* multiply(outer, inner), outer.adjoint())).hermitianPart();
}

/** An orthonormal basis of the operators' joint support, unless that is over half the space. */
function* smallSupport(operators: readonly Matrix[]): Work<Matrix | undefined> {
  if (operators[0].rows <= ALWAYS_WHOLE) return undefined;
  const moduli: Matrix[] = [];
  for (const operator of operators) moduli.push(yield* applySpectrally(operator, Math.abs));
  const { values, vectors } = yield* eigensystem(sum(moduli));
  const size = values.length;
  const rank = Math.max(1, values.filter((x) => x > NEGLIGIBLE * values[size - 1]).length);
  return 2 * rank <= size ? vectors.block(0, size - rank, size, rank) : undefined;
}

/**
 * The tester √N Pₖ √N that sums to N and has V†TₖV = Mₖ. With √N V = U√G for G = ΣMₖ, the
 * measurement is Pₖ = U G^(−½) Mₖ G^(−½) U†; the first outcome takes what is left.
 */
function* extend(parts: readonly Matrix[], support: Matrix, total: Matrix): Work<Matrix[]> {
  const root = yield* applySpectrally(total, (x) => Math.sqrt(Math.max(x, 0)));
  const image = yield* multiply(root, support);
  const { u, v } = yield* perform({
    now: () => image.svd(),
    later: ({ signal, threads }) => image.svdAsync({ signal, threads }),
  });
  const clipped: Matrix[] = [];
  for (const part of parts) clipped.push(yield* applySpectrally(part, (x) => Math.max(x, 0)));
  const floor = NEGLIGIBLE * sum(clipped).norm();
  const whitening = yield* applySpectrally(sum(clipped), (x) => (x > floor ? x ** -0.5 : 0));
  const outer = yield* multiply(root, u.mul(v.adjoint()).mul(whitening));
  const others: Matrix[] = [];
  for (const part of clipped.slice(1)) others.push(yield* sandwich(outer, part));
  return [total.sub(sum(others)), ...others];
}

/** Refuses a program past the solver's limit without first writing it out, which takes long. */
function checkUnknowns(operators: readonly Matrix[], rank: number, probe: Systems): void {
  let [entries, conditions] = [1, 1];
  probe.partition.forEach((d, i) => {
    if (probe.inputs[i]) conditions += entries * (d * d - 1);
    entries *= d * d;
  });
  const free = (operators.length - 1) * rank ** 2 + entries - conditions;
  const share = operators.some((h) => h.isComplex) ? 1 : 0.5;
  const fixed = rank ** 2 + conditions - (rank < operators[0].rows ? 0 : entries);
  const unknowns = Math.ceil(share * Math.min(free, fixed));
  if (unknowns <= MAX_UNKNOWNS) return;
  throw new GatescopeError(
    'ERR_LIMIT',
    `The tester's program has ${unknowns} unknowns, past the limit of ${MAX_UNKNOWNS}; ` +
      'try fewer uses, or the parallel strategy',
  );
}

/**
 * Only V†TₖV matters, for V the joint support of the Hₖ, and any split of V†(Θ ⊗ 1)V extends to a
 * tester. So for processes of low rank the Tₖ shrink from the size of the comb to that rank.
 */
export function* bestTester(
  operators: readonly Matrix[],
  { partition, inputs }: Systems,
  options: SdpOptions,
): Work<BestTester> {
  const end = inputs.lastIndexOf(true) + 1;
  const probe = { partition: partition.slice(0, end), inputs: inputs.slice(0, end).map((x) => !x) };
  const support = yield* smallSupport(operators);
  checkUnknowns(operators, support?.cols ?? operators[0].rows, probe);
  const theta = hermitianVariable(product(probe.partition));
  const total = theta.kron(Matrix.identity(product(partition.slice(end))));
  const visible = support ? affine(support.adjoint()).mul(total.mul(support)) : total;
  const targets = operators.map((h) => (support ? support.adjoint().mul(h).mul(support) : h));
  // The first part is what the others leave. As an equality, that would be dense and ill-conditioned.
  const others = operators.slice(1).map(() => hermitianVariable(visible.rows));
  const parts = [others.reduce((rest, part) => rest.sub(part), visible), ...others];
  const solution = yield* optimum(
    {
      maximize: parts.map((part, k) => part.inner(targets[k])).reduce((a, b) => a.add(b)),
      subjectTo: [
        ...parts.map((part) => part.geq(0)),
        // Without a support, Θ is positive because the parts are.
        ...(support ? [theta.geq(0)] : []),
        ...causalConditions(theta, probe),
      ],
    },
    options,
  );
  const { value } = solution;
  const found = parts.map((part) => solution.evaluate(part));
  const outcomes = support ? yield* extend(found, support, solution.evaluate(total)) : found;
  const achieved = outcomes.reduce((p, outcome, k) => p + overlap(outcome, operators[k]), 0);
  const scale = Math.max(...operators.map((h) => h.norm()));
  if (Math.abs(achieved - value) <= 100 * (options.tolerance ?? 1e-8) * scale)
    return { value, outcomes };
  throw new GatescopeError(
    'ERR_NUMERICAL',
    `The tester achieves ${achieved}, not the optimum ${value}; raise tolerance`,
  );
}
