// The error budget of a factored model, from the directions that its circuits cannot see.
import { flatJob } from '../../addon';
import { Random, type Steps, perform, range } from '../../core';
import {
  type ErrorTerm,
  type Factored,
  Model,
  isSpam,
  lettersOf,
  narrow,
  spread,
  supportOf,
  termKey,
  withFamily,
} from '../../models';
import { RandomLayers, circuitsFor, compileLayers } from '../../simulation';
import { BudgetGate, LARGE_RATE, pairsOf, tooFar } from '../generators/budget-gates';
import type { ErrorBudget } from '../generators/budget-types';
import { NEGLIGIBLE, type Sparse, addTo, sparse } from '../generators/echelon';
import { type Draft, Ledger, type LedgerGate } from '../generators/ledger';
import { PauliRates } from '../generators/pauli-rates';
import { RateEstimate } from '../generators/rate-estimate';
import { Matrix } from '../../linalg';
import { numericalError } from '../operands';
import type { Estimate } from '../quantity/estimate';
import { RateSpread, flatRates } from './rates';
import { invariantRates } from './relations';

/** Selected errors have passed a test of their own, which no second one should undo. */
const SELECTED_SCORE = 2.5;

/**
 * A model that comes from no fit may list few errors, and a gauge change would add others. So it
 * gets all those of the least standard list that holds it, at 0, and random circuits tell what is gauge.
 */
function* completed(estimate: Estimate): Steps<Estimate> {
  const own = estimate.model.factored!;
  const types = new Set(own.terms.filter(({ gate }) => !isSpam(gate)).map(({ type }) => type));
  const spills = [...own.gates].some(
    ([label, { places }]) => own.reach(label).length > places.length,
  );
  const parameterization = types.has('C') || types.has('A') ? 'tp' : 'h+s';
  const standard = withFamily(own.with({ parameterization }), spills ? 'pairs' : 'local');
  const listed = new Set(own.terms.map(termKey));
  const added = standard.terms.filter((term) => !listed.has(termKey(term)));
  const order = [...own.gates.keys()];
  const terms = [
    ...own.terms,
    ...added.map((term) => ({ ...term, parameter: -1, factor: 0 })),
  ].sort(
    (a, b) =>
      order.indexOf(a.gate) - order.indexOf(b.gate) ||
      'HSCA'.indexOf(a.type) - 'HSCA'.indexOf(b.type) ||
      a.p - b.p ||
      a.q - b.q,
  );
  const free = own.with({
    terms: terms.map((term, parameter) => ({ ...term, parameter, factor: 1 })),
    parameters: new Float64Array(terms.length),
  });
  const layers = new RandomLayers(own, new Random(1));
  const circuits = range(100 + Math.ceil((12 * terms.length) / own.outcomes.length)).map((i) =>
    layers.circuit(i % 24),
  );
  const request = circuitsFor(free, yield* compileLayers(estimate.model, circuits));
  const flat = yield* perform({
    now: () => flatJob.sync(request),
    later: ({ signal, threads }) => flatJob.async(request, { signal, threads }),
  });
  const widen = (model: Model): Model => Model.fromFactored(model.factored!.with({ terms }));
  const { uncertainty } = estimate;
  return {
    model: widen(estimate.model),
    target: estimate.target,
    uncertainty:
      uncertainty?.method === 'hessian'
        ? { ...uncertainty, centre: uncertainty.centre && widen(uncertainty.centre) }
        : uncertainty && { ...uncertainty, models: uncertainty.models.map(widen) },
    inseparable: flatRates(free, flat),
  };
}

/** A gate of the register. Its H rates are by Pauli product on the whole register. */
class RegisterGate implements LedgerGate {
  readonly own: readonly number[];
  private readonly ideal: Matrix | undefined;
  private readonly small: BudgetGate | undefined;

  constructor(
    readonly label: string,
    private readonly count: number,
    factored: Factored,
    bases: readonly PauliRates[],
  ) {
    const { places, ideal } = factored.gates.get(label)!;
    this.own = places;
    this.ideal = ideal;
    const basis = bases[places.length - 1];
    this.small =
      ideal &&
      basis &&
      new BudgetGate(
        label,
        ideal,
        basis,
        places.map((i) => factored.qubits[i]),
      );
  }

  isCrosstalk(support: readonly number[]): boolean {
    if (!support.every((place) => this.own.includes(place))) return true;
    return support.length > 1 && (this.small?.isCrosstalk(support) ?? this.ideal === undefined);
  }

  sense({ at, by }: Sparse): number {
    const { own, count } = this;
    if (at.some((p) => spread(narrow(p, own, count), own, count) !== p)) return 0;
    return this.small?.sense({ at: at.map((p) => narrow(p, own, count) - 1), by }) ?? 0;
  }

  /** Adds (1 − R)ᵀf: how the combination f of its H rates answers to a turn of the gauge. */
  addAxis({ at, by }: Sparse, axis: Float64Array): Float64Array {
    const { own, count, ideal } = this;
    if (ideal === undefined) return axis;
    addTo(axis, 1, { at, by });
    at.forEach((p, i) => {
      const row = narrow(p, own, count);
      const rest = p ^ spread(row, own, count);
      for (let j = 0; j < ideal.cols; j++)
        axis[rest | spread(j, own, count)] -= by[i] * ideal.real(row, j);
    });
    return axis;
  }
}

function draftOf(
  combination: Sparse,
  { terms, qubits }: Factored,
  all: readonly RegisterGate[],
): Draft {
  const count = qubits.length;
  const own = combination.at.map((index) => terms[index]);
  const gates = all.filter(({ label }) => own.some(({ gate }) => gate === label));
  const shareOf = ({ label }: RegisterGate): Sparse => {
    const kept = range(own.length).filter((i) => own[i].gate === label);
    return { at: kept.map((i) => own[i].p), by: kept.map((i) => combination.by[i]) };
  };
  const isCoherent = own.every(({ type }) => type === 'H');
  const type = isCoherent ? 'H' : own.find((term) => term.type !== 'H')!.type;
  const supportIn = (errors: readonly Pick<ErrorTerm, 'p' | 'q'>[]): number[] =>
    supportOf({ p: errors.reduce((bits, { p, q }) => bits | p | q, 0), q: 0 }, count);
  const along = (
    errors: readonly Pick<ErrorTerm, 'p' | 'q'>[],
    by: readonly number[],
  ): Draft['axis'] => {
    const support = supportIn(errors);
    return {
      support,
      by,
      paulis: errors.map((error) => lettersOf({ type, ...error }, support, count)),
    };
  };
  const plain = { combination, gates, type, axis: along(own, combination.by) };
  if (gates.length === 1)
    return { ...plain, sense: isCoherent ? gates[0].sense(shareOf(gates[0])) : 0 };
  if (!isCoherent) return { ...plain, isSum: true };

  // A misalignment, if a turn of any one qubit's frame changes the gates' shares by a total of 0.
  const axis = sparse(
    gates[0].addAxis(shareOf(gates[0]), new Float64Array(4 ** count)),
    NEGLIGIBLE,
  );
  const total = new Float64Array(4 ** count);
  for (const gate of gates) gate.addAxis(shareOf(gate), total);
  const isSingle = (p: number): boolean => supportOf({ p, q: p }, count).length === 1;
  if (!axis.at.some(isSingle) || sparse(total, NEGLIGIBLE).at.some(isSingle))
    return { ...plain, isSum: true };
  return {
    ...plain,
    axis: along(
      axis.at.map((p) => ({ p, q: p })),
      axis.by,
    ),
  };
}

export function* factoredBudget(given: Estimate, isSelected: boolean): Steps<ErrorBudget> {
  const estimate = given.inseparable ? given : yield* completed(given);
  const factored = estimate.model.factored!;
  const { terms, qubits } = factored;
  const count = qubits.length;
  const bases = [2, 4].map((dimension) => new PauliRates(dimension));
  const gates = [...factored.gates.keys()].map(
    (label) => new RegisterGate(label, count, factored, bases),
  );
  if (gates.length === 0) throw numericalError('No gate has an error budget.');
  const indices = gates.map(({ label }) =>
    range(terms.length).filter((i) => terms[i].gate === label),
  );
  const invariants = yield* invariantRates(
    estimate.inseparable!,
    indices,
    pairsOf(gates),
    terms.length,
  );

  const all = new RateSpread(estimate, range(terms.length));
  const blocks = all.uncertainty && terms.length > 0 ? [[all.covariance().data]] : [];
  const rates = new RateEstimate(all.centre, blocks, all.uncertainty);
  const drafts = invariants.map((combination) => draftOf(combination, factored, gates));
  const wide = drafts.filter((draft) => draft.gates.length === 1).map(({ axis }) => axis.support);
  const supports = [
    ...new Map([...range(count).map((i) => [i]), ...wide].map((s) => [s.join(), s])).values(),
  ].sort((a, b) => a.length - b.length || (a.join() < b.join() ? -1 : 1));
  const tests = drafts.length + gates.length * supports.length;
  const ledger = new Ledger(
    {
      qubits,
      rateAt: (index) => ({
        gate: terms[index].gate,
        type: terms[index].type,
        paulis: lettersOf(terms[index], range(count), count),
        scale: 1,
      }),
    },
    rates,
    rates.detector(tests, isSelected ? SELECTED_SCORE : undefined),
  );
  const warnings = gates
    .filter((_, g) => indices[g].some((i) => Math.abs(all.values[i]) > LARGE_RATE))
    .map(({ label }) => tooFar(label));
  if (
    drafts.some(
      ({ type, combination }) => type !== 'H' && combination.at.some((i) => terms[i].type === 'H'),
    )
  )
    warnings.push(
      'The circuits are too few to tell all coherent errors from the others, so the budget misses a part of them.',
    );
  return { ...(yield* ledger.budget(drafts, gates, supports)), warnings };
}
