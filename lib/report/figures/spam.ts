// State preparation and measurement.
import {
  type Estimate,
  densityMatrix,
  modelQuantityAsync,
  povmQuantityAsync,
  prepQuantityAsync,
  spamParts,
  spamProbabilities as idealProbabilities,
} from '../../reportables';
import { drawHeatMaps } from '../charts/heat-maps';
import type { FigureCell, FigureData } from '../description';
import {
  type Context,
  type FigureBarOptions,
  cell,
  forSlowMetric,
  gaugeName,
  gaugeNote,
  inTurn,
  invariantNote,
  measure,
} from './context';
import { fiveDecimals, matrixMap } from './matrices';
import { qubitCount } from './metrics';

async function spamRows(
  estimate: Estimate,
  suffix: string,
  options: FigureBarOptions,
  context: Context,
): Promise<FigureCell[][]> {
  const { preps, povms } = estimate.model;
  const prepRows = await inTurn(preps.keys(), async (label) => [
    label + suffix,
    'preparation',
    ...(await inTurn(['stateInfidelity', 'stateTraceDistance'] as const, async (metric) =>
      cell(
        await measure(estimate, ['prep', label, metric], context, (own, job) =>
          prepQuantityAsync(own, label, metric, job),
        ),
      ),
    )),
    '',
  ]);
  const povmRows = await inTurn(povms.keys(), async (label) => [
    label + suffix,
    'measurement',
    ...(await inTurn(
      ['entanglementInfidelity', 'jtraceDistance', 'halfDiamondDistance'] as const,
      async (metric) => {
        const source = metric === 'jtraceDistance' ? forSlowMetric(estimate, options) : estimate;
        return cell(
          await measure(source, ['povm', label, metric], context, (own, job) =>
            povmQuantityAsync(own, label, metric, job),
          ),
        );
      },
    )),
  ]);
  return [...prepRows, ...povmRows];
}

export async function spamMetrics(
  estimate: Estimate,
  options: FigureBarOptions,
  context: Context,
): Promise<FigureData> {
  const rows = await inTurn(spamParts(estimate), ([suffix, part]) =>
    spamRows(part, suffix, options, context),
  );
  return {
    title: 'Errors of preparation and measurement',
    caption:
      'The gauge decides how error is shared between the two; only their combination is observable.',
    footnote: gaugeNote(estimate),
    columns: ['label', 'kind', 'infidelity', '½ trace distance', '½ diamond distance'],
    rows: rows.flat(),
  };
}

export async function spamProbabilities(
  estimate: Estimate,
  _: object,
  context: Context,
): Promise<FigureData> {
  const found = await measure(estimate, ['spamProbabilities'], context, (source, job) =>
    modelQuantityAsync(source, 'spamProbabilities', job),
  );
  const wanted = idealProbabilities(estimate.target);
  const { preps, povms } = estimate.model;
  return {
    title: 'Outcomes straight after preparation',
    footnote: invariantNote(estimate),
    columns: ['preparation', 'measurement', 'outcome', 'probability', 'target'],
    rows: [...preps.keys()].flatMap((prep) =>
      [...povms].flatMap(([povm, effects]) =>
        [...effects.keys()].map((outcome) => {
          const ideal = wanted[prep]?.[povm]?.[outcome];
          return [
            prep,
            povm,
            outcome,
            cell(found?.[prep][povm][outcome], 6),
            ideal === undefined ? null : Number(ideal.toFixed(6)),
          ];
        }),
      ),
    ),
  };
}

export async function spamMatrices(estimate: Estimate): Promise<FigureData> {
  const { model } = estimate;
  const qubits = qubitCount(model);
  const states = Array.from({ length: model.dimension }, (_, i) =>
    qubits > 0 ? i.toString(2).padStart(qubits, '0') : `${i}`,
  );
  const effects = [...model.povms].flatMap(([label, povm]) =>
    [...povm].map(([outcome, effect]) => [`${label}: ${outcome}`, effect] as const),
  );
  const maps = [...model.preps, ...effects].map(([label, vector]) => {
    const operator = densityMatrix(vector);
    const map = matrixMap(label, operator.realPart(), states);
    const below = (i: number): number | undefined => {
      const [row, column] = [Math.floor(i / states.length), i % states.length];
      return row > column ? operator.get(row, column).im : undefined;
    };
    return {
      ...map,
      cells: map.cells.map((entry, i) => ({ ...entry, value: below(i) ?? entry!.value })),
    };
  });
  return {
    title: 'States and effects',
    caption:
      'As matrices in the computational basis: real parts on and above the diagonal, and imaginary parts below it.',
    footnote: `Gauge: ${gaugeName(estimate)}.`,
    columns: ['operator', 'row', 'column', 'entry'],
    ...(await drawHeatMaps(maps, { label: 'entry', text: fiveDecimals })),
  };
}
