const assert = require('node:assert/strict');
const { parseDataSet } = require('gatescope');
const { assertRefused, countsOf } = require('../support');

describe('JSON counts', () => {
  const counts = { '001': 7, 110: 3 };
  const flipped = { 'Gx:0': { 100: 7, '011': 3 } };
  const read = (value, options) =>
    countsOf(parseDataSet(JSON.stringify(value, null, 1), { bitOrder: 'qiskit', ...options }));

  it('are read in every usual shape', () => {
    const header = { name: 'circuit-41', memory_slots: 3, metadata: { circuit: 'Gx:0' } };
    const shapes = [
      { 'Gx:0': counts },
      { 'Gx:0': { '0 01': 7, '1 10': 3 } },
      [{ circuit: 'Gx:0', counts }],
      [['Gx:0', counts]],
      { circuits: ['Gx:0'], counts: [counts] },
      { backend_name: 'aer', results: [{ header, data: { counts: { '0x1': 7, '0x6': 3 } } }] },
    ];
    for (const shape of shapes) assert.deepEqual(read(shape), flipped);
    for (const bare of [counts, [counts]])
      assert.deepEqual(read(bare, { circuits: ['Gx:0'] }), flipped);
  });

  it("are read as JSON Lines and as Python's printed dictionaries, with other keys kept", () => {
    const data = parseDataSet(
      `{"circuit": "Gx", "counts": {"1": 2}, "job": "a7"}\n{'Gy': {'0': 1}}`,
    );
    assert.deepEqual(
      [countsOf(data), data.at(0).aux],
      [{ Gx: { 0: 0, 1: 2 }, Gy: { 0: 1, 1: 0 } }, { job: 'a7' }],
    );
  });

  it('need the bit order for more than one qubit', () => {
    assert.deepEqual(read({ Gx: counts }, { bitOrder: 'pygsti' }), { Gx: counts });
    assertRefused(() => read({ Gx: counts }, { bitOrder: undefined }), 3, /option `bitOrder/);
    assert.deepEqual(countsOf(parseDataSet('Gx p0:01:5', { bitOrder: 'qiskit' })), {
      Gx: { 'p0:10': 5 },
    });
  });

  it('lose nothing to a repeated key', () => {
    assert.equal(parseDataSet('{"Gx": {"0": 1}, "Gx": {"0": 2}}').shots, 3);
    assertRefused(() => parseDataSet('{"Gx": {"0": 1,\n"0": 2}}'), 2, /given twice/);
  });

  it('are refused with the line and the cause', () => {
    assertRefused(() => read({ Gx: { 0: 1 }, Gy: { 0: -1 } }), 6, /negative/);
    assertRefused(() => read({ Gx: { 0: null } }), 3, /not a number/);
    assertRefused(() => read({ Gx: { '0x1': 1 } }), 3, /option `outcomeWidth`/);
    assertRefused(() => read({ '{}@(0)': { '0x2': 1 } }), 3, /more than 1 bits/);
    assertRefused(() => read([counts]), 3, /option `circuits`/);
    assertRefused(() => read([counts], { circuits: ['Gx', 'Gy'] }), 1, /1 sets of counts for 2/);
    assertRefused(() => parseDataSet('{"Gx": {"0": NaN}}'), 1, /not finite/);
    assertRefused(() => parseDataSet('{"Gx":\n{"0": 1'), 2, /found the end/);
    assert.throws(() => parseDataSet('['.repeat(1e5), { format: 'json' }), { code: 'ERR_LIMIT' });
  });
});
