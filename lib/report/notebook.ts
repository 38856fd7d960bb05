import type { ChildProcess } from 'node:child_process';
import { resolve } from 'node:path';
import {
  GatescopeError,
  checkChoice,
  checkInstance,
  checkInteger,
  checkList,
  checkOptions,
  checkString,
  invalidArgument,
  readText,
  relocate,
  writeFileAtomic,
} from '../core';
import { start } from './launch';

/** The kinds of cell in a Jupyter notebook. */
export type NotebookCellType = 'markdown' | 'code' | 'raw';

/** One output in several forms, by MIME type, such as `{ 'text/plain': '4' }`. */
export type NotebookOutput = Readonly<Record<string, string>>;

/** A cell as nbformat 4 has it, without its id, and with its source as one string. */
export interface NotebookCell {
  readonly cell_type: NotebookCellType;
  readonly source: string;
  readonly metadata: object;
  readonly outputs?: readonly object[];
  readonly execution_count?: number | null;
  readonly attachments?: object;
}

export interface NotebookOptions {
  /** The language of the code cells; by default `javascript`, for tslab's kernel. */
  readonly language?: 'javascript' | 'python';
  /** A notebook whose metadata, and so whose kernel, to use instead. */
  readonly template?: Notebook;
}

const CELL_TYPES = ['markdown', 'code', 'raw'] as const;
const KERNELS = {
  javascript: { name: 'jslab', display_name: 'JavaScript', language: 'javascript' },
  python: { name: 'python3', display_name: 'Python 3', language: 'python' },
};

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function readCell(cell: unknown, index: number): NotebookCell {
  const name = `cell ${index + 1}`;
  if (!isRecord(cell)) throw invalidArgument(name, 'an object', cell);
  const { source, metadata, outputs, execution_count: count, attachments } = cell;
  const type = checkChoice(`the type of ${name}`, cell.cell_type, CELL_TYPES);
  const lines = Array.isArray(source) ? (source as unknown[]) : [source];
  const common = {
    cell_type: type,
    source: lines.map((line) => checkString(`the source of ${name}`, line)).join(''),
    metadata: isRecord(metadata) ? metadata : {},
  };
  if (type !== 'code') return isRecord(attachments) ? { ...common, attachments } : common;
  const list = outputs ?? [];
  if (!Array.isArray(list) || !list.every(isRecord))
    throw invalidArgument(`the outputs of ${name}`, 'a list of objects', outputs);
  return {
    ...common,
    outputs: list,
    execution_count: Number.isInteger(count) ? Number(count) : null,
  };
}

/** A Jupyter notebook under construction. Each `add` method appends and returns the notebook. */
export class Notebook {
  #metadata: object;
  #cells: NotebookCell[] = [];

  constructor(options: NotebookOptions = {}) {
    const { language = 'javascript', template } = checkOptions('options', options, [
      'language',
      'template',
    ]);
    const kernelspec = KERNELS[checkChoice('language', language, ['javascript', 'python'])];
    this.#metadata =
      template === undefined
        ? { kernelspec, language_info: { name: language } }
        : checkInstance('template', template, Notebook).#metadata;
  }

  /** From the text of an .ipynb file of format 4. */
  static parse(text: string, options: { readonly file?: string } = {}): Notebook {
    checkString('text', text);
    const notebook = new Notebook();
    try {
      const json: unknown = JSON.parse(text);
      if (!isRecord(json) || json.nbformat !== 4 || !Array.isArray(json.cells))
        throw new GatescopeError('ERR_PARSE', 'This is not a notebook of format 4');
      notebook.#cells = json.cells.map(readCell);
      if (isRecord(json.metadata)) notebook.#metadata = json.metadata;
    } catch (error) {
      if (!(error instanceof SyntaxError)) throw relocate(error, options);
      throw new GatescopeError('ERR_PARSE', `This is not a notebook: ${error.message}`, options);
    }
    return notebook;
  }

  static async read(path: string): Promise<Notebook> {
    return Notebook.parse(await readText(path), { file: path });
  }

  get cells(): NotebookCell[] {
    return structuredClone(this.#cells);
  }

  add(type: NotebookCellType, source: string): this {
    this.#cells.push(readCell({ cell_type: type, source }, this.#cells.length));
    return this;
  }

  addMarkdown(source: string): this {
    return this.add('markdown', source);
  }

  addCode(source: string, outputs: Iterable<NotebookOutput> = []): this {
    const shown = checkList('outputs', outputs).map((data) => {
      if (!isRecord(data)) throw invalidArgument('outputs', 'texts by MIME type', data);
      for (const [type, text] of Object.entries(data)) checkString(`the ${type} output`, text);
      return { output_type: 'display_data', data: { ...data }, metadata: {} };
    });
    this.#cells.push(readCell({ cell_type: 'code', source, outputs: shown }, this.#cells.length));
    return this;
  }

  /** Cells that each begin with a line `@@markdown` or `@@code`. */
  addText(text: string, options: { readonly file?: string } = {}): this {
    const [before, ...parts] = checkString('text', text).split(/^[ \t]*@@(markdown|code)[ \t]*$/m);
    if (before.trim() !== '' || parts.length === 0) {
      const message = 'Notebook text must begin with a line @@markdown or @@code';
      throw new GatescopeError('ERR_PARSE', message, options);
    }
    for (let i = 0; i < parts.length; i += 2) {
      const source = parts[i + 1].replaceAll('\r\n', '\n').replace(/^\n+/, '').trimEnd();
      this.add(parts[i] as NotebookCellType, source);
    }
    return this;
  }

  addNotebook(other: Notebook): this {
    this.#cells = this.#cells.concat(checkInstance('other', other, Notebook).cells);
    return this;
  }

  /** A file as one cell of this type. With no type, an .ipynb file's cells, or else {@link addText}. */
  async addFile(path: string, type?: NotebookCellType): Promise<this> {
    const text = await readText(path);
    if (type !== undefined) return this.add(type, text);
    if (/\.ipynb$/i.test(path)) return this.addNotebook(Notebook.parse(text, { file: path }));
    return this.addText(text, { file: path });
  }

  /** The notebook in format 4.5. */
  toJSON(): object {
    return {
      cells: this.cells.map((cell, i) => ({
        ...cell,
        id: `cell-${i + 1}`,
        source: cell.source.split(/(?<=\n)/),
      })),
      metadata: structuredClone(this.#metadata),
      nbformat: 4,
      nbformat_minor: 5,
    };
  }

  async save(path: string): Promise<void> {
    await writeFileAtomic(path, `${JSON.stringify(this, null, 1)}\n`);
  }

  /** Saves it and starts `jupyter notebook` on it. The server runs until you end the process. */
  async launch(
    path: string,
    options: { readonly port?: number; readonly command?: string } = {},
  ): Promise<ChildProcess> {
    const { port, command = 'jupyter' } = checkOptions('options', options, ['port', 'command']);
    const flags = port === undefined ? [] : [`--port=${checkInteger('port', port, 1, 65535)}`];
    checkString('command', command);
    await this.save(path);
    return start(command, ['notebook', ...flags, resolve(path)], 'inherit');
  }
}
