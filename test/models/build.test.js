const assert = require('node:assert/strict');
const { Matrix, buildModel, standardGate } = require('gatescope');
const { assertClose } = require('../support/assert');
const { real } = require('../support/matrices');
const { assertProbabilities, probabilities } = require('./support');

const labels = (spec) => [...buildModel(spec).gates.keys()].join(' ');

describe('buildModel', () => {
  it('puts each gate where it is available', () => {
    assert.equal(
      labels({ qubits: 3, gates: ['[]', 'Gcnot'] }),
      '[] Gcnot:0:1 Gcnot:1:0 Gcnot:1:2 Gcnot:2:1',
    );
    assert.match(labels({ qubits: 3, gates: ['Gcnot'], geometry: 'all' }), /Gcnot:0:2 .*Gcnot:2:0/);
    assert.equal(
      labels({
        qubits: ['Q1', 'Q0'],
        gates: ['Gzr;0.5', 'Gcnot', 'Gh:Q0'],
        availability: { Gcnot: [['Q0', 'Q1']] },
      }),
      'Gzr;0.5:Q1 Gzr;0.5:Q0 Gcnot:Q0:Q1 Gh:Q0',
    );
  });

  it('takes the first qubit of Gcnot as the control', () => {
    const model = buildModel({ qubits: 2, gates: ['Gxpi', 'Gcnot'] });
    assertProbabilities(probabilities(model, 'Gxpi:1Gcnot:1:0'), { 11: 1 });
    assertProbabilities(probabilities(model, 'Gxpi:1Gcnot:0:1'), { '01': 1 });
  });

  it('takes unitaries, functions of arguments and whole custom gates', () => {
    const model = buildModel({
      qubits: 1,
      gates: ['Gflip', 'Gturn;0.6', 'Gloss'],
      unitaries: {
        Gflip: standardGate('Gxpi'),
        Gturn: (angle) => standardGate('Gu3', [angle, 0, 0]),
      },
      customGates: { 'Gloss:0': Matrix.identity(4).scale(0.5).as('superoperator') },
    });
    assert.equal(model.parameterization, 'full');
    assertClose(
      probabilities(model, 'Gflip:0Gturn;0.6:0Gloss:0')[0],
      Math.sin(0.3) ** 2 / 2,
      1e-14,
    );
  });

  it("depolarizes the register, or with on: 'gate' the gate's qubits", () => {
    const run = (on) =>
      probabilities(
        buildModel({ qubits: 2, gates: ['Gxpi'], errors: { Gxpi: { depolarization: 0.15, on } } }),
        'Gxpi:1',
      );
    assertProbabilities(run(undefined), { '00': 0.04, '01': 0.88, 10: 0.04, 11: 0.04 });
    assertProbabilities(run('gate'), { '00': 0.1, '01': 0.9 });
    assertProbabilities(run([0]), { '01': 0.9, 11: 0.1 });
  });

  it("reads Pauli labels in the order of the qubits acted on, and prefers a label's errors to its name's", () => {
    const model = buildModel({
      qubits: 3,
      gates: ['Gcnot'],
      errors: {
        Gcnot: { stochastic: { XI: 0.1 }, on: 'gate' },
        'Gcnot:0:1': [{ stochastic: { IIY: 0.2 } }, { stochastic: [0.5, 0, 0], on: [0] }],
      },
    });
    assertProbabilities(probabilities(model, 'Gcnot:2:1'), { '000': 0.9, '001': 0.1 });
    assertProbabilities(probabilities(model, 'Gcnot:0:1'), {
      '000': 0.4,
      '001': 0.1,
      100: 0.4,
      101: 0.1,
    });
  });

  it('exponentiates Lindblad terms, after a preparation and before a measurement', () => {
    const model = buildModel({
      qubits: 1,
      gates: ['Gi', 'Iz'],
      errors: {
        Gi: { lindblad: { 'S(X)': 0.01 } },
        prep: { lindblad: { 'H(X)': 0.1 } },
        povm: { lindblad: { 'H(X)': 0.2 } },
        Iz: { depolarization: 0.75 },
      },
    });
    assertClose(
      probabilities(model, '(Gi:0)^5')[1],
      (1 - Math.cos(0.6) * Math.exp(-0.1)) / 2,
      1e-14,
    );
    assertClose(probabilities(model, 'Iz:0')['p1:0'], Math.sin(0.1) ** 2 / 2, 1e-14);
  });

  it('builds a qutrit', () => {
    const model = buildModel({
      qubits: ['T0'],
      levels: 3,
      gates: ['Gshift', 'Gi', 'Iz'],
      unitaries: { Gshift: real('0 0 1; 1 0 0; 0 1 0') },
      errors: { Gshift: { depolarization: 0.08 }, Gi: { lindblad: { 'H(X_{0,2})': 0.2 } } },
    });
    assert.deepEqual([model.dimension, model.basis], [3, 'gm']);
    assertProbabilities(probabilities(model, 'Gshift:T0Iz:T0'), {
      'p0:0': 0.03,
      'p1:1': 0.94,
      'p2:2': 0.03,
    });
    assertClose(probabilities(model, 'Gi:T0')[2], Math.sin(0.2 * Math.sqrt(1.5)) ** 2, 1e-14);
  });

  it('refuses what it would otherwise ignore or get wrong', () => {
    const bad = (changes, pattern) =>
      assert.throws(() => buildModel({ qubits: 2, gates: ['Gxpi2'], ...changes }), pattern);
    bad({ qubits: 1e9 }, { code: 'ERR_LIMIT' });
    bad({ levels: 3 }, { code: 'ERR_LIMIT' });
    bad({ qubits: 1, levels: 3 }, /2×2 unitary/);
    bad({ qubits: 1, gates: ['Gcnot'] }, /4×4 unitary/);
    bad({ gates: ['Gfoo'] }, /"Gfoo" is not a standard gate/);
    bad({ gates: ['Gx:2'] }, /Gx:2 must act on distinct qubits among 0, 1/);
    bad({ unitaries: { Gxpi2: Matrix.diagonal([1, 0.9]) } }, /not unitary/);
    bad({ unitaries: { Gxpi3: Matrix.identity(2) } }, /unitaries names Gxpi3/);
    bad({ availability: { Gcnot: [[0, 1]] } }, /availability names Gcnot/);
    bad({ errors: { Gypi2: { depolarization: 0.1 } } }, /errors names Gypi2/);
    bad({ errors: { Gxpi2: { depolarisation: 0.1 } } }, /Unknown key "depolarisation"/);
    bad(
      { errors: { Gxpi2: { stochastic: [0.1, 0, 0] } } },
      /needs 15 probabilities but has 3; on: 'gate'/,
    );
    bad({ errors: { Gxpi2: { stochastic: { XI: 0.6, IX: 0.6 } } } }, /more than 1/);
    bad({ errors: { Gxpi2: { lindblad: { 'H(X)': 0.1 } } } }, /term "H\(X\)".*on: 'gate'/);
    bad({ errors: { Gxpi2: { lindblad: { 'S(XI)': -0.1 } } } }, /not completely positive/);
    bad({ customGates: { Gxpi2: Matrix.identity(16) } }, /customGates needs the whole label/);
  });
});
