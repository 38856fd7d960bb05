import { createHash } from 'node:crypto';
import { packageVersion } from '../../core';
import {
  type Block,
  type Description,
  type FigureData,
  type Table,
  isFigure,
  numericColumns,
  showsTable,
} from '../description';
import { escapeMarkup, formatCell, scriptJson } from '../text';
import { FIGURE_STYLE, HOVER_SCRIPT, PAGE_STYLE, SWITCH_SCRIPT } from './assets';
import { toCsv } from './csv';
import { toLatex } from './latex';

/** Larger tables would double the size of the page, so they get no links to their files. */
const MAX_LINKED_ROWS = 300;

/** The interval after a corrected distance, which gets a line of its own. */
const INTERVAL = /(?<=\d )\(\S+ to \S+\)$/;

export function tableHtml(table: Table, precision: number | undefined): string {
  const numeric = numericColumns(table);
  const line = (tag: string, texts: readonly string[]): string => {
    const cells = texts.map((text, i) => {
      const kind = numeric[i] ? 'gs-number' : text.length > 30 ? 'gs-long' : '';
      const own = escapeMarkup(text);
      const content = numeric[i]
        ? own.replace(INTERVAL, '<span class="gs-interval">$&</span>')
        : own;
      return `<${tag}${kind && ` class="${kind}"`}>${content}</${tag}>`;
    });
    return `<tr>${cells.join('')}</tr>`;
  };
  const body = table.rows.map((row) =>
    line(
      'td',
      row.map((cell) => formatCell(cell, precision)),
    ),
  );
  return `<div class="gs-table"><table><thead>${line('th', table.columns)}</thead><tbody>${body.join('')}</tbody></table></div>`;
}

function panelsHtml(figure: FigureData, precision: number | undefined): string {
  const { panels, columns, rows, title } = figure;
  if (panels === undefined) return '';
  const drawings = panels.map(
    ({ svg, hover }, i) => `<div${hover ? ` data-gs-panel="${i}"` : ''}>${svg}</div>`,
  );
  const html = `<div class="gs-panels" role="img" aria-label="${escapeMarkup(title)}">${drawings.join('')}</div>`;
  if (!panels.some(({ hover }) => hover)) return html;
  const data = {
    columns,
    rows: rows.map((row) => row.map((cell) => formatCell(cell, precision))),
    grids: panels.map(({ hover }) => hover),
  };
  return `${html}<script type="application/json">${scriptJson(data)}</script>`;
}

function downloadLinks(figure: FigureData, precision: number | undefined): string {
  if (figure.rows.length > MAX_LINKED_ROWS) return '';
  const name = figure.title.toLowerCase().replace(/[^a-z\d]+/g, '-');
  const link = (text: string, extension: string, type: string, content: string): string =>
    `<a download="${name}.${extension}" href="data:${type};base64,${Buffer.from(content).toString('base64')}">${text}</a>`;
  // The byte-order mark tells a spreadsheet that this is UTF-8.
  const csv = link('CSV', 'csv', 'text/csv', `\uFEFF${toCsv(figure)}`);
  if (!showsTable(figure)) return csv;
  return csv + link('LaTeX', 'tex', 'application/x-tex', toLatex(figure, precision));
}

export function figureHtml(figure: FigureData, precision: number | undefined): string {
  const { title, caption, footnote } = figure;
  return [
    `<figure class="gs-figure"><figcaption><h3>${escapeMarkup(title)}${downloadLinks(figure, precision)}</h3>`,
    `<p>${escapeMarkup(caption ?? '')}</p></figcaption>`,
    panelsHtml(figure, precision),
    showsTable(figure) ? tableHtml(figure, precision) : '',
    footnote ? `<p class="gs-footnote">${escapeMarkup(footnote)}</p>` : '',
    '</figure>',
  ].join('');
}

function blockHtml(block: Block, precision: number | undefined): string {
  if (isFigure(block)) return figureHtml(block.figure, precision);
  const headline = block.headline ? `<strong>${escapeMarkup(block.headline)}</strong>` : '';
  return `<p class="notice ${block.tone}">${headline}${escapeMarkup(block.text)}</p>`;
}

/** The first view shows without any script. */
function shownIn(views: readonly number[]): string {
  return ` data-views="${views.join(' ')}"${views.includes(0) ? '' : ' hidden'}`;
}

/** One section of every view, with what several have in the same place written once. */
function sectionHtml({ views, precision }: Description, index: number): string {
  const places: Map<unknown, { block: Block; views: number[] }>[] = [];
  views.forEach(({ sections }, view) =>
    sections[index].blocks.forEach((block, position) => {
      const place = (places[position] ??= new Map());
      const key = isFigure(block) ? block.figure : JSON.stringify(block);
      if (!place.has(key)) place.set(key, { block, views: [] });
      place.get(key)!.views.push(view);
    }),
  );
  return places
    .flatMap((place) => [...place.values()])
    .map((entry) => `<div${shownIn(entry.views)}>${blockHtml(entry.block, precision)}</div>`)
    .join('\n');
}

/** One file that loads nothing: its own policy forbids any request, and any script but its own. */
export function toHtml(description: Description): string {
  const { title, switches, views } = description;
  const options = switches.map((_, i) => [...new Set(views.map(({ choices }) => choices[i]))]);
  const selects = options.flatMap((names, i) => {
    const items = names.map((name, k) => `<option value="${k}">${escapeMarkup(name)}</option>`);
    const select = `<select data-axis="${i}" autocomplete="off">${items.join('')}</select>`;
    return names.length > 1 ? [`<label>${escapeMarkup(switches[i])}${select}</label>`] : [];
  });
  const sections = views[0].sections.flatMap((section, index) => {
    const having = [...views.keys()].filter((view) => views[view].sections[index].blocks.length);
    if (having.length === 0) return [];
    const [name, id, shown] = [escapeMarkup(section.title), `section-${index}`, shownIn(having)];
    return {
      link: `<a href="#${id}"${shown}>${name}</a>`,
      body: `<section id="${id}"${shown}><h2>${name}</h2>\n${sectionHtml(description, index)}</section>`,
    };
  });
  const positions = views.map(({ choices }) => choices.map((name, i) => options[i].indexOf(name)));
  const script = `${HOVER_SCRIPT}\n${SWITCH_SCRIPT}`;
  const digest = createHash('sha256').update(script).digest('base64');
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'sha256-${digest}'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>${escapeMarkup(title)}</title>
<style>${FIGURE_STYLE}${PAGE_STYLE}</style>
</head>
<body>
<nav>${selects.join('')}${sections.map(({ link }) => link).join('')}</nav>
<main>
<h1>${escapeMarkup(title)}</h1>
${sections.map(({ body }) => body).join('\n')}
<footer>Made with Gatescope ${packageVersion()}</footer>
</main>
<script type="application/json" id="views">${scriptJson(positions)}</script>
<script>${script}</script>
</body>
</html>
`;
}
