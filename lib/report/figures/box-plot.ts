// Each circuit's 2ΔlogL as one box, placed by its germ, length and fiducials.
import { Circuit } from '../../circuits';
import { checkNumber } from '../../core';
import {
  ForwardSimulator,
  type GstResult,
  chiSquaredQuantile,
  dataIndices,
  outlierLimits,
} from '../../gst';
import { type Grid, type Tick, drawGrid } from '../charts/grid';
import { widest } from '../charts/plotter';
import { type FigureData, PAGE_WIDTH, type Table } from '../description';
import { brief, counted, shorten } from '../text';
import { inTurn } from './context';

export interface BoxPlotOptions {
  /** The percentage of circuits that chance alone would put in colour; by default 5. */
  readonly percentile?: number;
}

/** From light to dark. */
const COLORS = ['#eceef1', '#c9ced6', '#f0a830', '#c2410c', '#3d0a4f'];
const MAX_PANEL_HEIGHT = 760;
const MAX_BOX = 9;

/** A grid without its colours. */
type Layout = Omit<Grid, 'fills'> & { readonly tableRows: number[] };

/** The gates with spaces between, on as many lines as there is room for. */
function germLabel(germ: Circuit, lines: number): string {
  if (germ.length === 0) return 'no germ';
  const wrapped = [''];
  for (const layer of germ.layers()) {
    const last = wrapped[wrapped.length - 1];
    if (last === '' || last.length + layer.length < 24) {
      wrapped[wrapped.length - 1] = `${last} ${shorten(layer, 24)}`.trim();
    } else if (wrapped.length < lines) wrapped.push(shorten(layer, 24));
    else return `${wrapped.join('\n')} …`;
  }
  return wrapped.join('\n');
}

/** A block for each germ and length, with a column for each preparation and a row for each measurement. */
function designLayouts({ design, circuits }: GstResult): Layout[] {
  const { prepFiducials: preps, measFiducials: measures, maxLengths } = design;
  const germs = [Circuit.fromLayers([]), ...design.germs];
  const [across, down] = [preps.length + 1, measures.length + 1];
  const columns = across * maxLengths.length - 1;
  const slots = preps.length * measures.length * germs.length * maxLengths.length;
  // Lists that the circuits hardly fill are not their design.
  if (slots === 0 || slots > 50 * circuits.length) return [];
  const places = new Map<string, number>();
  circuits.forEach(({ key }, index) => places.has(key) || places.set(key, index));

  const bands = germs.flatMap((germ) => {
    const cells = new Array<number>(columns * down).fill(-1);
    const powers = maxLengths.map((length) => (germ.length ? Math.floor(length / germ.length) : 1));
    powers.forEach((power, stage) => {
      if (power === (powers[stage - 1] ?? 0)) return;
      const core = germ.repeat(power);
      preps.forEach((prep, x) => {
        const start = prep.concat(core);
        measures.forEach((measure, y) => {
          cells[y * columns + stage * across + x] = places.get(start.concat(measure).key) ?? -1;
        });
      });
    });
    return cells.some((index) => index >= 0) ? [{ germ, cells }] : [];
  });

  const sizeFor = (margin: number): number =>
    Math.min(MAX_BOX, Math.floor((4 * (PAGE_WIDTH - margin - 16)) / columns) / 4);
  const lines = Math.max(1, Math.floor((sizeFor(200) * down) / 13));
  const labels = bands.map(({ germ }) => germLabel(germ, lines));
  const marginLeft = widest(labels) + 14;
  const size = sizeFor(marginLeft);
  if (size < 1) return [];
  const cellHeight = Math.max(size, 14 / down);
  const perPanel = Math.max(1, Math.floor(MAX_PANEL_HEIGHT / (cellHeight * down)));
  return Array.from({ length: Math.ceil(bands.length / perPanel) }, (_, panel) => {
    const own = bands.slice(panel * perPanel, (panel + 1) * perPanel);
    return {
      columns,
      cellWidth: size,
      cellHeight,
      marginLeft,
      tableRows: own.flatMap(({ cells }) => cells).slice(0, -columns),
      xLabel: 'length L of the germ power',
      xTicks: maxLengths.map((length, i): Tick => [i * across + preps.length / 2, `${length}`]),
      yTicks: own.map((_band, i): Tick => [
        i * down + measures.length / 2,
        labels[panel * perPanel + i],
      ]),
    };
  });
}

/** Circuits in reading order, shortest first, with the length at the start of some rows. */
function listLayouts(circuits: readonly Circuit[], indices: number[], title: string): Layout[] {
  const size = indices.length > 20_000 ? 4 : 8;
  const columns = 784 / size;
  const sorted = indices.toSorted((a, b) => circuits[a].length - circuits[b].length);
  const perPanel = columns * Math.floor(MAX_PANEL_HEIGHT / size);
  return Array.from({ length: Math.ceil(sorted.length / perPanel) }, (_, panel) => {
    const own = sorted.slice(panel * perPanel, (panel + 1) * perPanel);
    const rows = Math.ceil(own.length / columns);
    const labelled = [...Array(rows).keys()].filter((row) => row % (24 / size) === 0);
    return {
      title,
      columns,
      cellWidth: size,
      cellHeight: size,
      tableRows: Array.from({ length: rows * columns }, (_cell, i) => own[i] ?? -1),
      yTicks: labelled.map((row): Tick => [row + 0.5, `${circuits[own[row * columns]].length}`]),
    };
  });
}

function circuitTable(result: GstResult, simulator: ForwardSimulator): Table {
  const { circuits, data, circuitTwoDeltaLogL, circuitWeights } = result;
  const { rowStarts, outcomes: own } = simulator;
  const outcomes = [...new Set(own.flat())];
  const places = outcomes.map((outcome) => data.outcomes.indexOf(outcome));
  const [counts, probabilities] = [data.countTable(), simulator.probabilities()];
  return {
    columns: [
      'circuit',
      '2ΔlogL',
      ...(circuitWeights ? ['weight'] : []),
      ...outcomes.map((outcome) => `count of ${outcome}`),
      ...outcomes.map((outcome) => `model's p(${outcome})`),
    ],
    rows: dataIndices(result).map((row, i) => [
      shorten(circuits[i].toString(), 1000),
      { value: circuitTwoDeltaLogL[i], decimals: 2 },
      ...(circuitWeights ? [{ value: circuitWeights[i], decimals: 3 }] : []),
      ...places.map((place) => (place < 0 ? 0 : counts[row * data.outcomes.length + place])),
      ...outcomes.map((outcome) => {
        const place = own[i].indexOf(outcome);
        return place < 0 ? '' : { value: probabilities[rowStarts[i] + place], decimals: 4 };
      }),
    ]),
  };
}

export async function boxPlot(
  result: GstResult,
  { percentile = 5 }: BoxPlotOptions,
): Promise<FigureData> {
  checkNumber('percentile', percentile, 0.01, 40);
  const { circuits, model, circuitTwoDeltaLogL: values } = result;
  const simulator = new ForwardSimulator(model, circuits);
  const dofs = simulator.outcomes.map(({ length }) => Math.max(1, length - 1));
  const limits = new Map(
    [...new Set(dofs)].map((dof) => {
      const [outlier] = outlierLimits([dof], circuits.length);
      const [median, rare] = [0.5, 1 - percentile / 100].map((p) => chiSquaredQuantile(p, dof));
      return [dof, [median, Math.min(rare, outlier), outlier, 3 * outlier]];
    }),
  );
  const levels = dofs.map((dof, i) => limits.get(dof)!.filter((limit) => values[i] > limit).length);
  const names = [
    'best half',
    'ordinary',
    `worst ${percentile}% by chance`,
    'outlier',
    'far outlier',
  ];
  const [only, ...others] = limits.values();
  const key = names.map((name, level) => ({
    label: level === 0 || others.length > 0 ? name : `${name} (> ${brief(only[level - 1], 2)})`,
    color: COLORS[level],
  }));

  const designed = designLayouts(result);
  const placed = new Set(designed.flatMap(({ tableRows }) => tableRows));
  const rest = [...circuits.keys()].filter((index) => !placed.has(index));
  const heading = `${counted(rest.length, designed.length > 0 ? 'other circuit' : 'circuit')}, in order of their number of layers`;
  const layouts = [...designed, ...listLayouts(circuits, rest, heading)];
  const above = (level: number): number => levels.filter((own) => own >= level).length;
  return {
    title: 'Model violation by circuit',
    caption:
      `Each box is one circuit's 2ΔlogL. ${above(2)} of ${circuits.length} are in colour, where chance would give about ${Math.round((circuits.length * percentile) / 100)}, and ${above(3)} are outliers.` +
      (designed.length > 0
        ? ' There is a block for each germ and length, with preparation fiducials across and measurement fiducials down.'
        : ''),
    ...circuitTable(result, simulator),
    panels: await inTurn(layouts, (layout) =>
      drawGrid({
        ...layout,
        key: layout === layouts[0] ? key : undefined,
        gap: layout.cellWidth >= 4 ? 0.12 : 0,
        minWidth: PAGE_WIDTH,
        fills: layout.tableRows.map((index) => (index < 0 ? undefined : COLORS[levels[index]])),
      }),
    ),
  };
}
