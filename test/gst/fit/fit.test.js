const assert = require('node:assert/strict');
const {
  Circuit,
  DataSet,
  ForwardSimulator,
  Matrix,
  Random,
  buildModel,
  gstCircuits,
  optimizeGauge,
  randomUnitary,
  runGst,
  runLinearGst,
  runModelTest,
  runStandardGst,
  simulateData,
  standardGateSetNames,
} = require('gatescope');
const { assertClose } = require('../../support/assert');
const {
  experiment,
  plainTwoDeltaLogL,
  powersOfTwo,
  stepByStep,
} = require('../../support/experiments');

const DEGREES = Math.PI / 180;
const keys = (circuits) => circuits.map(({ key }) => key).sort();

/** The largest difference between two models, in the gauge in which they are closest. */
async function distance(estimate, truth) {
  return (
    await optimizeGauge(estimate, truth, { gauge: { spamWeight: 1 } })
  ).model.frobeniusDistance(truth);
}

function randomCircuits(labels, count, longest, seed) {
  const random = new Random(seed);
  const draw = () =>
    Circuit.fromLayers(
      Array.from(
        { length: Math.floor(longest ** random.uniform()) },
        () => labels[random.integer(labels.length)],
      ),
    );
  return [
    ...new Map(
      Array.from({ length: count }, draw).map((circuit) => [circuit.key, circuit]),
    ).values(),
  ];
}

describe('long-sequence GST', () => {
  for (const name of standardGateSetNames().slice(0, 8)) {
    it(`recovers ${name}, with errors of a few degrees, from noiseless data alone`, async () => {
      const isSmall = !/CNOT|CPHASE|XX/.test(name);
      const { data, truth, ...design } = experiment(name, {
        length: isSmall ? 256 : 1,
        angle: (isSmall ? 4 : 1.5) * DEGREES,
      });
      const result = await runGst(data);
      assert.ok(result.fit.converged);
      assertClose(result.fit.twoDeltaLogL, 0, 1e-6);
      assertClose(await distance(result.model, truth), 0, 1e-6);
      for (const part of ['prepFiducials', 'measFiducials', ...(isSmall ? ['germs'] : [])]) {
        assert.deepEqual(keys(result.design[part]), keys(design[part]), part);
      }
      assert.deepEqual(result.design.maxLengths, design.maxLengths);
    });
  }

  it('recovers a model in a gauge that is not trace-preserving, in full mode', async () => {
    const { truth, circuits } = experiment('XY');
    const skewed = truth.transform(Matrix.diagonal([1.1, 1, 1, 1]));
    const result = await runGst(simulateData(skewed, circuits, { shots: 1000, noise: 'none' }), {
      mode: 'full',
    });
    assertClose(await distance(result.model, skewed), 0, 1e-6);
    assert.equal(result.fit.dof, circuits.length - (4 + 8 + 32 - 16));
  });

  it('recovers the errors of gates repeated a million times', async () => {
    const { data, truth } = experiment('XYI', { length: 2 ** 20, gates: 1e-7 });
    assertClose(await distance((await runGst(data)).model, truth), 0, 1e-6);
  });

  it('recovers a model from circuits with no structure', async () => {
    const { truth, target } = experiment('XYI', { length: 1, angle: 3 * DEGREES });
    const circuits = randomCircuits([...target.gates.keys()], 400, 60, 2);
    const result = await runGst(simulateData(truth, circuits, { shots: 1000, noise: 'none' }));
    assertClose(await distance(result.model, truth), 0, 1e-6);
    assert.deepEqual(result.design.germs, []);
  });

  it('does not start from a stage too small to determine anything', async () => {
    const { truth, circuits } = experiment('XY', { length: 16, angle: 3 * DEGREES });
    const kept = circuits.filter((circuit) => circuit.length > 6 || circuit.length < 2);
    const result = await runGst(simulateData(truth, kept, { shots: 1000, noise: 'none' }));
    assert.ok(result.stages.every(({ dof }) => dof >= 0));
    assertClose(await distance(result.model, truth), 0, 1e-6);
  });

  it('recovers a qutrit', async () => {
    const unitaries = { Ga: randomUnitary(3, { seed: 1 }), Gb: randomUnitary(3, { seed: 2 }) };
    const target = buildModel({ qubits: 1, levels: 3, gates: ['Ga', 'Gb'], unitaries });
    const truth = target
      .rotate({ maxAngle: 0.01, seed: 1 })
      .depolarize({ gates: 0.01, spam: 0.02 });
    const fiducials = ['{}', ...randomCircuits(['Ga:0', 'Gb:0'], 40, 5, 4).slice(0, 11)];
    const circuits = gstCircuits({
      target,
      prepFiducials: fiducials,
      measFiducials: fiducials,
      germs: ['Ga:0', 'Gb:0', 'Ga:0Gb:0'],
      maxLengths: [1, 2, 4, 8],
    });
    const result = await runGst(simulateData(truth, circuits, { shots: 1e5, noise: 'none' }), {
      target,
    });
    assertClose(await distance(result.model, truth), 0, 1e-6);
  });

  it('recovers a mid-circuit measurement, by both methods', async () => {
    const { prepFiducials, measFiducials, germs } = experiment('XY', { length: 1 });
    const target = buildModel({ qubits: 1, gates: ['Gxpi2', 'Gypi2', 'Iz'] });
    const truth = target
      .rotate({ maxAngle: 0.05, seed: 2 })
      .depolarize({ gates: 0.02, spam: 0.02 });
    const circuits = gstCircuits({
      target,
      prepFiducials,
      measFiducials,
      germs,
      maxLengths: [1, 2, 4],
    });
    const data = simulateData(truth, circuits, { shots: 1000, noise: 'none' });
    assertClose(await distance((await runGst(data)).model, truth), 0, 1e-4);
    assertClose(await distance((await runLinearGst(data)).model, truth), 0, 1e-10);
  });

  describe('on sampled counts', () => {
    const { data, truth, circuits, ...design } = experiment('XYI', { length: 64, shots: 1000 });
    const { target, prepFiducials, measFiducials, germs, maxLengths } = design;
    let result;
    before(async () => (result = await runGst(data)));

    it('reports the statistics of their definitions', () => {
      const expected = plainTwoDeltaLogL(data, (circuit) => stepByStep(result.model, circuit));
      const dof = circuits.length - (3 + 4 + 3 * 12 - 12);
      assertClose(result.fit.twoDeltaLogL, expected, 1e-6);
      assert.equal(result.fit.dof, dof);
      assertClose(result.fit.nSigma, (expected - dof) / Math.sqrt(2 * dof), 1e-6);
      assertClose(
        result.circuitTwoDeltaLogL.reduce((a, b) => a + b),
        expected,
        1e-6,
      );
    });

    it('ends where the likelihood is stationary', () => {
      const simulator = new ForwardSimulator(result.model, circuits);
      const [p, dp, counts, n] = [
        simulator.probabilities(),
        simulator.derivatives(),
        data.countTable(),
        result.model.parameterCount,
      ];
      for (let j = 0; j < n; j++) {
        const score = p.reduce(
          (sum, value, row) => sum + (counts[row] / value) * dp[row * n + j],
          0,
        );
        const information = p.reduce(
          (sum, value, row) => sum + (1000 / value) * dp[row * n + j] ** 2,
          0,
        );
        assertClose(score / Math.sqrt(information), 0, 1e-3, `parameter ${j}, in standard errors`);
      }
    });

    it('gives each length the best fit to its circuits', async () => {
      for (const [i, stage] of result.stages.entries()) {
        const own = await runGst(data, {
          target,
          prepFiducials,
          measFiducials,
          germs,
          maxLengths: maxLengths.slice(0, i + 1),
        });
        assert.deepEqual([stage.circuits, stage.dof], [own.fit.circuits, own.fit.dof]);
        assertClose(stage.twoDeltaLogL, own.fit.twoDeltaLogL, 0.1);
      }
    });

    it('gives the same however the experiment is told', async () => {
      const writtenOut = circuits.map((circuit) => [...circuit.layers()].join('') || '{}');
      const lists = [4, 64].map((length) =>
        gstCircuits({ ...design, maxLengths: powersOfTwo(length) }),
      );
      for (const other of [
        await runGst(data, { target: 'XYI', prepFiducials, measFiducials, germs, maxLengths }),
        await runGst(data, { circuitLists: lists }),
        await runGst(data, { start: truth }),
        await runGst(DataSet.fromTable(writtenOut, data.outcomes, data.countTable())),
      ]) {
        assertClose(other.fit.twoDeltaLogL, result.fit.twoDeltaLogL, 1e-5);
        assertClose(other.model.elements(), result.model.elements(), 1e-5);
      }
    });

    it('counts repeated runs of a circuit as further evidence', async () => {
      const again = circuits.map((circuit) => circuit.withOccurrence(1));
      const twice = DataSet.fromTable(
        [...circuits, ...again],
        data.outcomes,
        Float64Array.from([...data.countTable(), ...data.countTable()]),
      );
      const { fit } = await runGst(twice, { prepFiducials, measFiducials, germs, maxLengths });
      assert.equal(fit.dof, result.fit.dof + circuits.length);
      assertClose(fit.twoDeltaLogL, 2 * result.fit.twoDeltaLogL, 1e-4);
    });

    it('minimizes χ² instead when asked', async () => {
      const counts = data.countTable();
      const chi2 = ({ model }) =>
        new ForwardSimulator(model, circuits)
          .probabilities()
          .reduce((sum, p, i) => sum + (counts[i] - 1000 * p) ** 2 / (1000 * p), 0);
      const other = await runGst(data, { objective: 'chi2' });
      assert.ok(chi2(other) < chi2(result) - 0.1);
      assert.ok(other.fit.twoDeltaLogL > result.fit.twoDeltaLogL + 0.1);
    });

    it('tests a given model without fitting it', async () => {
      const { fit, model } = await runModelTest(data, truth);
      assertClose(
        fit.twoDeltaLogL,
        plainTwoDeltaLogL(data, (circuit) => stepByStep(truth, circuit)),
        1e-6,
      );
      assert.equal(fit.dof, circuits.length);
      assertClose(model.elements(), truth.elements(), 0);
    });

    it('puts nested families in order, side by side', async () => {
      const results = await runStandardGst(data, {
        modes: ['full', 'tp', 'cptp', 'h+s', 'target'],
        models: { truth },
      });
      const values = ['full', 'tp', 'cptp', 'h+s', 'truth', 'target'].map(
        (name) => results.get(name).fit.twoDeltaLogL,
      );
      values.slice(1).forEach((value, i) => assert.ok(value > values[i] - 1e-6, values.join()));
      assertClose(values[1], result.fit.twoDeltaLogL, 0);
      assert.deepEqual([...(await runStandardGst(data)).keys()], ['tp', 'cptp', 'target']);
    });

    it('says so when it has not converged', async () => {
      const stopped = await runGst(data, { maxIterations: 1 });
      assert.equal(stopped.fit.converged, false);
      assert.match(stopped.warnings.join(), /did not converge/);
    });
  });

  it('is not biased by its smoothing when shots are many and errors rare', async () => {
    const { data, truth } = experiment('XY', { shots: 1e8, spam: 2e-6, gates: 1e-6, angle: 1e-4 });
    const { fit, model } = await runGst(data);
    assertClose(fit.nSigma, 0, 3);
    assertClose(stepByStep(model, '{}')[1], stepByStep(truth, '{}')[1], 3e-7);
  });
});

describe('linear GST', () => {
  it('is exact on noiseless data, however large the errors', async () => {
    for (const [name, angle] of [
      ['XYI', 0.5],
      ['XYCNOT', 0.05],
    ]) {
      const { data, truth } = experiment(name, { length: 1, angle });
      assertClose(await distance((await runLinearGst(data)).model, truth), 0, 1e-9);
    }
  });

  it('refuses fiducials that do not span the space', async () => {
    const { data } = experiment('XY', { length: 1 });
    const prepFiducials = ['{}', 'Gxpi2:0', '(Gxpi2:0)^2', '(Gxpi2:0)^3'];
    await assert.rejects(runLinearGst(data, { prepFiducials }), /do not span all 4 dimensions/);
  });
});
