// The error budget: what is wrong with the gates, in terms that do not depend on the gauge.
import {
  type ErrorBudget,
  type ErrorBudgetTerm,
  type Estimate,
  errorBudget,
} from '../../reportables';
import { drawHeatMaps } from '../charts/heat-maps';
import type { FigureBlock, FigureCell, FigureData } from '../description';
import { type Context, barsNote, cell, measure } from './context';

/** The most rows in a table of terms. */
const SHOWN = 25;

function footnote(estimate: Estimate, budget: ErrorBudget): string {
  const bars = budget.infidelity.hasErrorBar
    ? barsNote(estimate)
    : 'No error bars, so noise is not told from real errors.';
  return [
    'The same in every gauge near the target, to first order.',
    bars,
    ...budget.warnings,
  ].join(' ');
}

function shareOf({ infidelity }: ErrorBudgetTerm, { infidelity: total }: ErrorBudget): FigureCell {
  if (total.value <= (total.errorBar ?? 0)) return null;
  return { value: (100 * infidelity.value) / total.value, decimals: 1 };
}

function termTable(
  budget: ErrorBudget,
  { title, caption, cost }: Record<'title' | 'caption' | 'cost', string>,
  wanted: (term: ErrorBudgetTerm) => boolean,
): FigureData {
  const terms = budget.ranked.filter(wanted);
  const count = terms.length > SHOWN ? ` These are the largest ${SHOWN} of ${terms.length}.` : '';
  return {
    title,
    caption: caption + (terms.length === 0 ? ' None stands out from the noise.' : count),
    columns: ['error', 'kind', cost, 'share of all (%)'],
    rows: terms
      .slice(0, SHOWN)
      .map((term) => [
        term.description,
        (term.type === 'H' ? 'coherent' : 'stochastic') + (term.crosstalk ? ' crosstalk' : ''),
        cell(term.infidelity),
        shareOf(term, budget),
      ]),
  };
}

function rankedErrors(budget: ErrorBudget): FigureData {
  const words = {
    title: 'Errors, costliest first',
    caption:
      'Each error with the infidelity that it causes, and its share of the infidelity summed over the gates. Errors that no experiment on these gates can tell apart are given as their sum.',
    cost: 'infidelity',
  };
  return termTable(budget, words, () => true);
}

function calibrationGains(budget: ErrorBudget): FigureData {
  const words = {
    title: 'What calibration would gain',
    caption:
      'The fall in the summed infidelity if one coherent error were calibrated away. A misalignment can be mended in either gate, and the gains of misalignments that share a gate overlap.',
    cost: 'gain',
  };
  return termTable(budget, words, ({ type }) => type === 'H');
}

async function crosstalkMap({ map, relational }: ErrorBudget): Promise<FigureData> {
  const place = (qubits: readonly string[]): string =>
    qubits.length > 1 ? qubits.join(' and ') : `qubit ${qubits[0]}`;
  const rowLabels = [...new Set(map.map(({ gate }) => gate))];
  const columnLabels = [...new Set(map.map(({ qubits }) => place(qubits)))];
  const maps = (['coherent', 'stochastic'] as const).map((kind) => ({
    title: kind,
    rowLabels,
    columnLabels,
    cells: map.map((entry) => cell(entry[kind])),
  }));
  const between = ` Misalignments belong to no single gate, and add ${relational.toString(relational.hasErrorBar ? undefined : 2)}.`;
  return {
    title: 'Crosstalk map',
    caption: `The infidelity intrinsic to each gate, by the qubits that the error acts on. Crosstalk is error on a qubit that the gate should leave alone, or on several that it should not couple.${between}`,
    columns: ['kind', 'gate', 'acts on', 'infidelity'],
    ...(await drawHeatMaps(maps, { label: 'infidelity', separate: true })),
  };
}

/** The section of a report. It is empty for a model that has no budget. */
export async function budgetSection(estimate: Estimate, context: Context): Promise<FigureBlock[]> {
  const budget = await measure(estimate, ['errorBudget'], context, errorBudget);
  if (budget === undefined) return [];
  const figures = [rankedErrors(budget), calibrationGains(budget)];
  if (estimate.model.dimension > 2) figures.push(await crosstalkMap(budget));
  return figures.map((figure) => ({ figure: { ...figure, footnote: footnote(estimate, budget) } }));
}
