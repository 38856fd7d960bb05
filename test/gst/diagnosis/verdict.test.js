const assert = require('node:assert/strict');
const g = require('gatescope');
const { driftingData } = require('../../../bench/calibration/devices');
const { warnOfStops } = require('../../../dist/gst/diagnosis/verdict');
const { Messages } = require('../../../dist/gst/messages');
const { assertClose } = require('../../support/assert');
const { experiment } = require('../../support/experiments');

/** Every way to split n shots among k outcomes. */
const splits = (n, k) =>
  k === 1
    ? [[n]]
    : Array.from({ length: n + 1 }, (_, i) =>
        splits(n - i, k - 1).map((rest) => [i, ...rest]),
      ).flat();
const logFactorial = (n) => (n < 2 ? 0 : Math.log(n) + logFactorial(n - 1));
const deviance = (counts, p, shots) =>
  counts.reduce((total, n, i) => total + (n && 2 * n * Math.log(n / shots / p[i])), 0);

describe('the verdict on a fit', () => {
  for (const [p, shots] of [
    [[0.997, 0.003], 100],
    [[0.5, 0.5], 20],
    [[0.3, 0.7], 200],
    [[0.9, 0.06, 0.039, 0.001], 30],
    [[0.48, 0.48, 0.02, 0.02], 40],
  ]) {
    it(`uses the exact mean and variance for ${shots} shots of ${p}`, async () => {
      let [mean, square] = [0, 0];
      for (const counts of splits(shots, p.length)) {
        const log = counts.reduce(
          (sum, n, i) => sum + n * Math.log(p[i]) - logFactorial(n),
          logFactorial(shots),
        );
        mean += Math.exp(log) * deviance(counts, p, shots);
        square += Math.exp(log) * deviance(counts, p, shots) ** 2;
      }
      const { target } = g.standardGateSet(p.length === 2 ? 'XY' : 'XYCNOT');
      const model = target.with({
        preps: { rho0: g.operatorToVector(g.Matrix.diagonal(p), 'pp').realPart() },
      });
      const outcomes = [...target.povms.get('Mdefault').keys()];
      const counts = p.map((_, i) => (i === 0 ? shots - 3 : i === 1 ? 3 : 0));
      const circuits = Array.from(
        { length: 50 },
        (_, k) => `(Gxpi2:0)^${4 * k + 4}@(${target.lines})`,
      );
      const data = g.DataSet.fromTable(
        circuits,
        outcomes,
        Float64Array.from(circuits.flatMap(() => counts)),
      );
      const { fit } = await g.runModelTest(data, model);
      const exact =
        (50 * (deviance(counts, p, shots) - mean)) / Math.sqrt(50 * (square - mean ** 2));
      assertClose(fit.calibratedNSigma, exact, 0.02 * Math.abs(exact));
    });
  }

  it('finds drift that the plain nSigma hides', async () => {
    for (let seed = 0; seed < 5; seed++) {
      const { fit, diagnosis, warnings } = await g.runGst(driftingData(seed));
      assert.ok(fit.calibratedNSigma > fit.nSigma + 2, `${fit.calibratedNSigma}, ${fit.nSigma}`);
      assert.deepEqual([fit.verdict, diagnosis.length], ['misfit', 1]);
      assert.match(warnings.join(), /misses the data/);
    }
  });

  it('accepts a CPTP fit of two qubits, in which many rates are zero', async () => {
    const { data } = experiment('XYCNOT', { length: 1, shots: 1000 });
    const { fit, diagnosis, warnings } = await g.runGst(data, { mode: 'cptp' });
    assert.ok(fit.nSigma > 5 && Math.abs(fit.calibratedNSigma) < 3, JSON.stringify(fit));
    assert.deepEqual([fit.verdict, diagnosis], ['fits', undefined]);
    assert.doesNotMatch(warnings.join(), /misses/);
  });

  it('does not charge a full model for parameters that the counts cannot feed', async () => {
    const runs = 40;
    let mean = 0;
    for (let seed = 0; seed < runs; seed++) {
      const { data } = experiment('XYI', { length: 1, shots: 1000, seed: 100 + seed });
      mean += (await g.runGst(data, { mode: 'full' })).fit.calibratedNSigma / runs;
    }
    assertClose(mean, 0, 0.5);
  });

  it('gives none for an estimate that is not the likeliest', async () => {
    const { data } = experiment('XY', { length: 8, shots: 100 });
    for (const result of [
      await g.runLinearGst(data),
      await g.runGst(data, { objective: 'chi2' }),
    ]) {
      assert.deepEqual([result.fit.verdict, result.fit.calibratedNSigma], ['untested', NaN]);
      assert.doesNotMatch(result.warnings.join(), /misses|bit order/);
    }
  });

  it('blames the family where a trace-preserving model fits', async () => {
    const { data } = experiment('XY', { angle: 0.05, shots: 1000 });
    const { diagnosis } = await g.runGst(data, { mode: 's' });
    assert.deepEqual(
      diagnosis.map(({ cause }) => cause),
      ['family'],
    );
    assert.ok(diagnosis[0].twoDeltaLogL >= (await g.runGst(data)).fit.twoDeltaLogL - 1e-3);
  });

  it('blames the search where the default stages do better', async () => {
    const { data, target } = experiment('XY', {
      angle: 0.02,
      length: 256,
      shots: 1000,
      gates: 1e-4,
      seed: 3,
    });
    const start = target.rotate({ angles: [0, 0, 2] });
    const { diagnosis } = await g.runGst(data, { maxLengths: [256], start });
    assert.equal(diagnosis[0].cause, 'search');
    assertClose(diagnosis[0].twoDeltaLogL, (await g.runGst(data)).fit.twoDeltaLogL, 1e-3);
  });
});

describe('why a search stopped', () => {
  it('is the limit on iterations, if that is too low', async () => {
    const { data } = experiment('XY', { angle: 0.1, shots: 1000 });
    const { fit, gaugeStop, warnings } = await g.runGst(data, { maxIterations: 1 });
    assert.deepEqual([fit.converged, fit.stop, gaugeStop], [false, 'iteration-limit', 'converged']);
    assert.match(warnings.join(), /The fit did not converge.*maxIterations/);
  });

  it('is told apart for the gauge, to which that limit does not apply', () => {
    const messages = new Messages();
    warnOfStops({ fit: { stop: 'converged' }, gaugeStop: 'iteration-limit' }, messages);
    assert.match(messages.warnings.join(), /^The gauge optimization did not converge/);
    assert.doesNotMatch(messages.warnings.join(), /maxIterations/);
  });
});
