const assert = require('node:assert/strict');
const {
  DataSet,
  Circuit,
  Matrix,
  adaptTarget,
  buildModel,
  inferTarget,
  parseDataSet,
  readDataSet,
  readModel,
  standardGateSet,
} = require('gatescope');
const { assertClose } = require('../support/assert');
const { describeConformance, sharedPath } = require('../support/shared');
const { assertProbabilities, instrumentModel, noisySet, probabilities } = require('./support');

/** A data set with these circuits and outcomes, and one count in every cell. */
function dataOf(circuits, outcomes = '0 1') {
  const [rows, columns] = [circuits, outcomes].map((text) => text.split(' '));
  return DataSet.fromTable(
    rows.map((row) => Circuit.parse(row)),
    columns,
    new Float64Array(rows.length * columns.length).fill(1),
  );
}
const PAIRS = '00 01 10 11';
const labels = (model) => [...model.gates.keys()];
const outcomes = (model) => [...model.povms.get('Mdefault').keys()];
const target = (name) => standardGateSet(name).target;

describe('inferTarget', () => {
  it('spells gates as the data does, in a fixed order', () => {
    const model = inferTarget(dataOf('{} GyGx (Gi)^8'));
    assert.deepEqual(
      [labels(model), model.lines, model.parameterization],
      [['Gi', 'Gx', 'Gy'], ['*'], 'tp'],
    );
    assert.deepEqual(model.elements(), target('XYI').elements());
    assert.deepEqual(labels(inferTarget(dataOf('Gc10Gc2Gc23'))), ['Gc2', 'Gc10', 'Gc23']);
  });

  it('gives a parallel layer a gate of its own, and every outcome an effect', () => {
    const model = inferTarget(dataOf('[Gxpi:1Gh:0]Gcnot:0:1Gxpi:1Gh:0[]@(0,1)', '00 11'));
    assert.deepEqual(labels(model), ['[]', 'Gh:0', 'Gxpi:1', 'Gcnot:0:1', '[Gh:0Gxpi:1]']);
    assert.deepEqual(outcomes(model), PAIRS.split(' '));
    assertProbabilities(probabilities(model, '[Gxpi:1Gh:0]Gcnot:0:1'), { '01': 0.5, 10: 0.5 });
  });

  it('orders bits by the line labels', () => {
    const model = inferTarget(dataOf('Gxpi:Q0Gcnot:Q0:Q2Gcnot:Q2:Q1@(Q2,Q0,Q1)', '000'));
    assertProbabilities(probabilities(model, 'Gxpi:Q0'), { '010': 1 });
    assertProbabilities(probabilities(model, 'Gxpi:Q0Gcnot:Q0:Q2'), { 110: 1 });
    assertProbabilities(probabilities(model, 'Gxpi:Q0Gcnot:Q0:Q2Gxpi:Q0Gcnot:Q2:Q1'), { 101: 1 });
    assert.deepEqual(inferTarget(dataOf('Gx:10 Gx:9', '00')).lines, ['9', '10']);
  });

  it('reads the old two-qubit names', () => {
    const model = inferTarget(dataOf('GcnotGyiGxiGiyGixGii', PAIRS));
    assert.deepEqual(labels(model), ['Gii', 'Gix', 'Giy', 'Gxi', 'Gyi', 'Gcnot']);
    assert.deepEqual(model.elements(), target('XYICNOT').elements());
  });

  it('tells the two meanings of a bare Gxx apart by its counts', () => {
    const infer = (row) =>
      inferTarget(parseDataSet(`## Columns = 00 count, 01 count, 10 count, 11 count\n${row}`));
    assertProbabilities(probabilities(infer('Gxx 48 2 1 49'), 'Gxx'), { '00': 0.5, 11: 0.5 });
    assertClose(probabilities(infer('Gxx 24 27 23 26'), 'Gxx')['01'], 0.25, 1e-14);
    assertClose(probabilities(infer('GxxGyy 1 1 1 1'), 'Gxx')['01'], 0.25, 1e-14);
    assert.throws(() => infer('GxxGix 1 1 1 1'), /Gxx may be the entangling XX gate/);
  });

  it('builds instruments with the outcomes of the data', () => {
    const model = inferTarget(dataOf('Gh:0Gcnot:0:1[Iz:1Gxpi:0]Gzr;0.5:0@(0,1)', 'p0:10 p1:01'));
    assertProbabilities(probabilities(model, 'Gh:0Gcnot:0:1[Iz:1Gxpi:0]'), {
      'p0:10': 0.5,
      'p1:01': 0.5,
    });
    assertProbabilities(probabilities(inferTarget(dataOf('GxIzGx', '0:0')), 'GxIzGx'), {
      '0:0': 0.25,
      '0:1': 0.25,
      '1:0': 0.25,
      '1:1': 0.25,
    });
  });

  it("reads laboratories' names, which a standard gate set matches too", () => {
    const data = dataOf('Gsx:0Gcz:1:0@(0,1)', PAIRS);
    const { target } = standardGateSet('XYCPHASE');
    for (const { gates } of [inferTarget(data), adaptTarget(target, data)]) {
      assertClose(gates.get('Gcz:1:0').toArray(), target.gates.get('Gcphase:0:1').toArray(), 1e-14);
      assertClose(gates.get('Gsx:0').toArray(), target.gates.get('Gxpi2:0').toArray(), 1e-14);
    }
  });

  it('lists what it cannot infer and says what to do', () => {
    const bad = (data, pattern) =>
      assert.throws(
        () => inferTarget(data),
        ({ message }) => pattern.test(message) && message.endsWith('the option `target`.'),
      );
    bad(dataOf('GxGfoo Gbar:0'), /names Gfoo, Gbar are not standard/);
    bad(dataOf('Gyy:0:1', PAIRS), /names Gyy/);
    bad(dataOf('Gx', 'bright dark'), /outcomes bright, dark are not bit strings/);
    bad(dataOf('Gx', '0 10'), /differ in length/);
    bad(dataOf('Gx:0@(0)', PAIRS), /2 bit\(s\).*1 line/);
    bad(dataOf('Gx', PAIRS), /name its qubits/);
    bad(dataOf('rho1GxMdefault'), /measurements rho1 have/);
    bad(dataOf('Gcnot'), /4×4 unitary/);
    bad(dataOf('Gzr:0'), /Gzr takes 1 argument/);
    bad(dataOf('[GxGy]'), /share a qubit/);
    bad(dataOf('Iz', 'up:0'), /mid-circuit outcomes up/);
    bad(dataOf('Gx', 'p0:0'), /no measurement in the circuits/);
    bad(dataOf('[Iz:0Iz:1]', 'p0:p0:00'), /several measurements/);
    assert.throws(
      () => inferTarget(dataOf('Gx:0@(0,1) Gy:0@(1,0)', PAIRS)),
      /differing lines: @\(0,1\), @\(1,0\)/,
    );
    assert.throws(() => inferTarget(dataOf('[]', '0000')), { code: 'ERR_LIMIT' });
  });
});

describe('adaptTarget', () => {
  it('returns the same model when the labels match', () => {
    const model = target('XYICNOT');
    assert.equal(adaptTarget(model, dataOf('[][Gxpi2:0Gypi2:1]Gcnot:0:1@(0,1)', '00 11')), model);
  });

  it('respells gates and keeps their numbers', () => {
    const one = adaptTarget(noisySet('XYI'), dataOf('GyGxGi'));
    assert.deepEqual(
      [labels(one), one.elements()],
      [['Gi', 'Gx', 'Gy'], noisySet('XYI').elements()],
    );
    const two = adaptTarget(noisySet('XYICNOT'), dataOf('GcnotGyiGxiGiyGixGii', PAIRS));
    assert.deepEqual(labels(two), ['Gii', 'Gix', 'Giy', 'Gxi', 'Gyi', 'Gcnot']);
    assert.deepEqual(two.elements(), noisySet('XYICNOT').elements());
    const back = adaptTarget(one.with({ lines: ['*'] }), dataOf('[]Gxpi2:Q5Gypi2:Q5@(Q5)'));
    assert.deepEqual([labels(back), back.lines], [['[]', 'Gxpi2:Q5', 'Gypi2:Q5'], ['Q5']]);
    assert.ok(
      adaptTarget(target('XYCPHASE'), dataOf('Gcphase:1:0@(0,1)', PAIRS)).gates.has('Gcphase:1:0'),
    );
    assert.deepEqual(labels(adaptTarget(target('XYI'), dataOf('Gi[]Gx'))), [
      'Gi',
      '[]',
      'Gx',
      'Gypi2:0',
    ]);
  });

  it('renames qubits, within parallel layers too', () => {
    const model = adaptTarget(noisySet('XYCNOT'), dataOf('[Gx:Q0Gy:Q1]Gcnot:Q0:Q1@(Q0,Q1)', PAIRS));
    assertProbabilities(
      probabilities(model, '[Gx:Q0Gy:Q1]Gcnot:Q0:Q1'),
      probabilities(noisySet('XYCNOT'), '[Gxpi2:0Gypi2:1]Gcnot:0:1'),
    );
  });

  it('reorders the bits when the lines are in another order', () => {
    const original = buildModel({
      qubits: 3,
      gates: ['Gypi2', 'Gcnot:0:1'],
      errors: { povm: { lindblad: { 'H(YII)': 0.1 } } },
    }).rotate({ maxAngle: 0.05, seed: 2 });
    const circuit = 'Gypi2:0Gcnot:0:1Gypi2:2Gypi2:2';
    const model = adaptTarget(original, dataOf(`${circuit}@(2,0,1)`, '000'));
    const moved = Object.entries(probabilities(original, circuit)).map(([[a, b, c], p]) => [
      c + a + b,
      p,
    ]);
    assertProbabilities(probabilities(model, circuit), Object.fromEntries(moved));
    const data = dataOf('Gxpi2:0Gxpi2:1Gypi2:0Gypi2:1Gcnot:0:1@(1,0)', PAIRS);
    assertClose(adaptTarget(target('XYCNOT'), data).frobeniusDistance(inferTarget(data)), 0, 1e-14);
  });

  it('lets the gates decide between pairing qubits by position and by name', () => {
    for (const gate of ['Gcnot:Q0:Q1', 'Gcnot:Q1:Q0']) {
      const data = dataOf(`Gx:Q0Gx:Q1Gy:Q0Gy:Q1${gate}@(Q1,Q0)`, PAIRS);
      assertClose(
        adaptTarget(target('XYCNOT'), data).frobeniusDistance(inferTarget(data)),
        0,
        1e-14,
      );
    }
    const data = dataOf('Gx:Q0Gx:Q1Gy:Q0Gy:Q1Gcphase:Q0:Q1@(Q1,Q0)', PAIRS);
    assertClose(
      adaptTarget(target('XYCPHASE'), data).frobeniusDistance(inferTarget(data)),
      0,
      1e-14,
    );
    assert.throws(
      () => adaptTarget(noisySet('XYCPHASE'), data),
      /ambiguous which of the target's lines/,
    );
  });

  it('respells outcomes', () => {
    const old = adaptTarget(target('XY'), dataOf('Gx', 'plus minus'));
    assertProbabilities(probabilities(old, 'GxGx'), { plus: 1 });
    assertProbabilities(probabilities(adaptTarget(old, dataOf('Gx')), 'GxGx'), { 1: 1 });
    assertProbabilities(probabilities(inferTarget(dataOf('Gx', 'plus minus')), 'GxGx'), {
      plus: 1,
    });
    const measured = adaptTarget(instrumentModel(), dataOf('Iz', '0:0 1:1'));
    assert.deepEqual([...measured.instruments.get('Iz').keys()], ['0', '1']);
  });

  it('refuses what is missing or ambiguous', () => {
    const bad = (model, data, pattern) => assert.throws(() => adaptTarget(model, data), pattern);
    bad(target('XY'), dataOf('Gx[]Gz'), /no gate for the data's \[\], Gz; it has Gxpi2:0, Gypi2:0/);
    bad(target('XYCNOT'), dataOf('Gcnot:1:0@(0,1)', PAIRS), /no gate for the data's Gcnot:1:0/);
    bad(target('XYCNOT'), dataOf('Gx', PAIRS), /no gate for the data's Gx/);
    bad(
      target('XY'),
      dataOf('Gx', 'bright dark'),
      /outcomes bright, dark, but the target's are 0, 1/,
    );
    bad(target('XY'), dataOf('Gx:0@(0,1)', PAIRS), /target has dimension 2/);
    const idles = target('XY').with({
      gates: { Gi: Matrix.identity(4), Gidle: Matrix.identity(4) },
    });
    bad(target('XY'), dataOf('rho0GxMx'), /no preparation or measurement Mx/);
    bad(idles, dataOf('[]'), /could be any of the target's Gi, Gidle/);
    const old = inferTarget(dataOf('Gix@(0,1)', PAIRS));
    bad(old, dataOf('Gix@(1,0)', PAIRS), /do not say which qubit is which/);
  });
});

describeConformance('targets', () => {
  for (const [folder, name] of [
    ['sim-1q-xyi', 'XYI'],
    ['sim-2q-xyicnot', 'XYICNOT'],
  ]) {
    it(`infers the target that pyGSTi wrote for ${folder}`, async () => {
      const data = await readDataSet(sharedPath('data', folder, 'dataset.txt'));
      const written = await readModel(sharedPath('data', folder, 'target.pygsti.json'));
      assertClose(inferTarget(data).frobeniusDistance(written), 0, 1e-13);
      assertClose(adaptTarget(target(name), data).frobeniusDistance(written), 0, 1e-13);
    });
  }

  it('infers the old-format XYI target from the ion data', async () => {
    const data = await readDataSet(sharedPath('data', 'ion-2015-03-30', 'dataset.txt'));
    const written = adaptTarget(
      await readModel(sharedPath('data', 'formats', 'old.model.txt')),
      data,
    );
    assertClose(inferTarget(data).frobeniusDistance(written), 0, 1e-7);
  });
});
