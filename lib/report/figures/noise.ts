// Where on the register each gate's error falls.
import { GatescopeError } from '../../core';
import type { Matrix } from '../../linalg';
import type { Model } from '../../models';
import {
  type Estimate,
  checkEstimate,
  povmQuantityAsync,
  prepQuantityAsync,
} from '../../reportables';
import { drawHeatMaps } from '../charts/heat-maps';
import type { FigureCell, FigureData } from '../description';
import { type Context, cell, gaugeNote, inTurn, measure } from './context';
import { rateMaps } from './matrices';
import {
  type FigureGeneratorOptions,
  labelsOf,
  namedQubits,
  qubitCount,
  qubitNames,
  ratesFor,
  supportOf,
  supportsOf,
} from './metrics';

export function checkQubits(estimate: Estimate): void {
  const { model } = checkEstimate(estimate);
  if (qubitCount(model) > 0) return;
  const message = `Error rates by qubit need a model of qubits, not one of dimension ${model.dimension}`;
  throw new GatescopeError('ERR_INVALID_ARGUMENT', message);
}

export async function errorsByQubit(
  estimate: Estimate,
  options: FigureGeneratorOptions,
  context: Context,
): Promise<FigureData> {
  const names = qubitNames(estimate.model);
  const columnLabels = supportsOf(estimate.model).map((support) =>
    support.map((place) => names[place].replace(/^\d/, 'Q$&')).join(' '),
  );
  const rowLabels = [...estimate.model.gates.keys()];
  const rates = await inTurn(rowLabels, (label) => ratesFor(estimate, label, options, context));
  const maps = ['Coherent, Σh²', 'Stochastic, Σs'].map((title, part) => ({
    title,
    rowLabels,
    columnLabels,
    cells: rates.flatMap((own) =>
      columnLabels.map((_, i) => cell(own?.bySupport.at(2 * i + part))),
    ),
  }));
  return {
    title: 'Errors by gate and qubit',
    caption:
      "Each gate's infidelity, split by the qubits that the error acts on. A column with several qubits holds the errors that act on them together.",
    footnote: gaugeNote(estimate),
    columns: ['kind', 'gate', 'qubits', 'infidelity'],
    ...(await drawHeatMaps(maps, { label: 'infidelity' })),
  };
}

export async function crosstalk(
  estimate: Estimate,
  options: FigureGeneratorOptions,
  context: Context,
): Promise<FigureData> {
  const rows = await inTurn(estimate.model.gates.keys(), async (label): Promise<FigureCell[]> => {
    const rates = await ratesFor(estimate, label, options, context);
    const located = namedQubits(label).length > 0;
    return [
      label,
      ...[0, 1].map((i) => cell(rates?.totals.at(i))),
      ...[0, 1, 2].map((i) => (located || i === 2 ? cell(rates?.reach.at(i)) : null)),
    ];
  });
  return {
    title: 'Error rates of each gate',
    caption:
      'Parts of the infidelity, split three ways. Crosstalk is error that involves a qubit which the label of the gate does not name.',
    footnote: gaugeNote(estimate),
    columns: [
      'gate',
      'coherent',
      'stochastic',
      'on its own qubits',
      'crosstalk',
      'on several qubits at once',
    ],
    rows,
  };
}

/** The Bloch components of one qubit in a vector over the Pauli products. */
function components(model: Model, place: number): (vector: Matrix) => number[] {
  const indices = labelsOf(model).flatMap((pauli, i) =>
    supportOf(pauli).join() === `${place}` ? [i] : [],
  );
  return (vector) => indices.map((i) => vector.real(i, 0) * Math.sqrt(model.dimension));
}

/** (1 − a·b/b·b)/2: the chance that a qubit along b is found flipped. */
function flipProbability(actual: readonly number[], ideal: readonly number[]): number {
  const overlap = (vector: readonly number[]): number =>
    vector.reduce((sum, x, i) => sum + x * ideal[i], 0);
  return (1 - overlap(actual) / overlap(ideal)) / 2;
}

export async function qubitErrors(
  estimate: Estimate,
  options: FigureGeneratorOptions,
  context: Context,
): Promise<FigureData> {
  const { model, target } = estimate;
  const names = qubitNames(model);
  const rates = await inTurn(model.gates.keys(), (label) =>
    ratesFor(estimate, label, options, context),
  );
  const [[prep], [povm]] = [model.preps.keys(), model.povms.keys()];
  const rows = await inTurn(names.keys(), async (place): Promise<FigureCell[]> => {
    const bloch = components(model, place);
    const mean = (part: number): FigureCell =>
      rates.length > 0 && rates.every(Boolean)
        ? {
            value:
              rates.reduce((sum, own) => sum + own!.bySupport.value[2 * place + part], 0) /
              rates.length,
          }
        : null;
    // Σ ±E over the outcomes, by this qubit's bit, is the observable that the bit measures.
    const observable = (effects: ReadonlyMap<string, Matrix>): number[] =>
      bloch(
        [...effects]
          .map(([bits, effect]) => effect.scale(bits[place] === '0' ? 1 : -1))
          .reduce((a, b) => a.add(b)),
      );
    const [state, effects] = [target.preps.get(prep), target.povms.get(povm)];
    const isPure = state && Math.abs(Math.hypot(...bloch(state)) - 1) < 1e-6;
    const isBit =
      effects &&
      [...effects.keys()].every((bits) => bits.length === names.length && /^[01]+$/.test(bits)) &&
      Math.abs(Math.hypot(...observable(effects)) / model.dimension - 1) < 1e-6;
    const preparation = await measure(
      estimate,
      ['prepFlip', `${place}`],
      context,
      async (source, job) =>
        isPure
          ? prepQuantityAsync(source, prep, (a, b) => flipProbability(bloch(a), bloch(b)), job)
          : undefined,
    );
    const readout = await measure(
      estimate,
      ['readoutFlip', `${place}`],
      context,
      async (source, job) =>
        isBit
          ? povmQuantityAsync(
              source,
              povm,
              (a, b) => flipProbability(observable(a), observable(b)),
              job,
            )
          : undefined,
    );
    return [names[place], mean(0), mean(1), cell(preparation), cell(readout)];
  });
  return {
    title: 'Error rates of each qubit',
    caption:
      'The infidelity on that qubit alone, averaged over the gates (without error bars), and the chances that it is prepared or read wrong.',
    footnote: gaugeNote(estimate),
    columns: ['qubit', 'coherent, per gate', 'stochastic, per gate', 'preparation', 'readout'],
    rows,
  };
}

export async function localRates(
  estimate: Estimate,
  options: FigureGeneratorOptions,
  context: Context,
): Promise<FigureData> {
  const paulis = labelsOf(estimate.model).slice(1);
  const terms = qubitNames(estimate.model).flatMap((qubit, place) =>
    paulis.flatMap((pauli, index) =>
      supportOf(pauli).join() === `${place}` ? [{ index, name: `${pauli[place]}:${qubit}` }] : [],
    ),
  );
  return {
    title: 'One-qubit error rates',
    caption: 'The terms of each error generator that act on one qubit: X:0 is X on qubit 0.',
    footnote: gaugeNote(estimate),
    columns: ['kind', 'gate', 'term', 'rate'],
    ...(await drawHeatMaps(await rateMaps(estimate, terms, options, context), {
      label: 'rate',
      separate: true,
    })),
  };
}
