const assert = require('node:assert/strict');
const fc = require('fast-check');
const { toCsv } = require('../../dist/report/formats/csv');

const csvOf = (text) => toCsv({ columns: [text, 'x'], rows: [[1, text]] });

/** As a spreadsheet reads: a quote counts only at the start of a cell, and text may follow its end. */
function cellsOf(csv, separator) {
  const cell = new RegExp(`(?:"((?:[^"]|"")*)"?)?([^${separator}\\r\\n]*)[^]?`, 'gy');
  return [...csv.matchAll(cell)].map(([, quoted = '', rest]) => quoted + rest);
}

describe('text in a CSV file', () => {
  it('is quoted if it holds a semicolon or a tab, and otherwise unchanged', () => {
    const csv = toCsv({ columns: ['a; b', 'c\td', 'e-f'], rows: [[-0.5, 'g', 2]] });
    assert.equal(csv, '"a; b","c\td",e-f\n-0.5,g,2\n');
  });

  it('has an apostrophe before a formula that follows a semicolon', () => {
    assert.equal(csvOf('a;=1+1;'), `"a;'=1+1;",x\n1,"a;'=1+1;"\n`);
  });

  it('starts no formula, wherever a spreadsheet splits it', () => {
    const texts = fc.string({ unit: fc.constantFrom(...'a;,\t\r\n "=+-@') });
    const isFormula = (cell) => /^\s*[=+\-@]/.test(cell);
    assert.ok(cellsOf('1,"a;=1+1;"', ';').some(isFormula));
    const isSafe = (text) =>
      [...',;\t'].every((separator) => !cellsOf(csvOf(text), separator).some(isFormula));
    fc.assert(fc.property(texts, isSafe), { seed: 1, numRuns: 3000 });
  });
});
