// The list of errors that the options of a fit ask for.
import { GatescopeError, checkChoice, entriesOf, option } from '../../core';
import {
  type ErrorLists,
  type ErrorTerm,
  type Factored,
  type Parameterization,
  formatError,
  isSpam,
  listsOf,
  spamLists,
  standardLists,
  typesIn,
  withErrors,
} from '../../models';
import { ERROR_FAMILIES, type GstOptions } from '../options';
import { checkRateCount } from './experiment';

export function standardModel(
  target: Factored,
  reach: 'local' | 'pairs',
  mode: Parameterization,
): Factored {
  const ideal = target.ideal().with({ parameterization: mode });
  return withErrors(ideal, standardLists(ideal, reach, mode), 'errors');
}

function checkTypes(model: Factored): void {
  const { terms, parameterization: mode, qubits } = model;
  const refuse = (term: ErrorTerm, reason: string): GatescopeError =>
    new GatescopeError(
      'ERR_INVALID_ARGUMENT',
      `${term.gate} has the error ${formatError(term, qubits)}, ${reason}. Fit any list with ${option('mode', 'tp')}.`,
    );
  const types = typesIn(mode);
  const random = new Set(terms.filter(({ type }) => type === 'S').map((t) => `${t.gate} ${t.p}`));
  for (const term of terms) {
    const { gate, type, p, q } = term;
    if (!isSpam(gate) && !types.includes(type)) throw refuse(term, `which the mode ${mode} lacks`);
    if (mode !== 'tp' && p !== q && !(random.has(`${gate} ${p}`) && random.has(`${gate} ${q}`)))
      throw refuse(term, 'which is completely positive only beside both of its S errors');
  }
}

/** A list that does not mention the preparation or the readout gets their usual errors. */
function givenModel(ideal: Factored, lists: ErrorLists): Factored {
  const model = withErrors(
    ideal,
    new Map([...spamLists(ideal), ...entriesOf('errors', lists)]),
    'errors',
  );
  checkTypes(model);
  checkRateCount(model, () => []);
  return model;
}

/** Without `errors`, the target's own. For `select`, the model that it selects from. */
export function modelFor(
  target: Factored,
  errors: GstOptions['errors'],
  mode: Parameterization,
): Factored {
  const ideal = target.ideal().with({ parameterization: mode });
  if (errors === undefined) {
    const own = [...listsOf(target)].filter(([, list]) => list.size > 0);
    return givenModel(ideal, new Map(own));
  }
  if (typeof errors !== 'string') return givenModel(ideal, errors);
  const reach = checkChoice('errors', errors, ERROR_FAMILIES) === 'local' ? 'local' : 'pairs';
  const model = standardModel(target, reach, mode);
  checkRateCount(model, () => [
    [option('mode', 'h+s'), standardModel(target, reach, 'h+s')],
    [
      `${option('errors', 'local')} and ${option('mode', 'h+s')}`,
      standardModel(target, 'local', 'h+s'),
    ],
  ]);
  return model;
}
