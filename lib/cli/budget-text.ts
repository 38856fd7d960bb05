// An error budget for a person to read.
import { GatescopeError } from '../core';
import { type ErrorBudget, type ErrorBudgetTerm, type Estimate, errorBudget } from '../reportables';

/** The most lines in each list. */
const SHOWN = 4;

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

function budgetLines({ infidelity, ranked, map, warnings }: ErrorBudget): string[] {
  const total = infidelity.value > (infidelity.errorBar ?? 0) ? infidelity.value : NaN;
  const lists = [false, true].flatMap((crosstalk) =>
    [false, true].map((coherent) => ({
      title: `${coherent ? 'Coherent' : 'Random'} ${crosstalk ? 'crosstalk' : 'errors'}`,
      terms: ranked.filter(
        (term) => term.crosstalk === crosstalk && (term.type === 'H') === coherent,
      ),
    })),
  );
  const isRegister = map.some(({ qubits }) => qubits.length > 1);
  const lacksCrosstalk = isRegister && !ranked.some(({ crosstalk }) => crosstalk);
  const lacking = ranked.length === 0 ? 'single error' : lacksCrosstalk && 'crosstalk';
  return [
    `Error budget, in shares of the gates' summed infidelity of ${infidelity.toString()}`,
    ...lists.flatMap(({ title, terms }) => list(title, terms, total)),
    ...(lacking ? [`  No ${lacking} stands out from the noise.`] : []),
    ...warnings.map((warning) => `  ${warning}`),
  ];
}

/** The largest errors of an estimate. There are no lines for a model that has no budget. */
export async function describeBudget(estimate: Estimate, signal?: AbortSignal): Promise<string[]> {
  try {
    return budgetLines(await errorBudget(estimate, { signal }));
  } catch (error) {
    if (!(error instanceof GatescopeError)) throw error;
    if (error.code === 'ERR_LIMIT') return [];
    if (error.code === 'ERR_NUMERICAL') return [`There is no error budget. ${error.message}`];
    throw error;
  }
}
