const assert = require('node:assert/strict');
const { Matrix, Model, QuantumChannel, standardGate, standardGateSet } = require('gatescope');
const { assertClose } = require('../support/assert');
const { assertProbabilities, instrumentModel, noisySet, probabilities } = require('./support');

const s = Math.SQRT1_2;
const up = Matrix.column([s, 0, 0, s]);
const down = Matrix.column([s, 0, 0, -s]);
const spam = { preps: { rho0: up }, povms: { Mdefault: { 0: up, 1: down } } };
const identity = Matrix.identity(4);
const xyi = () => standardGateSet('XYI').target;

describe('Model', () => {
  it('takes matrices and channels, and spells labels as circuits do', () => {
    const model = new Model({
      ...spam,
      gates: { '[Gx]': QuantumChannel.fromUnitary(standardGate('Gx')), Gi: identity },
    });
    assert.deepEqual([...model.gates.keys()], ['Gx', 'Gi']);
    assert.deepEqual(
      [model.dimension, model.basis, model.lines, model.parameterization],
      [2, 'pp', ['*'], 'full'],
    );
    assertProbabilities(probabilities(model, 'GxGx'), { 1: 1 });
    assertClose(
      model
        .gate('Gx')
        .apply(Matrix.diagonal([1, 0]))
        .get(0, 1).im,
      0.5,
      1e-15,
    );
  });

  it('orders the bit strings of a record', () => {
    const { target } = standardGateSet('XYCNOT');
    const model = target.with({
      povms: { Mdefault: Object.fromEntries(target.povms.get('Mdefault')) },
    });
    assert.deepEqual(model.elements(), target.elements());
  });

  it('names what is wrong with a definition', () => {
    const bad = (changes, pattern) =>
      assert.throws(() => new Model({ ...spam, gates: {}, ...changes }), pattern);
    bad({ gates: { Gx: Matrix.identity(2) } }, /4×4 superoperator for gates\["Gx"\]/);
    bad({ gates: { Gx: standardGate('Gcnot') } }, /channel on dimension 2 for gates\["Gx"\]/);
    bad({ gates: { Gx: identity.scale({ re: 0, im: 1 }) } }, /complex/);
    bad({ gates: { GxGy: identity } }, /not one layer/);
    bad({ gates: { Gx: identity, '[Gx]': identity } }, /twice/);
    bad(
      { gates: { Gx: identity }, instruments: { Gx: { a: identity } } },
      /both a gate and an instrument/,
    );
    bad({ gates: { 'Gx:1': identity }, lines: ['0'] }, /act on 1, but the lines are 0/);
    bad({ gates: [identity] }, /record or Map/);
    bad({ lines: ['0', '1'] }, /do not divide dimension 2/);
    bad({ preps: {} }, /at least one preparation/);
    bad({ preps: { rho0: Matrix.diagonal([1, 0]) } }, /operatorToVector/);
    bad({ preps: { rho0: Matrix.zeros(1024, 1) } }, { code: 'ERR_LIMIT' });
    bad({ povms: { Mdefault: {} } }, /no outcomes/);
    bad({ gate: {} }, /Unknown key "gate"/);
    bad(
      { gates: { Gx: identity.scale(0.999) }, parameterization: 'tp' },
      /gate "Gx" is off by 0.0010/,
    );
  });

  it('lays out its elements as preparations, effects, gates and instruments', () => {
    const model = instrumentModel();
    const elements = [...model.elements()];
    assert.equal(elements.length, 4 + 8 + 48 + 32);
    assert.equal(model.elementOffset('povm', 'Mdefault'), 4);
    assert.equal(model.elementOffset('gate', 'Gxpi2:0'), 28);
    assert.deepEqual(elements.slice(28, 44), model.gates.get('Gxpi2:0').toArray().flat());
    assert.deepEqual(elements.slice(76), model.instruments.get('Iz:0').get('p1').toArray().flat());
    assert.throws(() => model.elementOffset('gate', 'Gz'), /no gate "Gz"/);
  });

  it('keeps its own copy of elements, and drops a tag that they break', () => {
    const elements = xyi().elements();
    const same = xyi().withElements(elements);
    elements[12] = 0.5;
    assert.deepEqual([same.parameterization, same.elements()[12]], ['tp', 1]);
    assert.equal(xyi().withElements(elements).parameterization, 'full');
    assert.throws(() => xyi().withElements([1]), /60 numbers/);
    assert.throws(() => xyi().withElements(elements.fill(NaN)), /finite/);
  });

  it('counts parameters as pyGSTi does', () => {
    assert.equal(xyi().parameterCount, 43);
    assert.equal(xyi().with({ parameterization: 'full' }).parameterCount, 60);
    assert.equal(standardGateSet('XYICNOT').target.parameterCount, 1503);
    assert.equal(instrumentModel().parameterCount, 71);
  });

  it('stays normalized at any trace-preserving parameters', () => {
    const model = instrumentModel();
    assertClose(model.withParameters(model.parameters()).elements(), model.elements(), 1e-15);
    const parameters = model.parameters().map((_, i) => Math.sin(i * i));
    const moved = model.withParameters(parameters);
    assert.deepEqual(moved.parameters(), parameters);
    assertClose(
      Object.values(probabilities(moved, 'Gxpi2:0Iz:0[]')).reduce((a, b) => a + b),
      1,
      1e-12,
    );
  });

  it('changes no probability under a gauge transformation', () => {
    const model = instrumentModel();
    const gauge = identity.add(
      Matrix.fromFunction(4, 4, (i, j) => 0.2 * Math.sin(1 + i * i + 3 * j)),
    );
    const moved = model.transform(gauge);
    const circuit = 'Gxpi2:0Iz:0Gypi2:0Iz:0[]';
    assertProbabilities(probabilities(moved, circuit), probabilities(model, circuit));
    assertClose(
      gauge.mul(moved.preps.get('rho0')).toArray(),
      model.preps.get('rho0').toArray(),
      1e-14,
    );
    assert.equal(moved.parameterization, 'full');
    assert.equal(model.transform(Matrix.diagonal([1, 2, 3, 4])).parameterization, 'tp');
    assert.throws(() => model.transform(Matrix.zeros(4, 4)), { code: 'ERR_NUMERICAL' });
  });

  it('resolves parallel layers and spellings of the idle', () => {
    const { target } = standardGateSet('XYICNOT');
    assert.deepEqual(target.layerGates('[Gypi2:1Gxpi2:0]'), ['Gxpi2:0', 'Gypi2:1']);
    assert.deepEqual(target.layerGates('Gii'), ['[]']);
    assert.deepEqual(xyi().layerGates('Gi:0'), ['[]']);
    assert.deepEqual(new Model({ ...spam, gates: { Gi: identity } }).layerGates('[]'), ['Gi']);
    assert.throws(
      () => target.layerGates('Gi:0'),
      /no gate for the layer "Gi:0"; it has \[\], Gxpi2:1/,
    );
    assert.throws(() => standardGateSet('XY').target.layerGates('[]'), /no gate/);
  });

  it('multiplies circuits from left to right, without expanding powers', () => {
    const model = noisySet('XYI');
    const [x, y] = ['Gxpi2:0', 'Gypi2:0'].map((label) => model.gates.get(label));
    const expected = y.mul(x).mul(y).mul(x).mul(x);
    assertClose(model.product('Gxpi2:0(Gxpi2:0Gypi2:0)^2').toArray(), expected.toArray(), 1e-15);
    assertClose(model.product('{}').toArray(), identity.toArray(), 0);
    assertClose(
      xyi().product('((Gxpi2:0)^1000001)^1000001').toArray(),
      xyi().gates.get('Gxpi2:0').toArray(),
      0,
    );
    assert.throws(() => instrumentModel().product('Iz:0'), /is an instrument/);
  });
});

describe('noisy models', () => {
  it('depolarizes gates and preparation', () => {
    const model = xyi().depolarize({ gates: 0.01, spam: 0.1 });
    assertClose(probabilities(model, '(Gxpi2:0)^8')[0], (1 + 0.9 * 0.99 ** 8) / 2, 1e-14);
    const one = xyi().depolarize({ gates: { '[]': 0.2 } });
    assertClose(probabilities(one, '[](Gxpi2:0)^4')[0], 0.9, 1e-14);
    assert.throws(() => xyi().depolarize({ gates: 2 }), /from 0 to 1/);
    assert.throws(() => xyi().depolarize({ gates: { Gz: 0.1 } }), /no gate Gz/);
  });

  it('rotates after each gate', () => {
    const model = xyi().rotate({ angles: { 'Gxpi2:0': [0.01, 0, 0] } });
    assertClose(probabilities(model, '(Gxpi2:0)^40')[1], Math.sin(0.2) ** 2, 1e-13);
    // Gy takes Z to X, which a later rotation about Z takes towards Y, and Gx then to Z.
    const turned = xyi().rotate({ angles: [0, 0, 0.3] });
    assertClose(probabilities(turned, 'Gypi2:0Gxpi2:0')[0], (1 + Math.sin(0.3)) / 2, 1e-14);
    assert.throws(() => xyi().rotate({ angles: [0.1] }), /3 numbers \(X, Y, Z\)/);
  });

  it('draws bounded random rotations from the seed', () => {
    const draw = (seed) => xyi().rotate({ maxAngle: 0.05, seed });
    assert.deepEqual(draw(3).elements(), draw(3).elements());
    assert.notDeepEqual(draw(3).elements(), draw(4).elements());
    const log = draw(3).gates.get('[]').log();
    for (const angle of [log.real(3, 2), log.real(1, 3), log.real(2, 1)])
      assert.ok(angle > 0 && angle < 0.05);
    assert.throws(() => xyi().rotate({ maxAngle: 0.05 }), /seed/);
  });

  it('measures the weighted Frobenius distance', () => {
    const model = xyi().depolarize({ gates: 0.1, spam: 0.2 });
    const distance = (options) => model.frobeniusDistance(xyi(), options);
    assertClose(distance(), Math.sqrt(0.09 + 0.02), 1e-14);
    assertClose(
      distance({ spamWeight: 1e-3, weights: { '[]': 0 } }),
      Math.sqrt(0.06 + 2e-5),
      1e-14,
    );
    assertClose(distance({ normalize: true }), Math.sqrt(0.11 / 60), 1e-14);
    assertClose(
      model.frobeniusDistance(model.with({ gates: new Map([...model.gates].reverse()) })),
      0,
      0,
    );
    assert.throws(() => model.frobeniusDistance(noisySet('XY')), /different gates/);
  });
});
