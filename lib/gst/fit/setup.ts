import {
  GatescopeError,
  checkChoice,
  checkFlag,
  checkInteger,
  checkNumber,
  checkOptions,
  checkString,
} from '../../core';
import { type Model, PARAMETERIZATIONS, type Parameterization } from '../../models';
import { resolveGauge } from '../gauge/goals';
import { ERROR_FAMILIES, type GstOptions, ROBUST_METHODS } from '../options';
import { Fitter, type FitterSettings } from './fitter';

/** The target as a member of the family, which for the Lindblad modes has to be physical. */
function targetIn(target: Model, mode: Parameterization): Model {
  const tagged = target.with({ parameterization: mode });
  if (mode === 'full' || mode === 'tp') return tagged;
  const unphysical = [...target.gates.keys()].find((label) => !target.gate(label).isChannel(1e-6));
  if (unphysical === undefined) return tagged;
  throw new GatescopeError(
    'ERR_INVALID_ARGUMENT',
    `The mode ${mode} needs a CPTP target, but its gate ${unphysical} is not`,
  );
}

/** Checks the options of a fit, before any work is done. */
export function checkFitOptions(options: Omit<GstOptions, 'onProgress'>): FitterSettings {
  const { mode = 'tp', objective = 'logl', maxIterations = 200, badFit = {} } = options;
  const settings = {
    mode: checkChoice('mode', mode, PARAMETERIZATIONS),
    objective: checkChoice('objective', objective, ['logl', 'chi2']),
    maxIterations: checkInteger('maxIterations', maxIterations, 1, 1e6),
  };
  for (const name of ['everyLength', 'allowMissing', 'allowUndetermined', 'resume'] as const) {
    checkFlag(name, options[name] ?? false);
  }
  if (options.checkpoint !== undefined || options.resume)
    checkString('checkpoint', options.checkpoint);
  if (typeof options.errors !== 'object')
    checkChoice('errors', options.errors ?? 'dense', ERROR_FAMILIES);
  if (typeof options.start === 'string') checkChoice('start', options.start, ['linear', 'target']);
  checkOptions('badFit', badFit, ['threshold', 'robust', 'wildcard']);
  checkNumber('badFit.threshold', badFit.threshold ?? 0);
  checkChoice('badFit.robust', badFit.robust ?? 'robust', ROBUST_METHODS);
  return settings;
}

export function createFitter(given: Model, options: GstOptions): Fitter {
  const { gauge = 'default' } = options;
  const { parameterization: own } = given;
  const settings = checkFitOptions({
    ...options,
    mode: options.mode ?? (own === 'full' ? 'tp' : own),
  });
  const target = targetIn(given, settings.mode);
  return new Fitter(target, settings, resolveGauge(gauge, target, target));
}
