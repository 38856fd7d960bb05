const assert = require('node:assert/strict');
const { formatDataSet, parseDataSet } = require('gatescope');
const { assertRefused, countsOf } = require('../support');

describe('renaming', () => {
  const text =
    '## Columns = 0 count, 1 count, 2 count\n(Ga:0Gb:0)^1000000@(0) 5 3 2\nGb:0@(0) 1 1 0';
  const read = (rename, source = text) => parseDataSet(source, { rename });

  it('gives gates other names at once, and keeps their qubits, angles and powers', () => {
    const circuits = (...args) => read(...args).circuits.map(String);
    assert.deepEqual(circuits({ Ga: 'Gb', Gb: 'Ga' }), ['(Gb:0Ga:0)^1000000@(0)', 'Ga:0@(0)']);
    assert.deepEqual(
      circuits({ Gr: 'Grz', Gx1: 'Gx:1', 'Gq:0': 'Grx;0.5:0' }, '[Gr;0.25:0Gx1]Gq:0Gq:1 0:1'),
      ['[Grz;0.25:0Gx:1]Grx;0.5:0Gq:1'],
    );
    assert.throws(() => read({ Ga: 'X90' }), /"Ga" cannot be renamed to "X90"/);
  });

  it('merges and drops outcomes, and says what it lost or did not find', () => {
    assert.deepEqual(read({ 2: '1' }).totals(), { 0: 6, 1: 6 });
    assert.deepEqual(
      read(
        new Map([
          ['0', '1'],
          ['1', '0'],
        ]),
      ).totals(),
      { 0: 4, 1: 6, 2: 2 },
    );
    assert.deepEqual(read({ 2: '1' }, 'Iz p0:2:3 p0:1:1').totals(), { 'p0:1': 4 });
    const dropped = read({ 2: '', Gz: 'Gx' });
    assert.deepEqual(dropped.totals(), { 0: 6, 1: 4 });
    assert.match(dropped.warnings.join(), /dropped 2 of the 12 shots.*no gate or outcome "Gz"/);
    const merged = read({ Ga: 'Gb' }, 'Ga 0:1\nGb 0:2');
    assert.deepEqual(countsOf(merged), { Gb: { 0: 3 } });
    assert.match(merged.warnings[0], /added up/);
  });
});

describe('outcomes in files', () => {
  const line = 'Gx:0@(0,1)';
  const json = (counts, options) => parseDataSet(JSON.stringify({ [line]: counts }), options);
  const csv = (counts, options) =>
    parseDataSet(
      `circuit;outcome;count\n${Object.entries(counts)
        .map((pair) => `${line};${pair.join(';')}\n`)
        .join('')}`,
      options,
    );

  it('that were not seen have a count of 0, and so keep their degrees of freedom', () => {
    const rows = { Gx: { '00': 9 }, Gy: { '01': 2, 10: 3 }, Gz: { 11: 1 } };
    const long = Object.entries(rows).flatMap(([circuit, counts]) =>
      Object.entries(counts).map((pair) => `${circuit},${pair}\n`),
    );
    for (const text of [JSON.stringify(rows), `circuit,outcome,count\n${long.join('')}`]) {
      const data = parseDataSet(text, { bitOrder: 'qiskit' });
      assert.equal(data.degreesOfFreedom(), 3 * 3);
      assert.match(formatDataSet(data), /^Gx {2}9 {2}0 {2}0 {2}0$/m);
    }
    const mixed = { Gx: { 0: 1 }, Gy: { 1: 1 }, Gxx: { 11: 1 }, Gz: {} };
    assert.deepEqual(countsOf(parseDataSet(JSON.stringify(mixed), { bitOrder: 'pygsti' })), {
      ...mixed,
      Gx: { 0: 1, 1: 0 },
      Gy: { 0: 0, 1: 1 },
    });
    assert.deepEqual(csv({ '00': 1, 11: '--' }).at(0).counts, { '00': 1 });
  });

  it('become bit strings where they are integers', () => {
    const expected = { '00': 5, 10: 6, '01': 7, 11: 8 };
    for (const prefix of ['', '0x', '0b']) {
      const key = (i) => prefix + i.toString(prefix === '0b' ? 2 : 10);
      const counts = Object.fromEntries([0, 1, 2, 3].map((i) => [key(i), 5 + i]));
      assert.deepEqual(json(counts, { bitOrder: 'qiskit' }).at(0).counts, expected);
      for (const read of [json, csv]) {
        assert.deepEqual(
          read(counts, { bitOrder: 'qiskit', outcomeWidth: 2 }).at(0).counts,
          expected,
        );
        assert.throws(() => read(counts, { outcomeWidth: 2 }), /bitOrder/);
      }
    }
    const options = { bitOrder: 'qiskit', outcomeWidth: 4 };
    assert.deepEqual(json({ 2: 1, 10: 2 }, options).totals(), { '0100': 1, '0101': 2 });
    assert.throws(() => json({ 3: 1, 12: 1 }, { bitOrder: 'qiskit' }), /outcomeWidth/);
    assert.throws(
      () => parseDataSet('{"Gx": {"3": 1, "12": 1}}', { bitOrder: 'qiskit' }),
      /outcomeWidth/,
    );
    assert.match(json({ 0: 1, 3: 1 }).warnings[0], /read as levels/);
  });

  it('stay the levels of qutrits', () => {
    const one = parseDataSet('{"Gx:QT@(QT)": {"0": 1, "2": 3}}', { bitOrder: 'qiskit' });
    assert.deepEqual([countsOf(one), one.warnings], [{ 'Gx:QT@(QT)': { 0: 1, 2: 3 } }, []]);
    assert.deepEqual(json({ 12: 1, 20: 2 }, { bitOrder: 'qiskit' }).totals(), { 21: 1, '02': 2 });
  });

  it('are not the marks of missing values', () => {
    for (const mark of ['NaN', 'nan', 'n/a', 'N/A', 'NA', '<NA>', 'null', 'None', '#N/A']) {
      const counts = { '00': 1, [mark]: 4 };
      assertRefused(() => csv(counts), 3, /missing value.*`rename/);
      assertRefused(() => json(counts, { bitOrder: 'pygsti' }), 1, /missing value/);
      const dropped = csv(counts, { rename: { [mark]: '' } });
      assert.deepEqual([dropped.totals(), dropped.warnings.length], [{ '00': 1 }, 1]);
      assert.deepEqual(csv(counts, { rename: { [mark]: 'lost' } }).totals(), { '00': 1, lost: 4 });
    }
    assert.match(csv({ '00': 1, '-': 4 }).warnings[0], /"-" was read as an outcome/);
    assert.deepEqual(csv({ '+': 1, '-': 4 }).warnings, []);
  });
});
