// Factored models to and from pyGSTi's noise models. GATESCOPE_PYTHON names a Python that has it.
const assert = require('node:assert/strict');
const g = require('gatescope');
const { buildRegister, randomCircuits, randomRates } = require('../../bench/calibration/registers');
const { assertProbabilities } = require('../models/support');
const { assertClose } = require('../support/assert');
const { gatescope, scratchFolder } = require('../support/scratch');
const { ask } = require('./ask');

const peer = (task, ...calls) => ask('error_lists_peer.py', { task, calls });
const predict = (model, circuit) => Object.fromEntries(g.probabilities(model, circuit));
const circuitsOn = (qubits) => randomCircuits(qubits, 4, 8, new g.Random(1)).map(String);

function assertPredicts(model, circuits, expected) {
  circuits.forEach((circuit, i) =>
    assertProbabilities(predict(model, circuit), expected[i], 1e-12),
  );
}

describe('a factored model in pyGSTi', () => {
  const file = scratchFolder();
  async function load(models, circuits) {
    const calls = models.map((_, i) => ({ path: file(`${i}.pygsti.json`), circuits }));
    for (const [i, call] of calls.entries()) await g.writeModel(call.path, models[i]);
    return peer('load', ...calls);
  }

  for (const qubits of [1, 3, 5]) {
    it(`has the same probabilities with local errors: ${qubits} qubits`, async () => {
      const model = buildRegister(qubits, randomRates(qubits, { decay: true }, new g.Random(2)));
      const circuits = circuitsOn(qubits);
      const [found] = await load([model], circuits);
      assert.deepEqual([found.class, found.parameters], ['LocalNoiseModel', model.parameterCount]);
      assertPredicts(model, circuits, found.probabilities);
      assertPredicts(await g.readModel(file('0.pygsti.json')), circuits, found.probabilities);
    });
  }

  it('keeps its own gates, named qubits, and the errors of the empty layer', async () => {
    const spec = {
      qubits: ['Qa', 'Qb'],
      gates: ['[]', 'Gmine', 'Gi', 'Gcnot:Qb:Qa', 'Gzr;0.3:Qa'],
      unitaries: { Gmine: g.standardGate('Gh').mul(g.standardGate('Gt')) },
    };
    const rates = {
      Gcnot: { 'H(XZ)': 0.02, 'C(XI,ZY)': 1e-3, 'A(ZI,IX)': 2e-3 },
      Gi: { 'S(X)': 0.01 },
    };
    const more = [
      { Gzr: { 'H(X)': 0.05 } },
      { '[]': { 'H(X)': 0.02 }, 'Gmine:Qa': { 'H(Y:Qb)': 0.03 } },
    ];
    const models = more.map((own) => g.buildModel({ ...spec, rates: { ...rates, ...own } }));
    const circuits = ['[Gmine:QaGmine:Qb][]Gcnot:Qb:Qa[Gzr;0.3:QaGi:Qb]Gmine:QaGmine:Qb@(Qa,Qb)'];
    const found = await load(models, circuits);
    assert.deepEqual(found[1].gates, ['Gmine', 'Gi', 'Gcnot']);
    models.forEach((model, i) => assertPredicts(model, circuits, found[i].probabilities));
    for (const rates of [false, true])
      assertPredicts(
        await g.readModel(file('1.pygsti.json'), { rates }),
        circuits,
        found[1].probabilities,
      );
  });

  it('differs at second order in overlapping crosstalk, on five qubits', async () => {
    const model = buildRegister(5, randomRates(5, { crosstalk: true }, new g.Random(3)));
    const models = [model, model.withParameters(model.parameters().map((rate) => rate / 4))];
    const circuits = circuitsOn(5).slice(0, 2);
    const found = await load(models, circuits);
    assert.equal(found[0].class, 'CloudNoiseModel');
    const [large, small] = models.map((own, m) =>
      Math.hypot(
        ...circuits.flatMap((circuit, i) =>
          Object.entries(predict(own, circuit)).map(
            ([key, p]) => p - found[m].probabilities[i][key],
          ),
        ),
      ),
    );
    assertClose(large / small, 16, 2);
    assert.ok(large < 1e-4);
    const again = await g.readModel(file('0.pygsti.json'));
    assertPredicts(
      again,
      circuits,
      circuits.map((circuit) => predict(model, circuit)),
    );
  });
});

for (const qubits of [3, 4, 5]) {
  describe(`pyGSTi's noise models on ${qubits} qubits`, () => {
    const file = scratchFolder();
    const lines = `@(${[...Array(qubits).keys()]})`;
    const circuits = [...circuitsOn(qubits), `[Gxpi2:0Gypi2:2]Gypi2:1[][]Gxpi2:1Gxpi2:2${lines}`];
    let cases;
    before(() => ([cases] = peer('write', { folder: file(), qubits, circuits })));

    for (const name of ['Lindblad', 'stochastic', 'cloud, gates', 'cloud, errorgens']) {
      it(`are read as rates: ${name}`, async () => {
        const plain = await g.readModel(cases[name].path);
        assert.equal(plain.errors !== undefined, qubits > 3);
        const model = await g.readModel(cases[name].path, { rates: true });
        for (const own of [plain, model]) assertPredicts(own, circuits, cases[name].probabilities);
      });
    }

    it('keep their rates, and are targets for a fit', async () => {
      const { path: target } = cases.Lindblad;
      const model = await g.readModel(target, { rates: true });
      assertClose(model.errors.get('Gxpi2:1').get('A(X,Y:1)').rate, -0.006, 1e-12);
      assertClose(model.errors.get('Gcphase:1:2').get('H(ZY:1,2)').rate, 0.03, 1e-12);
      const run = randomCircuits(qubits, 150, 8, new g.Random(4));
      const device = await g.readModel(cases.stochastic.path, { rates: true });
      await g.writeDataSet(file('data.txt'), g.simulateData(device, run, { shots: 1000, seed: 1 }));
      const fit = (...flags) => {
        const family = ['--errors', 'local', '--mode', 's', '--json'];
        const { status, stdout, stderr } = gatescope('gst', file('data.txt'), ...family, ...flags);
        assert.equal(status, 0, stderr);
        return JSON.parse(stdout).fit.twoDeltaLogL;
      };
      assertClose(fit('--target', target), fit(), 0.01);
    });

    it('are refused where rates cannot stand for them', async () => {
      await assert.rejects(g.readModel(cases.padded.path, { rates: true }), /pad_1Q/);
      await assert.rejects(
        g.readModel(cases.full.path, { rates: true }),
        /error rates: it has pyGSTi's/,
      );
    });
  });
}
