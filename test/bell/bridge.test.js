const assert = require('node:assert/strict');
const { execFileSync } = require('node:child_process');
const path = require('node:path');
const g = require('gatescope');
const { assertClose, assertRelative } = require('../support/assert');

const { Matrix, QuantumChannel, channelPair, gatePair } = g;
const depolarizing = (p) => Matrix.diagonal([1, 1 - p, 1 - p, 1 - p]);

describe('channelPair', () => {
  it("has a Weyl channel's probabilities as coordinates", () => {
    const weights = [0.5, 0.2, 0, 0.05, 0.1, 0, 0, 0.15, 0];
    const kraus = weights.map((p, i) =>
      g.weylOperator(3, i % 3, Math.floor(i / 3)).scale(Math.sqrt(p)),
    );
    const pair = channelPair(QuantumChannel.fromKraus(kraus));
    assertClose(pair.coords, weights, 1e-15);
    assert.deepEqual([pair.classification.class, pair.chsh], ['NPT', undefined]);
  });

  it('takes a gate on two qubits as one on a ququart', () => {
    const gate = Matrix.diagonal(Array.from({ length: 16 }, (_, i) => (i === 0 ? 1 : 0.84)));
    const expected = g.distill(g.BellState.isotropic(4, 0.85), { protocol: 'p1p2' });
    assertClose(channelPair(gate).yield, expected.efficiency, 1e-13);
  });

  it('undoes the target after the gate', () => {
    const target = QuantumChannel.fromUnitary(g.randomUnitary(2, { seed: 1 }));
    const flip = QuantumChannel.fromSuperoperator(Matrix.diagonal([1, 1, 0.6, 0.6]));
    assertClose(channelPair(flip.followedBy(target), { target }).coords, [0.8, 0, 0.2, 0], 1e-14);
    const gate = g.randomChannel(2, { seed: 2 });
    const { fidelity, chsh, state } = channelPair(gate, { target });
    assertClose(
      [fidelity, chsh],
      [g.entanglementFidelity(gate, target), g.bestChsh(state.densityMatrix()).value],
      1e-14,
    );
  });

  it('loses CHSH violation, then entanglement, at the known depolarizing strengths', () => {
    for (const [p, expected] of [
      [0.2, 'NPT'],
      [0.66, 'NPT'],
      [0.67, 'SEP'],
    ]) {
      const pair = channelPair(depolarizing(p));
      assert.deepEqual([pair.classification.class, pair.yield > 0], [expected, expected === 'NPT']);
      assertClose([pair.chsh, pair.pptMargin], [2 * Math.SQRT2 * (1 - p), 0.75 * p - 0.5], 1e-14);
    }
    assertClose(
      channelPair(depolarizing(0.4), { protocol: 'bbpssw', targetFidelity: 0.73 }).yield,
      0.34,
      1e-14,
    );
  });

  it("clips a fit's small negative weight without changing the fidelity, and refuses more", () => {
    const pair = channelPair(Matrix.diagonal([1, 1.004, 0.9, 0.9]));
    assertClose(pair.coords, [0.951, -0.001, 0.051, -0.001], 1e-15);
    assertClose([pair.state.coords, pair.clipped], [[0.951, 0, 0.049, 0], 0.002], 1e-15);
    assert.throws(
      () => channelPair(Matrix.diagonal([1, 1, -1, 1]).as('superoperator')),
      /too far from a channel/,
    );
    assert.throws(() => channelPair(depolarizing(0).scale(0.9)), /sum to 0\.9/);
    assert.throws(() => channelPair(depolarizing(0), { target: depolarizing(0.1) }), /unitary/);
  });
});

describe('gatePair', () => {
  const { target } = g.standardGateSet('smq1Q_XYI');
  const fit = (p) => target.depolarize({ gates: p });
  const Z = 1.959963984540054;

  /** The strength p has the standard deviation `sigma`. */
  function hessian(p, sigma) {
    const [at, moved] = [p, p + sigma].map((x) => Matrix.column(fit(x).elements()));
    const covariance = moved.sub(at).mul(moved.sub(at).transpose());
    return {
      model: fit(p),
      target,
      uncertainty: { method: 'hessian', confidence: 95, covariance },
    };
  }

  it('carries a covariance through a circuit to every figure', async () => {
    const estimate = hessian(0.01, 0.0005);
    const pair = gatePair(estimate, '(Gxpi2:0)^10');
    const [shrink, bar] = [0.99 ** 10, Z * 0.0005 * 10 * 0.99 ** 9];
    assertClose(
      [pair.fidelity.value, pair.chsh.value],
      [0.25 + 0.75 * shrink, 2 * Math.SQRT2 * shrink],
      1e-13,
    );
    assertClose(
      pair.coords.errorBar,
      [0.75, 0.25, 0.25, 0.25].map((x) => x * bar),
      1e-8,
    );
    assertRelative(pair.chsh.errorBar, 2 * Math.SQRT2 * bar, 0.1);
    const [high, low] = [0.0095, 0.0105].map(
      (p) => channelPair(depolarizing(1 - (1 - p) ** 10)).yield,
    );
    assertRelative(pair.yield.errorBar, (Z * (high - low)) / 2, 0.1);
    assert.equal(pair.classSettled, true);
    assert.deepEqual(
      String((await g.gatePairAsync(estimate, '(Gxpi2:0)^10')).yield),
      String(pair.yield),
    );
  });

  it('shows in the error bar a jump of the yield that its slope misses', () => {
    // Half of the draws need no round, and half need one.
    const { yield: share } = gatePair(hessian(0.0133, 0.001), '[]');
    assert.equal(share.value, 1);
    assertRelative(share.errorBar, (Z * 0.51) / 2, 0.1);
  });

  it('takes a bootstrap, and says when the class is in doubt', () => {
    const uncertainty = {
      method: 'bootstrap',
      confidence: 95,
      models: [0.64, 0.66, 0.68].map(fit),
    };
    const pair = gatePair({ model: fit(0.66), target, uncertainty }, 'Gypi2:0');
    assertClose(pair.pptMargin.errorBar, Z * 0.75 * 0.02, 1e-9);
    assert.deepEqual([pair.classification.class, pair.classSettled], ['NPT', false]);
    assert.equal(gatePair({ model: fit(0.66), target }, 'Gypi2:0').classSettled, undefined);
  });

  it('runs in the example, from counts to yields', () => {
    const file = path.join(__dirname, '..', '..', 'examples', 'bell', 'gate-to-yield.mjs');
    const lines = execFileSync(process.execPath, [file], { encoding: 'utf8' }).trim().split('\n');
    const rows = lines.slice(2).map((line) => line.split(/ {2,}/));
    assert.deepEqual([rows[0][1], parseFloat(rows[0][4])], ['NPT', 1]);
    assert.deepEqual([rows.at(-1)[1], parseFloat(rows.at(-1)[4])], ['SEP', 0]);
  });
});
