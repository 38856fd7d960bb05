const assert = require('node:assert/strict');
const fs = require('node:fs');
const { zipSync } = require('fflate');
const { parseDataSet, readDataSet } = require('gatescope');
const { countsOf, scratchFolder } = require('../support');
const { writeWorkbook } = require('../workbooks');

describe('workbooks', () => {
  const file = scratchFolder();
  const read = (sheets, options) => readDataSet(writeWorkbook(file('a.xlsx'), sheets), options);
  const counts = [
    ['circuit', 0, 1],
    ['Gx', 48, 1.234],
  ];
  const expected = { Gx: { 0: 48, 1: 1.234 } };

  it('are read with their numbers as they are, wherever the table stands', async () => {
    for (const rows of [
      counts,
      [['Run 7'], [], ...counts.map((row) => [null, ...row])],
      [['## Columns = 0 count, 1 count'], counts[1]],
    ]) {
      const data = await read({ Counts: rows });
      assert.deepEqual([countsOf(data), data.warnings], [expected, []]);
    }
  });

  it('get back the zeros of outcomes, and keep text with quotes and line breaks', async () => {
    const data = await read({
      Counts: [
        ['circuit', 0, 1, 10, 11, 'note'],
        ['Gx:0@(0,1)', 1, 2, 3, 4, 'a "good"\nday, at last'],
      ],
    });
    assert.deepEqual(data.at(0).counts, { '00': 1, '01': 2, 10: 3, 11: 4 });
    assert.deepEqual(data.at(0).aux, { note: 'a "good" day, at last' });
  });

  it('give dates, and times of day, to the second', async () => {
    // Day 46095 is 14 March 2026.
    const minutes = Array.from({ length: 200 }, (_, i) => 7 * i);
    const start = Date.UTC(2026, 2, 14) / 1000;
    for (const [headings, cells, zero] of [
      [['time'], (days) => [{ days: 46095 + days }], start],
      [['date', 'time'], (days) => [{ days: 46095 }, { days }], start],
      [['time'], (days) => [{ days }], 0],
    ]) {
      const rows = minutes.map((minute) => ['Gx', 1, 2, ...cells(minute / 1440)]);
      const { times, warnings } = await read({ Log: [['circuit', 0, 1, ...headings], ...rows] });
      assert.deepEqual([times, warnings], [minutes.map((minute) => zero + 60 * minute), []]);
    }
  });

  it('say which sheet was read, and take another by name', async () => {
    const sheets = { About: [['Cooled on Monday']], One: counts, Two: [counts[0], ['Gy', 1, 2]] };
    const first = await read(sheets);
    assert.deepEqual(countsOf(first), expected);
    assert.match(first.warnings[0], /sheet "One" was read, not "About", "Two".*`sheet`/);
    assert.deepEqual(countsOf(await read(sheets, { sheet: 'two' })), { Gy: { 0: 1, 1: 2 } });
    await assert.rejects(read(sheets, { sheet: 'Three' }), /the sheets are "About", "One", "Two"/);
  });

  it('are refused with the row of a fault, or with what is wrong with the file', async () => {
    const path = file('a.xlsx');
    await assert.rejects(read({ Counts: [...counts, [], ['Gy', -1, 2]] }), { file: path, line: 4 });
    const bytes = fs.readFileSync(path);
    assert.throws(() => parseDataSet(bytes), /readDataSet/);
    for (const [content, message] of [
      [bytes.subarray(0, 300), /damaged or cut short/],
      [zipSync({ 'counts.csv': Buffer.from('Gx,1') }), /no \.xlsx workbook/],
    ]) {
      fs.writeFileSync(path, content);
      await assert.rejects(readDataSet(path), { code: 'ERR_PARSE', file: path, message });
    }
  });
});
