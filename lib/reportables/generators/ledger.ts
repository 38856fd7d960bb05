// From invariant combinations of rates to an error budget: their words, their costs and their sums.
import { type Steps, dot, range, sum } from '../../core';
import type { ErrorBudget, ErrorBudgetTerm } from './budget-types';
import {
  type Action,
  listed,
  otherWords,
  randomWords,
  rotationWords,
  stochasticWords,
  sumWords,
} from './budget-words';
import { NEGLIGIBLE, type Sparse, addTo, orthonormalized, sparse } from './echelon';
import type { RateEstimate } from './rate-estimate';

const SHOWN_SHARE = 0.75;
const NOTHING: Sparse = { at: [], by: [] };

type Rate = ErrorBudgetTerm['rates'][number];

/** What the indices of a combination stand for. */
export interface RateNames {
  readonly qubits: readonly string[];
  /** `scale` is the coordinate over the rate. */
  rateAt(index: number): Omit<Rate, 'coefficient'> & { readonly scale: number };
}

export interface LedgerGate {
  readonly label: string;
  /** For an error on the qubits at these places. */
  isCrosstalk(support: readonly number[]): boolean;
}

/** An invariant at any scale. Those of one gate are orthogonal to each other, and to all relations. */
export interface Draft {
  readonly combination: Sparse;
  readonly gates: readonly LedgerGate[];
  readonly type: Rate['type'];
  /** What it is named by: Pauli products on the qubits at `support`, with their coefficients. */
  readonly axis: {
    readonly support: readonly number[];
    readonly paulis: readonly string[];
    readonly by: readonly number[];
  };
  /** ±1 if the axis is with or against that of the gate's own rotation. */
  readonly sense?: number;
  /** Whether it has no better name than the sum of its rates. */
  readonly isSum?: boolean;
}

/** A term with what sums of terms need. */
interface Entry {
  readonly term: ErrorBudgetTerm;
  readonly action: Action;
  readonly combination: Sparse;
  /** Its infidelity is the square of this combination for type H, and otherwise the combination. */
  readonly cost: Sparse;
}

const scaled = ({ at, by }: Sparse, factor: number): Sparse => ({
  at,
  by: by.map((x) => x * factor),
});
const costs = (entries: readonly Entry[]): Sparse[] => entries.map(({ cost }) => cost);
const isCoherent = ({ term }: Entry): boolean => term.type === 'H';

export class Ledger {
  constructor(
    private readonly names: RateNames,
    private readonly estimate: RateEstimate,
    private readonly isSignificant: (combination: Sparse) => boolean,
  ) {}

  private ratesIn({ at, by }: Sparse): Rate[] {
    return at.map((index, i) => {
      const { scale, ...rate } = this.names.rateAt(index);
      return { ...rate, coefficient: Number((by[i] * scale).toPrecision(13)) };
    });
  }

  private traceOf(combination: Sparse): number {
    return sum(this.ratesIn(combination).map((rate) => (rate.type === 'S' ? rate.coefficient : 0)));
  }

  private place(support: readonly number[]): string {
    const { qubits } = this.names;
    if (qubits.length === 1) return 'the qubit';
    if (support.length === 1) return `qubit ${qubits[support[0]]}`;
    return qubits.length === 2 ? 'both qubits' : `qubits ${listed(support.map((i) => qubits[i]))}`;
  }

  private entry({ gates, type, axis, sense = 0, isSum, ...draft }: Draft): Entry {
    const { estimate } = this;
    const { support, paulis, by: raw } = axis;
    // A rotation of one qubit gets a unit axis. Any other term has 1 as its largest coefficient.
    const isBloch = type === 'H' && support.length === 1 && !isSum;
    const unit =
      Math.sign(raw[0]) * (isBloch ? Math.hypot(...raw) : Math.max(...raw.map(Math.abs)));
    const combination = { ...draft.combination, by: draft.combination.by.map((x) => x / unit) };
    const action = { place: this.place(support), paulis, coefficients: raw.map((x) => x / unit) };

    const rates = this.ratesIn(combination);
    const labels = gates.map(({ label }) => label);
    const value = estimate.linear(combination);
    // The least change of the rates that cancels f·x is along f. It takes (f·x)²/f² from Σh², and
    // (f·x)(f·1)/f² from Σs, where 1 has a one for each S rate.
    const square = dot(combination.by, combination.by);
    const trace = this.traceOf(combination);
    let cost = Math.abs(trace) > NEGLIGIBLE ? scaled(combination, trace / square) : NOTHING;
    if (type === 'H') cost = scaled(combination, 1 / Math.sqrt(square));
    else if (rates.some((rate) => rate.type === 'H')) cost = NOTHING;
    let description: string;
    if (isSum) {
      description = sumWords(rates, action, value);
    } else if (type === 'H') {
      description = rotationWords(labels, action, value, sense * Math.sign(unit));
    } else if (gates.length === 1 && rates.every((r) => r.type === 'S' && r.coefficient === 1)) {
      description = stochasticWords(labels[0], action, value);
    } else {
      description = otherWords(labels, type, action, value);
    }
    const term = {
      description,
      type,
      gates: labels,
      qubits: support.map((place) => this.names.qubits[place]),
      crosstalk: gates.every((gate) => gate.isCrosstalk(support)),
      rates,
      value,
      infidelity: type === 'H' ? estimate.quadratic([cost]) : estimate.linear(cost),
      significant: this.isSignificant(combination),
    };
    return { term, action, combination, cost };
  }

  /**
   * A gate's stochastic terms, summed for each set of qubits. Those on its own qubits are one sum if
   * the parts that stand out would miss much of it.
   */
  private randomErrors(entries: readonly Entry[]): ErrorBudgetTerm[] {
    const keyOf = ({ term }: Entry): string => term.qubits.join();
    const parts = [...new Set(entries.map(keyOf))].map((key) =>
      this.merged(entries.filter((entry) => keyOf(entry) === key)),
    );
    const own = parts.filter(({ crosstalk }) => !crosstalk);
    if (own.length < 2) return parts;
    const whole = this.merged(entries.filter(({ term }) => !term.crosstalk));
    const shown = sum(own.map(({ significant, value }) => (significant ? value.value : 0)));
    if (!whole.significant || shown > SHOWN_SHARE * whole.value.value) return parts;
    return [whole, ...parts.filter(({ crosstalk }) => crosstalk)];
  }

  /** Stochastic terms of one gate, as one term. */
  private merged(entries: readonly Entry[]): ErrorBudgetTerm {
    const [{ term }] = entries;
    if (entries.length === 1 && term.rates.length < 3) return term;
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
    const { qubits } = this.names;
    const support = range(qubits.length).filter((i) =>
      entries.some((entry) => entry.term.qubits.includes(qubits[i])),
    );
    const place = this.place(support);
    return {
      ...term,
      qubits: support.map((i) => qubits[i]),
      description: randomWords(
        term.gates[0],
        place,
        value,
        mostly?.action.place === place ? mostly.action : undefined,
      ),
      rates,
      value,
      infidelity: value,
      significant: this.isSignificant(combination),
    };
  }

  /** The map has an entry for each gate on each of the `supports`. */
  *budget(
    drafts: readonly Draft[],
    gates: readonly LedgerGate[],
    supports: readonly (readonly number[])[],
  ): Steps<Omit<ErrorBudget, 'warnings'>> {
    const {
      estimate: rates,
      names: { qubits },
    } = this;
    const entries: Entry[] = [];
    for (const draft of drafts) {
      entries.push(this.entry(draft));
      if (entries.length % 64 === 0) yield;
    }

    const costly = entries.filter(({ cost }) => cost !== NOTHING);
    const intrinsic = costly.filter(({ term }) => term.gates.length === 1);
    const candidates = costly.filter(isCoherent).map(({ term }) => term);
    for (const { label } of gates) {
      const random = intrinsic.filter(
        (entry) => entry.term.gates[0] === label && !isCoherent(entry),
      );
      candidates.push(...this.randomErrors(random));
    }
    const map = gates.flatMap((gate) =>
      supports.map((support) => {
        const names = support.map((place) => qubits[place]);
        const here = intrinsic.filter(
          ({ term }) => term.gates[0] === gate.label && term.qubits.join() === names.join(),
        );
        const random = here.filter((entry) => !isCoherent(entry));
        return {
          gate: gate.label,
          qubits: names,
          crosstalk: gate.isCrosstalk(support),
          coherent: rates.quadratic(costs(here.filter(isCoherent))),
          stochastic: rates.quadratic([], costs(random)),
        };
      }),
    );
    const size = rates.values.length;
    const relations = entries.filter(({ term }) => term.gates.length > 1);
    const between = orthonormalized(costs(relations.filter(isCoherent)), size);
    // Stochastic errors that the circuits cannot assign to one gate.
    const random = relations.filter((entry) => !isCoherent(entry));
    const shared = random.some(({ cost }) => cost !== NOTHING)
      ? orthonormalized(
          random.map(({ combination }) => combination),
          size,
        ).map((f) => scaled(f, this.traceOf(f)))
      : [];
    candidates.push(...random.filter(({ cost }) => cost !== NOTHING).map(({ term }) => term));
    const infidelity = rates.quadratic(
      [...costs(intrinsic.filter(isCoherent)), ...between],
      [...costs(intrinsic.filter((entry) => !isCoherent(entry))), ...shared],
    );
    return {
      infidelity,
      relational: rates.quadratic(between, shared),
      map,
      ranked: candidates
        .filter(({ significant }) => significant)
        .sort((a, b) => b.infidelity.value - a.infidelity.value),
      terms: entries.map(({ term }) => term),
    };
  }
}
