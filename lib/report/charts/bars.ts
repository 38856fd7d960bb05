import { type MeasuredCell, PAGE_WIDTH, type Panel, plotted } from '../description';
import { brief, formatCell, shorten } from '../text';
import { INK } from './palette';
import { type LegendEntry, plotter, widest } from './plotter';

export interface Bar {
  readonly label: string;
  readonly total: MeasuredCell | null;
  /** The share of the bar in each of the chart's colours; by default all in the last. */
  readonly shares?: readonly number[];
}

/** Horizontal bars with error bars, half as wide as the page. */
export async function drawBars(
  title: string,
  bars: readonly Bar[],
  colors: readonly (Omit<LegendEntry, 'label'> & { readonly label?: string })[],
): Promise<Panel> {
  const { Plot, draw } = await plotter();
  const labels = bars.map(({ label }) => shorten(label, 24));
  const known = bars.flatMap(({ total, shares }, y) => (total ? [{ ...total, shares, y }] : []));
  const pieces = known.flatMap(({ shares, y, ...total }) => {
    let end = 0;
    return colors.map(({ color }, i) => {
      const share = shares ? (shares[i] ?? 0) : Number(i === colors.length - 1);
      return {
        y,
        color,
        x1: end,
        x2: (end += share * plotted(total).value),
        text: formatCell(total),
      };
    });
  });
  const ends = known.flatMap((total) => plotted(total).ends ?? total.value);
  const { svg, width, height } = draw({
    title,
    key: colors.flatMap(({ label, color }) => (label === undefined ? [] : [{ label, color }])),
    width: PAGE_WIDTH / 2,
    height: 24 * bars.length + 34,
    marginTop: 4,
    marginLeft: widest(labels) + 14,
    marginRight: 32,
    marginBottom: 30,
    x: {
      domain: [Math.min(0, ...ends.filter((x) => x < -1e-9)), Math.max(1e-9, ...ends)],
      nice: true,
      grid: true,
      ticks: 4,
      label: null,
      tickFormat: (x: number) => brief(x),
    },
    y: {
      type: 'band',
      domain: [...bars.keys()],
      padding: 0.3,
      label: null,
      tickSize: 0,
      tickFormat: (i: number) => labels[i],
    },
    color: { type: 'identity' },
    marks: [
      Plot.barX(pieces, { x1: 'x1', x2: 'x2', y: 'y', fill: 'color', title: 'text' }),
      Plot.ruleY(
        known.flatMap(({ y, ...total }) => {
          const [x1, x2] = plotted(total).ends ?? [];
          return x1 === undefined ? [] : [{ y, x1, x2 }];
        }),
        { x1: 'x1', x2: 'x2', y: 'y', stroke: INK, strokeWidth: 1.5 },
      ),
      Plot.ruleX([0]),
    ],
  });
  return { svg, width, height };
}
