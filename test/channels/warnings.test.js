// A function warns once in a process, so each test has a process of its own.
const assert = require('node:assert/strict');
const { execFileSync } = require('node:child_process');
const path = require('node:path');
const { assertClose } = require('../support/assert');

/** What `program(gatescope, bare)` returns, and the warnings that it causes. */
function run(program) {
  const source = `
    const g = require('gatescope');
    const warnings = [];
    process.on('warning', (w) => w.code === 'GATESCOPE_AMBIGUOUS_MATRIX' && warnings.push(w.message));
    Promise.resolve((${program})(g, (m) => g.Matrix.from(m.toComplexArray()))).then((values) =>
      setImmediate(() => console.log(JSON.stringify({ values, warnings }))));`;
  const cwd = path.join(__dirname, '..', '..');
  return JSON.parse(execFileSync(process.execPath, ['--no-warnings', '-e', source], { cwd }));
}

function assertWarnings(warnings, patterns) {
  assert.equal(warnings.length, patterns.length, warnings.join('\n'));
  patterns.forEach((pattern, i) => assert.match(warnings[i], pattern));
}

describe('a matrix without a kind', () => {
  it('keeps its usual reading, and each function warns once of another', () => {
    const { values, warnings } = run((g, bare) => {
      const { gates, preps } = g.standardGateSet('XYI').target;
      const [gx, idle, rho] = [gates.get('Gxpi2:0'), gates.get('[]'), preps.get('rho0')].map(bare);
      const ket = (...entries) => g.Matrix.column(entries).scale(1 / Math.hypot(...entries));
      const chois = [g.dephasingChannel(2), g.depolarizingChannel(2, 1)].map((c) => bare(c.choi()));
      const damping = g.amplitudeDampingChannel(2, 0.3);
      const product = g.Matrix.column([1, 0]).kron(ket(1, 0, 0, 0, 0, 1, 0, 0));
      const all = () => [
        g.combDistance(gx, idle),
        g.discriminateChannels([gx, idle]).successProbability,
        g.rootFidelity(rho, gx.mul(rho)),
        g.entanglementFidelity(bare(g.sumGate(2)), idle),
        g.entanglementInfidelity(bare(g.sumGate(2)), idle),
        g.halfDiamondDistance(...chois),
        g.choiTrace(bare(damping.superoperator('std'))),
        g.stateFidelity(ket(1, 0, 0, 1), ket(1, 1, 0, 0)),
        g.stateEigenvalues(ket(1, 0, 0, 0))[0],
        g.minPartialTransposeEigenvalue(product.mul(product.adjoint())),
        g.combFromChannels([gx]).size,
      ];
      all();
      return all();
    });
    assertClose(values, [1, 1, 0.5, 0.5, 0.5, 0.25, 1, 0.5, Math.SQRT1_2, -0.5, 16], 1e-7);
    assertWarnings(warnings, [
      /^combDistance .* as a unitary on dimension 4, .* superoperator on dimension 2.*as\('superoperator'\)/,
      /^discriminateChannels /,
      /^rootFidelity .* as a ket of dimension 4, .*coordinates.*as\('coordinates'\)/,
      /^entanglementFidelity .* as a superoperator .* a unitary on dimension 4.*as\('unitary'\)/,
      /^entanglementInfidelity /,
      /^halfDiamondDistance .* a Choi matrix.*as\('choi'\)/,
      /^choiTrace .* std basis/,
      /^stateFidelity .*coordinates.* a ket of dimension 4.*as\('ket'\)/,
      /^stateEigenvalues /,
      /^minPartialTransposeEigenvalue .* as 4 × 4, .* 2 × 8/,
      /^combFromChannels /,
    ]);
  });

  it('is named if it is a Choi matrix only under another convention', () => {
    const swapped = run((g) => {
      const choi = g.permuteSystems(g.amplitudeDampingChannel(2, 0.3).choi(), [2, 2], [1, 0]);
      return g.QuantumChannel.fromChoi(choi).isChannel();
    });
    assert.equal(swapped.values, false);
    assertWarnings(swapped.warnings, [
      /output first and trace 2.*outputFirst: true, normalized: false/,
    ]);
    const state = run(
      (g) =>
        g.QuantumChannel.fromChoi(
          g
            .dephasingChannel(3)
            .choi()
            .scale(1 / 3),
        ).size,
    );
    assertWarnings(state.warnings, [
      /input first and trace 1.*outputFirst: false, normalized: true/,
    ]);
  });

  it('causes no warning where it has one reading, nor do the calls within the library', () => {
    const { warnings } = run(async (g, bare) => {
      const { Matrix, QuantumChannel } = g;
      const { target } = g.standardGateSet('XYI');
      const gx = target.gates.get('Gxpi2:0');
      g.compareGates(bare(gx).mul(Matrix.diagonal([1, 0.9, 0.9, 0.9])), bare(gx));
      g.compareGates(bare(gx), gx);
      g.combDistance(bare(g.sumGate(2)), Matrix.identity(4), { tolerance: 1e-3 });
      g.bestChsh(bare(g.bellVector(2, 0, 0)));
      g.rootFidelity(bare(g.bellVector(2, 0, 1)), bare(g.bellVector(2, 0, 0)));
      g.stateEigenvalues(Matrix.column([1, 0, 0, 0.5]).scale(Math.SQRT1_2));
      QuantumChannel.fromChoi(bare(g.dephasingChannel(2).choi()));
      QuantumChannel.fromChoi(g.randomDensityMatrix(4, { seed: 1 }));
      QuantumChannel.fromChoi(Matrix.identity(4).scale(0.25), { normalized: false });
      g.minPartialTransposeEigenvalue(g.BellState.isotropic(4, 0.5).densityMatrix());
      g.distill(g.randomDensityMatrix(16, { seed: 1 }), { protocol: 'p1p2' });

      // Perfect gates, and their copies moved by a step, are as orthogonal as any unitary.
      const size = target.elements().length;
      const covariance = Matrix.identity(size).scale(1e-16);
      const uncertainty = { method: 'hessian', confidence: 95, covariance };
      const estimate = { model: target, target, uncertainty };
      for (const { appliesTo, name } of g.listMetrics()) {
        if (appliesTo.includes('gate')) g.gateQuantity(estimate, 'Gxpi2:0', name);
        if (appliesTo.includes('prep')) g.prepQuantity(estimate, 'rho0', name);
      }
      g.gateQuantity(estimate, 'Gxpi2:0', (gate) => g.choiTrace(gate));
      g.povmQuantity(estimate, 'Mdefault', 'jtraceDistance');
      g.robustErrorGenerators(target, target, ['[]', '(Gxpi2:0)^4']);
      await g.gatePairAsync(estimate, 'Gxpi2:0');
    });
    assertWarnings(warnings, []);
  });
});
