const assert = require('node:assert/strict');
const {
  Matrix,
  QuantumChannel,
  buildModel,
  errorGenerator,
  gstCircuits,
  projectErrorGenerator,
  runGst,
  runModelTest,
  simulateData,
} = require('gatescope');
const { assertClose } = require('../../support/assert');
const { experiment } = require('../../support/experiments');
const { assertPhysical, lowestChoiEigenvalue } = require('../../support/physical');

describe('constrained fits', () => {
  it('reach the unconstrained optimum when that is physical', async () => {
    const { data } = experiment('XYI', { length: 64, shots: 1e5, gates: 0.02, spam: 0.05 });
    const [free, constrained] = [await runGst(data), await runGst(data, { mode: 'cptp' })];
    assertPhysical(free.model);
    assert.ok(constrained.fit.converged);
    assertClose(constrained.fit.twoDeltaLogL, free.fit.twoDeltaLogL, 1e-3);
    assert.equal(constrained.fit.dof, free.fit.dof);
  });

  it('stay physical when it is not, and still beat the truth', async () => {
    const { data, truth } = experiment('XYI', { shots: 200, gates: 1e-5, spam: 1e-3 });
    const [free, constrained] = [await runGst(data), await runGst(data, { mode: 'cptp' })];
    assert.ok([...free.model.gates.values()].some((gate) => lowestChoiEigenvalue(gate) < -1e-4));
    assertPhysical(constrained.model);
    assert.ok(constrained.fit.converged);
    assert.ok(constrained.fit.twoDeltaLogL > free.fit.twoDeltaLogL + 1);
    assert.ok(constrained.fit.twoDeltaLogL < (await runModelTest(data, truth)).fit.twoDeltaLogL);
    assertClose(
      (await runGst(data, { mode: 'cptp', start: truth, circuitLists: [data.circuits] })).fit
        .twoDeltaLogL,
      constrained.fit.twoDeltaLogL,
      0.02,
    );
  });

  it('recover amplitude damping, which lies on the boundary', async () => {
    const { truth, circuits } = experiment('XY', { gates: 0 });
    const damping = QuantumChannel.fromKraus(
      [
        [
          [1, 0],
          [0, Math.sqrt(0.98)],
        ],
        [
          [0, Math.sqrt(0.02)],
          [0, 0],
        ],
      ].map((rows) => Matrix.from(rows)),
    ).superoperator('pp');
    const damped = truth.with({
      gates: new Map([...truth.gates].map(([label, gate]) => [label, damping.mul(gate)])),
    });
    const { fit, model } = await runGst(
      simulateData(damped, circuits, { shots: 1e4, noise: 'none' }),
      { mode: 'cptp' },
    );
    assertClose(fit.twoDeltaLogL, 0, 0.01);
    assertClose(
      model.gates.get('Gxpi2:0').trace().re,
      damped.gates.get('Gxpi2:0').trace().re,
      1e-5,
    );
  });

  it('recover Hamiltonian and stochastic errors with fewer parameters', async () => {
    const { data, target, truth, circuits } = experiment('XYI', { length: 64 });
    const { fit, model } = await runGst(data, { mode: 'h+s' });
    assertClose(fit.twoDeltaLogL, 0, 0.01);
    // Six for each gate and three for the state and four for the POVM, less the gauge's
    // three rotations and its three scalings of the Pauli axes, which keep errors stochastic.
    assert.equal(fit.dof, circuits.length - (3 * 6 + 3 + 4 - 3 - 3));
    const rates = (m) =>
      projectErrorGenerator(errorGenerator(m.gates.get('[]'), target.gates.get('[]'))).stochastic;
    assertClose(rates(model), rates(truth), 2e-6);
  });

  it('cannot explain a rotation by stochastic errors', async () => {
    const stochastic = async (angle) =>
      (await runGst(experiment('XY', { angle }).data, { mode: 's' })).fit;
    assertClose((await stochastic(0)).twoDeltaLogL, 0, 0.01);
    assert.ok((await stochastic(0.05)).nSigma > 10);
  });

  it('keep an instrument physical', async () => {
    const { prepFiducials, measFiducials, germs } = experiment('XY', { length: 1 });
    const target = buildModel({ qubits: 1, gates: ['Gxpi2', 'Gypi2', 'Iz'] });
    const truth = target
      .rotate({ maxAngle: 0.05, seed: 2 })
      .depolarize({ gates: 0.02, spam: 0.02 });
    const data = simulateData(
      truth,
      gstCircuits({ target, prepFiducials, measFiducials, germs, maxLengths: [1, 2, 4] }),
      { shots: 500, seed: 1 },
    );
    const { fit, model } = await runGst(data, { mode: 'cptp' });
    assertPhysical(model);
    assert.ok(
      fit.converged && fit.twoDeltaLogL < (await runModelTest(data, truth)).fit.twoDeltaLogL,
    );
  });
});
