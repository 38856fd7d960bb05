const assert = require('node:assert/strict');
const g = require('gatescope');
const { assertClose, assertRelative } = require('../../support/assert');
const { experiment, powersOfTwo } = require('../../support/experiments');

/** Ideal fiducials around powers of an idle with these Lindblad rates. */
function idleData(name, lindblad, { length = 64, spam = 0, ...sampling } = {}) {
  const set = g.standardGateSet(name);
  const qubits = Math.log2(set.target.dimension);
  const noisy = g.buildModel({ qubits, gates: ['[]'], errors: { '[]': { lindblad } } });
  const gates = new Map([...set.target.gates, ...noisy.gates]);
  const circuits = g.gstCircuits({ ...set, germs: ['[]'], maxLengths: powersOfTwo(length) });
  const truth = set.target.with({ gates }).depolarize({ spam });
  return g.simulateData(truth, circuits, { shots: 1000, ...sampling });
}

const ratesOf = (result) => g.gateQuantity(result, result.idle, 'logGTiProjections');

describe('idle tomography', () => {
  const lindblad = { 'H(Z)': 1e-3, 'S(X)': 4e-4, 'S(Y)': 3e-4, 'A(X,Y)': 1e-4 };

  it('finds every kind of rate from exact counts', async () => {
    const result = await g.runIdleTomography(idleData('XYI', lindblad, { noise: 'none' }));
    const { hamiltonian: h, stochastic: s, active } = ratesOf(result);
    assertClose(
      [h.X, h.Z, s.X, s.Y, s.Z, active['X,Y']].map(({ value }) => value),
      [0, 1e-3, 4e-4, 3e-4, 0, 1e-4],
      1e-8,
    );
    assert.deepEqual([result.maxLength, [...result.model.gates.keys()]], [64, ['[]']]);
  });

  it('finds crosstalk between two qubits through a loss of contrast', async () => {
    const rates = { 'H(ZZ)': 2e-3, 'S(XI)': 1e-3 };
    const data = idleData('XYICNOT', rates, { length: 4, spam: 0.05, noise: 'none' });
    const { model, target } = await g.runIdleTomography(data);
    const found = g.logGTiProjections(model.gate('[]'), target.gate('[]'));
    assertClose(
      [found.hamiltonian.ZZ, found.stochastic.XI, found.stochastic.IX],
      [2e-3, 1e-3, 0],
      1e-7,
    );
  });

  it('has error bars as wide as the scatter between experiments', async () => {
    const pulls = [];
    let nSigma = 0;
    for (let seed = 0; seed < 60; seed++) {
      const data = idleData('XYI', lindblad, { seed, spam: 0.03 });
      const result = await g.runIdleTomography(data, { confidence: 68.27 });
      const { hamiltonian: h, stochastic: s } = ratesOf(result);
      const pairs = [[h.X, 0], [h.Y, 0], [h.Z, 1e-3], [s.X, 4e-4], [s.Y, 3e-4]]; // prettier-ignore
      pulls.push(...pairs.map(([{ value, errorBar }, truth]) => (value - truth) / errorBar));
      nSigma += result.fit.nSigma / 60;
    }
    // 300 unit normals give 1 ± 0.04, and the mean of 60 gives 0 ± 0.13.
    assertClose(Math.hypot(...pulls) / Math.sqrt(pulls.length), 1, 0.13);
    assertClose(nSigma, 0, 0.45);
  });

  it('stops at the length where the error grows large, or at maxLength', async () => {
    const data = idleData('XYI', { 'H(X)': 0.005 }, { length: 4096, noise: 'none' });
    const result = await g.runIdleTomography(data);
    assert.equal(result.maxLength, 32);
    assertRelative(ratesOf(result).hamiltonian.X.value, 0.005, 1e-5);
    assert.equal((await g.runIdleTomography(data, { maxLength: 9 })).maxLength, 8);
  });

  it('picks its circuits from a GST experiment whose other gates have errors too', async () => {
    const { data, truth, target } = experiment('XYI', { length: 32 });
    const expected = g.logGTiProjections(truth.gate('[]'), target.gate('[]'));
    const found = ratesOf(await g.runIdleTomography(data));
    for (const pauli of 'XYZ')
      assertClose(found.hamiltonian[pauli].value, expected.hamiltonian[pauli], 1e-4);
  });

  it('refuses data that cannot give the rates', async () => {
    const refuses = (data, message, options) =>
      assert.rejects(g.runIdleTomography(data, options), { message });
    const data = idleData('XYI', lindblad, { seed: 1 });
    await refuses(experiment('XY', { length: 2 }).data, /identity; this data has none/);
    await refuses(data, /identity; this data has \[\]/, { idle: 'Gxpi2:0' });
    await refuses(idleData('XYI', lindblad, { length: 1, seed: 1 }), /two or more lengths/);
    const thinned = data.filter(({ circuit }) => !circuit.distinctLayers().includes('Gypi2:0'));
    await refuses(thinned, /enough pairs of fiducials/);
    await refuses(idleData('XYI', { 'H(X)': 0.4 }, { seed: 1 }), /too large at 2/);
    await assert.rejects(g.runIdleTomography(data, { signal: AbortSignal.abort() }), {
      code: 'ERR_ABORTED',
    });
  });
});
