// The textbook channels, in any dimension d.
import {
  GatescopeError,
  checkChoice,
  checkInteger,
  checkList,
  checkNumber,
  invalidArgument,
} from '../core';
import { MAX_ENTRIES, Matrix } from '../linalg';
import { QuantumChannel } from './channel';
import { weylOperator } from './gates';

/** What acts on the second qudit of a twirl when W acts on the first: W̄, W† or Wᵀ. */
export type TwirlKind = 'conjugate' | 'adjoint' | 'transpose';

/** The channel of `count` Kraus operators on dimension d, refused up front if they are too many. */
function krausChannel(d: number, count: number, operator: (n: number) => Matrix): QuantumChannel {
  if (count * d * d > MAX_ENTRIES) {
    throw new GatescopeError(
      'ERR_LIMIT',
      `${count} Kraus operators of size ${d}×${d} are past the limit of ${MAX_ENTRIES} entries`,
    );
  }
  return QuantumChannel.fromKraus(Array.from({ length: count }, (_, n) => operator(n)));
}

const weylAt = (d: number, index: number): Matrix =>
  weylOperator(d, index % d, Math.floor(index / d));

/** ρ ↦ Σ p(k,l) W(k,l) ρ W(k,l)†, from d² probabilities with p(k,l) at index k + d·l. */
export function weylChannel(probabilities: Iterable<number>): QuantumChannel {
  const list = checkList('probabilities', probabilities);
  const d = Math.sqrt(list.length);
  if (d < 1 || !Number.isInteger(d)) throw invalidArgument('probabilities', 'd² numbers', list);
  // Rounding leaves computed probabilities a little below zero.
  const total = list.reduce((sum, p, n) => sum + checkNumber(`probabilities[${n}]`, p, -1e-12), 0);
  if (Math.abs(total - 1) > 1e-8) throw invalidArgument('the sum of probabilities', '1', total);
  const used = [...list.keys()].filter((n) => list[n] > 0);
  return krausChannel(d, used.length, (n) => weylAt(d, used[n]).scale(Math.sqrt(list[used[n]])));
}

/** ρ ↦ (1 − p) ρ + p Tr(ρ) 1/d, which is a channel for p from 0 to d²/(d² − 1). */
export function depolarizingChannel(dimension: number, probability: number): QuantumChannel {
  const d = checkInteger('dimension', dimension, 1);
  const n = d * d;
  const p = checkNumber('probability', probability, 0, d === 1 ? 1 : n / (n - 1));
  const stay = Math.max(0, 1 - p + p / n);
  return krausChannel(d, p === 0 ? 1 : n, (i) =>
    weylAt(d, i).scale(Math.sqrt(i === 0 ? stay : p / n)),
  );
}

/** ρ ↦ (1 − p) ρ + p diag(ρ): complete dephasing by default. */
export function dephasingChannel(dimension: number, probability = 1): QuantumChannel {
  return localDephasingChannel([checkInteger('dimension', dimension, 1)], 0, probability);
}

/** {@link dephasingChannel} on one factor of a tensor product, counted from 0. */
export function localDephasingChannel(
  dims: readonly number[],
  system: number,
  probability = 1,
): QuantumChannel {
  const sizes = checkList('dims', dims).map((d, i) => checkInteger(`dims[${i}]`, d, 1));
  if (sizes.length === 0) throw invalidArgument('dims', 'at least one dimension', dims);
  const d = sizes[checkInteger('system', system, 0, sizes.length - 1)];
  const p = checkNumber('probability', probability, 0, 1);
  const size = sizes.reduce((a, b) => a * b);
  const stride = sizes.slice(system + 1).reduce((a, b) => a * b, 1);
  return krausChannel(size, p < 1 ? d + 1 : d, (level) => {
    if (level === d) return Matrix.identity(size).scale(Math.sqrt(1 - p));
    return Matrix.fromFunction(size, size, (i, j) =>
      i === j && Math.floor(i / stride) % d === level ? Math.sqrt(p) : 0,
    );
  });
}

/**
 * Each excitation is lost with probability γ, as in an oscillator cut off at d levels:
 * Kₘ = Σₙ √(C(n,m) γᵐ (1 − γ)ⁿ⁻ᵐ) |n − m⟩⟨n|.
 */
export function amplitudeDampingChannel(dimension: number, probability: number): QuantumChannel {
  const d = checkInteger('dimension', dimension, 1);
  const gamma = checkNumber('probability', probability, 0, 1);
  const weight = (n: number, m: number): number => {
    let binomial = 1;
    for (let i = 1; i <= m; i++) binomial *= (n - m + i) / i;
    return Math.sqrt(binomial * gamma ** m * (1 - gamma) ** (n - m));
  };
  return krausChannel(d, d, (m) =>
    Matrix.fromFunction(d, d, (i, n) => (i === n - m ? weight(n, m) : 0)),
  );
}

/**
 * The average over W ⊗ W̄, W ⊗ W† or W ⊗ Wᵀ on two qudits, for all d² Weyl operators W. The first
 * keeps just the Bell-diagonal part of a state.
 */
export function weylTwirlChannel(dimension: number, kind: TwirlKind = 'conjugate'): QuantumChannel {
  const d = checkInteger('dimension', dimension, 1);
  checkChoice('kind', kind, ['conjugate', 'adjoint', 'transpose']);
  return krausChannel(d * d, d * d, (n) => {
    const w = weylAt(d, n);
    return w.scale(1 / d).kron(w[kind]());
  });
}
