const assert = require('node:assert/strict');
const g = require('gatescope');
const { designFor, randomDevice } = require('../../../bench/calibration/devices');
const { assertClose } = require('../../support/assert');
const { experiment, plainTwoDeltaLogL, stepByStep } = require('../../support/experiments');

const vector = (diagonal) => g.operatorToVector(g.Matrix.diagonal(diagonal), 'pp').realPart();
const readout = (up, down) => ({
  Mdefault: { 0: vector([1 - up, down]), 1: vector([up, 1 - down]) },
});
const prepError = (estimate) => g.prepQuantity(estimate, 'rho0', 'stateInfidelity');

describe('preparation and measurement in the default gauge', () => {
  const { target, circuits } = experiment('XYI', { length: 32 });

  it('are not rescaled by damping in the gates', async () => {
    const damping = g.amplitudeDampingChannel(2, 0.02).superoperator('pp').realPart();
    const gates = new Map([...target.gates].map(([label, gate]) => [label, damping.mul(gate)]));
    const truth = target.with({ gates }).depolarize({ spam: 0.004 });
    const settled = { model: (await g.optimizeGauge(truth, target)).model, target };
    const first = { model: (await g.optimizeGauge(truth, target, { gauge: {} })).model, target };
    assert.ok(prepError(first).value > 0.03);
    assertClose(prepError(settled).value, 0.002, 0.004);
  });

  it('are physical if they can be', async () => {
    const truth = target.with({ povms: readout(0.001, 0.12) }).depolarize({ gates: 1e-3 });
    const { model } = await g.optimizeGauge(truth, target);
    for (const one of [model.preps.get('rho0'), ...model.povms.get('Mdefault').values()])
      assert.ok(g.vectorToOperator(one, 'pp').eighValues()[0] > -1e-6);
    assertClose(prepError({ model, target }).value, 0, 1.2e-3);
  });

  it('have each qubit’s own scale settled, where no gate joins the qubits', async () => {
    const local = g.buildModel({ qubits: 2, gates: ['Gxpi2', 'Gypi2'] });
    const scales = g
      .basisLabels('pp', 4)
      .map(([a, b]) => (a === 'I' ? 1 : 1.1) * (b === 'I' ? 1 : 0.8));
    const { model } = await g.optimizeGauge(local.transform(g.Matrix.diagonal(scales)), local, {
      gauge: { group: 'commutant', gateWeight: 0, spamWeight: 1 },
    });
    assertClose(model.elements(), local.elements(), 1e-7);
  });

  it('get a warning if no gauge makes them physical', async () => {
    const fit = async (povms) => {
      const truth = target.with({ povms }).depolarize({ gates: 0.05 });
      const longer = circuits.filter(({ length }) => length > 3);
      const data = g.simulateData(truth, longer, { shots: 1e4, seed: 1, clip: true });
      return (await g.runGst(data, { confidence: 95 })).warnings.join();
    };
    assert.match(
      await fit(readout(-0.04, -0.04)),
      /has the eigenvalue -0\.0\d+, which is unphysical/,
    );
    assert.doesNotMatch(await fit(readout(0.01, 0.04)), /unphysical/);
  });

  it('get a warning in every mode if the outcomes are swapped', async () => {
    const truth = target.with({ povms: readout(0.98, 0.97) }).depolarize({ gates: 1e-3 });
    const data = g.simulateData(truth, circuits, { shots: 1000, seed: 1 });
    for (const mode of ['tp', 'cptp', 'h+s'])
      assert.match((await g.runGst(data, { mode })).warnings.join(), /far from the target/);
  });
});

describe('the figures of a gate', () => {
  it('tell an over-rotation past π from an under-rotation', () => {
    const target = g.buildModel({ qubits: 1, gates: ['Gxpi', 'Gypi'] });
    for (const excess of [0.03, -0.03]) {
      for (const [axis, label] of ['Gxpi:0', 'Gypi:0'].entries()) {
        const model = target.rotate({ angles: [0, 0, 0].with(axis, excess) });
        assertClose(
          g.gateQuantity({ model, target }, label, 'rotationAngle').value,
          Math.PI + excess,
          1e-9,
        );
      }
    }
  });

  it('call a negative infidelity consistent with 0, and leave smoothing out of 2ΔlogL', async () => {
    const { target, circuits } = experiment('XYI', { length: 16 });
    let explained = 0;
    for (const [seed, shots] of [100, 1000, 1e4, 1e5, 1e6].entries()) {
      const data = g.simulateData(target, circuits, { shots, seed });
      const result = await g.runGst(data);
      assert.ok(result.fit.twoDeltaLogL <= plainTwoDeltaLogL(data, (c) => stepByStep(target, c)));
      const isNegative = [...target.gates.keys()].some(
        (gate) => g.gateQuantity(result, gate, 'inf').value < -1e-10,
      );
      if (isNegative)
        assert.match([...result.notes, ...result.warnings].join(), /infidelity is negative/);
      explained += /consistent with 0/.test(result.notes.join());
    }
    assert.ok(explained > 0);
  });

  it('keep their error in the fidelity gauge', async () => {
    const { data } = experiment('XY', { shots: 1000, gates: 2e-3, angle: 0 });
    const result = await g.runGst(data, {
      gauge: { gateMetric: 'fidelity', spamMetric: 'fidelity' },
    });
    assertClose(g.gateQuantity(result, 'Gxpi2:0', 'inf').value, 1.5e-3, 4e-4);
  });

  describe('on two qubits at 1,000 shots', () => {
    let result, truth;
    before(async () => {
      const { target, circuits } = designFor(2, false);
      const device = randomDevice(target, 'damping', new g.Random(1000));
      const data = g.simulateData(device, circuits, { shots: 1000, seed: 1 });
      result = await g.runGst(data, { confidence: 95, hessian: 'expected' });
      truth = { model: (await g.optimizeGauge(device, target)).model, target };
    });

    for (const metric of ['halfDiamondDistance', 'jtraceDistance']) {
      it(`have a corrected ${metric}, and an interval above zero that holds the truth`, () => {
        for (const label of ['Gxpi2:0', 'Gcnot:0:1']) {
          const {
            value,
            errorBar,
            corrected,
            interval: [low, high],
          } = g.gateQuantity(result, label, metric);
          const right = g.gateQuantity(truth, label, metric).value;
          assert.ok(0 < low && low < right && right < high && high <= value + errorBar, label);
          assert.ok(corrected < value && corrected < 1.5 * right && corrected > right / 1.5, label);
        }
      });
    }

    it('keep both through JSON', () => {
      const quantity = g.gateQuantity(result, 'Gypi2:1', 'diamond');
      const { corrected, interval } = g.ReportableQty.fromJSON(
        JSON.parse(JSON.stringify(quantity)),
      );
      assert.deepEqual([corrected, interval], [quantity.corrected, quantity.interval]);
    });

    it('get a warning about noise without error bars, unlike those that are well resolved', async () => {
      assert.match((await g.reanalyze(result)).warnings.join(), /Shot noise adds much.*confidence/);
      const { data } = experiment('XY', { length: 64, shots: 1e4 });
      assert.deepEqual((await g.runGst(data)).warnings, []);
    });
  });
});
