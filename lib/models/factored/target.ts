// The ideal factored model for a data set: from its gate names, or from a given target.
import { formatGate, parseLayer } from '../../circuits';
import { describe, option } from '../../core';
import { type DataSet, OLD_OUTCOMES } from '../../data';
import { adaptTarget } from '../adapt';
import { refuse } from '../definition';
import { storedRates } from '../files/stored-rates';
import { positionsOf } from '../ideal';
import { inferRegister, sortLayers, usesOldOutcomes } from '../infer';
import { DEFAULT_POVM, DEFAULT_PREP } from '../labels';
import { Model } from '../model';
import { MAX_QUBITS, idealSpam } from '../register';
import { type Survey, surveyData } from '../survey';
import { type Factored, bitStrings } from './factored';
import { checkQubitCount, idealFactored, refuseInstrument, smallGate, trimmed } from './gates';

/** The single gates in these layers. */
function gatesIn({ layers }: Survey): string[] {
  const each = (layer: string): string[] => {
    const gates = parseLayer(layer);
    return gates.length > 1 ? gates.map(formatGate) : [layer];
  };
  return [...new Set(layers.flatMap(each))];
}

export function inferFactored(data: DataSet): Factored {
  const survey = surveyData(data);
  const { register, unitaryOf } = inferRegister(data, survey);
  checkQubitCount(register.count);
  const labels = sortLayers(gatesIn(survey), register);
  const spell = (bit: string): string => [...OLD_OUTCOMES].find(([, own]) => own === bit)![0];
  return idealFactored(
    register,
    new Map(labels.map((label) => [label, smallGate(label, register, unitaryOf)])),
    usesOldOutcomes(survey) ? bitStrings(1).map(spell) : undefined,
  );
}

/** These gates of a dense model, whose preparation and measurement must be the ideal ones. */
export function factorModel(model: Model, labels: readonly string[]): Factored {
  const count = Math.log2(model.dimension);
  const advice = `Fit it with ${option('errors', 'dense')}.`;
  if (!Number.isInteger(count) || count > MAX_QUBITS)
    throw refuse(
      `Lists of errors need a target on qubits, with a matrix for at most ${MAX_QUBITS}. ${advice}`,
    );
  const ideal = idealSpam(count);
  const [[prep], [povm]] = [[...model.preps.values()], [...model.povms.values()]];
  const outcomes = [...ideal.povms.get(DEFAULT_POVM)!.values()].flatMap((effect) =>
    [...povm.keys()].filter((outcome) => povm.get(outcome)!.equals(effect, 1e-6)),
  );
  const isUsual =
    model.preps.size + model.povms.size === 2 &&
    prep.equals(ideal.preps.get(DEFAULT_PREP)!, 1e-6) &&
    outcomes.length === model.dimension;
  if (!isUsual)
    throw refuse(
      `Lists of errors need a target that is prepared in 0 and measured along Z. ${advice}`,
    );
  const register = { lines: model.lines, count, levels: 2 };
  const gates = labels.map((label) => {
    if (model.instruments.has(label)) throw refuseInstrument(label);
    const whole = model.gates.get(label);
    if (whole === undefined)
      throw refuse(`The target has ${describe(label)} only as a part of a layer. ${advice}`);
    const [gate] = parseLayer(label);
    const named = gate?.qubits.length > 0 ? positionsOf(gate, register) : [];
    return [label, trimmed(whole.tagged(undefined), named, count)] as const;
  });
  const fixedGates = model.fixedGates.filter((label) => labels.includes(label));
  return idealFactored(register, new Map(gates), outcomes).with({ fixedGates });
}

/** The rates behind a noisy model of pyGSTi's, whose matrices are no ideal gates. */
function noisyRates(model: Model): Factored | undefined {
  const stored = storedRates(model);
  return stored?.rates().some((rate) => rate !== 0) ? stored : undefined;
}

/** A target with all its single gates. */
export function asFactored(model: Model): Factored {
  const labels = [...model.gates.keys(), ...model.instruments.keys()];
  const singles = labels.filter((label) => parseLayer(label).length < 2);
  return model.factored ?? noisyRates(model) ?? factorModel(model, singles);
}

/** The target with only the gates that the data uses. A factored one keeps their errors. */
export function adaptFactored(target: Model, data: DataSet): Factored {
  const stored = noisyRates(target);
  const adapted = adaptTarget(stored ? Model.fromFactored(stored) : target, data);
  const survey = surveyData(data);
  const { factored } = adapted;
  if (factored === undefined) {
    const used = gatesIn(survey);
    const order = [...adapted.gates.keys()];
    return factorModel(
      adapted,
      used.sort((a, b) => order.indexOf(a) - order.indexOf(b)),
    );
  }
  const used = new Set(survey.layers.flatMap((layer) => adapted.layerGates(layer)));
  const unused = (label: string): boolean => factored.gates.has(label) && !used.has(label);
  return factored.with({
    gates: new Map([...factored.gates].filter(([label]) => !unused(label))),
    terms: factored.terms.filter(({ gate }) => !unused(gate)),
    fixedGates: factored.fixedGates.filter((label) => !unused(label)),
  });
}
