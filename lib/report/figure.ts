import { checkOptions } from '../core';
import type { FigureCell, FigureData } from './description';
import { toCsv } from './formats/csv';
import { figureHtml } from './formats/html';
import { toLatex } from './formats/latex';
import { toSvg } from './formats/svg';
import { checkPrecision } from './text';

export interface FigureFormatOptions {
  /** Significant digits. By default 4, or with an error bar as many as two digits of it reach. */
  readonly precision?: number;
}

function precisionOf(options: FigureFormatOptions): number | undefined {
  return checkPrecision(checkOptions('options', options, ['precision']).precision);
}

/** One table or plot, from `Workspace.figure`. */
export class Figure {
  readonly title: string;
  /** @internal */
  readonly data: FigureData;

  /** @internal */
  constructor(data: FigureData) {
    this.title = data.title;
    this.data = data;
  }

  get columns(): string[] {
    return [...this.data.columns];
  }

  /** The table's cells, or the numbers that the plot draws, unrounded. */
  get rows(): FigureCell[][] {
    return structuredClone(this.data.rows) as FigureCell[][];
  }

  /** A `<figure>` element. `Workspace.style` styles it, and `Workspace.script` adds hovering. */
  toHtml(options: FigureFormatOptions = {}): string {
    return figureHtml(this.data, precisionOf(options));
  }

  toSvg(options: FigureFormatOptions = {}): string {
    return toSvg(this.data, precisionOf(options));
  }

  /** The table, or the numbers that the plot draws, as a LaTeX `table` that needs no package. */
  toLatex(options: FigureFormatOptions = {}): string {
    return toLatex(this.data, precisionOf(options));
  }

  toCsv(): string {
    return toCsv(this.data);
  }
}
