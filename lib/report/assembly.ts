// What every kind of report shares: its options, and the gathering of its figures.
import {
  JOB_OPTIONS,
  type JobOptions,
  type Labelled,
  checkInstance,
  checkInteger,
  checkJobOptions,
  checkList,
  checkOptions,
  checkString,
  entriesOf,
} from '../core';
import type { Block, FigureBlock, Section, Source, View } from './description';
import { Figure, type FigureFormatOptions } from './figure';
import type { FigureName, FigureOptions, FigureSource } from './names';
import { Report } from './report';
import { checkPrecision, scriptJson } from './text';
import { Workspace } from './workspace';

/** How far a report has got. */
export interface ReportProgress {
  /** How many tables and plots are done. */
  readonly figures: number;
}

export interface ReportOptions extends FigureFormatOptions, JobOptions<ReportProgress> {
  readonly title?: string;
  /**
   * From 0, the default, to 4. At 1 the plots of single circuits go, at 2 the data and settings,
   * at 3 the germs, and at 4 all but the summary.
   */
  readonly brevity?: number;
  /** Where to keep the figures, and to find those already made. */
  readonly workspace?: Workspace;
}

export const REPORT_OPTIONS = [
  'title',
  'brevity',
  'precision',
  'workspace',
  ...JOB_OPTIONS,
] as const;

/** A figure's source, with the expression that gives it in a notebook. */
export interface Named<T> {
  readonly value: T;
  readonly code: string;
}

/** A block that is shown below this brevity; made only then. */
export type Part = readonly [
  brevity: number,
  make: (() => Promise<Block | Block[]> | Block | Block[]) | false,
];

/** The title of the section that sets the views side by side. */
export const COMPARISON = 'Comparison';

export class Assembly {
  readonly #options: ReportOptions;
  readonly #workspace: Workspace;
  readonly #sources: Source[] = [];
  #figures = 0;

  constructor(options: ReportOptions) {
    const {
      title,
      brevity = 0,
      precision,
      workspace = new Workspace(),
      onProgress,
      signal,
    } = options;
    if (title !== undefined) checkString('title', title);
    checkInteger('brevity', brevity, 0, 4);
    checkPrecision(precision);
    checkJobOptions({ signal, onProgress });
    this.#workspace = checkInstance('workspace', workspace, Workspace);
    this.#options = options;
  }

  /** Names a value that a notebook reads from a file. */
  source<T>(stem: string, value: T, file: Omit<Source, 'variable'>): Named<T> {
    const variable = `${stem}${this.#sources.filter((own) => own.variable.startsWith(stem)).length + 1}`;
    this.#sources.push({ variable, ...file });
    return { value, code: variable };
  }

  figure<N extends FigureName>(
    name: N,
    { value, code }: Named<FigureSource<N>>,
    options?: FigureOptions<N>,
  ): () => Promise<FigureBlock[]> {
    return async () => {
      const { signal, onProgress } = this.#options;
      const given = { ...options, signal } as FigureOptions<N>;
      const { data } = await this.#workspace.figure(name, value, given);
      onProgress?.({ figures: ++this.#figures });
      const settings = scriptJson(options ?? {});
      const call = `await workspace.figure('${name}', ${code}${settings === '{}' ? '' : `, ${settings}`})`;
      return data.rows.length > 0 ? [{ figure: data, code: call }] : [];
    };
  }

  async sections(outline: Readonly<Record<string, readonly Part[]>>): Promise<Section[]> {
    const sections: Section[] = [];
    for (const [title, parts] of Object.entries(outline)) {
      const blocks: Block[] = [];
      for (const [limit, make] of parts)
        if (make && (this.#options.brevity ?? 0) < limit) blocks.push(...[await make()].flat());
      sections.push({ title, blocks, common: title === COMPARISON });
    }
    return sections;
  }

  finish(otherwise: string, switches: readonly string[], views: readonly View[]): Report {
    const { title = otherwise, precision } = this.#options;
    return new Report({ title, precision, switches, views, sources: this.#sources });
  }
}

/** The brevity at which each kind of content goes. */
export const GOES_AT = { circuits: 1, reference: 2, germs: 3, detail: 4, never: 5 } as const;

/** A report of your own choice of figures, under headings. Its notebook has outputs but no code. */
export function figureReport(
  sections: Labelled<readonly Figure[]>,
  options: Pick<ReportOptions, 'title' | 'precision'> = {},
): Report {
  const assembly = new Assembly(checkOptions('options', options, ['title', 'precision']));
  const own = entriesOf('sections', sections).map(([title, figures]) => ({
    title,
    blocks: checkList(title, figures).map((figure) => ({
      figure: checkInstance(title, figure, Figure).data,
    })),
  }));
  return assembly.finish('Figures', [], [{ choices: [], sections: own }]);
}
