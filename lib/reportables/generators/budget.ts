// The error budget of a gate set: its invariant combinations of rates, and what each one costs.
import {
  type JobOptions,
  type StepProgress,
  type Steps,
  dot,
  runStepsAsync,
  sum,
} from '../../core';
import { numericalError } from '../operands';
import { type Estimate, checkEstimate } from '../quantity/estimate';
import { type BudgetGate, budgetGates, pairsOf, qubitNamesOf } from './budget-gates';
import type { ErrorBudget, ErrorBudgetTerm } from './budget-types';
import {
  type Action,
  otherWords,
  randomWords,
  rotationWords,
  stochasticWords,
} from './budget-words';
import { NEGLIGIBLE, type Sparse, addTo, orthonormalized, sparse } from './echelon';
import { GaugeAction, type Invariant, gaugePart, invariantsOf } from './invariants';
import { PauliRates, type Sector, rotationOf } from './pauli-rates';
import { RateEstimate } from './rate-estimate';

/** The share of the infidelity that second-order effects of the gauge may reach without a warning. */
const GAUGE_TOLERANCE = 0.05;
const NOTHING: Sparse = { at: [], by: [] };

/** A term with what sums of terms need. Vectors are indexed by gate and then by coordinate. */
interface Entry {
  readonly term: ErrorBudgetTerm;
  readonly action: Action;
  /** Its infidelity is the square of this combination for type H, and otherwise the combination. */
  readonly cost: Sparse;
}

const scaled = ({ at, by }: Sparse, factor: number): Sparse => ({
  at,
  by: by.map((x) => x * factor),
});

class Ledger {
  constructor(
    private readonly basis: PauliRates,
    private readonly gates: readonly BudgetGate[],
    private readonly qubits: readonly string[],
    private readonly estimate: RateEstimate,
    private readonly isSignificant: (combination: Sparse) => boolean,
  ) {}

  private ratesIn({ at, by }: Sparse): ErrorBudgetTerm['rates'] {
    const { coordinates } = this.basis;
    return at.map((index, i) => {
      const coordinate = coordinates[index % coordinates.length];
      return {
        gate: this.gates[Math.floor(index / coordinates.length)].label,
        type: coordinate.type,
        paulis: this.basis.paulisOf(coordinate),
        coefficient: Number((by[i] * coordinate.scale).toPrecision(13)),
      };
    });
  }

  private place(support: readonly number[]): string {
    if (this.qubits.length === 1) return 'the qubit';
    return support.length > 1 ? 'both qubits' : `qubit ${this.qubits[support[0]]}`;
  }

  entry(invariant: Invariant, sector: Sector): Entry {
    const { basis, estimate } = this;
    const { axis } = invariant[0];
    const along = axis.at.map((i) => sector.coordinates[i]);
    const { type } = along[0];
    const support = basis.support(along);
    // A rotation of one qubit gets a unit axis. Any other term has 1 as its largest coefficient.
    const raw = axis.by.map((x, i) => x * along[i].scale);
    const isBloch = type === 'H' && support.length === 1;
    const unit =
      Math.sign(raw[0]) * (isBloch ? Math.hypot(...raw) : Math.max(...raw.map(Math.abs)));
    const combination = {
      at: invariant.flatMap(({ gate, weights }) =>
        weights.at.map((i) => gate * basis.coordinates.length + sector.first + i),
      ),
      by: invariant.flatMap(({ weights }) => weights.by.map((x) => x / unit)),
    };
    const action = {
      place: this.place(support),
      paulis: along.map((coordinate) => {
        const paulis = basis.paulisOf(coordinate);
        return support.length === 1 ? paulis.replaceAll('I', '') : paulis;
      }),
      coefficients: raw.map((x) => x / unit),
    };

    const rates = this.ratesIn(combination);
    const gates = invariant.map(({ gate }) => this.gates[gate]);
    const labels = gates.map(({ label }) => label);
    const value = estimate.linear(combination);
    // The least change of the rates that cancels f·x is along f. It takes (f·x)²/f² from Σh², and
    // (f·x)(f·1)/f² from Σs, where 1 has a one for each S rate.
    const square = dot(combination.by, combination.by);
    const trace = sum(rates.map((rate) => (rate.type === 'S' ? rate.coefficient : 0)));
    let cost = Math.abs(trace) > NEGLIGIBLE ? scaled(combination, trace / square) : NOTHING;
    let description: string;
    if (type === 'H') {
      cost = scaled(combination, 1 / Math.sqrt(square));
      description = rotationWords(labels, action, value, gates[0].sense(scaled(axis, unit)));
    } else if (gates.length === 1 && rates.every((r) => r.type === 'S' && r.coefficient === 1)) {
      description = stochasticWords(labels[0], action, value);
    } else {
      description = otherWords(labels, type, action, value);
    }
    const term = {
      description,
      type,
      gates: labels,
      qubits: support.map((place) => this.qubits[place]),
      crosstalk: gates.every((gate) => gate.isCrosstalk(support)),
      rates,
      value,
      infidelity: type === 'H' ? estimate.quadratic([cost]) : estimate.linear(cost),
      significant: this.isSignificant(combination),
    };
    return { term, action, cost };
  }

  /** The stochastic terms of one gate on one set of qubits, as one term. */
  merged(entries: readonly Entry[]): ErrorBudgetTerm {
    const total = new Float64Array(this.estimate.values.length);
    for (const { cost } of entries) addTo(total, 1, cost);
    const combination = sparse(total);
    const value = this.estimate.linear(combination);
    const rates = this.ratesIn(combination);
    // A term dominates if it is more than halfway from its share under depolarizing noise to all.
    const mostly = entries.find(
      ({ term }) =>
        term.significant &&
        term.rates.every((rate) => rate.type === 'S') &&
        term.infidelity.value > (value.value * (1 + term.rates.length / rates.length)) / 2,
    );
    const [{ term, action }] = entries;
    return {
      ...term,
      description: randomWords(term.gates[0], action.place, value, mostly?.action),
      rates,
      value,
      infidelity: value,
      significant: this.isSignificant(combination),
    };
  }
}

const costs = (entries: readonly Entry[]): Sparse[] => entries.map(({ cost }) => cost);
const isCoherent = ({ term }: Entry): boolean => term.type === 'H';

function* budgetSteps(estimate: Estimate): Steps<ErrorBudget> {
  const { model } = estimate;
  const qubits = qubitNamesOf(model);
  const basis = new PauliRates(model.dimension);
  const warnings: string[] = [];
  const gates = budgetGates(estimate, basis, warnings);
  if (gates.length === 0)
    throw numericalError(['No gate has an error budget.', ...warnings].join(' '));
  const rates = yield* RateEstimate.of(basis, estimate, gates);

  const found: [Invariant, Sector][] = [];
  let removable = 0;
  for (const sector of basis.sectors) {
    const actions = gates.map(({ target }) => new GaugeAction(rotationOf(target, sector)));
    for (const invariant of yield* invariantsOf(actions, pairsOf(gates))) {
      if (!invariant.every(({ gate }) => model.fixedGates.includes(gates[gate].label)))
        found.push([invariant, sector]);
    }
    // The second order of a unitary gauge change is coherent, and small beside its first.
    if (sector === basis.sectors[0]) continue;
    const own = gates.map((_, g) =>
      rates.values
        .subarray(g * basis.coordinates.length + sector.first)
        .subarray(0, actions[0].size),
    );
    removable += gaugePart(actions, own);
  }

  const supports = qubits.length === 1 ? [[0]] : [[0], [1], [0, 1]];
  const isSignificant = rates.detector(found.length + gates.length * supports.length);
  const ledger = new Ledger(basis, gates, qubits, rates, isSignificant);
  const entries: Entry[] = [];
  for (const [invariant, sector] of found) {
    entries.push(ledger.entry(invariant, sector));
    if (entries.length % 64 === 0) yield;
  }

  const costly = entries.filter(({ cost }) => cost !== NOTHING);
  const intrinsic = costly.filter(({ term }) => term.gates.length === 1);
  const candidates = costly.filter(isCoherent).map(({ term }) => term);
  const map = gates.flatMap((gate) =>
    supports.map((support) => {
      const names = support.map((place) => qubits[place]);
      const here = intrinsic.filter(
        ({ term }) => term.gates[0] === gate.label && term.qubits.join() === names.join(),
      );
      const random = here.filter((entry) => !isCoherent(entry));
      if (random.length > 0) candidates.push(ledger.merged(random));
      return {
        gate: gate.label,
        qubits: names,
        crosstalk: gate.isCrosstalk(support),
        coherent: rates.quadratic(costs(here.filter(isCoherent))),
        stochastic: rates.quadratic([], costs(random)),
      };
    }),
  );
  const between = orthonormalized(
    costs(costly.filter((entry) => isCoherent(entry) && entry.term.gates.length > 1)),
    rates.values.length,
  );
  const infidelity = rates.quadratic(
    [...costs(intrinsic.filter(isCoherent)), ...between],
    costs(intrinsic.filter((entry) => !isCoherent(entry))),
  );
  const resolution = Math.max(Math.abs(infidelity.value), infidelity.errorBar ?? 0, 1e-9);
  if (removable > GAUGE_TOLERANCE * resolution) {
    warnings.push(
      'The model is in a gauge so far from its target that the error budget depends on it. Use the default gauge.',
    );
  }
  return {
    infidelity,
    relational: rates.quadratic(between),
    map,
    ranked: candidates
      .filter(({ significant }) => significant)
      .sort((a, b) => b.infidelity.value - a.infidelity.value),
    terms: entries.map(({ term }) => term),
    warnings,
  };
}

/**
 * The errors of the gates on one or two qubits, as combinations of H, S, C and A rates that do not
 * depend on the gauge to first order (Mądzik et al., Nature 601, 348), ranked by the infidelity that
 * they cause. They have error bars if the estimate has an uncertainty.
 */
export function errorBudget(
  estimate: Estimate,
  options: JobOptions<StepProgress> = {},
): Promise<ErrorBudget> {
  return runStepsAsync('errorBudget', options, [], () => budgetSteps(checkEstimate(estimate)));
}
