const assert = require('node:assert/strict');
const g = require('gatescope');
const { buildRegister, randomRates } = require('../../../bench/calibration/registers');
const { assertClose } = require('../../support/assert');

const toPygsti = (model) => g.formatModel(model, { format: 'pygsti-json' });
const device = (qubits, kind) => buildRegister(qubits, randomRates(qubits, kind, new g.Random(1)));
const predict = (model, circuit) => [...g.probabilities(model, circuit).values()];

describe("a factored model in pyGSTi's formats", () => {
  for (const crosstalk of [false, true]) {
    it(`keeps its rates on five qubits, ${crosstalk ? 'with' : 'without'} crosstalk`, () => {
      const model = device(5, { crosstalk, decay: true });
      const again = g.parseModel(toPygsti(model));
      for (const [gate, list] of model.errors) assert.deepEqual(again.errors.get(gate), list);
    });
  }

  it('is read as matrices on three qubits, unless rates are asked for', () => {
    const model = device(3, { decay: true });
    const circuit = '[Gxpi2:0Gypi2:1]Gcphase:1:2[Gypi2:1Gxpi2:2]';
    const texts = [toPygsti(model), g.formatModel(model, { format: 'pygsti-text' })];
    for (const dense of texts.map((text) => g.parseModel(text))) {
      assert.equal(dense.errors, undefined);
      assertClose(predict(dense, circuit), predict(model, circuit), 1e-13);
    }
    assert.deepEqual(
      g.parseModel(texts[0], { rates: true }).errors.get('povm'),
      model.errors.get('povm'),
    );
    assert.throws(() => g.parseModel(texts[1], { rates: true }), /no error rates/);
  });

  it('serves as a target and a device though it was read as matrices', async () => {
    const model = device(3, {});
    const dense = g.parseModel(toPygsti(model));
    const options = { errors: 'local', mode: 'h+s' };
    const { circuits } = await g.designGst(model, options);
    const [own, read] = await Promise.all(
      [model, dense].map((one) => g.forecastGst(one, circuits, { ...options, device: one })),
    );
    for (const [label, { infidelityBar }] of Object.entries(own.gates))
      assertClose(read.gates[label].infidelityBar / infidelityBar, 1, 1e-6);
  });

  it('is refused where a format cannot hold it', () => {
    assert.throws(() => g.formatModel(device(4, {}), { format: 'pygsti-text' }), {
      code: 'ERR_LIMIT',
      message: /4 qubits/,
    });
    const rates = { Gzr: { 'H(Z:1)': 0.01 } };
    const spilling = g.buildModel({ qubits: 2, gates: ['Gzr;0.3:0'], rates });
    assert.throws(() => toPygsti(spilling), /by their arguments/);
  });

  it('refuses an error that comes before its gate, and a gate that acts elsewhere', () => {
    const damaged = (change) => {
      const json = JSON.parse(toPygsti(device(4, {})));
      const nodes = Object.values(json.modelmembers);
      const gate = nodes.find((node) => node.memberdict_labels?.[0] === 'Gxpi2:0');
      change(gate, nodes);
      return () => g.parseModel(JSON.stringify(json));
    };
    assert.throws(
      damaged((gate) => gate.submembers.reverse()),
      /error comes before a gate/,
    );
    assert.throws(
      damaged((gate, nodes) => (nodes[gate.submembers[1]].target_labels = [2])),
      /qubits that it does not name/,
    );
  });
});
