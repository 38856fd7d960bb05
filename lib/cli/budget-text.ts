// An error budget for a person to read.
import { GatescopeError, sum } from '../core';
import type { GstResult } from '../gst';
import { type ErrorBudget, type ErrorBudgetTerm, errorBudget } from '../reportables';
import { table } from './output';

/** The most lines in each list. */
const SHOWN = 6;

function list(title: string, terms: readonly ErrorBudgetTerm[], total: number): string[] {
  if (terms.length === 0) return [];
  const lines = terms.slice(0, SHOWN).map(({ type, infidelity, description }) => {
    const percent = (100 * infidelity.value) / total;
    const share = percent < 0.1 ? '<0.1%' : `${percent.toFixed(percent < 9.95 ? 1 : 0)}%`;
    const gain = type === 'H' ? `; calibrating gains ${infidelity.toString()}` : '';
    return `    ${(percent > 0 ? share : '').padStart(5)}  ${description}${gain}`;
  });
  return [
    `  ${title}${terms.length > SHOWN ? `, the largest ${SHOWN} of ${terms.length}` : ''}`,
    ...lines,
  ];
}

/** The infidelity of the crosstalk that stands out, by gate and by the qubits that it acts on. */
function crosstalkMap({ ranked, map }: ErrorBudget): string[] {
  const terms = ranked.filter(({ crosstalk, gates }) => crosstalk && gates.length === 1);
  const places = [...new Set(map.map(({ qubits }) => qubits.join()))].filter(
    (place) => !place.includes(',') || terms.some(({ qubits }) => qubits.join() === place),
  );
  const rows = [...new Set(map.map(({ gate }) => gate))]
    .filter((gate) => terms.some(({ gates }) => gates[0] === gate))
    .map((gate) => [
      gate,
      ...places.map((place) => {
        const here = terms.filter(
          ({ gates, qubits }) => gates[0] === gate && qubits.join() === place,
        );
        return here.length > 0
          ? sum(here.map(({ infidelity }) => infidelity.value)).toExponential(1)
          : '·';
      }),
    ]);
  if (rows.length === 0) return [];
  return [
    '  Crosstalk map: its infidelity, by gate and by the qubits that it acts on',
    ...table([['', ...places], ...rows]).map((line) => `  ${line}`),
  ];
}

function budgetLines(budget: ErrorBudget): string[] {
  const { infidelity, ranked, map, warnings } = budget;
  const total = infidelity.value > (infidelity.errorBar ?? 0) ? infidelity.value : NaN;
  const lists = [false, true].flatMap((crosstalk) =>
    [false, true].map((coherent) => ({
      title: `${coherent ? 'Coherent' : 'Random'} ${crosstalk ? 'crosstalk' : 'errors'}`,
      terms: ranked.filter(
        (term) => term.crosstalk === crosstalk && (term.type === 'H') === coherent,
      ),
    })),
  );
  const isRegister = map.some(({ crosstalk }) => crosstalk);
  const lacksCrosstalk = isRegister && !ranked.some(({ crosstalk }) => crosstalk);
  const lacking = ranked.length === 0 ? 'single error' : lacksCrosstalk && 'crosstalk';
  return [
    `Error budget, in shares of the gates' summed infidelity of ${infidelity.toString()}`,
    ...lists.flatMap(({ title, terms }) => list(title, terms, total)),
    ...crosstalkMap(budget),
    ...(lacking ? [`  No ${lacking} stands out from the noise.`] : []),
    ...warnings.map((warning) => `  ${warning}`),
  ];
}

/**
 * The budget, or why there is none. Without error bars nothing tells noise from a real error, so a
 * dense fit, which has far more noise, then goes without.
 */
export async function budgetOf(result: GstResult): Promise<ErrorBudget | string> {
  const { model, uncertainty } = result;
  if (!model.errors && model.dimension !== 2 && model.dimension !== 4) return '';
  if (!model.errors && !uncertainty) return 'For an error budget, add --confidence 95.';
  try {
    const budget = await errorBudget(result);
    if (uncertainty || result.selection) return budget;
    const caution = 'Some of these may be noise. Add --confidence 95 to keep only the real ones.';
    return { ...budget, warnings: [...budget.warnings, caution] };
  } catch (error) {
    if (!(error instanceof GatescopeError && error.code === 'ERR_NUMERICAL')) throw error;
    return `There is no error budget. ${error.message}`;
  }
}

export function describeBudget(budget: ErrorBudget | string): string[] {
  return typeof budget === 'string' ? [budget].filter(Boolean) : budgetLines(budget);
}
