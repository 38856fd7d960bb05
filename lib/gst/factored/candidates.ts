// What a selection chooses among, and the model that a choice makes.
import { type Steps, range } from '../../core';
import { type ErrorTerm, type Factored, formatError, isSpam, supportOf } from '../../models';
import type { Sparse } from '../../reportables';
import { Swept } from './stepwise';

/** Errors that are chosen together, with one rate: by their parameters in the largest model. */
export interface Candidate extends Sparse {
  readonly isPositive: boolean;
}

/** Of a square in JᵀJ, a share that is rounding. */
const ROUNDING = 1e-7;

const single = (parameter: number): Sparse => ({ at: [parameter], by: [1] });

/** A gate's stochastic errors within some qubits, at one rate. */
function depolarization(
  { terms, qubits }: Factored,
  label: string,
  places: readonly number[],
): Candidate {
  const at = terms
    .filter((term) => term.gate === label && term.type === 'S')
    .filter((term) => supportOf(term, qubits.length).every((place) => places.includes(place)))
    .map(({ parameter }) => parameter);
  return { at, by: at.map(() => 1), isPositive: true };
}

export interface Choices {
  /** The parameters of preparation and readout. */
  readonly spam: readonly Sparse[];
  /** Each gate's own depolarization. Were it left out, another gate's crosstalk would stand in for it. */
  readonly background: readonly Candidate[];
  readonly candidates: readonly Candidate[];
}

/** Errors whose effects on these circuits differ only by those of `spam` are one candidate, with equal shares. */
export function* candidatesOf(largest: Factored, gram: Float64Array): Steps<Choices> {
  const size = largest.parameters.length;
  const table = new Swept(size, gram.slice());
  const spam = new Set(largest.terms.filter(({ gate }) => isSpam(gate)).map((t) => t.parameter));
  const scale = Math.max(...range(size).map((i) => table.get(i, i)));
  const isLeft = (i: number): boolean =>
    table.get(i, i) > ROUNDING * Math.max(gram[i * size + i], 1e-6 * scale);
  for (const i of spam) {
    if (isLeft(i)) table.toggle(i);
    yield;
  }
  const open = largest.terms.filter(({ gate, parameter }) => !isSpam(gate) && isLeft(parameter));
  const taken = new Set<ErrorTerm>();
  const candidates: Candidate[] = [];
  for (const term of open) {
    if (taken.has(term)) continue;
    const cosine = ({ parameter: j }: ErrorTerm, i = term.parameter): number =>
      table.get(i, j) / Math.sqrt(table.get(i, i) * table.get(j, j));
    const alike = open.filter(
      (other) => !taken.has(other) && Math.abs(cosine(other)) > 1 - ROUNDING,
    );
    for (const other of alike) taken.add(other);
    candidates.push({
      at: alike.map(({ parameter }) => parameter),
      by: alike.map((other) => Math.sign(cosine(other))),
      isPositive: alike.every((other) => other.type === 'S' && cosine(other) > 0),
    });
    if (candidates.length % 64 === 0) yield;
  }
  const gates = [...largest.gates].filter(([label]) => !largest.fixedGates.includes(label));
  const background = gates.flatMap(([label, { places, ideal }]) =>
    (ideal ? [places] : places.map((place) => [place])).map((site) =>
      depolarization(largest, label, site),
    ),
  );
  const known = new Set([...background, ...candidates].map(({ at }) => at.join()));
  const groups = gates
    .flatMap(([label]) => largest.qubits.map((_, place) => depolarization(largest, label, [place])))
    .filter(({ at }) => !known.has(at.join()));
  return { spam: [...spam].map(single), background, candidates: [...candidates, ...groups] };
}

/**
 * The largest model with only the chosen errors, at these values of its parameters. An error that
 * is chosen alone and in a group leaves the group. Complete positivity needs the S rates beside
 * each C and A rate.
 */
export function modelOf(
  largest: Factored,
  chosen: readonly Candidate[],
  values: Float64Array,
): Factored {
  const owners = new Map<number, Sparse>();
  for (const candidate of chosen.toSorted((a, b) => b.at.length - a.at.length))
    for (const parameter of candidate.at) owners.set(parameter, candidate);
  for (const { gate, type, p, q, parameter } of largest.terms) {
    if (largest.parameterization !== 'cptp' || type === 'H' || !owners.has(parameter)) continue;
    for (const other of largest.terms) {
      const isNeeded = other.gate === gate && other.type === 'S' && [p, q].includes(other.p);
      if (isNeeded && !owners.has(other.parameter))
        owners.set(other.parameter, single(other.parameter));
    }
  }
  const kept = largest.terms.filter(({ gate, parameter }) => isSpam(gate) || owners.has(parameter));
  const keyOf = ({ parameter }: ErrorTerm): Sparse | number => owners.get(parameter) ?? parameter;
  const keys = [...new Set(kept.map(keyOf))];
  const parameters = new Float64Array(keys.length);
  const terms = kept.map((term): ErrorTerm => {
    const key = keyOf(term);
    const members = kept.filter((other) => keyOf(other) === key);
    const factor = typeof key === 'number' ? term.factor : key.by[key.at.indexOf(term.parameter)];
    const parameter = keys.indexOf(key);
    const rate = term.factor * values[term.parameter];
    if (members.length === 1) {
      parameters[parameter] = rate;
      return { ...term, parameter, factor: 1 };
    }
    parameters[parameter] += rate / factor / members.length;
    const [first] = members;
    const tie = term.tie ?? `${first.gate} ${formatError(first, largest.qubits)}`;
    return { ...term, parameter, factor, tie };
  });
  return largest.with({ terms, parameters });
}
