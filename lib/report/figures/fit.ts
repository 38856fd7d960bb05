// How well a model fits, and what was done about a bad fit.
import { GatescopeError, sum } from '../../core';
import { operationLabels } from '../../models';
import { type Curve, drawLines } from '../charts/lines';
import type { FigureCell, FigureData } from '../description';
import { brief, counted, shorten } from '../text';
import { type Context, gaugeNote, inTurn } from './context';
import { operationMetric } from './metrics';
import { type CircuitFit, GOOD_FIT, type GstResult, worstCircuits as worstOf } from '../../gst';

export const FIT_COLUMNS = [
  'circuits',
  '2ΔlogL',
  'dof',
  'nSigma',
  'calibrated nSigma',
  'converged',
];

export function fitCells({
  circuits,
  twoDeltaLogL,
  dof,
  nSigma,
  calibratedNSigma,
  converged,
}: GstResult['fit']): FigureCell[] {
  return [
    circuits,
    { value: twoDeltaLogL, decimals: 1 },
    dof,
    ...[nSigma, calibratedNSigma].map((value) =>
      Number.isNaN(value) ? null : { value, decimals: 2 },
    ),
    converged ? 'yes' : 'NO',
  ];
}

/** The stages that were tested. */
export function violationByLength(stages: GstResult['stages']): Curve['points'] {
  return stages
    .filter(({ verdict }) => verdict !== 'untested')
    .map(({ maxLength, calibratedNSigma }) => ({ x: maxLength, value: calibratedNSigma }));
}

function lacking(what: string, option: string): GatescopeError {
  return new GatescopeError(
    'ERR_INVALID_ARGUMENT',
    `This result has no ${what}; fit with ${option}`,
  );
}

export async function fitByLength({ stages, fit }: GstResult): Promise<FigureData> {
  const points = violationByLength(stages);
  const chart = {
    curves: [{ points }],
    xLabel: 'longest germ power L',
    yLabel: 'calibrated nSigma',
    xScale: 'lengths',
    include: [0, GOOD_FIT + 1],
    level: { value: GOOD_FIT, label: 'limit of a good fit' },
  } as const;
  return {
    title: 'Model violation by length',
    caption:
      'The fit to all circuits up to each length. The calibrated nSigma is how many standard deviations 2ΔlogL lies above what a right model gives with these shots. The plain one assumes many counts in every outcome. A rise with length points to drift or memory.',
    columns: ['L', ...FIT_COLUMNS, 'model'],
    rows:
      stages.length > 0
        ? stages.map((stage) => [stage.maxLength, ...fitCells(stage), stage.mode])
        : [['all', ...fitCells(fit), 'as given']],
    tabulated: true,
    panels: points.length > 1 ? [await drawLines(chart)] : undefined,
  };
}

/** With more outcomes than this, a circuit's row lists half as many: those furthest from the model. */
const MOST_OUTCOMES = 8;

function outcomeCells({ counts, probabilities }: CircuitFit): string[] {
  const shots = sum(counts.values());
  const expected = (outcome: string): number => shots * probabilities.get(outcome)!;
  const miss = (outcome: string): number =>
    Math.abs(Math.sqrt(counts.get(outcome)!) - Math.sqrt(Math.max(0, expected(outcome))));
  const all = [...counts.keys()];
  const shown =
    all.length > MOST_OUTCOMES
      ? all.sort((a, b) => miss(b) - miss(a)).slice(0, MOST_OUTCOMES / 2)
      : all;
  return [(outcome: string): number => counts.get(outcome)!, expected].map(
    (countOf) =>
      shown.map((outcome) => `${outcome}:\u00a0${Number(countOf(outcome).toFixed(1))}`).join(', ') +
      (shown.length < all.length ? ', …' : ''),
  );
}

export function worstCircuits(result: GstResult): FigureData {
  return {
    title: 'The circuits that fit worst',
    caption:
      'An outlier is worse than chance explains among this many circuits, at the 2.5% level.',
    columns: ['circuit', '2ΔlogL', 'outlier', 'counts', "the model's"],
    rows: worstOf(result, 8).map((fit) => [
      shorten(fit.circuit.toString(), 300),
      { value: fit.twoDeltaLogL, decimals: 1 },
      fit.outlier ? 'yes' : 'no',
      ...outcomeCells(fit),
    ]),
  };
}

export async function errorsByLength(
  result: GstResult,
  _: object,
  context: Context,
): Promise<FigureData> {
  const stages = result.stages.filter(({ estimate }) => estimate);
  if (stages.length === 0) throw lacking('estimates by length', 'everyLength');
  const gates = await inTurn(operationLabels(result.model), async (label) => ({
    label,
    cells: await inTurn(stages, async ({ maxLength, estimate }) => ({
      x: maxLength,
      infidelity: await operationMetric(estimate!, label, 'entanglementInfidelity', context),
      diamond: await operationMetric(estimate!, label, 'halfDiamondDistance', context),
    })),
  }));
  const metrics = [
    ['infidelity', 'entanglement infidelity'],
    ['diamond', '½ diamond distance'],
  ] as const;
  const common = {
    xLabel: 'longest germ power L',
    xScale: 'lengths',
    half: true,
    logY: true,
  } as const;
  const curves = (metric: 'infidelity' | 'diamond', part: 'value' | 'errorBar'): Curve[] =>
    gates.map(({ label, cells }) => ({
      label,
      points: cells.flatMap(({ x, [metric]: found }) =>
        found ? [part === 'value' ? { x, ...found } : { x, value: found.errorBar ?? NaN }] : [],
      ),
    }));
  const charts = [
    ...metrics.map(([metric, yLabel]) => ({ ...common, yLabel, curves: curves(metric, 'value') })),
    ...(result.uncertainty ? metrics : []).map(([metric, name]) => ({
      ...common,
      yLabel: `error bar of ${name.replace(/entanglement | distance/, '')}`,
      curves: curves(metric, 'errorBar'),
    })),
  ];
  return {
    title: 'Errors and error bars against length',
    caption:
      'The estimate from the circuits up to each length. Error bars shrink as 1/L until the gates decohere. Values that are not positive are left off these logarithmic axes.',
    footnote: gaugeNote(result),
    columns: ['gate', 'L', ...metrics.map(([, name]) => name)],
    rows: gates.flatMap(({ label, cells }) =>
      cells.map(({ x, infidelity, diamond }) => [label, x, infidelity, diamond]),
    ),
    panels: await inTurn(charts, drawLines),
  };
}

export function scaledCircuits({ circuitWeights }: GstResult): number {
  return circuitWeights?.filter((weight) => weight < 1).length ?? 0;
}

export async function robustComparison(
  result: GstResult,
  _: object,
  context: Context,
): Promise<FigureData> {
  const { robust } = result;
  if (!robust) throw lacking('robust estimate', 'badFit.robust');
  const both = (
    label: string,
    metric: 'entanglementInfidelity' | 'halfDiamondDistance',
  ): Promise<FigureCell[]> =>
    inTurn([result, robust], (estimate) => operationMetric(estimate, label, metric, context));
  const scaled = scaledCircuits(robust);
  return {
    title: 'Robust estimate',
    caption:
      (scaled === 0
        ? 'No single circuit is an outlier, so no counts were scaled down: the misfit is spread over many.'
        : `With the counts of ${counted(scaled, 'outlying circuit')} scaled down. Where the two differ little, a few bad circuits do not drive the estimate.`) +
      (robust.fit.converged ? '' : ' THE ROBUST FIT DID NOT CONVERGE.'),
    footnote: gaugeNote(robust),
    columns: [
      'gate',
      'infidelity',
      'infidelity, robust',
      '½ diamond distance',
      '½ diamond distance, robust',
    ],
    rows: await inTurn(operationLabels(result.model), async (label) => [
      label,
      ...(await both(label, 'entanglementInfidelity')),
      ...(await both(label, 'halfDiamondDistance')),
    ]),
  };
}

export function wildcardBudget(result: GstResult): FigureData {
  const { wildcard } = result;
  if (!wildcard) throw lacking('wildcard budget', 'badFit.wildcard');
  const { alpha, referenceName, reference, budgets } = wildcard;
  return {
    title: 'Wildcard budget',
    caption: `The error per use, in total variation distance, that must be added for the model to agree with the data: ${brief(alpha)} times the ${referenceName}. Far below 1, the model captures most of the error.`,
    footnote: `Gauge: ${result.gauge}.`,
    columns: ['operation', 'unexplained error', referenceName],
    rows: [...budgets].map(([label, value]) => [
      label,
      { value },
      { value: reference.get(label)! },
    ]),
  };
}
