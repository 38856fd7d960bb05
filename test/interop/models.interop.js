// Sends models both ways with pyGSTi. Run with mocha, and GATESCOPE_PYTHON naming a Python that has it.
const assert = require('node:assert/strict');
const { execFileSync } = require('node:child_process');
const path = require('node:path');
const g = require('gatescope');
const facts = require('../fixtures/models/pygsti-standard.json');
const {
  assertProbabilities,
  instrumentModel,
  noisy,
  noisySet,
  probabilities,
} = require('../models/support');
const { assertClose } = require('../support/assert');
const { scratchFolder } = require('../support/scratch');

const calls = [];
let results;

/** A test of the result of one call to the peer. All calls share one start of Python. */
function withPeer(title, makeCall, check) {
  const index = calls.push(makeCall) - 1;
  it(title, () => {
    assert.equal(results[index].error, undefined);
    return check(results[index].value);
  });
}

function assertSame(model, circuits, expected, tolerance) {
  assert.equal(expected.length, circuits.length);
  circuits.forEach((circuit, i) =>
    assertProbabilities(probabilities(model, circuit), expected[i], tolerance),
  );
}

/** Seeded random circuits of 0, 3, 6, … layers. */
function circuitsOf(layers, lines) {
  const random = new g.Random(5);
  return Array.from({ length: 8 }, (_, n) => {
    const picks = Array.from({ length: 3 * n }, () => layers[random.integer(layers.length)]);
    // Each measurement multiplies the number of outcomes.
    const kept = picks.filter((layer, i) => i < 7 || !layer.startsWith('I'));
    return (kept.join('') || '{}') + (lines[0] === '*' ? '' : `@(${lines})`);
  });
}

const modelCircuits = (model) =>
  circuitsOf([...model.gates.keys(), ...model.instruments.keys()], model.lines);
const parts = (matrix) => [matrix.realPart().toArray(), matrix.imagPart().toArray()];
const qutritGates = { Ga: g.randomUnitary(3, { seed: 1 }), Gb: g.randomUnitary(3, { seed: 2 }) };
const qutrit = () =>
  g.buildModel({ qubits: ['T0'], levels: 3, gates: ['Ga', 'Gb'], unitaries: qutritGates });

describe('models with pyGSTi', () => {
  const scratch = scratchFolder();
  before(async function () {
    this.timeout(300_000);
    const input = JSON.stringify(await Promise.all(calls.map((makeCall) => makeCall())));
    const peer = [path.join(__dirname, 'models_peer.py')];
    const env = { ...process.env, OPENBLAS_NUM_THREADS: '1' };
    const output = execFileSync(process.env.GATESCOPE_PYTHON ?? 'python3', peer, {
      input,
      env,
      maxBuffer: 2 ** 26,
    });
    results = JSON.parse(output.toString().trim().split('\n').at(-1));
  });

  describe('standard definitions', () => {
    withPeer(
      'the fixture of gates and circuit lists is what pyGSTi has',
      () => ['standard_facts', Object.keys(facts.sets), facts.angles],
      ({ gates, sets }) => {
        assert.deepEqual(sets, facts.sets);
        assert.deepEqual(Object.keys(gates), Object.keys(facts.gates));
        assertClose(Object.values(gates), Object.values(facts.gates), 1e-13);
      },
    );
    for (const name of Object.keys(facts.sets)) {
      withPeer(
        `${name} has the same target`,
        () => ['pack_gates', name],
        (gates) => {
          const { target } = g.standardGateSet(name);
          // pyGSTi puts both one-qubit sets on the first of two qubits, whatever their labels say.
          const spectator = g.Matrix.identity(/XYI[12]$/.test(name) ? 4 : 1);
          assertClose(
            [...target.gates.values()].map((gate) => gate.kron(spectator).toArray()),
            Object.values(gates),
            1e-14,
          );
        },
      );
    }
    for (const name of ['legacy.std2Q_XXYYII', 'legacy.std2Q_XYZICNOT', 'legacy.std2Q_XYCPHASE']) {
      withPeer(
        `the target of ${name} is inferred from its names`,
        () => ['pack_gates', name],
        (gates) => {
          const rows = Object.keys(gates).map((label) => `${label} 1 1\n`);
          const target = g.inferTarget(
            g.parseDataSet(`## Columns = 00 count, 01 count\n${rows.join('')}`),
          );
          for (const [label, gate] of Object.entries(gates))
            assertClose(target.gates.get(label).toArray(), gate, 1e-14, label);
        },
      );
    }
    for (const [d, p, q] of [
      [2, 'X', 'Z'],
      [4, 'XI', 'XZ'],
      [4, 'YX', 'ZX'],
      [3, 'X_{0,1}', 'Z_{2}'],
    ]) {
      for (const type of 'HSCA') {
        const labels = 'HS'.includes(type) ? [p] : [p, q];
        withPeer(
          `generator ${type}(${labels})`,
          () => ['generator', type, labels, d],
          (expected) =>
            assertClose(g.elementaryGenerator(type, labels, d).toArray(), expected, 1e-13),
        );
      }
    }
  });

  describe('from Gatescope to pyGSTi', () => {
    const threeOutcomes = () => {
      const model = instrumentModel();
      const [p0, p1] = model.instruments.get('Iz:0').values();
      return model.with({
        instruments: { 'Iz:0': { p0, p1: p1.scale(0.7), lost: p1.scale(0.3) } },
      });
    };
    const models = {
      instrument: instrumentModel,
      'three-outcomes': threeOutcomes,
      'two-qubits': () => noisySet('XYICNOT'),
      'named-qubits': () => noisySet('XYCPHASE', { qubits: ['Q1', 'Q0'] }),
      unnamed: () => noisy(g.buildModel({ qubits: ['*'], gates: ['Gi', 'Gx', 'Gy'] })),
      'named-instrument': () =>
        noisy(g.buildModel({ qubits: ['Q0'], gates: ['[]', 'Gxpi2', 'Gypi2', 'Iz'] })),
      'unnamed-pair': () =>
        noisy(g.inferTarget(g.parseDataSet('## Columns = 00 count\nGixGyiGcnotIz 1'))),
      qutrit: () => noisy(qutrit()),
      parallel: () =>
        noisy(g.buildModel({ qubits: 2, gates: ['Gh', 'Gzr;0.25', '[Gxpi2:0Gypi2:1]', 'Iz:0:1'] })),
    };
    // pyGSTi's text reader takes a gate's qubits only if they are the whole register, and not numbers.
    const asText = ['named-instrument', 'unnamed', 'unnamed-pair', 'qutrit'];
    for (const [name, make] of Object.entries(models)) {
      for (const parameterization of ['tp', 'full']) {
        for (const ending of asText.includes(name) ? ['txt', 'pygsti.json'] : ['pygsti.json']) {
          const model = make().with({ parameterization });
          const circuits = modelCircuits(model);
          const file = `${name}-${parameterization}.${ending}`;
          const write = async () => {
            await g.writeModel(scratch(file), model);
            return ['load', scratch(file), circuits];
          };
          withPeer(file, write, (loaded) => {
            assert.equal(loaded.parameters, model.parameterCount);
            assertSame(model, circuits, loaded.probabilities, 1e-12);
          });
        }
      }
    }
  });

  describe('from pyGSTi to Gatescope', () => {
    const one = ['[]', 'Gxpi2:0', 'Gypi2:0'];
    const two = circuitsOf(['Gxpi2:0', 'Gypi2:0', 'Gxpi2:1', 'Gypi2:1', 'Gcnot:0:1'], [0, 1]);
    const three = circuitsOf(['Gi:T0', 'Gx:T0', 'Gy:T0', 'Gm:T0'], ['T0']);
    const cases = [
      ['smq1Q_XYI', 'full', circuitsOf([...one, 'Iz:0'], [0]), 'full'],
      ['smq1Q_XYI', 'full TP', circuitsOf([...one, 'Iz:0'], [0]), 'tp'],
      ['smq1Q_XYI', 'static', circuitsOf(one, [0]), 'full'],
      ['smq2Q_XYICNOT', 'full', two, 'full'],
      ['smq2Q_XYICNOT', 'full TP', two, 'tp'],
      ['processor', 'ideal', two, 'full'],
      ['qutrit', 'qt', three, 'tp'],
      ['qutrit', 'gm', three, 'tp'],
    ];
    for (const [name, kind, circuits, parameterization] of cases) {
      for (const ending of ['txt', 'json']) {
        const file = () => scratch(`${name} ${kind}.${ending}`);
        withPeer(
          `${name}, ${kind}, as ${ending}`,
          () => ['save', name, kind, file(), circuits],
          async (expected) => {
            const model = await g.readModel(file());
            assert.equal(model.parameterization, parameterization);
            // pyGSTi's text keeps eight digits.
            assertSame(model, circuits, expected, ending === 'txt' ? 2e-7 : 1e-12);
          },
        );
      }
    }
  });

  describe('buildModel against create_explicit_model', () => {
    const compare = (title, spec, theirs) => {
      const model = g.buildModel(spec);
      const circuits = modelCircuits(model);
      withPeer(
        title,
        () => ['build', { qubits: spec.qubits, gates: spec.gates, ...theirs }, circuits],
        (built) => {
          assert.deepEqual([...model.gates.keys()].sort(), built.gates.sort());
          assertSame(model, circuits, built.probabilities, 1e-10);
        },
      );
    };
    const custom = g.randomChannel(2, { seed: 3 }).superoperator();
    compare(
      'one qubit with every kind of error',
      {
        qubits: 1,
        gates: ['Gxpi2', 'Gypi2', 'Gh', 'Gt'],
        customGates: { 'Gt:0': custom },
        errors: {
          'Gxpi2:0': {
            depolarization: 0.03,
            stochastic: [0.01, 0.02, 0.04],
            lindblad: { 'H(Y)': 0.05, 'S(X)': 0.01 },
          },
          'Gypi2:0': { lindblad: { 'S(X)': 0.02, 'S(Y)': 0.03, 'C(X,Y)': 0.01, 'A(X,Y)': -0.015 } },
          prep: { depolarization: 0.02 },
          povm: { lindblad: { 'H(X)': 0.1, 'S(Y)': 0.02 } },
        },
      },
      {
        custom: { 'Gt:0': custom.toArray() },
        depolarization: { 'Gxpi2:0': 0.03, prep: 0.02 },
        stochastic: { 'Gxpi2:0': [0.01, 0.02, 0.04] },
        lindblad: {
          'Gxpi2:0': [
            ['H', 'Y', 0.05],
            ['S', 'X', 0.01],
          ],
          'Gypi2:0': [
            ['S', 'X', 0.02],
            ['S', 'Y', 0.03],
            ['C', 'X', 'Y', 0.01],
            ['A', 'X', 'Y', -0.015],
          ],
          povm: [
            ['H', 'X', 0.1],
            ['S', 'Y', 0.02],
          ],
        },
      },
    );
    const rates = Array.from({ length: 15 }, (_, i) => 0.001 * i);
    compare(
      'two qubits',
      {
        qubits: 2,
        gates: ['Gxpi2', 'Gypi2', 'Gcnot'],
        errors: {
          'Gxpi2:0': { depolarization: 0.05 },
          'Gcnot:1:0': { stochastic: rates, lindblad: { 'H(XZ)': 0.04, 'S(IY)': 0.01 } },
        },
      },
      {
        depolarization: { 'Gxpi2:0': 0.05 },
        stochastic: { 'Gcnot:1:0': rates },
        lindblad: {
          'Gcnot:1:0': [
            ['H', 'XZ', 0.04],
            ['S', 'IY', 0.01],
          ],
        },
      },
    );
    const entangler = g.randomUnitary(4, { seed: 4 });
    compare(
      'three qubits with a unitary of its own and local errors',
      {
        qubits: 3,
        gates: ['Gxpi2', 'Gown'],
        unitaries: { Gown: entangler },
        errors: {
          'Gxpi2:1': { depolarization: 0.05, on: 'gate' },
          'Gown:2:1': { lindblad: { 'H(XZ)': 0.1, 'S(YI)': 0.02 }, on: [0, 2] },
          'Gown:0:1': { lindblad: { 'H(ZIY)': 0.1 } },
        },
      },
      {
        unitaries: { Gown: parts(entangler) },
        depolarization: { 'Gxpi2:1': { on: [1], value: 0.05 } },
        lindblad: {
          'Gown:2:1': [
            ['H', 'XZ:0,2', 0.1],
            ['S', 'YI:0,2', 0.02],
          ],
          'Gown:0:1': [['H', 'ZIY', 0.1]],
        },
      },
    );
    compare(
      'one qutrit',
      { qubits: ['T0'], levels: 3, gates: ['Ga', 'Gb'], unitaries: qutritGates },
      { levels: 3, unitaries: { Ga: parts(qutritGates.Ga), Gb: parts(qutritGates.Gb) } },
    );
  });
});
