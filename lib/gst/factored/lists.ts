// The list of errors that the options of a fit ask for.
import { GatescopeError, checkChoice, option } from '../../core';
import {
  type ErrorTerm,
  type Factored,
  type Parameterization,
  formatError,
  isSpam,
  typesIn,
  withFamily,
} from '../../models';
import { ERROR_FAMILIES, type GstOptions } from '../options';
import { checkRateCount } from './experiment';

export function standardModel(
  target: Factored,
  reach: 'local' | 'pairs',
  mode: Parameterization,
): Factored {
  return withFamily(target.with({ parameterization: mode }), reach);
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

/** Without `errors`, the target's own. For `select`, the model that it selects from. */
export function modelFor(
  target: Factored,
  errors: GstOptions['errors'],
  mode: Parameterization,
): Factored {
  if (typeof errors !== 'string') {
    const model = withFamily(target.with({ parameterization: mode }), errors);
    checkTypes(model);
    checkRateCount(model, () => []);
    return model;
  }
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
