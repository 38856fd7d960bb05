const assert = require('node:assert/strict');
const g = require('gatescope');
const { amplifiedRank, fiducialRanks } = require('./ranks');

const model = (qubits, gates) => g.buildModel({ qubits, gates: gates.split(' ') });

/** Quarter turns about X and Y between neighbouring levels. */
function qutrit(names = ['Gxa', 'Gya', 'Gxb', 'Gyb']) {
  const turn = (name) => {
    const low = name[2] === 'a' ? 0 : 1;
    const own = g.standardGate(`G${name[1]}pi2`);
    const inside = (level) => level === low || level === low + 1;
    return g.Matrix.fromFunction(3, 3, (i, j) =>
      inside(i) && inside(j) ? own.get(i - low, j - low) : Number(i === j),
    );
  };
  const unitaries = Object.fromEntries(names.map((name) => [name, turn(name)]));
  return g.buildModel({ qubits: 1, levels: 3, gates: names, unitaries });
}

describe('fiducials and germs for any gates', () => {
  for (const [name, make] of Object.entries({
    'X and Z': () => model(1, 'Gxpi2 Gzpi2'),
    'H and T': () => model(1, 'Gh Gt'),
    'X, Z and ECR': () => model(2, 'Gxpi2 Gzpi2 Gecr:0:1'),
    'X, Y and iSWAP': () => model(2, 'Gxpi2 Gypi2 Giswap:0:1'),
    'X, Y and Mølmer–Sørensen': () => model(2, 'Gxpi2 Gypi2 Gms:0:1'),
    'a qutrit': qutrit,
    'gates of no special angle': () => model(1, '[] Gu3;1;2;0.3 Gzr;0.7'),
  })) {
    it(`are complete for ${name}`, async () => {
      const design = await g.designGst(make(), { maxLengths: [1] });
      const size = design.target.dimension ** 2;
      assert.deepEqual(fiducialRanks(design), [size, size]);
      // Every gauge direction but the scale of the Bloch vectors moves these gates.
      const perGate = size * (size - 1);
      assert.equal(amplifiedRank(design), design.target.gates.size * perGate - (perGate - 1));
      assert.deepEqual(design.warnings, []);
    });
  }

  it('are checked by a test that fails where it should', () => {
    const set = g.standardGateSet('XY');
    assert.equal(amplifiedRank(set), 13);
    assert.equal(amplifiedRank({ ...set, germs: set.germs.slice(0, 2) }), 8);
    const few = set.prepFiducials.slice(0, 2);
    assert.deepEqual(fiducialRanks({ ...set, prepFiducials: few, measFiducials: few }), [2, 3]);
  });

  it('spend no germ on a gate that is held ideal', async () => {
    const design = await g.designGst(model(1, 'Gxpi2 Gzpi2'), { fix: ['Gzpi2'] });
    // Of the gauge, the 4 directions that commute with Z remain, and 3 of them move X.
    assert.equal(amplifiedRank(design), 12 - 3);
    assert.ok(design.germs.every((germ) => germ.distinctLayers().includes('Gxpi2:0')));
  });

  it('put a measurement and a reset between fiducials, and recover them', async () => {
    const reset = g.Matrix.fromFunction(4, 4, (i, j) => Number(j === 0 && i % 3 === 0));
    const target = g.buildModel({
      qubits: 1,
      gates: ['Gxpi2', 'Gypi2', 'Iz'],
      customGates: { 'Greset:0': reset },
    });
    const truth = target.depolarize({ gates: 0.004, spam: 0.02 });
    for (const optimize of [false, true]) {
      const { circuits, germs } = await g.designGst(target, { optimize });
      assert.ok(germs.every((germ) => !/Iz|reset/.test(germ)));
      const data = g.simulateData(truth, circuits, { shots: 1e6, noise: 'none' });
      const { model: fitted } = await g.runGst(data, { target });
      const unseen = 'Gxpi2:0Iz:0Gypi2:0Greset:0Gxpi2:0Gxpi2:0Iz:0';
      for (const [outcome, p] of g.probabilities(truth, unseen))
        assert.ok(Math.abs(g.probabilities(fitted, unseen).get(outcome) - p) < 1e-4);
    }
  });

  it('name the gate that is lacking', async () => {
    for (const [target, advice] of [
      [model(1, 'Gxpi2'), /prepare 3 and measure 3\. Add Gypi2:0\./],
      [model(1, 'Gxpi Gzpi2'), /prepare 2 and measure 2\. Add Gxpi2:0\./],
      [model(1, 'Gxpi2 Gzr;0.001'), /Add Gypi2:0\./],
      [model(2, 'Gxpi2:0 Gypi2:0 Gcphase:0:1'), /Add Gxpi2:1 and Gypi2:1\.|Add G[xy]pi2:1\./],
      [qutrit(['Gxa', 'Gya']), /Add a π\/2 rotation about X between levels 1 and 2/],
    ])
      await assert.rejects(g.designGst(target), { code: 'ERR_INVALID_ARGUMENT', message: advice });
  });

  it('refuse three qubits, and stop when told to', async () => {
    await assert.rejects(g.designGst(model(3, 'Gxpi2')), { code: 'ERR_LIMIT' });
    const { target } = g.standardGateSet('XYCPHASE');
    const signal = AbortSignal.timeout(20);
    await assert.rejects(g.designGst(target, { optimize: true, signal }), { code: 'ERR_ABORTED' });
  });
});
