// The ideal model that a data set's labels imply.
import { type GateLabel, parseLayer } from '../circuits';
import { GatescopeError, describe, option } from '../core';
import { type DataSet, OLD_OUTCOMES } from '../data';
import type { Matrix } from '../linalg';
import { refuse } from './definition';
import {
  type Register,
  type UnitaryOf,
  Z_INSTRUMENT,
  idealGates,
  positionsOf,
  standardUnitary,
} from './ideal';
import {
  DEFAULT_POVM,
  DEFAULT_PREP,
  areUnnamed,
  isGlobalIdle,
  isIdleName,
  listLabels,
} from './labels';
import { Model } from './model';
import { mapValues } from './parts';
import { MAX_QUBITS, idealInstrument, idealSpam } from './register';
import { isPairName, isStandardGate, rotationPair, standardGateSize } from './standard-gates';
import { gateAdvice, outcomeAdvice } from './suggest';
import { type Survey, surveyData } from './survey';

const CANNOT = 'Cannot infer the target';
const ADVICE = `To say what the gates and outcomes are, give a model with ${option('target')}.`;

function cannotInfer(reason: string, remedy = ''): GatescopeError {
  return refuse([`${CANNOT}: ${reason}.`, remedy, ADVICE].filter(Boolean).join(' '));
}

export function usesOldOutcomes({ outcomes }: Survey): boolean {
  return outcomes.length > 0 && outcomes.every((outcome) => OLD_OUTCOMES.has(outcome));
}

/** For a template without outcomes: a qubit for each line, or as many as its largest gate has. */
function impliedQubits({ lines, layers }: Survey): number {
  if (!areUnnamed(lines)) return lines.length;
  const names = layers.flatMap((layer) => parseLayer(layer)).map(({ name }) => name);
  return Math.max(
    1,
    ...[...new Set(names)].filter(isStandardGate).map((name) => standardGateSize(name).qubits),
  );
}

function countQubits(survey: Survey): number {
  const { lines } = survey;
  const outcomes = usesOldOutcomes(survey) ? ['0'] : survey.outcomes;
  const odd = outcomes.filter((outcome) => !/^[01]+$/.test(outcome));
  if (odd.length > 0) {
    const bits = outcomes.filter((outcome) => /^[01]+$/.test(outcome));
    throw cannotInfer(
      `the outcomes ${listLabels(odd)} are not bit strings`,
      outcomeAdvice(odd, bits),
    );
  }
  const count = outcomes[0]?.length ?? impliedQubits(survey);
  if (outcomes.some((outcome) => outcome.length !== count))
    throw cannotInfer(`the outcomes ${listLabels(outcomes)} differ in length`);
  if (!areUnnamed(lines) && lines.length !== count) {
    throw cannotInfer(
      `the outcomes have ${count} bit(s), but the circuits are on ${lines.length} line(s): ${listLabels(lines)}`,
    );
  }
  return count;
}

function isKnown({ name, args, qubits }: GateLabel): boolean {
  if (name === Z_INSTRUMENT || isIdleName(name)) return args.length === 0;
  // With qubit labels, a name like Gyy more likely means an entangling gate than the old pair.
  return isStandardGate(name) && !(isPairName(name) && qubits.length > 0);
}

/**
 * Without qubit labels, Gxx is a π/2 rotation of each qubit in pyGSTi's old gate sets, and the
 * Mølmer–Sørensen gate elsewhere. From |00⟩ the first gives odd parity half the time and the
 * second never, so the counts of the circuit Gxx tell them apart.
 */
function isXxPair(data: DataSet, { layers }: Survey): boolean {
  const row = data.circuits.findIndex((c) => c.length === 1 && c.distinctLayers()[0] === 'Gxx');
  if (row >= 0) {
    const width = data.outcomes.length;
    const counts = data.countTable().subarray(row * width, (row + 1) * width);
    const total = counts.reduce((sum, count) => sum + count, 0);
    const odd = counts.reduce(
      (sum, count, i) => sum + (/^(01|10)$/.test(data.outcomes[i]) ? count : 0),
      0,
    );
    if (total >= 20 && Math.abs(odd / total - 0.25) > 0.1) return odd / total > 0.25;
  }
  if (['Gxy', 'Gyx', 'Gyy'].some((name) => layers.includes(name))) return true;
  throw cannotInfer(
    'Gxx may be the entangling XX gate (the gate set XYXX) or a rotation of both qubits, ' +
      'and the counts of the circuit Gxx do not tell which',
  );
}

/** The idle, then gates by their number of qubits and position, then parallel layers. */
export function sortLayers(layers: readonly string[], register: Register): string[] {
  const keys = layers.map((layer) => {
    const gates = parseLayer(layer);
    const positions = gates.flatMap((gate) => positionsOf(gate, register));
    const rank = isGlobalIdle(layer, register.lines)
      ? [0]
      : [gates.length, isPairName(layer) ? 1 : positions.length, ...positions];
    return { layer, key: `${rank.join('')} ${layer.replace(/(?<=^Gc)\d\b/, '0$&')}` };
  });
  return keys.sort((a, b) => (a.key < b.key ? -1 : 1)).map(({ layer }) => layer);
}

/** The members of a layer with one `Iz` in it, spelled `p0` or `0` as in the data. */
function inferInstrument(
  layer: string,
  { midOutcomes }: Survey,
  register: Register,
  unitaryOf: UnitaryOf,
): Map<string, Matrix> {
  const gates = parseLayer(layer);
  const [measurement, ...more] = gates.filter(({ name }) => name === Z_INSTRUMENT);
  if (more.length > 0)
    throw cannotInfer(`the layer ${describe(layer)} has several measurements, in no fixed order`);
  const prefix = ['p', ''].find((p) => midOutcomes.every((o) => new RegExp(`^${p}[01]+$`).test(o)));
  if (prefix === undefined)
    throw cannotInfer(`the mid-circuit outcomes ${listLabels(midOutcomes)} are not like p0 and p1`);
  const others = idealGates(
    gates.filter((gate) => gate !== measurement),
    register,
    unitaryOf,
  );
  const members = idealInstrument(positionsOf(measurement, register), register.count, 2, prefix);
  return mapValues(members, (member) => member.mul(others));
}

/** The qubits of a data set, and what its gate names mean. */
export function inferRegister(
  data: DataSet,
  survey: Survey,
): { register: Register; unitaryOf: UnitaryOf } {
  const unknown = survey.layers
    .flatMap((layer) => parseLayer(layer))
    .filter((gate) => !isKnown(gate));
  if (unknown.length > 0) {
    const names = listLabels(new Set(unknown.map(({ name }) => name)));
    throw cannotInfer(
      `the gate names ${names} are not standard ones such as Gxpi2, Gypi2 and Gcnot`,
      gateAdvice(unknown),
    );
  }
  const spam = survey.spamLabels.filter(
    (label) => label !== DEFAULT_PREP && label !== DEFAULT_POVM,
  );
  if (spam.length > 0)
    throw cannotInfer(
      `the preparations or measurements ${listLabels(spam)} have no standard meaning`,
    );
  const register = { lines: survey.lines, count: countQubits(survey), levels: 2 };
  const unitaryOf: UnitaryOf = (gate) =>
    gate.name === 'Gxx' &&
    gate.qubits.length === 0 &&
    register.count === 2 &&
    isXxPair(data, survey)
      ? rotationPair('Gxx')
      : standardUnitary(gate);
  return { register, unitaryOf };
}

/**
 * The ideal, trace-preserving model for a data set whose gates have standard names: one gate for
 * each distinct layer, spelled as in the data, with preparation in |0…0⟩ and all 2ⁿ outcomes.
 */
export function inferTarget(data: DataSet): Model {
  const survey = surveyData(data);
  const { register, unitaryOf } = inferRegister(data, survey);
  if (register.count > MAX_QUBITS) {
    throw new GatescopeError(
      'ERR_LIMIT',
      `The data is of ${register.count} qubits, but a target is inferred for at most ${MAX_QUBITS}`,
    );
  }
  const gates = new Map<string, Matrix>();
  const instruments = new Map<string, Map<string, Matrix>>();
  try {
    for (const layer of sortLayers(survey.layers, register)) {
      const members = parseLayer(layer);
      if (members.some(({ name }) => name === Z_INSTRUMENT))
        instruments.set(layer, inferInstrument(layer, survey, register, unitaryOf));
      else gates.set(layer, idealGates(members, register, unitaryOf));
    }
  } catch (error) {
    if (!(error instanceof GatescopeError) || error.message.endsWith(ADVICE)) throw error;
    throw refuse(`${CANNOT}. ${error.message.replace(/\.$/, '')}. ${ADVICE}`);
  }
  const stray = survey.midOutcomes.filter(
    (o) => ![...instruments.values()].some((all) => all.has(o)),
  );
  if (stray.length > 0)
    throw cannotInfer(
      `no measurement in the circuits gives the mid-circuit outcomes ${listLabels(stray)}`,
    );

  const { preps, povms } = idealSpam(register.count);
  const bits = povms.get(DEFAULT_POVM)!;
  const effects = usesOldOutcomes(survey) ? mapValues(OLD_OUTCOMES, (bit) => bits.get(bit)!) : bits;
  return new Model({
    preps,
    povms: { [DEFAULT_POVM]: effects },
    gates,
    instruments,
    lines: survey.lines,
    parameterization: 'tp',
  });
}
