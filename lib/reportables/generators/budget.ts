// The error budget of a gate set: its invariant combinations of rates, and what each one costs.
import { type JobOptions, type StepProgress, type Steps, runStepsAsync } from '../../core';
import { factoredBudget } from '../factored/budget';
import { asDense } from '../factored/dense';
import { isAboutOwnTarget } from '../factored/parts';
import { numericalError } from '../operands';
import { type Estimate, checkEstimate } from '../quantity/estimate';
import { type BudgetGate, budgetGates, pairsOf, qubitNamesOf } from './budget-gates';
import type { ErrorBudget } from './budget-types';
import { GaugeAction, type Invariant, gaugePart, invariantsOf } from './invariants';
import { type Draft, Ledger } from './ledger';
import { PauliRates, type Sector, rotationOf } from './pauli-rates';
import { RateEstimate } from './rate-estimate';

/** The share of the infidelity that second-order effects of the gauge may reach without a warning. */
const GAUGE_TOLERANCE = 0.05;

/** Combinations are indexed by gate and then by coordinate. */
function draftOf(
  invariant: Invariant,
  sector: Sector,
  basis: PauliRates,
  all: readonly BudgetGate[],
): Draft {
  const { axis } = invariant[0];
  const along = axis.at.map((i) => sector.coordinates[i]);
  const { type } = along[0];
  const support = basis.support(along);
  const gates = invariant.map(({ gate }) => all[gate]);
  return {
    combination: {
      at: invariant.flatMap(({ gate, weights }) =>
        weights.at.map((i) => gate * basis.coordinates.length + sector.first + i),
      ),
      by: invariant.flatMap(({ weights }) => weights.by),
    },
    gates,
    type,
    axis: {
      support,
      paulis: along.map((coordinate) => {
        const paulis = basis.paulisOf(coordinate);
        return support.length === 1 ? paulis.replaceAll('I', '') : paulis;
      }),
      by: axis.by.map((x, i) => x * along[i].scale),
    },
    sense: type === 'H' ? gates[0].sense(axis) : 0,
  };
}

function* denseBudget(estimate: Estimate): Steps<ErrorBudget> {
  const { model } = estimate;
  const qubits = qubitNamesOf(model);
  const basis = new PauliRates(model.dimension);
  const warnings: string[] = [];
  const gates = budgetGates(estimate, basis, warnings);
  if (gates.length === 0)
    throw numericalError(['No gate has an error budget.', ...warnings].join(' '));
  const rates = yield* RateEstimate.of(basis, estimate, gates);

  const drafts: Draft[] = [];
  let removable = 0;
  for (const sector of basis.sectors) {
    const actions = gates.map(({ target }) => new GaugeAction(rotationOf(target, sector)));
    for (const invariant of yield* invariantsOf(actions, pairsOf(gates))) {
      if (!invariant.every(({ gate }) => model.fixedGates.includes(gates[gate].label)))
        drafts.push(draftOf(invariant, sector, basis, gates));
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
  const { coordinates } = basis;
  const ledger = new Ledger(
    {
      qubits,
      rateAt: (index) => {
        const coordinate = coordinates[index % coordinates.length];
        const { label: gate } = gates[Math.floor(index / coordinates.length)];
        return {
          gate,
          type: coordinate.type,
          paulis: basis.paulisOf(coordinate),
          scale: coordinate.scale,
        };
      },
    },
    rates,
    rates.detector(drafts.length + gates.length * supports.length),
  );
  const budget = yield* ledger.budget(drafts, gates, supports);
  const { infidelity } = budget;
  const resolution = Math.max(Math.abs(infidelity.value), infidelity.errorBar ?? 0, 1e-9);
  if (removable > GAUGE_TOLERANCE * resolution) {
    warnings.push(
      'The model is in a gauge so far from its target that the error budget depends on it. Use the default gauge.',
    );
  }
  return { ...budget, warnings };
}

/**
 * The errors of the gates, as combinations of H, S, C and A rates that do not depend on the gauge to
 * first order (Mądzik et al., Nature 601, 348), ranked by the infidelity that they cause. They have
 * error bars if the estimate has an uncertainty. A dense model has one or two qubits.
 */
export function errorBudget(
  estimate: Estimate,
  options: JobOptions<StepProgress> = {},
): Promise<ErrorBudget> {
  return runStepsAsync('errorBudget', options, [], () => {
    const checked = checkEstimate(estimate);
    if (!isAboutOwnTarget(checked)) return denseBudget(asDense(checked));
    return factoredBudget(checked, (estimate as { errors?: unknown }).errors === 'select');
  });
}
