// Tables of metrics, eigenvalues and rotations.
import type { GstResult } from '../../gst';
import { operationLabels } from '../../models';
import {
  type Estimate,
  type GateMetricName,
  type ReportableQty,
  circuitQuantityAsync,
  gateQuantityAsync,
  modelQuantityAsync,
  rotationDecomposition,
} from '../../reportables';
import { cliffordRbNumber, findCliffordCompilation } from '../clifford';
import type { FigureCell, FigureData } from '../description';
import { brief, shorten } from '../text';
import {
  type Context,
  DEGREES,
  type FigureBarOptions,
  cell,
  forSlowMetric,
  gaugeNote,
  inTurn,
  invariantNote,
  measure,
  unlessUndefined,
} from './context';
import { labelsOf, operationMetric } from './metrics';

export async function gateMetrics(
  estimate: Estimate,
  options: FigureBarOptions,
  context: Context,
): Promise<FigureData> {
  const slow = forSlowMetric(estimate, options);
  const metrics: [string, GateMetricName, Estimate][] = [
    ['entanglement infidelity', 'entanglementInfidelity', estimate],
    ['average gate infidelity', 'avgGateInfidelity', estimate],
    ['non-unitary infidelity', 'nonunitaryEntanglementInfidelity', estimate],
    ['½ trace distance', 'jtraceDistance', slow],
    ['½ diamond distance', 'halfDiamondDistance', estimate],
  ];
  return {
    title: 'Distances from the targets',
    caption:
      'The non-unitary infidelity is what would be left after perfect calibration. The trace distance is between Choi states.',
    footnote: gaugeNote(estimate),
    columns: ['gate', ...metrics.map(([name]) => name)],
    rows: await inTurn(operationLabels(estimate.model), async (label) => [
      label,
      ...(await inTurn(metrics, ([, metric, source]) =>
        operationMetric(source, label, metric, context),
      )),
    ]),
  };
}

export async function invariantMetrics(
  estimate: Estimate,
  options: FigureBarOptions,
  context: Context,
): Promise<FigureData> {
  const slow = forSlowMetric(estimate, options);
  const metrics = [
    'eigenvalueEntanglementInfidelity',
    'eigenvalueDiamondDistance',
    'eigenvalueNonunitaryDiamondDistance',
  ] as const;
  return {
    title: 'Distances between eigenvalues',
    caption:
      "These compare each gate's eigenvalues with its target's, and so do not see a tilted axis.",
    footnote: invariantNote(slow),
    columns: [
      'gate',
      'eigenvalue infidelity',
      'eigenvalue ½ diamond distance',
      'its non-unitary part',
    ],
    rows: await inTurn(estimate.model.gates.keys(), async (label) => [
      label,
      ...(await inTurn(metrics, (metric) => operationMetric(slow, label, metric, context))),
    ]),
  };
}

export async function gateSetMetrics(
  estimate: Estimate,
  _: object,
  context: Context,
): Promise<FigureData> {
  const named = (
    name: 'gateSetInfidelity' | 'predictedRbNumber',
  ): Promise<ReportableQty | undefined> =>
    measure(estimate, [name], context, (source, job) => modelQuantityAsync(source, name, job));
  const rows: FigureCell[][] = [];
  if (estimate.target.gates.size > 0) {
    rows.push(
      ['mean entanglement infidelity', cell(await named('gateSetInfidelity'))],
      ['predicted RB number, per gate', cell(await named('predictedRbNumber'))],
    );
  }
  const compilation = findCliffordCompilation(estimate.target);
  if (compilation) {
    const perClifford = await measure(estimate, ['cliffordRb'], context, (source, job) =>
      modelQuantityAsync(source, cliffordRbNumber(source, compilation), job),
    );
    const mean =
      [...compilation.values()].reduce((sum, { length }) => sum + length, 0) / compilation.size;
    rows.push([
      `predicted RB number, per Clifford of ${brief(mean)} gates on average`,
      cell(perClifford),
    ]);
  }
  return {
    title: 'The gate set as a whole',
    caption:
      'An RB number is the error that randomized benchmarking would measure, scaled like an entanglement infidelity. It is the same in every gauge.',
    footnote: gaugeNote(estimate),
    columns: ['quantity', 'value'],
    rows,
  };
}

export async function eigenvalues(
  estimate: Estimate,
  _: object,
  context: Context,
): Promise<FigureData> {
  const gates = await inTurn(estimate.model.gates.keys(), async (label) => {
    const spectrum = await measure(estimate, [label, 'eigenvalues'], context, (source, job) =>
      gateQuantityAsync(source, label, 'eigenvalues', job),
    );
    const upper = spectrum?.value.flatMap(({ im }, i) => (im >= 0 ? [spectrum.at(i)] : [])) ?? [];
    return inTurn(upper, async (z): Promise<FigureCell[]> => [
      label,
      z.value.im > 0 ? 2 : 1,
      cell(z.real(), 6),
      cell(z.imag(), 6),
      cell(z.absDiff(0), 6),
      z.value.re === 0 && z.value.im === 0
        ? null
        : cell(await unlessUndefined(() => z.log().imag().scale(DEGREES)), 4),
    ]);
  });
  return {
    title: 'Eigenvalues',
    caption:
      'A complex pair takes one row. A modulus below 1 is decay, and the phase is a rotation.',
    footnote: invariantNote(estimate),
    columns: ['gate', 'count', 'real part', '± imaginary part', 'modulus', '± phase (°)'],
    rows: gates.flat(),
  };
}

export async function rotations(
  estimate: Estimate,
  options: FigureBarOptions,
  context: Context,
): Promise<FigureData> {
  const slow = forSlowMetric(estimate, options);
  const paulis = labelsOf(estimate.model).slice(1);
  const single = paulis.length === 3;
  // Near ±1 a component changes only to second order, so its linear error bar means nothing.
  const component = (quantity: ReportableQty | undefined): FigureCell =>
    quantity && Math.abs(quantity.value) > 0.99999
      ? { value: quantity.value, decimals: 5 }
      : cell(quantity, 5);
  const largest = (axis: readonly number[]): string =>
    [...axis.keys()]
      .filter((i) => Math.abs(axis[i]) >= 5e-5)
      .sort((a, b) => Math.abs(axis[b]) - Math.abs(axis[a]))
      .slice(0, 5)
      .map((i) => `${axis[i] < 0 ? '−' : '+'}${Math.abs(axis[i]).toFixed(4)}\u00a0${paulis[i]}`)
      .join(' ');
  const rows = await inTurn(estimate.model.gates.keys(), async (label): Promise<FigureCell[]> => {
    const found = await measure(slow, [label, 'rotation'], context, (source, job) =>
      gateQuantityAsync(source, label, 'rotationDecomposition', job),
    );
    const ideal = estimate.target.gate(label);
    const wanted = await unlessUndefined(() => rotationDecomposition(ideal, ideal).angle);
    return [
      label,
      cell(found?.angle.scale(DEGREES), 4),
      wanted === undefined ? null : Number((wanted * DEGREES).toFixed(4)),
      ...(single
        ? paulis.map((_, i) => component(found?.axis.at(i)))
        : [found ? largest(found.axis.value) : null]),
    ];
  });
  return {
    title: 'Rotations',
    caption:
      "The unitary part of each gate, as exp(−i·angle/2·Σ axis·P). An idle's axis is that of its error.",
    footnote: gaugeNote(slow),
    columns: [
      'gate',
      'angle (°)',
      'target (°)',
      ...(single ? paulis.map((p) => `axis ${p}`) : ['largest terms of the axis']),
    ],
    rows,
  };
}

export async function axisAngles(
  estimate: Estimate,
  options: FigureBarOptions,
  context: Context,
): Promise<FigureData> {
  const slow = forSlowMetric(estimate, options);
  const { target } = estimate;
  const [found, wanted] = await inTurn([slow, { model: target, target }], async (source) =>
    target.gates.size === 0
      ? undefined
      : measure(source, ['axes'], context, (own, job) =>
          modelQuantityAsync(own, 'anglesBetweenAxes', job),
        ),
  );
  const labels = Object.keys(found ?? {});
  return {
    title: 'Angles between rotation axes',
    footnote: gaugeNote(slow),
    columns: ['gate', 'other gate', 'angle (°)', 'target (°)'],
    rows: labels.flatMap((a, i) =>
      labels
        .slice(i + 1)
        .map((b) => [
          a,
          b,
          cell(found![a][b].scale(DEGREES), 4),
          wanted ? Number((wanted[a][b].value * DEGREES).toFixed(4)) : null,
        ]),
    ),
  };
}

export async function germMetrics(
  result: GstResult,
  options: FigureBarOptions,
  context: Context,
): Promise<FigureData> {
  const slow = forSlowMetric(result, options);
  const metrics = ['eigenvalueEntanglementInfidelity', 'eigenvalueDiamondDistance'] as const;
  const { gates } = result.model;
  const germs = result.design.germs.filter((germ) =>
    germ.distinctLayers().every((layer) => gates.has(layer)),
  );
  return {
    title: 'Germs',
    caption: 'The error in the eigenvalues of each germ, which is what repeating it amplifies.',
    footnote: invariantNote(slow),
    columns: ['germ', 'eigenvalue infidelity', 'eigenvalue ½ diamond distance'],
    rows: await inTurn(germs, async (germ) => [
      shorten(germ.toString(), 300),
      ...(await inTurn(metrics, async (metric) =>
        cell(
          await measure(slow, [germ.key, metric], context, (source, job) =>
            circuitQuantityAsync(source, germ, metric, job),
          ),
        ),
      )),
    ]),
  };
}
