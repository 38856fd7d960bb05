// Several results side by side.
import { type Labelled, entriesOf } from '../../core';
import type { GstResult } from '../../gst';
import { operationLabels } from '../../models';
import { drawBars } from '../charts/bars';
import { drawLines } from '../charts/lines';
import { SKY } from '../charts/palette';
import type { FigureData } from '../description';
import { type Context, gaugeNote, inTurn } from './context';
import { FIT_COLUMNS, fitCells, violationByLength } from './fit';
import { operationMetric } from './metrics';
import { fitVerdict } from './summary';

export async function fitComparison(results: Labelled<GstResult>): Promise<FigureData> {
  const runs = entriesOf('results', results);
  const curves = runs
    .filter(
      ([, { stages, method }]) =>
        violationByLength(stages).length > 1 && method === 'long-sequence',
    )
    .map(([label, { stages }]) => ({
      label,
      points: violationByLength(stages),
    }));
  const axes = {
    xLabel: 'longest germ power L',
    yLabel: 'calibrated nSigma',
    xScale: 'lengths',
    include: [0],
  } as const;
  return {
    title: 'The fits compared',
    columns: ['run', ...FIT_COLUMNS, 'verdict'],
    rows: runs.map(([name, result]) => [
      name,
      ...fitCells(result.fit),
      fitVerdict(result).headline!,
    ]),
    tabulated: true,
    panels: curves.length > 1 ? [await drawLines({ curves, ...axes })] : undefined,
  };
}

export async function gateComparison(
  results: Labelled<GstResult>,
  _: object,
  context: Context,
): Promise<FigureData> {
  const runs = entriesOf('results', results);
  const labels = new Set(runs.flatMap(([, { model }]) => operationLabels(model)));
  const gates = await inTurn(labels, async (gate) => ({
    gate,
    own: await inTurn(
      runs.filter(([, { model }]) => operationLabels(model).includes(gate)),
      async ([label, result]) => ({
        label,
        infidelity: await operationMetric(result, gate, 'entanglementInfidelity', context),
        diamond: await operationMetric(result, gate, 'halfDiamondDistance', context),
      }),
    ),
  }));
  const panels = await inTurn(gates, ({ gate, own }) =>
    inTurn(['infidelity', 'diamond'] as const, (metric) =>
      drawBars(
        `${gate}: ${metric === 'diamond' ? '½ diamond distance' : metric}`,
        own.map((run) => ({ label: run.label, total: run[metric] })),
        [{ color: SKY }],
      ),
    ),
  );
  const notes = runs.map(([, result]) => gaugeNote(result));
  return {
    title: 'The gates compared',
    caption: 'These figures depend on the gauge: compare only runs that are in the same one.',
    footnote:
      new Set(notes).size === 1
        ? notes[0]
        : runs.map(([name], i) => `${name} — ${notes[i]}`).join(' '),
    columns: ['gate', 'run', 'entanglement infidelity', '½ diamond distance'],
    rows: gates.flatMap(({ gate, own }) =>
      own.map(({ label, infidelity, diamond }) => [gate, label, infidelity, diamond]),
    ),
    tabulated: true,
    panels: panels.flat(),
  };
}
