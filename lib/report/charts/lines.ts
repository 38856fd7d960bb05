import { type MeasuredCell, PAGE_WIDTH, type Panel, plotted } from '../description';
import { brief, formatCell } from '../text';
import { MUTED, SERIES_COLORS, SERIES_SYMBOLS } from './palette';
import { plotter } from './plotter';

export interface Point extends MeasuredCell {
  readonly x: number;
}

export interface Curve {
  /** Curves without one stay out of the legend. */
  readonly label?: string;
  readonly points: readonly Point[];
  /** By default both. */
  readonly style?: 'line' | 'dots';
  readonly color?: string;
  readonly faint?: boolean;
}

export interface LineChart {
  readonly title?: string;
  readonly curves: readonly Curve[];
  readonly xLabel: string;
  readonly yLabel: string;
  /** `lengths` is logarithmic and `counts` linear, both with their ticks at the points. */
  readonly xScale?: 'lengths' | 'counts';
  /** On a logarithmic axis, points that are not positive are left out. */
  readonly logY?: boolean;
  /** Values that the vertical axis must reach. */
  readonly include?: readonly number[];
  /** A dashed horizontal line. */
  readonly level?: { readonly value: number; readonly label: string };
  /** Whether it takes half the page's width. */
  readonly half?: boolean;
}

/** The powers of ten that enclose the points and the tops of their bars. */
function decadesAround(points: readonly Point[]): number[] {
  if (points.length === 0) return [0.1, 1];
  const low = Math.floor(
    Math.log10(Math.min(...points.map((point) => plotted(point).value || point.value))),
  );
  const top = Math.max(...points.map(({ value, errorBar = 0 }) => value + errorBar));
  const count = Math.max(1, Math.ceil(Math.log10(top)) - low) + 1;
  return Array.from({ length: count }, (_, i) => Number(`1e${low + i}`));
}

export async function drawLines(chart: LineChart): Promise<Panel> {
  const { Plot, draw } = await plotter();
  const { logY, level, xScale, half, include = [] } = chart;
  const curves = chart.curves.map((curve, i) => ({
    color: SERIES_COLORS[i % SERIES_COLORS.length],
    symbol: SERIES_SYMBOLS[curve.style ? 0 : i % SERIES_SYMBOLS.length],
    ...curve,
    points: curve.points.filter(
      ({ x, value }) =>
        Number.isFinite(value) && (!logY || value > 0) && (xScale !== 'lengths' || x > 0),
    ),
  }));
  const points = curves.flatMap((curve) => curve.points);
  const places = [...new Set(points.map(({ x }) => x))].sort((a, b) => a - b);
  const decades = logY ? decadesAround(points) : [];
  const floor = decades[0] ?? -Infinity;
  const place = (x: number): number => (xScale === 'lengths' ? Math.log2(x) : x);
  const channels = {
    x: ({ x }: Point) => place(x),
    y: (point: Point) => Math.max(floor, plotted(point).value),
  };
  const step = Math.ceil(places.length / (half ? 7 : 16));
  const ticks = new Map(places.filter((_, i) => i % step === 0).map((x) => [place(x), `${x}`]));
  // Error bars at the same place are moved a little apart.
  const spread = points.some(({ errorBar }) => errorBar) ? Math.min(3, 12 / curves.length) : 0;
  const dx = (i: number): number => spread * (i - (curves.length - 1) / 2);
  const { svg, width, height } = draw({
    title: chart.title,
    key: curves.flatMap(({ label, color, symbol }) =>
      label === undefined ? [] : [{ label, color, symbol }],
    ),
    width: half ? PAGE_WIDTH / 2 : PAGE_WIDTH,
    height: half ? 250 : 270,
    marginTop: 10,
    marginLeft: 72,
    marginRight: 24,
    marginBottom: 50,
    x: {
      type: 'linear',
      label: chart.xLabel,
      labelOffset: 36,
      labelAnchor: 'center',
      labelArrow: 'none',
      inset: xScale ? 14 : 0,
      ticks: xScale ? [...ticks.keys()] : half ? 5 : 10,
      tickFormat: (x: number) => (xScale ? ticks.get(x) : brief(x, 6)),
    },
    y: {
      type: logY ? 'log' : 'linear',
      label: chart.yLabel,
      labelAnchor: 'center',
      labelArrow: 'none',
      grid: true,
      ...(logY
        ? { domain: [decades[0], decades.at(-1)], ticks: decades, tickFormat: '.0e' }
        : { nice: true, ticks: 5, tickFormat: (y: number) => brief(y, 4) }),
    },
    marks: [
      Plot.ruleY([...include], { stroke: 'none' }),
      ...curves.flatMap(({ label, points: own, style, color, symbol, faint }, i) => [
        Plot.ruleX(
          own.filter(({ errorBar }) => errorBar),
          {
            x: channels.x,
            dx: dx(i),
            y1: (point: Point) => Math.max(floor, plotted(point).ends![0]),
            y2: (point: Point) => plotted(point).ends![1],
            stroke: color,
            strokeOpacity: 0.6,
          },
        ),
        style === 'dots'
          ? null
          : Plot.line(own, {
              ...channels,
              dx: dx(i),
              stroke: color,
              strokeWidth: faint ? 0.8 : 1.6,
            }),
        style === 'line'
          ? null
          : Plot.dot(own, {
              ...channels,
              dx: dx(i),
              fill: color,
              symbol,
              r: faint ? 2 : 3.5,
              fillOpacity: faint ? 0.45 : 1,
              title: faint
                ? undefined
                : (point: Point) =>
                    `${label ?? chart.yLabel} at ${brief(point.x, 6)}: ${formatCell(point)}`,
            }),
      ]),
      level && Plot.ruleY([level.value], { stroke: MUTED, strokeDasharray: '5,4' }),
      level &&
        Plot.text([level.value], {
          y: (value: number) => value,
          text: () => level.label,
          frameAnchor: 'right',
          dy: -8,
          fill: MUTED,
        }),
    ],
  });
  return { svg, width, height };
}
