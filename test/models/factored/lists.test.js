const assert = require('node:assert/strict');
const path = require('node:path');
const g = require('gatescope');
const { assertClose } = require('../../support/assert');

const build = (rates, qubits = 3, more = {}) =>
  g.buildModel({ qubits, gates: ['Gxpi2', 'Gcnot:1:0', '[]'], rates, ...more });
const listOf = (model, gate) => Object.fromEntries(model.errors.get(gate));

describe('lists of errors', () => {
  it('put a name on each of its gates, and let a label add to that', () => {
    const model = build({ 'Gxpi2:1': { 'H(X)': 0.3, 'S(Z:2)': 0.1 }, Gxpi2: { 'H(X)': 0.2 } });
    assert.deepEqual(listOf(model, 'Gxpi2:0'), { 'H(X:0)': { rate: 0.2 } });
    assert.deepEqual(listOf(model, 'Gxpi2:1'), {
      'H(X:1)': { rate: 0.3 },
      'S(Z:2)': { rate: 0.1 },
    });
  });

  it("read letters in the gate's order, and name errors in the register's", () => {
    const model = build({ Gcnot: { 'H(XZ)': 0.1, 'A(IY,IX)': 0.2 }, '[]': { 'S(Z)': 0.01 } });
    assert.deepEqual(listOf(model, 'Gcnot:1:0'), {
      'H(ZX:0,1)': { rate: 0.1 },
      'A(X,Y:0)': { rate: -0.2 },
    });
    assert.deepEqual(Object.keys(listOf(model, '[]')), ['S(Z:0)', 'S(Z:1)', 'S(Z:2)']);
  });

  it('give tied rates one parameter, and held ones none', () => {
    const model = build({
      Gxpi2: { 'H(X)': { rate: 0.1, tie: 'x' } },
      Gcnot: { 'H(ZZ)': { tie: 'x', factor: -2 }, 'S(XX)': { rate: 0.01, hold: true } },
    });
    assert.deepEqual([...model.parameters()], [0.1]);
    assert.deepEqual(listOf(model.withParameters([0.25]), 'Gcnot:1:0'), {
      'H(ZZ:0,1)': { rate: -0.5, tie: 'x', factor: -2 },
      'S(XX:0,1)': { rate: 0.01, hold: true },
    });
    assert.deepEqual(build(model.errors).toJSON(), model.toJSON());
  });

  it('open from a stored sample, and are written as they were read', async () => {
    const file = path.join(__dirname, '../../fixtures/models/v3.model.json');
    const model = await g.readModel(file);
    assert.deepEqual(model.toJSON(), require(file));
    // Two uses turn qubit D by 0.4 rad, and flip qubit B with the probability (1 − exp(−0.04))/2.
    const stays = (1 + Math.exp(-0.04)) / 2;
    assertClose(
      g.probabilities(model, 'Gxpi2:AGxpi2:A').get('1001'),
      stays * Math.sin(0.2) ** 2,
      1e-14,
    );
  });

  it('keep crosstalk within a layer when the model becomes matrices', () => {
    const model = build({ 'Gxpi2:0': { 'H(Z:1)': 0.2 }, 'Gxpi2:1': { 'H(Y:0)': 0.1 } }, 2);
    const circuit = '([Gxpi2:0Gxpi2:1])^3';
    const dense = g.parseModel(g.formatModel(model.depolarize({ gates: 0 })));
    assertClose(
      [...g.probabilities(dense, circuit).values()],
      [...g.probabilities(model, circuit).values()],
      1e-14,
    );
  });

  it('form no matrix on four qubits', () => {
    const model = build({}, 4);
    assert.equal(model.gates.size, 6);
    assert.throws(() => model.gates.get('Gxpi2:0'), { code: 'ERR_LIMIT', message: /4 qubits/ });
  });

  for (const [rates, message, qubits] of [
    [{ Gxpi2: ['X'] }, /rates\["Gxpi2"\] has "X", but errors are written like/],
    [{ Gxpi2: ['H(XX)'] }, /one letter for each of 0/],
    [{ Gxpi2: ['H(X:7)'] }, /distinct ones among 0, 1, 2/],
    [{ Gxpi2: ['C(X,X)'] }, /must differ/],
    [{ Gcnot: ['H(XI)', 'H(X:1)'] }, /H\(X:1\) twice/],
    [{ Gq: ['H(X)'] }, /names "Gq"/],
    [{ Gxpi2: { 'H(X)': NaN } }, /H\(X\)/],
    [{ Gxpi2: { 'H(X)': { tie: 'a', hold: true } } }, /both held and tied/],
    [
      { Gxpi2: { 'H(X)': { tie: 'a', rate: 0.1 }, 'H(Y)': { tie: 'a', rate: 0.2 } } },
      /different rates/,
    ],
    [{ prep: ['S(XXXX)'] }, /at most 3 qubits/, 4],
    [{}, /at most 5 qubits/, 6],
  ]) {
    it(`refuse ${JSON.stringify(rates)}`, () =>
      assert.throws(() => build(rates, qubits), { message }));
  }
});
