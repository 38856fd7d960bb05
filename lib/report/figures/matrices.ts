// Process matrices, error generators and their projections, as heat maps.
import type { Matrix } from '../../linalg';
import {
  type Estimate,
  choiEigenvalues,
  errorGenerator,
  projectErrorGenerator,
} from '../../reportables';
import { type HeatMap, drawHeatMaps } from '../charts/heat-maps';
import type { FigureData, MeasuredCell } from '../description';
import { brief, formatCell } from '../text';
import { type Context, cell, gaugeName, gaugeNote, inTurn, unlessUndefined } from './context';
import { type FigureGeneratorOptions, GENERATORS, labelsOf, ratesFor } from './metrics';

export function matrixMap(title: string, matrix: Matrix, labels: readonly string[]): HeatMap {
  const cells = Array.from(matrix.data, (value) => ({ value, decimals: 6 }));
  return { title, rowLabels: labels, columnLabels: labels, cells };
}

export const fiveDecimals = (value: number): string => formatCell({ value, decimals: 5 });

export async function processMatrices(estimate: Estimate): Promise<FigureData> {
  const { model } = estimate;
  const members = [...model.instruments].flatMap(([label, parts]) =>
    [...parts].map(([outcome, matrix]) => [`${label}, outcome ${outcome}`, matrix] as const),
  );
  const maps = [...model.gates, ...members].map(([label, matrix]) =>
    matrixMap(label, matrix, labelsOf(model)),
  );
  const lowest = [...model.gates.values()].reduce(
    (least, gate) => Math.min(least, choiEigenvalues(gate)[0]),
    0,
  );
  return {
    title: 'Process matrices',
    caption:
      `Each gate in the ${model.basis === 'pp' ? 'Pauli' : 'Gell-Mann'} basis: a column is the image of that basis element. ` +
      (lowest < -1e-9
        ? `The lowest Choi eigenvalue is ${brief(lowest, 2)}, so not every gate is completely positive, as is usual without that constraint.`
        : 'Every gate is completely positive.'),
    footnote: `Gauge: ${gaugeName(estimate)}.`,
    columns: ['gate', 'row', 'column', 'entry'],
    ...(await drawHeatMaps(maps, { label: 'entry', text: fiveDecimals })),
  };
}

async function generatorsOf(
  { model, target }: Estimate,
  { errorGenerator: type }: FigureGeneratorOptions,
): Promise<{ found: [string, Matrix][]; missing: string }> {
  const all = await inTurn(model.gates, async ([label, gate]) => ({
    label,
    generator: await unlessUndefined(() => errorGenerator(gate, target.gate(label), type)),
  }));
  const missing = all.filter(({ generator }) => !generator).map(({ label }) => label);
  return {
    found: all.flatMap(({ label, generator }): [string, Matrix][] =>
      generator ? [[label, generator]] : [],
    ),
    missing: missing.length > 0 ? ` There is no real logarithm for ${missing.join(', ')}.` : '',
  };
}

export async function errorGenerators(
  estimate: Estimate,
  options: FigureGeneratorOptions,
): Promise<FigureData> {
  const { found, missing } = await generatorsOf(estimate, options);
  const labels = labelsOf(estimate.model);
  const maps = found.map(([title, { data }]) => ({
    title,
    rowLabels: labels,
    columnLabels: labels,
    cells: Array.from(data, (value) => ({ value })),
  }));
  return {
    title: 'Error generators',
    caption: `${GENERATORS[options.errorGenerator ?? 'logGTi']}. Decay lies on the diagonal, and rotations are antisymmetric.${missing}`,
    footnote: `Gauge: ${gaugeName(estimate)}.`,
    columns: ['gate', 'row', 'column', 'entry'],
    ...(await drawHeatMaps(maps, { label: 'entry' })),
  };
}

/** A map of each kind of rate, with a row for each gate and a column for each chosen basis element. */
export async function rateMaps(
  estimate: Estimate,
  terms: readonly { index: number; name: string }[],
  options: FigureGeneratorOptions,
  context: Context,
): Promise<HeatMap[]> {
  const rowLabels = [...estimate.model.gates.keys()];
  const rates = await inTurn(rowLabels, (label) => ratesFor(estimate, label, options, context));
  return (['hamiltonian', 'stochastic'] as const).map((kind) => ({
    title: kind === 'hamiltonian' ? 'Hamiltonian (coherent)' : 'Stochastic',
    rowLabels,
    columnLabels: terms.map(({ name }) => name),
    cells: rates.flatMap((own) => terms.map(({ index }) => cell(own?.[kind].at(index)))),
  }));
}

export async function errorRates(
  estimate: Estimate,
  options: FigureGeneratorOptions,
  context: Context,
): Promise<FigureData> {
  const terms = labelsOf(estimate.model)
    .slice(1)
    .map((name, index) => ({ name, index }));
  return {
    title: 'Hamiltonian and stochastic rates',
    caption:
      'The projections of each error generator. A Hamiltonian rate h is a rotation by 2h radians, and adds h² to the infidelity. A stochastic rate is the probability of that error.',
    footnote: gaugeNote(estimate),
    columns: ['kind', 'gate', 'term', 'rate'],
    ...(await drawHeatMaps(await rateMaps(estimate, terms, options, context), {
      label: 'rate',
      separate: true,
    })),
  };
}

export async function correlationRates(
  estimate: Estimate,
  options: FigureGeneratorOptions,
): Promise<FigureData> {
  const { found, missing } = await generatorsOf(estimate, options);
  const labels = labelsOf(estimate.model).slice(1);
  const maps = found.map(([title, generator]) => {
    const { correlation, active, stochastic } = projectErrorGenerator(generator);
    const rate = (p: string, q: string): MeasuredCell => ({
      value: p === q ? stochastic[p] : (correlation[`${p},${q}`] ?? active[`${q},${p}`]),
    });
    return {
      title,
      rowLabels: labels,
      columnLabels: labels,
      cells: labels.flatMap((p) => labels.map((q) => rate(p, q))),
    };
  });
  return {
    title: 'Correlation and active rates',
    caption: `The rest of each generator: correlation rates above the diagonal, active (non-unital) rates below it, and the stochastic rates on it.${missing}`,
    footnote: `Gauge: ${gaugeName(estimate)}.`,
    columns: ['gate', 'row', 'column', 'rate'],
    ...(await drawHeatMaps(maps, { label: 'rate' })),
  };
}

/** Enough for every term of one qubit. */
const LARGEST = 3;

export async function largestErrors(
  estimate: Estimate,
  options: FigureGeneratorOptions,
  context: Context,
): Promise<FigureData> {
  const labels = labelsOf(estimate.model).slice(1);
  const gates = await inTurn(estimate.model.gates.keys(), async (label) => {
    const rates = await ratesFor(estimate, label, options, context);
    if (!rates) return [[label, '', null, '', null]];
    const [h, s] = [rates.hamiltonian, rates.stochastic].map((own) =>
      [...labels.keys()]
        .sort((a, b) => Math.abs(own.value[b]) - Math.abs(own.value[a]))
        .slice(0, LARGEST)
        .map((i) => (Math.abs(own.value[i]) < 1e-14 ? ['', 0] : [labels[i], cell(own.at(i))])),
    );
    const rows = h.map((term, rank) => [label, ...term, ...s[rank]]);
    return rows.filter((row, rank) => rank === 0 || row[1] !== '' || row[3] !== '');
  });
  return {
    title: 'The largest rates of each gate',
    footnote: gaugeNote(estimate),
    columns: ['gate', 'rotation about', 'Hamiltonian rate', 'random error', 'stochastic rate'],
    rows: gates.flat(),
  };
}
