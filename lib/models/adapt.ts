// Respells a given target to the labels of a data set.
import { type GateLabel, formatGate, parseLayer } from '../circuits';
import { GatescopeError, checkInstance, describe, option, sameList } from '../core';
import { type DataSet, OLD_OUTCOMES } from '../data';
import { Matrix } from '../linalg';
import { refuse } from './definition';
import {
  IDLE,
  areUnnamed,
  compareLines,
  formatLayer,
  isGlobalIdle,
  listLabels,
  qubitsOf,
} from './labels';
import { Model } from './model';
import { type Outcomes, mapValues, operationLabels } from './parts';
import { conjugation, levelsOf } from './register';
import { isPairName, principalGateName } from './standard-gates';
import { outcomeAdvice } from './suggest';
import { type Survey, surveyData } from './survey';

/** Two-qubit gates that are the same with their qubits swapped. */
const SYMMETRIC = /^G(cphase|czr|swap|(sqrt)?iswap(dag)?|msdag|xx|zz)$/;

const showLines = (lines: readonly string[]): string => `(${listLabels(lines)})`;

function mapKeys<T>(map: ReadonlyMap<string, T>, rename: (key: string) => string): Map<string, T> {
  return new Map([...map].map(([key, value]) => [rename(key), value]));
}

/** The target with its qubit i called `names[i]`. */
function renameLines(target: Model, names: readonly string[]): Model {
  if (sameList(target.lines, names)) return target;
  const rename = (layer: string): string =>
    formatLayer(
      parseLayer(layer).map((gate) => ({
        ...gate,
        qubits: gate.qubits.map((qubit) => names[target.lines.indexOf(qubit)]),
      })),
    );
  return target.with({
    lines: names,
    gates: mapKeys(target.gates, rename),
    instruments: mapKeys(target.instruments, rename),
  });
}

/** The same device with its tensor factors, and so the digits of its outcomes, in another order. */
function reorderLines(target: Model, lines: readonly string[]): Model {
  if (sameList(target.lines, lines)) return target;
  const { dimension: d } = target;
  const levels = levelsOf(target);
  const digits = new RegExp(`^\\d{${lines.length}}$`);
  const positional = [
    ...operationLabels(target).filter(
      (label) => !isGlobalIdle(label, lines) && qubitsOf([label]).length === 0,
    ),
    ...[...target.povms.values()].flatMap((povm) =>
      [...povm.keys()].filter((o) => !digits.test(o)),
    ),
  ];
  if (positional.length > 0) {
    throw refuse(
      `The target is on the lines ${showLines(target.lines)} and the data on ${showLines(lines)}, and ` +
        `its labels ${listLabels(positional)} do not say which qubit is which. Give a target in the data's order`,
    );
  }
  const reorder = (outcome: string): string =>
    lines.map((line) => outcome[target.lines.indexOf(line)]).join('');
  const permutation = new Float64Array(d * d);
  for (let old = 0; old < d; old++)
    permutation[
      old * d + parseInt(reorder(old.toString(levels).padStart(lines.length, '0')), levels)
    ] = 1;
  const moved = target.transform(conjugation(Matrix.wrap(d, d, permutation, false)));
  const sorted = (povm: Outcomes): Outcomes =>
    new Map([...povm].sort(([a], [b]) => (a < b ? -1 : 1)));
  return moved.with({
    lines,
    povms: mapValues(moved.povms, (povm) => sorted(mapKeys(povm, reorder))),
  });
}

/**
 * The ways in which the target's qubits may be the data's. Equal names decide it. Other names are
 * paired by position or by sorted order, which differ for a target on (0, 1) and data on (Q1, Q0).
 */
function placements(target: Model, lines: readonly string[]): (() => Model)[] {
  if (areUnnamed(lines)) return [() => target];
  const fits = areUnnamed(target.lines)
    ? lines.length === 1 || 2 ** lines.length === target.dimension
    : lines.length === target.lines.length;
  if (!fits) {
    throw refuse(
      `The data is on the lines ${showLines(lines)}, but the target has dimension ${target.dimension} ` +
        `and the lines ${showLines(target.lines)}`,
    );
  }
  if (areUnnamed(target.lines)) return [() => target.with({ lines })];
  if (lines.every((line) => target.lines.includes(line)))
    return [() => reorderLines(target, lines)];
  const [own, theirs] = [target.lines, lines].map((list) => list.toSorted(compareLines));
  const byOrder = target.lines.map((line) => theirs[own.indexOf(line)]);
  return (sameList(byOrder, lines) ? [lines] : [lines, byOrder]).map(
    (names) => () => reorderLines(renameLines(target, names), lines),
  );
}

/** A key that is equal for all the spellings of one layer: Gxi, Gx:Q0 and Gxpi2:Q0, say. */
function meaning(layer: string, { lines, dimension }: Model): string {
  if (isGlobalIdle(layer, lines)) return IDLE;
  const count = areUnnamed(lines) ? Math.max(1, Math.floor(Math.log2(dimension))) : lines.length;
  const describeGate = ({ name, args, qubits }: GateLabel): string[] => {
    if (count === 2 && qubits.length === 0 && isPairName(name))
      return [0, 1].flatMap((i) => (name[i + 1] === 'i' ? [] : [`G${name[i + 1]}pi2;:${i}`]));
    const positions =
      qubits.length > 0
        ? qubits.map((qubit) => lines.indexOf(qubit))
        : Array.from({ length: count }, (_, i) => i);
    if (SYMMETRIC.test(principalGateName(name))) positions.sort();
    const values = args.map((arg) => (Number.isNaN(Number(arg)) ? arg : Number(arg)));
    return [`${principalGateName(name)};${values.join()}:${positions.join()}`];
  };
  return parseLayer(layer).flatMap(describeGate).sort().join(' ');
}

function respellGates(target: Model, layers: readonly string[]): Model {
  const own = operationLabels(target);
  const byMeaning = new Map<string, string[]>();
  for (const label of own) {
    const key = meaning(label, target);
    byMeaning.set(key, [...(byMeaning.get(key) ?? []), label]);
  }
  const find = (label: string): string | undefined => {
    if (target.gates.has(label) || target.instruments.has(label)) return label;
    const found = byMeaning.get(meaning(label, target)) ?? [];
    if (found.length < 2) return found[0];
    throw refuse(
      `The data's ${describe(label)} could be any of the target's ${listLabels(found)}. ` +
        "Give a target with the data's labels",
    );
  };

  // The data's spellings of each of the target's gates. Two spellings become two gates.
  const spellings = new Map<string, Set<string>>();
  const missing: string[] = [];
  for (const layer of layers) {
    const needed = find(layer) === undefined ? parseLayer(layer).map(formatGate) : [layer];
    if (needed.length === 0 || !needed.every(find)) missing.push(layer);
    else
      for (const label of needed) {
        const source = find(label)!;
        spellings.set(source, (spellings.get(source) ?? new Set<string>()).add(label));
      }
  }
  if (missing.length > 0) {
    throw refuse(
      `The target has no gate for the data's ${listLabels(missing)}; it has ${listLabels(own)}. ` +
        'Give a target with these gates, or none to have it inferred. ' +
        `If they are its gates under other names, read the data with ${option('rename', { OLD: 'NEW' })}.`,
    );
  }
  if ([...spellings].every(([source, labels]) => labels.size === 1 && labels.has(source)))
    return target;
  const respell = <T>(map: ReadonlyMap<string, T>): Map<string, T> =>
    new Map(
      [...map].flatMap(([source, value]) =>
        [...(spellings.get(source) ?? [source])].map((label): [string, T] => [label, value]),
      ),
    );
  return target.with({ gates: respell(target.gates), instruments: respell(target.instruments) });
}

const OUTCOME_SPELLINGS: readonly ((outcome: string) => string)[] = [
  (outcome) => OLD_OUTCOMES.get(outcome) ?? outcome,
  (outcome) => [...OLD_OUTCOMES].find(([, bit]) => bit === outcome)?.[0] ?? outcome,
  (outcome) => outcome.replace(/^p(?=\d+$)/, ''),
  (outcome) => outcome.replace(/^\d+$/, 'p$&'),
];

/** POVMs or instruments under the spelling that covers the data's outcomes. */
function respellOutcomes(
  groups: ReadonlyMap<string, Outcomes>,
  wanted: readonly string[],
  what: string,
): ReadonlyMap<string, Outcomes> {
  const own = new Set([...groups.values()].flatMap((group) => [...group.keys()]));
  const missing = wanted.filter((outcome) => !own.has(outcome));
  if (missing.length === 0) return groups;
  for (const spell of OUTCOME_SPELLINGS) {
    const spelled = new Set([...own].map(spell));
    if (spelled.size === own.size && wanted.every((outcome) => spelled.has(outcome)))
      return mapValues(groups, (group) => mapKeys(group, spell));
  }
  throw refuse(
    `The data has the ${what} ${listLabels(missing)}, but the target's are ${listLabels(own)}. ` +
      `Give a target with the data's outcomes. ${
        what === 'outcomes'
          ? outcomeAdvice(
              missing,
              wanted.filter((outcome) => own.has(outcome)),
            )
          : ''
      }`.trimEnd(),
  );
}

function respell(placed: Model, survey: Survey): Model {
  const povms = respellOutcomes(placed.povms, survey.outcomes, 'outcomes');
  const model = respellGates(placed, survey.layers);
  const instruments = respellOutcomes(
    model.instruments,
    survey.midOutcomes,
    'mid-circuit outcomes',
  );
  return povms === model.povms && instruments === model.instruments
    ? model
    : model.with({ povms, instruments });
}

/** Whether two adapted targets differ in anything but order and rounding. */
function differ(a: Model, b: Model): boolean {
  return (
    !sameList(operationLabels(a).sort(), operationLabels(b).sort()) || a.frobeniusDistance(b) > 1e-9
  );
}

/** A factored model is not respelled: it must have the data's labels. */
function checkFactored(model: Model, { lines, layers, outcomes }: Survey): Model {
  if (!areUnnamed(lines) && !areUnnamed(model.lines) && !sameList(lines, model.lines)) {
    throw refuse(
      `The data is on the lines ${showLines(lines)}, but the model's errors are for ${showLines(model.lines)}`,
    );
  }
  for (const layer of layers) model.layerGates(layer);
  const own = model.factored!.outcomes;
  const missing = outcomes.filter((outcome) => !own.includes(outcome));
  if (missing.length === 0) return model;
  throw refuse(
    `The data has the outcomes ${listLabels(missing)}, but the model's are ${listLabels(own)}`,
  );
}

/**
 * The target under the data's names for its qubits, gates and outcomes, and in the data's bit
 * order. It is the same object if nothing needs changing. What is missing or ambiguous is refused.
 */
export function adaptTarget(target: Model, data: DataSet): Model {
  checkInstance('target', target, Model);
  const survey = surveyData(data);
  const spam = survey.spamLabels.filter(
    (label) => !target.preps.has(label) && !target.povms.has(label),
  );
  if (spam.length > 0) {
    const own = listLabels([...target.preps.keys(), ...target.povms.keys()]);
    throw refuse(`The target has no preparation or measurement ${listLabels(spam)}; it has ${own}`);
  }
  if (target.factored) return checkFactored(target, survey);
  const adapted: Model[] = [];
  const failures: GatescopeError[] = [];
  for (const place of placements(target, survey.lines)) {
    try {
      adapted.push(respell(place(), survey));
    } catch (error) {
      if (!(error instanceof GatescopeError)) throw error;
      failures.push(error);
    }
  }
  if (adapted.length === 0) throw failures[0];
  if (adapted.length === 1 || !differ(adapted[0], adapted[1])) return adapted[0];
  throw refuse(
    `It is ambiguous which of the target's lines ${showLines(target.lines)} is which of the data's ` +
      `${showLines(survey.lines)}. Give a target with the data's qubit names`,
  );
}
