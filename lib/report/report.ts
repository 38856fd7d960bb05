import { basename, dirname, extname, join } from 'node:path';
import { checkOptions, checkString, writeFileAtomic } from '../core';
import type { Description } from './description';
import { checkDestination } from './destination';
import { toHtml } from './formats/html';
import { sourceFile, toNotebook } from './formats/ipynb';
import { toPdf } from './formats/pdf';
import { openFile } from './launch';
import type { Notebook } from './notebook';

export interface PdfOptions {
  /** The path of a .ttf or .otf font, for scripts that DejaVu Sans lacks, such as Chinese. */
  readonly font?: string;
}

export interface WriteReportOptions extends PdfOptions {
  /** Whether to open the file in the desktop's program for it. */
  readonly open?: boolean;
}

/** A finished report, ready for any format. `standardReport` and its siblings make one. */
export class Report {
  readonly title: string;
  readonly #description: Description;

  /** @internal */
  constructor(description: Description) {
    this.title = description.title;
    this.#description = description;
  }

  /** One page that needs no other file and no network. */
  toHtml(): string {
    return toHtml(this.#description);
  }

  async toPdf(options: PdfOptions = {}): Promise<Uint8Array> {
    const { font } = checkOptions('options', options, ['font']);
    return toPdf(this.#description, font === undefined ? undefined : checkString('font', font));
  }

  /** Its outputs are in place. To run again, it needs the files that `write('report.ipynb')` adds. */
  toNotebook(): Notebook {
    return toNotebook(this.#description, 'report');
  }

  /**
   * Writes HTML, PDF or a notebook, as the name's extension says. Beside `NAME.ipynb` go the
   * inputs that its cells read, such as `NAME.result1.json`.
   */
  async write(path: string, options: WriteReportOptions = {}): Promise<void> {
    const { font, open } = checkOptions('options', options, ['font', 'open']);
    const format = await checkDestination(path);
    if (format === '.ipynb') {
      const stem = basename(path, extname(path));
      for (const source of this.#description.sources)
        await writeFileAtomic(join(dirname(path), sourceFile(stem, source)), source.content());
      await toNotebook(this.#description, stem).save(path);
    } else {
      await writeFileAtomic(path, format === '.pdf' ? await this.toPdf({ font }) : this.toHtml());
    }
    if (open) await openFile(path);
  }
}
