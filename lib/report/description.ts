// What a report is made of. HTML, PDF and notebooks are all written from this one description.

/** A number to be rounded for display. Without a bar it keeps `decimals` places, if that is set. */
export interface MeasuredCell {
  readonly value: number;
  readonly errorBar?: number;
  readonly decimals?: number;
  /** For a distance that noise inflates. They are shown in place of the value and its bar. */
  readonly corrected?: number;
  readonly interval?: readonly [low: number, high: number];
}

/** What a chart draws for a cell: a value, and the ends of its bar if it has one. */
export function plotted(cell: MeasuredCell): { value: number; ends?: readonly [number, number] } {
  const { value, errorBar, corrected = value, interval } = cell;
  return {
    value: corrected,
    ends: interval ?? (errorBar ? [value - errorBar, value + errorBar] : undefined),
  };
}

/** Text, an exact number, a measured one, or `null` for what does not exist. */
export type FigureCell = string | number | MeasuredCell | null;

export interface Table {
  readonly columns: readonly string[];
  readonly rows: readonly (readonly FigureCell[])[];
}

/** Which row of a figure's table lies under each cell of a grid, in the SVG's own units. */
export interface HoverGrid {
  readonly left: number;
  readonly top: number;
  readonly cellWidth: number;
  readonly cellHeight: number;
  readonly columns: number;
  /** Row-major; −1 where there is nothing. */
  readonly rows: readonly number[];
}

/** One drawing. A figure's panels flow left to right and wrap at {@link PAGE_WIDTH}. */
export interface Panel {
  readonly svg: string;
  readonly width: number;
  readonly height: number;
  readonly hover?: HoverGrid;
}

/** A table or a plot, as plain JSON. A plot's table holds the numbers that it draws. */
export interface FigureData extends Table {
  readonly title: string;
  readonly caption?: string;
  /** The gauge and the kind of error bars, where the numbers depend on them. */
  readonly footnote?: string;
  readonly panels?: readonly Panel[];
  /** Whether a plot's table is shown under it. */
  readonly tabulated?: boolean;
}

export interface Notice {
  readonly tone: 'good' | 'caution' | 'bad' | 'plain';
  readonly headline?: string;
  readonly text: string;
}

/** A figure, with the JavaScript expression that makes it again in a notebook. */
export interface FigureBlock {
  readonly figure: FigureData;
  readonly code?: string;
}

export type Block = Notice | FigureBlock;

export interface Section {
  readonly title: string;
  readonly blocks: readonly Block[];
  /** Whether it is about all the views together. */
  readonly common?: boolean;
}

/** What one position of the switches shows. Every view has the same sections, some maybe empty. */
export interface View {
  /** One for each of the report's switches. */
  readonly choices: readonly string[];
  readonly sections: readonly Section[];
  /** Whether formats without switches give only its first section. */
  readonly secondary?: boolean;
}

/** A variable that a notebook's cells use, and the file beside the notebook that it is read from. */
export interface Source {
  readonly variable: string;
  readonly extension: string;
  readonly content: () => string;
  /** The expression that reads it, given the one for the file's name. */
  readonly load: (file: string) => string;
}

export interface Description {
  readonly title: string;
  readonly precision?: number;
  readonly switches: readonly string[];
  readonly views: readonly View[];
  readonly sources: readonly Source[];
}

/** In CSS pixels. */
export const PAGE_WIDTH = 880;

export function isFigure(block: Block): block is FigureBlock {
  return 'figure' in block;
}

export function showsTable({ panels, tabulated }: FigureData): boolean {
  return panels === undefined || tabulated === true;
}

/** For each column, whether it holds numbers, which are set to the right. */
export function numericColumns({ columns, rows }: Table): boolean[] {
  return columns.map((_, i) => rows.every((row) => typeof row[i] !== 'string' || row[i] === ''));
}

export function panelRows(panels: readonly Panel[]): Panel[][] {
  const rows: Panel[][] = [];
  let used = Infinity;
  for (const panel of panels) {
    if (used + panel.width > PAGE_WIDTH) {
      rows.push([]);
      used = 0;
    }
    rows[rows.length - 1].push(panel);
    used += panel.width;
  }
  return rows;
}

/** The views one after another, for formats without switches. No figure comes twice. */
export function inSequence({ switches, views }: Description): Section[] {
  const shown = new Set<FigureData>();
  const isNew = (block: Block): boolean =>
    !isFigure(block) || (!shown.has(block.figure) && Boolean(shown.add(block.figure)));
  const main = views.filter(({ secondary }) => !secondary);
  return views.flatMap(({ choices, sections, secondary }) => {
    const varying = [...switches.keys()].filter((i) =>
      (secondary ? views : main).some((other) => other.choices[i] !== choices[i]),
    );
    const name = varying.map((i) => `${switches[i].toLowerCase()}: ${choices[i]}`).join('; ');
    return (secondary ? sections.slice(0, 1) : sections)
      .map(({ title, blocks, common }) => ({
        title: name && !common ? `${title} (${name})` : title,
        blocks: blocks.filter(isNew),
      }))
      .filter(({ blocks }) => blocks.length > 0);
  });
}
