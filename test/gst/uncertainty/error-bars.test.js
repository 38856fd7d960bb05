const assert = require('node:assert/strict');
const {
  ForwardSimulator,
  Matrix,
  bootstrapDataSet,
  bootstrapModels,
  gateQuantity,
  modelQuantity,
  optimizeGauge,
  reanalyze,
  runGst,
  simulateData,
} = require('gatescope');
const { assertClose, assertRelative } = require('../../support/assert');
const { experiment } = require('../../support/experiments');
const { assertPhysical } = require('../../support/physical');

const Z95 = 1.959963984540054;

/** The Hessian of −logL by the model's parameters, from the simulator's public derivatives. */
function denseHessian(model, data, observed) {
  const simulator = new ForwardSimulator(model, data.circuits);
  const [p, dp, counts, n] = [
    simulator.probabilities(),
    simulator.derivatives(),
    data.countTable(),
    model.parameterCount,
  ];
  const shots = data.shots / data.size;
  const scaled = Matrix.fromFlat(
    p.length,
    n,
    dp.map(
      (x, i) =>
        x *
        ((row) => Math.sqrt(observed ? counts[row] / p[row] ** 2 : shots / p[row]))(
          Math.floor(i / n),
        ),
    ),
  );
  const gram = scaled.transpose().mul(scaled);
  if (!observed) return gram;
  const second = Matrix.fromFlat(p.length, n * n, simulator.hessians());
  return gram.add(
    Matrix.fromFlat(
      1,
      p.length,
      p.map((value, row) => shots - counts[row] / value),
    )
      .mul(second)
      .reshape(n, n),
  );
}

/** The standard error of a probability, which needs no gauge: √(gᵀ H⁻¹ g), with H made invertible. */
function standardError(model, hessian, circuit) {
  const n = model.parameterCount;
  const gradient = Matrix.column(
    new ForwardSimulator(model, [circuit]).derivatives().subarray(0, n),
  );
  return Math.sqrt(
    gradient
      .transpose()
      .mul(hessian.add(Matrix.identity(n).scale(1e-2)).solve(gradient))
      .real(0, 0),
  );
}

describe('error bars', () => {
  const { data, truth, target, circuits } = experiment('XY', {
    length: 32,
    shots: 2000,
    angle: 0.02,
  });
  const bar = (result, metric) => gateQuantity(result, 'Gxpi2:0', metric).errorBar;
  const probabilityBar = (result, circuit) =>
    modelQuantity(result, (m) => new ForwardSimulator(m, [circuit]).probabilities()[0]).errorBar;

  for (const [mode, hessian] of [
    ['tp', 'observed'],
    ['tp', 'expected'],
    ['full', 'observed'],
  ]) {
    it(`follow from the ${hessian} Hessian of a ${mode} fit, formed row by row`, async () => {
      const result = await runGst(data, { mode, hessian, confidence: 95 });
      const dense = denseHessian(result.model, data, hessian === 'observed');
      for (const circuit of ['Gypi2:0', '(Gxpi2:0Gxpi2:0Gypi2:0)^5Gypi2:0']) {
        assertRelative(
          probabilityBar(result, circuit),
          Z95 * standardError(result.model, dense, circuit),
          1e-4,
        );
      }
    });
  }

  it('follow from it for two qubits too', async () => {
    const two = experiment('XYCNOT', { length: 2, shots: 5000, spam: 0.05 });
    const result = await runGst(two.data, { hessian: 'expected', confidence: 95 });
    const circuit = 'Gxpi2:0(Gcnot:0:1Gypi2:1)^3';
    const gradient = Matrix.column(
      new ForwardSimulator(result.model.with({ parameterization: 'full' }), [circuit])
        .derivatives()
        .subarray(0, result.model.elements().length),
    );
    const variance = gradient
      .transpose()
      .mul(result.uncertainty.covariance.mul(gradient))
      .real(0, 0);
    assertRelative(
      Math.sqrt(variance),
      standardError(result.model, denseHessian(result.model, two.data, false), circuit),
      1e-4,
    );
  });

  it('belong to the gauge that is reported, and agree with the bootstrap', async () => {
    const bars = [];
    for (const gauge of [{}, { spamWeight: 10, weights: { 'Gxpi2:0': 0.01 } }]) {
      const linear = await runGst(data, { gauge, confidence: 95 });
      const resampled = await reanalyze(linear, { gauge, bootstrap: 600, seed: 3 });
      // A standard deviation from 600 samples is uncertain by 3%.
      for (const metric of ['entanglementInfidelity', 'halfDiamondDistance', 'rotationAngle']) {
        assertRelative(bar(linear, metric), bar(resampled, metric), 0.1, metric);
      }
      const element = (gate) => gate.real(1, 2);
      assertRelative(bar(linear, element), bar(resampled, element), 0.1);
      bars.push(bar(linear, element));
    }
    assert.ok(bars[1] > 2 * bars[0], bars.join());
  });

  it('hold the truth about as often as they claim', async () => {
    const { model: reference } = await optimizeGauge(truth, target);
    const metrics = ['entanglementInfidelity', 'rotationAngle'];
    const hits = [0, 0];
    for (let seed = 0; seed < 500; seed++) {
      const result = await runGst(simulateData(truth, circuits, { shots: 500, seed }), {
        target,
        confidence: 95,
      });
      metrics.forEach((metric, i) => {
        const { value, errorBar } = gateQuantity(result, 'Gxpi2:0', metric);
        hits[i] +=
          Math.abs(value - gateQuantity({ model: reference, target }, 'Gxpi2:0', metric).value) <=
          errorBar;
      });
    }
    assertClose(
      hits.map((count) => count / 500),
      [0.95, 0.95],
      0.03,
    );
  });

  it('come with a warning where noise inflates the distances', async () => {
    const nearlyIdeal = experiment('XY', { shots: 1000, angle: 0, gates: 1e-6 }).data;
    for (const options of [{ confidence: 95 }, { bootstrap: 30 }]) {
      assert.match((await runGst(nearlyIdeal, options)).warnings.join(), /Gxpi2:0.*too high/);
      assert.deepEqual((await runGst(data, options)).warnings, []);
    }
  });

  it('shrink with the length', async () => {
    const { data } = experiment('XY', { length: 1024, shots: 2000, gates: 1e-5 });
    const { stages, model } = await runGst(data, { confidence: 95, everyLength: true });
    const bars = stages.map(({ estimate }) => bar(estimate, 'rotationAngle'));
    // Amplification makes them fall as 1/length, once the germs outweigh the fiducials.
    assertClose(Math.log2(bars[6] / bars[10]) / 4, 1, 0.15);
    assert.equal(stages.at(-1).estimate.model, model);
    const shorter = await runGst(data, { confidence: 95, maxLengths: [1, 2, 4, 8] });
    assertRelative(bars[3], bar(shorter, 'rotationAngle'), 1e-4);
  });
});

describe('the bootstrap', () => {
  const { data, truth } = experiment('XY', { length: 8, shots: 400 });

  it('depends on the seed, not on the threads', async () => {
    const samples = async (options) =>
      (await runGst(data, { bootstrap: 5, ...options })).uncertainty.models.map((model) =>
        model.elements(),
      );
    assert.deepEqual(
      await samples({ seed: 1, threads: 1 }),
      await samples({ seed: 1, threads: 2 }),
    );
    assert.notDeepEqual(await samples({ seed: 1 }), await samples({ seed: 2 }));
  });

  it('gives the fit of each resampled data set', async () => {
    const result = await runGst(data);
    for (const method of ['parametric', 'nonparametric']) {
      const [sample] = await bootstrapModels(result, {
        samples: 2,
        method,
        seed: 1,
        keepData: true,
      });
      assert.equal(sample.data.shots, data.shots);
      assertClose(sample.model.elements(), (await runGst(sample.data)).model.elements(), 1e-5);
    }
  });

  it('keeps the constraint of the fit', async () => {
    const { uncertainty, warnings } = await runGst(data, { mode: 'cptp', bootstrap: 10 });
    uncertainty.models.forEach(assertPhysical);
    assert.doesNotMatch(warnings.join(), /constraint|converge/);
  });

  it('draws data sets about the model or about the frequencies', () => {
    const row = 2 * data.indexOf('Gxpi2:0');
    const mean = (options) =>
      Array.from(
        { length: 400 },
        (_, seed) =>
          bootstrapDataSet(data.select(['Gxpi2:0']), { ...options, seed }).countTable()[0],
      ).reduce((a, b) => a + b) / 400;
    const model = truth.rotate({ angles: [0.3, 0, 0] });
    // The standard error of each mean is 0.5.
    assertClose(mean({ method: 'nonparametric' }), data.countTable()[row], 1.5);
    assertClose(
      mean({ method: 'parametric', model }),
      400 * new ForwardSimulator(model, ['Gxpi2:0']).probabilities()[0],
      1.5,
    );
    assert.throws(() => bootstrapDataSet(data, { method: 'parametric', seed: 1 }), /takes a model/);
  });
});
