import {
  GatescopeError,
  Stored,
  checkChoice,
  checkOptions,
  packageVersion,
  pause,
  readText,
  writeFileAtomic,
} from '../core';
import { FIGURES, type Recipe, checkGenerator } from './catalogue';
import type { FigureData } from './description';
import { Figure } from './figure';
import { fingerprint } from './fingerprint';
import { FIGURE_STYLE, HOVER_SCRIPT } from './formats/assets';
import type { FigureName, FigureOptions, FigureSource } from './names';

const FORMAT = 'gatescope-figures';
const VERSION = 2;

/** Makes tables and plots one at a time, and keeps each by the content of its source. */
export class Workspace {
  /** CSS for `Figure.toHtml`. Its class names begin with `gs-`. */
  static readonly style: string = FIGURE_STYLE;
  /** JavaScript that adds hovering to every figure of a page. Run it once. */
  static readonly script: string = HOVER_SCRIPT;
  static readonly figureNames = Object.freeze(Object.keys(FIGURES)) as readonly FigureName[];

  readonly #figures = new Map<string, Figure>();
  readonly #memo = new Map<string, unknown>();

  /** The number of figures kept. */
  get size(): number {
    return this.#figures.size;
  }

  async figure<N extends FigureName>(
    name: N,
    source: FigureSource<N>,
    options?: FigureOptions<N> & { readonly signal?: AbortSignal },
  ): Promise<Figure> {
    const recipe = FIGURES[checkChoice('name', name, Workspace.figureNames)] as Recipe<
      unknown,
      object
    >;
    const given = (options ?? {}) as Record<string, unknown> & { signal?: AbortSignal };
    const { signal, ...own } = checkOptions('options', given, [...recipe.options, 'signal']);
    checkGenerator(own.errorGenerator);
    recipe.check(source);
    await pause(signal);
    const key = fingerprint([packageVersion(), name, source, own]);
    const figure =
      this.#figures.get(key) ??
      new Figure(await recipe.make(source, own, { signal, memo: this.#memo }));
    this.#figures.set(key, figure);
    return figure;
  }

  clear(): void {
    this.#figures.clear();
    this.#memo.clear();
  }

  async saveCache(path: string): Promise<void> {
    const figures = JSON.stringify([...this.#figures].map(([key, { data }]) => [key, data]));
    const stored = { format: FORMAT, version: VERSION, checksum: fingerprint(figures), figures };
    await writeFileAtomic(path, `${JSON.stringify(stored)}\n`);
  }

  /** Adds the figures of a saved cache. It holds markup: load only files that you trust. */
  async loadCache(path: string): Promise<void> {
    const stored = Stored.open(await readText(path), FORMAT, VERSION, path);
    const figures = stored.get('figures').string();
    if (stored.get('checksum').string() !== fingerprint(figures))
      throw new GatescopeError('ERR_PARSE', 'This cache is damaged; delete it', { file: path });
    for (const [key, data] of JSON.parse(figures) as [string, FigureData][])
      this.#figures.set(key, new Figure(data));
  }
}
