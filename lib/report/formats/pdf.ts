import { createRequire } from 'node:module';
import type { Content, ContentText, TDocumentDefinitions } from 'pdfmake/interfaces';
import { packageVersion } from '../../core';
import { INK, MUTED, RULE, TONES } from '../charts/palette';
import {
  type Description,
  type FigureCell,
  type FigureData,
  type Notice,
  PAGE_WIDTH,
  type Panel,
  inSequence,
  isFigure,
  numericColumns,
  panelRows,
  showsTable,
} from '../description';
import { formatCell, legible, shorten } from '../text';
import { checkFont, unusableFont } from './font';

type PdfMake = typeof import('pdfmake');

// In points, on A4.
const MARGIN = 40;
const WIDTH = 515;
const MAX_PANEL_HEIGHT = 560;
/** In pixels: a panel no taller than this is a colour bar, and stays with what is above it. */
const COLOR_BAR = 40;
const TABLE_FONT = 7.5;
const PADDING = 4;
/** A table of up to this many rows is never split between pages. */
const SHORT_TABLE = 16;
/** What a heading needs of its page, for itself and the first lines under it. */
const HEADING_ROOM = 120;
// In characters. A column's name is repeated on each page, and so must leave room on it.
const MAX_TITLE = 1000;
const MAX_COLUMN_NAME = 120;

/** pdfmake measures the rest of a word anew for each line that it fills, so a very long one is cut up. */
function flowing(text: string): string {
  return legible(text).replace(/[^ \n]{400}(?=[^ \n])| {400}(?= )/gu, '$&\n');
}

/**
 * Starts a new page if a heading would be stranded on this one: an unseen strut that gives its height
 * back. pdfmake's `pageBreakBefore` would lay out the whole document again for each such break.
 */
function roomForHeading(): Content {
  return {
    canvas: [{ type: 'rect', x: 0, y: 0, w: 0, h: HEADING_ROOM, color: 'white' }],
    marginBottom: -HEADING_ROOM,
  };
}

function panelRow(panels: readonly Panel[]): Content {
  const tallest = Math.max(...panels.map(({ height }) => height));
  const across = panels.reduce((sum, { width }) => sum + width, 0);
  const scale = Math.min(WIDTH / Math.max(PAGE_WIDTH, across), MAX_PANEL_HEIGHT / tallest);
  return {
    marginBottom: 3,
    columns: panels.map(({ svg, width, height }) => ({
      svg,
      width: width * scale,
      height: height * scale,
      marginTop: (tallest - height) * scale,
    })),
  };
}

/** Numbers keep the width they need. Text gets what it needs, or a share of what is left. */
function columnWidths(header: string[], body: string[][], numeric: boolean[]): number[] {
  const needs = header.map((name, i) => {
    const word = Math.max(...name.split(' ').map(({ length }) => length * 1.15));
    const letters = body.reduce((most, row) => Math.max(most, row[i].length), word);
    return Math.max(letters * TABLE_FONT * 0.56 + 2, Math.min(name.length * 4.6, 46));
  });
  const room = WIDTH - 2 * PADDING * header.length;
  const total = (widths: number[]): number => widths.reduce((a, b) => a + b, 0);
  let widths = needs;
  for (let cap = room; total(widths) > room && cap > 50; cap -= 5)
    widths = needs.map((need, i) => (numeric[i] ? need : Math.min(need, cap)));
  const stretch = Math.min(1.5, room / total(widths));
  return widths.map((width) => width * stretch);
}

function table(figure: FigureData, precision: number | undefined): Content {
  const numeric = numericColumns(figure);
  const header = figure.columns.map((name) => flowing(shorten(name, MAX_COLUMN_NAME)));
  const body = figure.rows.map((row) => row.map((cell) => flowing(formatCell(cell, precision))));
  const line = (texts: string[], bold: boolean): ContentText[] =>
    texts.map((text, i) => ({
      text,
      bold,
      alignment: numeric[i] ? 'right' : 'left',
      marginLeft: numeric[i - 1] && !numeric[i] ? 6 : 0,
    }));
  return {
    fontSize: TABLE_FONT,
    table: {
      headerRows: 1,
      widths: columnWidths(header, body, numeric),
      body: [line(header, true), ...body.map((row) => line(row, false))],
    },
    layout: {
      hLineWidth: (i) => (i === 0 ? 0 : 0.5),
      hLineColor: (i) => (i === 1 ? INK : RULE),
      vLineWidth: () => 0,
      paddingLeft: () => PADDING,
      paddingRight: () => PADDING,
    },
  };
}

/** At least as many as the lines that the text in these cells adds by wrapping. */
function linesOf(cells: readonly FigureCell[]): number {
  const lines = cells.flatMap((cell) => (typeof cell === 'string' ? cell.split('\n') : []));
  const texts = cells.filter((cell) => typeof cell === 'string').length;
  return lines.reduce((sum, { length }) => sum + Math.ceil((length + 1) / 30), -texts);
}

/** `lead` and the title stay on one page with the first row of panels, or with a short table. */
function figureContent(
  figure: FigureData,
  precision: number | undefined,
  lead: Content[],
): Content {
  const { title, caption, footnote, panels = [], rows } = figure;
  const parts: Content[] = [];
  for (const row of panelRows(panels)) {
    const above = row.every(({ height }) => height <= COLOR_BAR) ? parts.splice(-1) : [];
    parts.push({ stack: [...above, panelRow(row)], unbreakable: true });
  }
  if (showsTable(figure)) parts.push(table(figure, precision));
  const head: Content[] = [
    ...lead,
    { text: flowing(title), bold: true, fontSize: 10.5, marginTop: 10 },
    { text: flowing(caption ?? ''), color: MUTED, fontSize: 8, margin: [0, 1, 0, 4] },
  ];
  const foot: Content = {
    text: flowing(shorten(footnote ?? '', 1500)),
    color: MUTED,
    fontSize: 7,
    margin: [0, 3, 0, 2],
  };
  const isShort = rows.length <= SHORT_TABLE && linesOf(rows.flat()) <= 50;
  if (showsTable(figure) && !isShort) parts.push(foot);
  else parts.push({ stack: [...parts.splice(-1), foot], unbreakable: true });
  // What cannot be broken must fit on a page, or it is lost.
  const together = (panels.length > 0 || isShort) && linesOf([title, caption ?? '']) <= 10;
  const start: Content = { stack: [...head, parts[0]], unbreakable: together };
  return [...(together ? [] : [roomForHeading()]), start, ...parts.slice(1)];
}

function noticeContent({ tone, headline, text }: Notice): Content {
  const [edge, fillColor] = TONES[tone];
  const stack: Content[] = [
    ...(headline ? [{ text: flowing(headline), bold: true, fontSize: 11 }] : []),
    flowing(text),
  ];
  return {
    marginBottom: 4,
    table: { widths: [WIDTH - 19], body: [[{ stack, fillColor }]] },
    layout: {
      hLineWidth: () => 0,
      vLineWidth: (i) => (i === 0 ? 3 : 0),
      vLineColor: () => edge,
      paddingLeft: () => 8,
      paddingRight: () => 8,
      paddingTop: () => 4,
      paddingBottom: () => 4,
    },
  };
}

function define(description: Description): TDocumentDefinitions {
  const title = legible(description.title);
  const runningTitle = shorten(title.replaceAll('\n', ' '), 90);
  const sections = inSequence(description).flatMap((section): Content[] => {
    const heading = {
      text: flowing(shorten(section.title, 250)),
      bold: true,
      fontSize: 13,
      margin: [0, 14, 0, 4],
      outline: true,
    } as Content;
    return section.blocks.map((block, i) => {
      const lead = i === 0 ? [heading] : [];
      return isFigure(block)
        ? figureContent(block.figure, description.precision, lead)
        : [...(i === 0 ? [roomForHeading(), heading] : []), noticeContent(block)];
    });
  });
  return {
    info: { title, creator: `Gatescope ${packageVersion()}` },
    pageSize: 'A4',
    pageMargins: MARGIN,
    defaultStyle: { font: 'Text', fontSize: 9, color: INK },
    content: [{ text: flowing(shorten(title, MAX_TITLE)), bold: true, fontSize: 18 }, ...sections],
    footer: (page, pages) => ({
      text: `${runningTitle}  ·  ${page} / ${pages}`,
      alignment: 'center',
      color: MUTED,
      fontSize: 7,
      marginTop: 12,
    }),
  };
}

/** `font` is the path of a TrueType or OpenType font to use in place of DejaVu Sans. */
export async function toPdf(description: Description, font?: string): Promise<Uint8Array> {
  const load = createRequire(__filename);
  const [normal, bold] = ['', '-Bold'].map(
    (weight) => font ?? load.resolve(`dejavu-fonts-ttf/ttf/DejaVuSansCondensed${weight}.ttf`),
  );
  if (font !== undefined) await checkFont(font);
  // The module is a shared instance, whose settings belong to the application.
  const maker = new ((load('pdfmake') as object).constructor as new () => PdfMake)();
  maker.setFonts({ Text: { normal, bold, italics: normal, bolditalics: bold } });
  maker.setUrlAccessPolicy(() => false);
  maker.setLocalAccessPolicy((path) => path === normal || path === bold);
  const definition = define(description);
  try {
    return await maker.createPdf(definition).getBuffer();
  } catch (error) {
    throw font === undefined ? error : unusableFont(font, error);
  }
}
