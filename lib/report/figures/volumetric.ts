// Volumetric benchmarks: a result for each width and depth of circuit.
import {
  GatescopeError,
  type Labelled,
  checkChoice,
  checkList,
  checkNumber,
  checkString,
  entriesOf,
  invalidArgument,
} from '../../core';
import { colorScale } from '../charts/grid';
import { BLUE, INK, ORANGE, RULE, SERIES_COLORS, VERMILION } from '../charts/palette';
import type { FigureData } from '../description';
import { brief } from '../text';
import {
  type BenchmarkCircuit,
  type BenchmarkMetric,
  type BoundaryRule,
  CAPABILITIES,
  type CircuitShape,
  type ShapeSummary,
  type VolumetricPoint,
  boundaryHeights,
  byShape,
  meanOf,
  summarizeShapes,
} from './capability';
import { type Axes, drawTiles } from './tiles';

/** The frame of a volumetric plot. */
export interface VolumetricAxes {
  readonly title?: string;
  /** By default `depth` and `width`. */
  readonly xLabel?: string;
  readonly yLabel?: string;
  /** The rows and columns to draw; by default those in the data. */
  readonly widths?: readonly number[];
  readonly depths?: readonly number[];
}

export interface VolumetricBoundaryOptions extends VolumetricAxes, BoundaryRule {
  /** A shape passes if its value is at least this. */
  readonly threshold?: number;
}

export interface VolumetricOptions extends VolumetricBoundaryOptions {
  /** Outlines each shape of equal width and depth whose value is above this. */
  readonly quantumVolume?: number;
}

export interface CapabilityOptions extends VolumetricAxes, Pick<BoundaryRule, 'monotonic'> {
  readonly metric?: BenchmarkMetric;
  /** By default 1/e. */
  readonly threshold?: number;
  /** Of each test at each shape; by default 0.05. */
  readonly significance?: number;
}

export interface VolumetricDistributionOptions extends CapabilityOptions {
  /** With `none`, the boundaries follow the observed extremes without a test. */
  readonly hypothesisTest?: 'standard' | 'none';
}

const MAX_SIDE = 60;
const METRIC_NAMES = { polarization: 'polarization', successProbability: 'success probability' };

function axesOf(shapes: readonly CircuitShape[], options: VolumetricAxes): Axes {
  const axis = (name: 'widths' | 'depths', own: number[]): number[] => {
    const values = checkList(name, options[name] ?? own).map((value) =>
      checkNumber(name, value, 0),
    );
    const sorted = [...new Set(values)].sort((a, b) => a - b);
    if (sorted.length === 0)
      throw invalidArgument(name, 'at least one value, here or in the data', values);
    if (sorted.length <= MAX_SIDE) return sorted;
    throw new GatescopeError('ERR_LIMIT', `A volumetric plot holds at most ${MAX_SIDE} ${name}`);
  };
  return {
    xLabel: checkString('xLabel', options.xLabel ?? 'depth'),
    yLabel: checkString('yLabel', options.yLabel ?? 'width'),
    widths: axis(
      'widths',
      shapes.map(({ width }) => width),
    ),
    depths: axis(
      'depths',
      shapes.map(({ depth }) => depth),
    ),
  };
}

const titleOf = ({ title }: VolumetricAxes, otherwise: string): string =>
  checkString('title', title ?? otherwise);

function averaged(points: readonly VolumetricPoint[]): VolumetricPoint[] {
  return byShape(points, ({ value }, name) => void checkNumber(`${name}.value`, value)).map(
    ({ width, depth, items }) => ({
      width,
      depth,
      value: meanOf(items.map(({ value }) => value)),
    }),
  );
}

function heightsAt(
  points: readonly VolumetricPoint[],
  threshold: number,
  axes: Axes,
  rule: BoundaryRule,
): number[] {
  checkNumber('threshold', threshold);
  checkChoice('missing', rule.missing ?? 'continue', ['continue', 'stop']);
  return boundaryHeights(
    points.map((point) => ({ ...point, passes: point.value >= threshold })),
    axes,
    rule,
  );
}

export async function volumetric(
  data: readonly VolumetricPoint[],
  options: VolumetricOptions,
): Promise<FigureData> {
  const { threshold, quantumVolume } = options;
  const points = averaged(data);
  const axes = axesOf(points, options);
  // Slightly negative values are shot noise about zero.
  const most = points.reduce((size, { value }) => Math.max(size, Math.abs(value)), 1);
  const scale = await colorScale(points.some(({ value }) => value < -0.1 * most) ? -most : 0, most);
  const flagged =
    quantumVolume === undefined ? Infinity : checkNumber('quantumVolume', quantumVolume);
  const tiles = points.map(({ width, depth, value }) => ({
    width,
    depth,
    squares: [
      {
        side: 0.8,
        fill: scale.color(value),
        stroke: width === depth && value > flagged ? ORANGE : RULE,
      },
    ],
  }));
  const boundaries =
    threshold === undefined
      ? []
      : [
          {
            heights: heightsAt(points, threshold, axes, options),
            label: `boundary at ${brief(threshold)}`,
            color: INK,
          },
        ];
  const key =
    quantumVolume === undefined
      ? []
      : [{ label: `square circuits above ${brief(flagged)}`, color: ORANGE }];
  return {
    title: titleOf(options, 'Volumetric benchmark'),
    columns: ['width', 'depth', 'value'],
    rows: points.map(({ width, depth, value }) => [width, depth, { value }]),
    panels: [await drawTiles(axes, tiles, boundaries, key), await scale.legend('value')],
  };
}

export async function volumetricBoundary(
  data: Labelled<readonly VolumetricPoint[]>,
  options: VolumetricBoundaryOptions,
): Promise<FigureData> {
  const { threshold = 0.5 } = options;
  const series = entriesOf('data', data).map(([label, points]) => ({
    label,
    points: averaged(points),
  }));
  const axes = axesOf(
    series.flatMap(({ points }) => points),
    options,
  );
  const boundaries = series.map(({ label, points }, i) => ({
    label,
    color: SERIES_COLORS[i % SERIES_COLORS.length],
    heights: heightsAt(points, threshold, axes, options),
  }));
  return {
    title: titleOf(options, 'Volumetric boundaries'),
    caption: `Below and to the left of each line, the value is at least ${brief(threshold)}.`,
    columns: ['series', 'depth', 'greatest width that passes'],
    rows: boundaries.flatMap(({ label, heights }) =>
      heights.map((height, i) => [label, axes.depths[i], axes.widths[height - 1] ?? 0]),
    ),
    panels: [await drawTiles(axes, [], boundaries)],
  };
}

function summarize(
  data: readonly BenchmarkCircuit[],
  options: CapabilityOptions,
): { shapes: ShapeSummary[]; axes: Axes; threshold: number; name: string } {
  const { metric = 'polarization', threshold = 1 / Math.E, significance = 0.05 } = options;
  const shapes = summarizeShapes(
    data,
    checkChoice('metric', metric, ['polarization', 'successProbability']),
    checkNumber('threshold', threshold, 1e-9, 1 - 1e-9),
    checkNumber('significance', significance, 1e-9, 0.5),
  );
  return { shapes, axes: axesOf(shapes, options), threshold, name: METRIC_NAMES[metric] };
}

export async function capabilityRegion(
  data: readonly BenchmarkCircuit[],
  options: CapabilityOptions,
): Promise<FigureData> {
  const { shapes, axes, threshold, name } = summarize(data, options);
  const colors = ['#e4e7ec', ORANGE, BLUE];
  const levels = shapes.map(({ width, depth, capability }) =>
    options.monotonic === false
      ? capability
      : Math.min(
          ...shapes
            .filter((other) => other.width <= width && other.depth <= depth)
            .map((other) => other.capability),
        ),
  );
  const tiles = shapes.map((shape, i) => ({
    ...shape,
    squares: [{ side: 0.86, fill: colors[levels[i]] }],
  }));
  const key = CAPABILITIES.map((label, level) => ({ label, color: colors[level] })).reverse();
  return {
    title: titleOf(options, 'Capability regions'),
    caption: `Whether all, some or none of the circuits of each shape reach a ${name} of ${brief(threshold)}, allowing for shot noise.`,
    columns: ['width', 'depth', 'circuits', 'capability'],
    rows: shapes.map(({ width, depth, circuits }, i) => [
      width,
      depth,
      circuits,
      CAPABILITIES[levels[i]],
    ]),
    panels: [await drawTiles(axes, tiles, [], key)],
  };
}

export async function volumetricDistribution(
  data: readonly BenchmarkCircuit[],
  options: VolumetricDistributionOptions,
): Promise<FigureData> {
  const { shapes, axes, threshold, name } = summarize(data, options);
  const tested =
    checkChoice('hypothesisTest', options.hypothesisTest ?? 'standard', ['standard', 'none']) ===
    'standard';
  const scale = await colorScale(0, 1);
  const rules: [string, string, (shape: ShapeSummary) => boolean][] = [
    [
      'best circuit',
      SERIES_COLORS[2],
      ({ max, capability }) => (tested ? capability > 0 : max >= threshold),
    ],
    ['mean', INK, ({ mean }) => mean >= threshold],
    [
      'worst circuit',
      VERMILION,
      ({ min, capability }) => (tested ? capability === 2 : min >= threshold),
    ],
  ];
  const boundaries = rules.map(([label, color, passes]) => ({
    label,
    color,
    heights: boundaryHeights(
      shapes.map((shape) => ({ ...shape, passes: passes(shape) })),
      axes,
      options,
    ),
  }));
  const tiles = shapes.map((shape) => ({
    ...shape,
    squares: [
      { side: 0.78, fill: scale.color(shape.min), stroke: RULE },
      { side: 0.52, fill: scale.color(shape.mean) },
      { side: 0.24, fill: scale.color(shape.max) },
    ],
  }));
  return {
    title: titleOf(options, 'Volumetric distribution'),
    caption: `From the outside in, each square shows the least, mean and greatest ${name}. The lines are where each falls below ${brief(threshold)}.`,
    columns: ['width', 'depth', 'circuits', 'least', 'mean', 'greatest'],
    rows: shapes.map(({ width, depth, circuits, min, mean, max }) => [
      width,
      depth,
      circuits,
      ...[min, mean, max].map((value) => ({ value })),
    ]),
    panels: [await drawTiles(axes, tiles, boundaries), await scale.legend(name)],
  };
}
