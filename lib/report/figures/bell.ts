// Plots of Bell-diagonal states.
import {
  type BellClassification,
  BellState,
  type BellStateLike,
  classifyBellStatesAsync,
} from '../../bell';
import {
  GatescopeError,
  type Labelled,
  checkInteger,
  checkList,
  checkNumber,
  checkString,
  entriesOf,
  invalidArgument,
} from '../../core';
import { type Tick, drawGrid } from '../charts/grid';
import { drawLines } from '../charts/lines';
import { ORANGE, SKY } from '../charts/palette';
import { type FigureData, PAGE_WIDTH } from '../description';
import { brief } from '../text';
import type { Context } from './context';

/** The part of `distill`'s result that is plotted. */
export interface DistillationHistory {
  readonly initialFidelity: number;
  readonly rounds: readonly { readonly fidelity: number; readonly successProbability: number }[];
}

export function checkHistories(histories: Labelled<DistillationHistory>): void {
  for (const [name, history] of entriesOf('histories', histories)) {
    checkNumber(`the initialFidelity of ${name}`, history?.initialFidelity);
    for (const round of checkList(`the rounds of ${name}`, history.rounds)) {
      checkNumber(`a fidelity of ${name}`, round?.fidelity);
      checkNumber(`a successProbability of ${name}`, round.successProbability);
    }
  }
}

export async function distillation(histories: Labelled<DistillationHistory>): Promise<FigureData> {
  const protocols = entriesOf('histories', histories).map(
    ([label, { initialFidelity, rounds }]) => {
      let kept = 1;
      const steps = rounds.map(({ fidelity, successProbability }) => ({
        fidelity,
        kept: (kept *= successProbability / 2),
      }));
      return { label, steps: [{ fidelity: initialFidelity, kept: 1 }, ...steps] };
    },
  );
  const chart = (part: 'fidelity' | 'kept', yLabel: string): ReturnType<typeof drawLines> =>
    drawLines({
      curves: protocols.map(({ label, steps }) => ({
        label,
        points: steps.map((step, x) => ({ x, value: step[part] })),
      })),
      xLabel: 'round',
      xScale: 'counts',
      yLabel,
      include: [1],
      logY: part === 'kept',
      half: true,
    });
  return {
    title: 'Distillation by round',
    caption:
      'The fidelity with the Bell state after each round, and how many pairs are left for each one put in.',
    columns: ['protocol', 'round', 'fidelity', 'pairs left'],
    rows: protocols.flatMap(({ label, steps }) =>
      steps.map(({ fidelity, kept }, round) => [
        label,
        round,
        { value: fidelity, decimals: 6 },
        { value: kept },
      ]),
    ),
    panels: [await chart('fidelity', 'fidelity'), await chart('kept', 'pairs left')],
  };
}

/** The plane of the states (1 − x − y)·origin + x·first + y·second. */
export interface BellSlice {
  readonly first: BellStateLike;
  readonly second: BellStateLike;
  /** By default the maximally mixed state. */
  readonly origin?: BellStateLike;
}

type Range = readonly [low: number, high: number];

export interface BellSliceOptions {
  /** Cells along each axis; by default 80. */
  readonly resolution?: number;
  /** By default all of the plane that lies in the simplex. */
  readonly xRange?: readonly [low: number, high: number];
  readonly yRange?: readonly [low: number, high: number];
  readonly xLabel?: string;
  readonly yLabel?: string;
  /** Of the classifier's search; by default 0. */
  readonly seed?: number;
}

const SIDE = 560;
const CLASSES = {
  separable: SKY,
  'bound entangled, proven': '#8a2b00',
  'bound entangled, numerically': ORANGE,
  NPT: '#dde1e7',
  'PPT, unclassified': '#000000',
};

function classOf({ class: kind, evidence }: BellClassification): keyof typeof CLASSES {
  if (kind === 'BOUND')
    return evidence === 'proven' ? 'bound entangled, proven' : 'bound entangled, numerically';
  return kind === 'SEP' ? 'separable' : kind === 'NPT' ? kind : 'PPT, unclassified';
}

/** For each coordinate, c + u·x + v·y. */
type Plane = readonly { c: number; u: number; v: number }[];

function planeOf(slice: BellSlice): Plane {
  const [first, second] = [slice.first, slice.second].map(BellState.from);
  const origin = BellState.from(slice.origin ?? BellState.maximallyMixed(first.dimension));
  if (second.dimension !== first.dimension || origin.dimension !== first.dimension)
    throw new GatescopeError(
      'ERR_INVALID_ARGUMENT',
      'The states of a slice must have one dimension',
    );
  return origin.coords.map((c, i) => ({ c, u: first.coords[i] - c, v: second.coords[i] - c }));
}

const coordsAt = (plane: Plane, x: number, y: number): number[] =>
  plane.map(({ c, u, v }) => c + u * x + v * y);
const isState = (coords: readonly number[]): boolean => coords.every((value) => value >= -1e-12);

/** The box around the polygon's corners, at each of which two coordinates are zero. */
function extentOf(plane: Plane): Range[] {
  const corners = plane.flatMap((a, i) =>
    plane.slice(0, i).flatMap((b) => {
      const determinant = a.u * b.v - a.v * b.u;
      const [x, y] = [a.v * b.c - a.c * b.v, a.c * b.u - a.u * b.c].map((z) => z / determinant);
      return Math.abs(determinant) > 1e-12 && isState(coordsAt(plane, x, y)) ? [[x, y]] : [];
    }),
  );
  if (corners.length === 0)
    throw new GatescopeError('ERR_INVALID_ARGUMENT', 'The three states of a slice lie on one line');
  return [0, 1].map((axis) => {
    const values = corners.map((corner) => corner[axis]);
    return [Math.min(...values), Math.max(...values)];
  });
}

function checkRange(name: string, range: Range): Range {
  const [low, high, ...more] = checkList(name, range).map((value) => checkNumber(name, value));
  if (low < high && more.length === 0) return [low, high];
  throw invalidArgument(name, 'two ascending numbers', range);
}

export async function bellSlice(
  slice: BellSlice,
  options: BellSliceOptions,
  { signal }: Context,
): Promise<FigureData> {
  const {
    resolution = 80,
    seed,
    xLabel = 'x, the weight of the first state',
    yLabel = 'y, the weight of the second state',
  } = options;
  const n = checkInteger('resolution', resolution, 2, 280);
  const plane = planeOf(slice);
  const extent = extentOf(plane);
  const [left, right] = checkRange('xRange', options.xRange ?? extent[0]);
  const [bottom, top] = checkRange('yRange', options.yRange ?? extent[1]);
  const points = Array.from({ length: n * n }, (_, index) => {
    const x = left + ((right - left) * ((index % n) + 0.5)) / n;
    const y = top - ((top - bottom) * (Math.floor(index / n) + 0.5)) / n;
    return { index, x, y, coords: coordsAt(plane, x, y) };
  }).filter(({ coords }) => isState(coords));
  if (points.length === 0)
    throw new GatescopeError('ERR_INVALID_ARGUMENT', 'No cell of these ranges lies in the simplex');
  const states = points.map(({ coords }) => coords);
  const verdicts = await classifyBellStatesAsync(states, { seed, signal });
  const classes = verdicts.map(classOf);
  const inexact = verdicts.filter((v) => 'allowance' in v).length;
  const allowance =
    inexact > 0
      ? ` The class of ${inexact} of the cells, on a boundary, holds only within 1e-12.`
      : '';
  const tableRows = new Array<number>(n * n).fill(-1);
  points.forEach(({ index }, row) => (tableRows[index] = row));

  const ticks = (from: number, to: number): Tick[] => {
    const least = Math.abs(to - from) / 10;
    const unit = 10 ** Math.floor(Math.log10(least));
    const step = unit * [1, 2, 5, 10].find((factor) => factor * unit >= least)!;
    const first = Math.ceil(Math.min(from, to) / step);
    return Array.from(
      { length: Math.floor(Math.max(from, to) / step + 1e-9) - first + 1 },
      (_, i) => {
        const value = (first + i) * step;
        return [(n * (value - from)) / (to - from), brief(value, 6)];
      },
    );
  };
  return {
    title: 'A slice of the Bell simplex',
    caption: `The states (1 − x − y)·origin + x·first + y·second for d = ${Math.sqrt(plane.length)}, each cell classified at its centre. White is outside the simplex.${allowance}`,
    columns: ['x', 'y', 'class'],
    rows: points.map(({ x, y }, i) => [{ value: x }, { value: y }, classes[i]]),
    panels: [
      await drawGrid({
        columns: n,
        cellWidth: SIDE / n,
        cellHeight: SIDE / n,
        fills: tableRows.map((row) => (row < 0 ? undefined : CLASSES[classes[row]])),
        tableRows,
        framed: true,
        minWidth: PAGE_WIDTH,
        key: Object.entries(CLASSES).flatMap(([label, color]) =>
          classes.some((own) => own === label) ? [{ label, color }] : [],
        ),
        xLabel: checkString('xLabel', xLabel),
        yLabel: checkString('yLabel', yLabel),
        xTicks: ticks(left, right),
        yTicks: ticks(top, bottom),
      }),
    ],
  };
}
