// Simple noise for a factored model, as rates on each gate's own qubits.
import { type Random, range } from '../core';
import { type ErrorTerm, type Factored, PREP, POVM, spread, termKey } from '../models';

/** A strength p is the map ρ ↦ (1 − p)ρ + p·Tr(ρ)·1/d, and is below 1. */
export interface RateNoise {
  /** On the qubits of a gate together, or on each qubit of an idle. */
  readonly depolarize?: (qubits: number) => number;
  /** On each qubit, after its preparation and before its readout. */
  readonly prep?: number;
  readonly readout?: number;
  /** Each Pauli product P of those qubits gets an angle θ up to this, as in exp(−i Σ θP/2). */
  readonly rotate?: { readonly maxAngle: number; readonly random: Random };
}

const [X, Y] = [1, 2];

/** The model with these rates added to its own. All its rates are then held. */
export function withNoise(model: Factored, noise: RateNoise): Factored {
  const { depolarize, prep = 0, readout = 0, rotate } = noise;
  const count = model.qubits.length;
  const terms = new Map<string, ErrorTerm>();
  const add = (gate: string, type: ErrorTerm['type'], p: number, rate: number, q = p): void => {
    const term = { gate, type, p, q, parameter: -1, factor: rate };
    const key = termKey(term);
    if (rate !== 0) terms.set(key, { ...term, factor: rate + (terms.get(key)?.factor ?? 0) });
  };
  const rates = model.rates();
  model.terms.forEach(({ gate, type, p, q }, i) => add(gate, type, p, rates[i], q));
  // An S rate s shrinks each Pauli product that it does not commute with by exp(−2s).
  const decay = (strength: number): number => -Math.log1p(-strength);
  for (const place of range(count)) {
    add(PREP, 'S', spread(X, [place], count), decay(prep) / 2);
    for (const axis of [X, Y]) add(POVM, 'S', spread(axis, [place], count), decay(readout) / 4);
  }
  for (const [label, { places, ideal }] of model.gates) {
    for (const site of ideal ? [places] : places.map((place) => [place])) {
      const size = 4 ** site.length;
      for (const pauli of range(size - 1, 1).map((own) => spread(own, site, count))) {
        if (depolarize) add(label, 'S', pauli, decay(depolarize(site.length)) / size);
        if (rotate) add(label, 'H', pauli, (rotate.maxAngle * rotate.random.uniform()) / 2);
      }
    }
  }
  return model.with({
    terms: [...terms.values()],
    parameters: new Float64Array(0),
    parameterization: 'tp',
    fixedGates: [],
  });
}
