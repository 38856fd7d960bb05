const assert = require('node:assert/strict');
const {
  eigenvalueEntanglementInfidelity,
  Matrix,
  QuantumChannel,
  Random,
  buildModel,
  entanglementInfidelity,
  gaugeSuite,
  jtraceDistance,
  optimizeGauge,
  optimizeSpamWeight,
  randomUnitary,
  reanalyze,
  runGst,
  stateTraceDistance,
  vectorToOperator,
} = require('gatescope');
const { assertClose } = require('../../support/assert');
const { experiment, randomGauge } = require('../../support/experiments');

/** Asserts that no small trace-preserving change of gauge lowers the cost. */
function assertMinimum(model, cost, slack) {
  const best = cost(model);
  for (let seed = 0; seed < 40; seed++) {
    const nearby = cost(model.transform(randomGauge(model.dimension ** 2, 1e-4, seed, true)));
    assert.ok(nearby > best - slack, `${nearby} is below ${best}`);
  }
}

const sumOver = (parts, term) =>
  [...parts].reduce((sum, [label, part]) => sum + term(part, label), 0);

describe('gauge optimization', () => {
  const { truth, target, data } = experiment('XYI', { shots: 1000, angle: 0.05 });
  const skewed = truth.transform(randomGauge(4, 0.05, 1, true));

  it('undoes a transformation from its group', async () => {
    const rotation = QuantumChannel.fromUnitary(
      randomUnitary(2, { seed: 2 }).log().scale(0.2).exp(),
    ).superoperator('pp');
    const two = experiment('XYCNOT', { length: 1 }).truth;
    for (const [group, model, s] of [
      ['full', truth, randomGauge(4, 0.1, 1)],
      ['tp', truth, randomGauge(4, 0.1, 1, true)],
      ['tp', two, randomGauge(16, 0.02, 1, true)],
      ['unitary', truth, rotation],
      ['spam', truth, Matrix.diagonal([1.1, 0.9, 0.9, 0.9])],
      ['tp-spam', truth, Matrix.diagonal([1, 0.9, 0.9, 0.9])],
    ]) {
      const found = await optimizeGauge(model.transform(s), model, { gauge: { group } });
      assert.ok(found.converged, group);
      assertClose(found.model.elements(), model.elements(), 1e-8, group);
      assertClose(found.transform.toArray(), s.inverse().toArray(), 1e-8, group);
    }
  });

  it('minimizes the weighted Frobenius distance', async () => {
    const weights = { 'Gxpi2:0': 5 };
    const { model, gauge } = await optimizeGauge(skewed, target, {
      gauge: { spamWeight: 0.1, weights },
    });
    assertMinimum(model, (m) => m.frobeniusDistance(target, { spamWeight: 0.1, weights }), 0);
    assert.equal(
      gauge,
      'frobenius distance to the target, tp group, weights: gates 1, SPAM 0.1, Gxpi2:0 5',
    );
  });

  it('minimizes the trace distance', async () => {
    const effects = (m) => m.povms.get('Mdefault');
    const cost = (m) =>
      sumOver(m.gates, (gate, label) => jtraceDistance(gate, target.gates.get(label))) +
      0.1 * stateTraceDistance(m.preps.get('rho0'), target.preps.get('rho0')) +
      0.1 *
        sumOver(
          effects(m),
          (effect, label) =>
            vectorToOperator(effect.sub(effects(target).get(label)), 'pp').norm('trace') / 2,
        );
    const found = await optimizeGauge(skewed, target, {
      gauge: { gateMetric: 'trace', spamMetric: 'trace', spamWeight: 0.1 },
    });
    assert.ok(found.converged);
    assertMinimum(found.model, cost, 1e-7);
  });

  it('minimizes the infidelity over unitary gauges, which cannot hide an error', async () => {
    const cost = (m) =>
      sumOver(m.gates, (gate, label) => entanglementInfidelity(gate, target.gates.get(label)) ** 2);
    const found = await optimizeGauge(skewed, target, {
      gauge: { gateMetric: 'fidelity', spamWeight: 0 },
    });
    assert.ok(found.converged);
    const turned = [0, 1, 2].flatMap((axis) =>
      [-1e-3, 1e-3].map((angle) => {
        const idle = target.with({ gates: { Gi: Matrix.identity(4) } });
        return cost(
          found.model.transform(
            idle
              .rotate({ angles: [0, 0, 0].with(axis, angle) })
              .gate('Gi')
              .superoperator(),
          ),
        );
      }),
    );
    assert.ok(Math.min(...turned) >= cost(found.model));
    // The least infidelity of a gate with these eigenvalues, which is what no gauge can remove.
    for (const [label, gate] of found.model.gates) {
      const least = eigenvalueEntanglementInfidelity(
        truth.gates.get(label),
        target.gates.get(label),
      );
      assert.ok(entanglementInfidelity(gate, target.gates.get(label)) > 0.99 * least, label);
    }
    await assert.rejects(
      optimizeGauge(skewed, truth, { gauge: { gateMetric: 'fidelity' } }),
      /pure or unitary target/,
    );
  });

  it('takes instruments into account', async () => {
    // The gate commutes with rotations about x, so only the instrument can fix that angle.
    const ideal = buildModel({ qubits: 1, gates: ['Gxpi2', 'Iz'] });
    const turn = ideal.rotate({ angles: [0.2 - Math.PI / 2, 0, 0] }).gates.get('Gxpi2:0');
    const { model } = await optimizeGauge(ideal.transform(turn), ideal, {
      gauge: { group: 'unitary', spamWeight: 0 },
    });
    assertClose(model.elements(), ideal.elements(), 1e-8);
  });

  it('keeps a constrained model’s tag only under unitary gauges', async () => {
    const physical = truth.with({ parameterization: 'cptp' });
    assert.equal((await optimizeGauge(physical, target)).model.parameterization, 'cptp');
    assert.equal(
      (await optimizeGauge(physical, target, { gauge: { group: 'tp' } })).model.parameterization,
      'tp',
    );
  });

  it('moves a finished fit to any gauge of a suite without changing its spectrum', async () => {
    const result = await runGst(data);
    const trace = ({ model }) => model.product('Gxpi2:0Gypi2:0').trace().re;
    const gauges = ['single', 'varySpam', 'unreliable2Q'].flatMap((name) => [
      ...gaugeSuite(name, result.model).values(),
    ]);
    assert.equal(gauges.length, 6);
    for (const gauge of gauges) {
      const moved = await reanalyze(result, { gauge });
      assert.ok(moved.fit.converged, moved.gauge);
      assertClose(trace(moved), trace(result), 1e-12);
      assert.ok(moved.model.frobeniusDistance(result.model) > 1e-7, moved.gauge);
      assertClose((await reanalyze(moved)).model.elements(), result.model.elements(), 1e-7);
    }
  });

  it('picks the SPAM weight with the least product of errors', async () => {
    const random = new Random(1);
    const models = [1, 2, 3].map(() =>
      truth.withParameters(truth.parameters().map((x) => x + 0.003 * random.normal())),
    );
    const { spamWeight, scan, models: moved } = await optimizeSpamWeight(models, target);
    const products = scan.map(({ gateError, spamError }) => gateError * spamError);
    assert.equal(spamWeight, scan[products.indexOf(Math.min(...products))].spamWeight);
    assert.ok(scan[12].spamError < scan[0].spamError && scan[12].gateError > scan[0].gateError);
    assertClose(
      moved[1].elements(),
      (await optimizeGauge(models[1], target, { gauge: { spamWeight } })).model.elements(),
      0,
    );
  });
});
