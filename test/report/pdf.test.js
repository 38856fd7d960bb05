// The work that a PDF takes is counted in pdfmake's own steps.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const { mock } = require('node:test');
const { default: LayoutBuilder } = require('pdfmake/js/LayoutBuilder');
const { default: TextInlines } = require('pdfmake/js/TextInlines');
const { toPdf } = require('../../dist/report/formats/pdf');
const { scratchFolder } = require('../support/scratch');

const reportOf = (sections, title = 'Report') => ({
  ...{ title, switches: [], sources: [] },
  views: [{ choices: [], sections }],
});

const tableOf = (length, more) => ({
  figure: {
    ...{ title: 'Table', columns: ['name', 'value'] },
    rows: Array.from({ length }, (_, i) => [`row${i}`, i]),
    ...more,
  },
});

/** How often the document was laid out, the characters measured, and the lines on each page. */
async function layOut(report) {
  const layouts = mock.method(LayoutBuilder.prototype, 'tryLayoutDocument');
  const { widthOfText } = TextInlines.prototype;
  let measured = 0;
  TextInlines.prototype.widthOfText = function (text, inline) {
    measured += text.length;
    return widthOfText.call(this, text, inline);
  };
  try {
    await toPdf(report);
    const pages = layouts.mock.calls.at(-1).result.pages.map(({ items }) =>
      items
        .filter(({ type }) => type === 'line')
        .map(({ item }) => item.inlines.map(({ text }) => text).join(''))
        // The footer comes last.
        .slice(0, -1)
        .filter(Boolean),
    );
    return { layouts: layouts.mock.callCount(), measured, pages };
  } finally {
    layouts.mock.restore();
    TextInlines.prototype.widthOfText = widthOfText;
  }
}

describe('the layout of a PDF', () => {
  it('is done once for many sections, and strands no heading at the foot of a page', async () => {
    const sections = Array.from({ length: 60 }, (_, i) => ({
      title: `Section ${i}`,
      blocks: [
        ...(i % 3 === 0 ? [{ tone: 'plain', text: 'Notice' }] : []),
        tableOf(5 + ((7 * i) % 31)),
      ],
    }));
    const { layouts, pages } = await layOut(reportOf(sections));
    assert.equal(layouts, 1);
    assert.ok(pages.length > 20);
    for (const lines of pages) assert.match(lines.at(-1), /^(\d+|Notice)$/);
    const rows = sections.flatMap(({ blocks }) => blocks.at(-1).figure.rows.map(([name]) => name));
    const shown = pages.flat().filter((line) => line.startsWith('row'));
    assert.deepEqual(shown, rows);
  });

  const places = {
    title: (text) => reportOf([], text),
    heading: (text) => reportOf([{ title: text, blocks: [tableOf(1)] }]),
    notice: (text) => reportOf([{ title: 'A', blocks: [{ tone: 'plain', text }] }]),
    caption: (text) => reportOf([{ title: 'A', blocks: [tableOf(1, { caption: text })] }]),
    column: (text) => reportOf([{ title: 'A', blocks: [tableOf(1, { columns: ['a', text] })] }]),
    cell: (text) => reportOf([{ title: 'A', blocks: [tableOf(1, { rows: [[text, 1]] })] }]),
  };
  for (const [place, make] of Object.entries(places)) {
    it(`grows no faster than a word in a ${place}`, async () => {
      const short = await layOut(make('w'.repeat(2000)));
      const long = await layOut(make('w'.repeat(10_000)));
      assert.ok(long.measured < 5.5 * short.measured, `${long.measured} ${short.measured}`);
    });
  }

  it('keeps every letter of a long word in a notice', async () => {
    const word = 'αβγδε'.repeat(300);
    const { pages } = await layOut(places.notice(word));
    assert.equal(pages.flat().join(''), `ReportA${word}`);
  });
});

describe("a user's font in a PDF", () => {
  const at = scratchFolder();
  const whole = fs.readFileSync(require.resolve('dejavu-fonts-ttf/ttf/DejaVuSerif.ttf'));
  const report = reportOf([{ title: 'A', blocks: [tableOf(1)] }]);
  const setIn = (bytes) => {
    fs.writeFileSync(at('font.ttf'), bytes);
    return toPdf(report, at('font.ttf'));
  };

  it('is embedded', async () => {
    assert.match(Buffer.from(await setIn(whole)).toString('latin1'), /\+DejaVuSerif/);
  });

  it('is refused by name if it is cut short anywhere', async () => {
    for (const length of [4, 11, 12, 100, 1000, whole.length >> 1, whole.length - 8]) {
      const expected = { code: 'ERR_PARSE', file: at('font.ttf'), message: /cut short/ };
      await assert.rejects(setIn(whole.subarray(0, length)), expected);
    }
  });

  it('is refused by name if a table is missing, or all are blank', async () => {
    const without = (tag) => Buffer.from(whole.toString('latin1').replace(tag, 'none'), 'latin1');
    const tables = ['cmap', 'glyf', 'head', 'hhea', 'hmtx', 'loca', 'maxp'];
    for (const bytes of [...tables.map(without), Buffer.from(whole).fill(0, 400)]) {
      const expected = { code: 'ERR_PARSE', file: at('font.ttf'), message: /damaged/ };
      await assert.rejects(setIn(bytes), expected);
    }
  });
});
