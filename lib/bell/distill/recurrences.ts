// The fixed recurrence protocols, on coordinates and in any dimension. Each is a parity check
// between local relabellings of the Bell states.
import { sum } from '../../core';
import { BellState } from '../state';

export interface Checked {
  readonly state: BellState;
  readonly probability: number;
}

type Relabelling = (k: number, l: number) => [k: number, l: number];

/** The state whose weight at (k, l) is the given one's at `source(k, l)`. */
function relabel({ coords, dimension: d }: BellState, source: Relabelling): BellState {
  return new BellState(
    coords.map((_, i) => {
      const [k, l] = source(i % d, Math.floor(i / d));
      return coords[((k + d) % d) + d * ((l + d) % d)];
    }),
  );
}

/** The Fourier transform F ⊗ F̄ with Fᵢⱼ = ω^(ij)/√d, and its inverse. */
const fourier: Relabelling = (k, l) => [l, -k];
const unfourier: Relabelling = (k, l) => [-l, k];

/** Keeps the copies if their shifts l agree; the phases k add. Its probability is at least 1/d. */
function p1({ coords, dimension: d }: BellState): Checked {
  const kept = coords.map((_, i) => {
    const [k, row] = [i % d, i - (i % d)];
    let weight = 0;
    for (let j = 0; j < d; j++) weight += coords[row + j] * coords[row + ((k - j + d) % d)];
    return weight;
  });
  const total = sum(kept);
  return { state: new BellState(kept.map((x) => x / total)), probability: Math.min(total, 1) };
}

function p1Then(state: BellState, after: Relabelling): Checked {
  const checked = p1(state);
  return { ...checked, state: relabel(checked.state, after) };
}

/** Keeps the copies if their phases k agree; the shifts l add. */
const p2 = (state: BellState): Checked => p1Then(relabel(state, fourier), unfourier);

function p1p2(state: BellState): Checked {
  const { coords, dimension: d } = state;
  const phases = sum(coords.slice(0, d));
  const shifts = sum(coords.filter((_, i) => i % d === 0));
  return phases > shifts ? p2(state) : p1(state);
}

export const RECURRENCES = {
  bbpssw: (state: BellState) => p1(state.depolarize()),
  /** For qubits the shear exchanges Φ⁻ and Ψ⁻, as the rotations of Deutsch et al. do. */
  dejmps: (state: BellState) => p1(relabel(state, (k, l) => [k, l - k])),
  adgj: (state: BellState) => p1Then(state, fourier),
  p1,
  p2,
  p1p2,
} as const;
