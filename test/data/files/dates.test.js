const assert = require('node:assert/strict');
const { formatDataSet, parseDataSet } = require('gatescope');
const { assertRefused } = require('../support');

describe('dates as times', () => {
  const read = (times, options) =>
    parseDataSet(`circuit,time,0,1\n${times.map((t) => `Gx,"${t}",1,2\n`).join('')}`, options);
  const utc = (...parts) => Date.UTC(2026, ...parts) / 1000;

  it('are read in their usual spellings', () => {
    for (const text of [
      '2026-03-14 15:04:05',
      '2026-03-14T15:04:05Z',
      '2026-03-14T16:34:05.000+01:30',
      '2026-03-14 10:04:05 -0500',
      '2026/3/14 15:04:05 UTC',
      '20260314T150405Z',
      '20260314_150405',
      '2026-03-14_15-04-05',
      '14.03.2026 15:04:05,0',
      '14/03/2026 15:04:05',
      '3/14/2026, 3:04:05\u202fPM',
      '14-Mar-2026 15:04:05',
      'March 14th, 2026 at 3:04:05 p.m.',
      'Sat, 14 Mar 2026 15:04:05 GMT',
      'Sat Mar 14 15:04:05 2026',
      '2026年3月14日 15:04:05',
    ]) {
      const { times, warnings } = read([text]);
      assert.deepEqual([times, warnings], [[utc(2, 14, 15, 4, 5)], []], text);
    }
    assert.deepEqual(read(['2026-03-14', '2026-03-14 12:01 AM']).times, [
      utc(2, 14),
      utc(2, 14, 0, 1),
    ]);
    assert.deepEqual(read(['0:00:01.5', '26:00']).times, [1.5, 26 * 3600]);
    assert.deepEqual(read(['1,000,000.5', '1.5e-3']).times, [1.5e-3, 1000000.5]);
  });

  it('name the ambiguity of 03/04/2026, unless another date or the option settles it', () => {
    assertRefused(
      () => read(['03/03/2026', '03/04/2026']),
      3,
      /"03\/04\/2026" is ambig.*dateOrder/,
    );
    assert.deepEqual(read(['03/04/2026'], { dateOrder: 'dmy' }).times, [utc(3, 3)]);
    assert.deepEqual(read(['03/04/2026'], { dateOrder: 'mdy' }).times, [utc(2, 4)]);
    assert.deepEqual(read(['03/04/2026', '13/04/2026']).times, [utc(3, 3), utc(3, 13)]);
    assert.deepEqual(read(['03/04/2026', '2026-04-03', '04/13/2026']).times, [
      utc(2, 4),
      utc(3, 3),
      utc(3, 13),
    ]);
    assert.deepEqual(read(['03.04.2026']).times, [utc(3, 3)]);
  });

  it('join a date column to a time of day, and survive being written', () => {
    const data = parseDataSet(
      'date;time;circuit;0;1\n14.03.2026;23:59;Gx;1;2\n15.03.2026;00:01;Gx;3;4',
    );
    assert.deepEqual([data.times, data.warnings], [[utc(2, 14, 23, 59), utc(2, 15, 0, 1)], []]);
    assert.deepEqual(parseDataSet(formatDataSet(data)).times, data.times);
  });

  it('warn of what was assumed, and refuse what cannot be', () => {
    assert.match(read(['23:59', '00:01']).warnings[0], /midnight/);
    assert.match(read(['3/14/26 10:00']).warnings[0], /year/);
    assert.match(read(['2026-03-14 10:00Z', '2026-03-14 10:01']).warnings[0], /zone/);
    for (const text of ['2026-02-30', '2026-13-01', '2026-03-14 25:00', '10:61'])
      assertRefused(() => read([text]), 2, /no such/);
    assertRefused(() => read(['2026-03-14 10:00 CST']), 2, /nor a date such as/);
    assertRefused(() => read(['13/04/2026', '04/13/2026']), 3, /puts the day first/);
    assertRefused(
      () => read(['2026-03-14', '46095.5']),
      3,
      /a number, but an earlier one is a date/,
    );
  });
});
