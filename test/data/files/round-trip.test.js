const assert = require('node:assert/strict');
const crypto = require('node:crypto');
const fs = require('node:fs');
const path = require('node:path');
const fc = require('fast-check');
const g = require('gatescope');
const { circuitText, holds } = require('../../circuits/arbitrary');
const { assertRefused, contentsOf, countsOf, scratchFolder } = require('../support');

const circuit = fc
  .tuple(circuitText(1), fc.constantFrom('@(0,1)', '@(Q0,A1,D2)', '@(0,1)@2'))
  .map(([{ text }, lines]) => text + lines);
const LABELS = [
  '0',
  '1',
  '01',
  '10',
  'p0:01',
  'plus',
  'total',
  'BAD',
  '--',
  '|1>',
  '1.0',
  'é',
  '__proto__',
];
const count = fc.oneof(
  fc.nat(2000),
  fc.nat(1e6).map((n) => n / 1000),
  fc.double({ min: 0, max: 1e12, noNaN: true }),
);
const time = fc
  .oneof(fc.integer(), fc.double({ noNaN: true, noDefaultInfinity: true }))
  .map((t) => t + 0);
const anyText = fc.oneof(fc.string(), fc.string({ unit: 'binary' }));
const aux = fc.dictionary(anyText, fc.oneof(anyText, fc.jsonValue({ maxDepth: 2 })), {
  maxKeys: 2,
});

function dataSet(times) {
  const entry = fc.tuple(fc.constantFrom(...LABELS), times, count);
  const row = fc.tuple(circuit, fc.array(entry, { maxLength: 4 }), aux);
  const comment = fc.constantFrom('', 'Gx 1 2', '## Columns = a count\n\n  Columns = µ, "b",');
  const rows = fc.array(row, { minLength: 1, maxLength: 4 });
  return fc
    .tuple(rows, comment, fc.shuffledSubarray(LABELS, { maxLength: 2 }))
    .map(([all, comment, outcomes]) => {
      const builder = new g.DataSetBuilder({ comment, outcomes });
      for (const [text, entries, aux] of all) {
        const [outcomes, times, counts] = [0, 1, 2].map((i) => entries.map((entry) => entry[i]));
        builder.addSeries(text, { outcomes, times, counts }, { aux });
      }
      return builder.build();
    });
}

const summed = (data) => ({ ...contentsOf(data), rows: [...data].map((row) => row.toJSON()) });
const quoted = (cells, delimiter) => cells.map((cell) => `"${cell}"`).join(delimiter);

describe('writing and reading back', () => {
  const inFolder = scratchFolder();

  it('keeps everything in the binary format and the series layout', () =>
    holds([dataSet(time)], (data) => {
      for (const content of [g.encodeDataSet(data), g.formatDataSet(data, { layout: 'series' })]) {
        assert.deepEqual(contentsOf(g.parseDataSet(content)), contentsOf(data));
      }
    }));

  it('keeps the counts in the default, sparse and columns layouts', () =>
    holds([dataSet(fc.constant(0))], (data) => {
      const headable = !data.outcomes.some((label) => ['total', '1.0'].includes(label));
      if (!headable)
        assert.throws(() => g.formatDataSet(data, { layout: 'columns' }), /head a column/);
      for (const layout of [undefined, 'sparse', ...(headable ? ['columns'] : [])]) {
        const bytes = Buffer.from(g.formatDataSet(data, { layout }));
        assert.deepEqual(summed(g.parseDataSet(bytes)), summed(data));
      }
    }));

  it('keeps the counts through CSV, TSV and JSON', () => {
    const row = fc.array(
      fc.nat(1e5).map((n) => n / 4),
      { minLength: 4, maxLength: 4 },
    );
    const outcomes = g.qubitOutcomes(2);
    holds(
      [fc.array(row, { minLength: 1 }), fc.constantFrom(',', ';', '\t')],
      (table, delimiter) => {
        const circuits = table.map((_, i) => `Gzr;0.5:0(Gx:1)^${i}@(0,1)`);
        const data = g.DataSet.fromTable(circuits, outcomes, table.flat());
        const number = (n) => (delimiter === ';' ? `${n}`.replace('.', ',') : n);
        const wide = [
          ['circuit', ...outcomes],
          ...table.map((counts, i) => [circuits[i], ...counts.map(number)]),
        ];
        const long = [
          ['circuit', 'outcome', 'count'],
          ...data.toRecords().map((r) => [r.circuit, +r.outcome, number(r.count)]),
        ];
        const texts = [wide, long].map((rows) =>
          rows.map((cells) => quoted(cells, delimiter)).join('\n'),
        );
        for (const text of [...texts, JSON.stringify(countsOf(data))]) {
          assert.deepEqual(countsOf(g.parseDataSet(text, { bitOrder: 'pygsti' })), countsOf(data));
        }
      },
    );
  });

  it('works through files, with the format taken from the name', async () => {
    const [data] = fc.sample(dataSet(time), { seed: 3, numRuns: 1 });
    const starts = {
      'a.txt': /^23/,
      'a.gsdata': /^8947/,
      'a.txt.gz': /^1f8b/,
      'a.gsdata.gz': /^1f8b/,
    };
    for (const [name, start] of Object.entries(starts)) {
      await g.writeDataSet(inFolder(name), data, { layout: 'series' });
      assert.match(fs.readFileSync(inFolder(name), 'hex'), start);
      assert.deepEqual(contentsOf(await g.readDataSet(inFolder(name))), contentsOf(data));
    }
  });
});

describe('the binary format', () => {
  const sample = fs.readFileSync(path.join(__dirname, '../../fixtures/data/version-1.gsdata'));

  it('reads the sample of version 1', () => {
    const data = g.parseDataSet(sample);
    assert.equal(`${data}`, '{}@(Q0)  t=0 0:9\nIz:Q0(Gx:Q0)^64@(Q0)@1  t=0 p1:0:2.5; t=1.5 1:4');
    assert.deepEqual([data.outcomes, data.comment], [['1', '0', 'p1:0'], '4 K, µ-metal']);
    assert.deepEqual(data.at(1).aux, { run: [3, null] });
    assert.deepEqual(g.encodeDataSet(data), sample);
  });

  it('notices any changed or missing byte', () => {
    for (let at = 0; at < sample.length; at++) {
      const changed = Buffer.from(sample);
      changed[at] ^= 0x10;
      for (const bytes of [changed, sample.subarray(0, at)]) {
        assert.throws(() => g.parseDataSet(bytes), { code: 'ERR_PARSE' });
      }
    }
  });

  it('refuses a later version, an unsound file with a right digest, and a pickle', () => {
    const edited = (at, value) => {
      const body = Buffer.from(sample.subarray(0, -32));
      body.writeUInt32LE(value, at);
      return Buffer.concat([body, crypto.createHash('sha256').update(body).digest()]);
    };
    assertRefused(() => g.parseDataSet(edited(8, 2)), undefined, /version 2/);
    assertRefused(() => g.parseDataSet(edited(32 + 48 + 12, 3)), undefined, /damaged/);
    assertRefused(() => g.parseDataSet(Buffer.from('800495', 'hex')), undefined, /pickle/);
  });
});

describe('the readers', () => {
  it('either read any text or refuse it with their own error', () => {
    const starts = [
      '',
      '## Columns = 0 count, 1 count\n',
      'circuit,0,1\n',
      'circuit;outcome;count\n',
      '## 0 = 0\n',
      'Gx\n',
      '{"Gx":',
      '[{"counts":',
    ];
    const words =
      'Gx {} 0 1 01 1.5 1,234 - -- BAD : , ; " \' # ## = times: outcomes: aux: { } [ ] @(0 ) count'.split(
        ' ',
      );
    const unit = fc.constantFrom(...words, ' ', ' ', '\t', '\n', '\nGx ', '\nGy,');
    const property = (start, rest) => {
      let data;
      try {
        data = g.parseDataSet(start + rest);
      } catch (error) {
        return assert.ok(error instanceof g.GatescopeError, error.stack);
      }
      assert.deepEqual(countsOf(g.parseDataSet(g.formatDataSet(data))), countsOf(data));
    };
    holds([fc.constantFrom(...starts), fc.string({ unit, maxLength: 10 })], property, 3000);
  });
});
