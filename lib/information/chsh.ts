// The CHSH game. Alice and Bob get uniform bits x and y, answer bits a and b, and win if
// a ⊕ b = x y. The answer 0 is an observable's outcome +1.
import { basisElements } from '../channels';
import {
  type Seed,
  checkInteger,
  checkList,
  checkOptions,
  invalidArgument,
  sum,
  toRandom,
} from '../core';
import { Matrix, checkKind, checkShape, checkSquare } from '../linalg';
import { toBipartite } from './states';

/** Each player's answer to the questions 0 and 1. */
export interface ClassicalChshStrategy {
  readonly alice: readonly [0 | 1, 0 | 1];
  readonly bob: readonly [0 | 1, 0 | 1];
}

/** A shared state, and each player's observable for the questions 0 and 1. */
export interface QuantumChshStrategy {
  readonly state: Matrix;
  /** Hermitian, with eigenvalues from −1 to 1. The answer is 0 with the effect (1 + A)/2. */
  readonly alice: readonly [Matrix, Matrix];
  readonly bob: readonly [Matrix, Matrix];
}

/** Fixed answers, or measurements on a shared state. */
export type ChshStrategy = ClassicalChshStrategy | QuantumChshStrategy;

/** How well a strategy does. */
export interface ChshValue {
  /** S = ⟨A₀B₀⟩ + ⟨A₀B₁⟩ + ⟨A₁B₀⟩ − ⟨A₁B₁⟩: at most 2 classically, and 2√2 at all. */
  readonly value: number;
  /** 1/2 + S/8. */
  readonly winProbability: number;
}

/** The greatest CHSH value of a state, with the measurements that reach it. */
export interface BestChsh extends ChshValue {
  readonly strategy: QuantumChshStrategy;
}

export interface ChshPlayOptions {
  readonly rounds: number;
  readonly seed: Seed;
}

/** The tally of a played game. */
export interface ChshPlay {
  readonly rounds: number;
  readonly wins: number;
  readonly winRate: number;
  /** `counts[2x + y][2a + b]`: how often these questions got these answers. */
  readonly counts: readonly (readonly number[])[];
}

const valued = (value: number): ChshValue => ({ value, winProbability: 0.5 + value / 8 });

/** For each question and answer, its effect. A fixed answer is an observable of dimension 1. */
function effectsOf(
  name: string,
  player: Iterable<Matrix | number>,
  classical: boolean,
): Matrix[][] {
  const choices = checkList(name, player);
  if (choices.length !== 2) throw invalidArgument(name, 'one entry for each question', player);
  const observables = choices.map((choice, x) =>
    classical
      ? Matrix.diagonal([1 - 2 * checkInteger(`${name}[${x}] without a state`, choice, 0, 1)])
      : checkKind(`${name}[${x}]`, checkSquare(`${name}[${x}]`, choice), 'an observable', [
          'operator',
          'unitary',
        ]),
  );
  const { rows } = observables[0];
  return observables.map((observable, x) => {
    checkShape(`${name}[${x}]`, observable, rows, rows);
    const effects = [1, -1].map((sign) =>
      Matrix.identity(rows).add(observable.scale(sign)).scale(0.5),
    );
    if (effects.every((effect) => effect.isPositiveSemidefinite())) return effects;
    throw invalidArgument(
      `${name}[${x}]`,
      'a Hermitian matrix with eigenvalues from -1 to 1',
      observable,
    );
  });
}

/** The probability of questions and answers, at index 8x + 4y + 2a + b. */
function distribution(strategy: ChshStrategy): number[] {
  const { state, ...players } = checkOptions('strategy', strategy as QuantumChshStrategy, [
    'state',
    'alice',
    'bob',
  ]);
  const [alice, bob] = (['alice', 'bob'] as const).map((name) =>
    effectsOf(name, players[name], state === undefined),
  );
  const { matrix } = toBipartite(state ?? Matrix.identity(1), [alice[0][0].rows, bob[0][0].rows]);
  return Array.from({ length: 16 }, (_, i) => {
    const effect = alice[i >> 3][(i >> 1) & 1].kron(bob[(i >> 2) & 1][i & 1]);
    return Math.max(effect.mul(matrix).trace().re, 0) / 4;
  });
}

const won = (_: number, i: number): boolean => (((i >> 1) & 1) !== (i & 1)) === i >= 12;

/** The exact value of a strategy. */
export function chshValue(strategy: ChshStrategy): ChshValue {
  return valued(8 * sum(distribution(strategy).filter(won)) - 4);
}

/**
 * The best spin measurements for a state of two qubits, by the Horodecki criterion: S is twice the
 * root of the sum of the two largest squared singular values of Tᵢⱼ = ⟨σᵢ ⊗ σⱼ⟩. Where that is
 * below 2, fixed answers do better than any spin measurements.
 */
export function bestChsh(rho: Matrix): BestChsh {
  const { matrix: state } = toBipartite(rho, [2, 2]);
  const paulis = basisElements('pp', 2)
    .slice(1)
    .map((element) => element.scale(Math.SQRT2));
  const { u, singularValues, v } = Matrix.fromFunction(
    3,
    3,
    (i, j) => paulis[i].kron(paulis[j]).mul(state).trace().re,
  ).svd();
  const spin = (axes: Matrix, first: number, second: number): Matrix =>
    paulis
      .map((pauli, i) => pauli.scale(first * axes.real(i, 0) + second * axes.real(i, 1)))
      .reduce((sum, term) => sum.add(term));
  const angle = Math.atan2(singularValues[1], singularValues[0]);
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  return {
    ...valued(2 * Math.hypot(singularValues[0], singularValues[1])),
    strategy: {
      state,
      alice: [spin(u, 1, 0), spin(u, 0, 1)],
      bob: [spin(v, cos, sin), spin(v, cos, -sin)],
    },
  };
}

/** Plays independent rounds with random questions. The time does not grow with their number. */
export function playChsh(strategy: ChshStrategy, options: ChshPlayOptions): ChshPlay {
  const { rounds, seed } = checkOptions('options', options, ['rounds', 'seed']);
  const weights = distribution(strategy);
  const norm = sum(weights);
  const counts = [
    ...toRandom('seed', seed).multinomial(
      checkInteger('rounds', rounds, 1),
      weights.map((p) => p / norm),
    ),
  ];
  const wins = sum(counts.filter(won));
  return {
    rounds,
    wins,
    winRate: wins / rounds,
    counts: [0, 4, 8, 12].map((i) => counts.slice(i, i + 4)),
  };
}
