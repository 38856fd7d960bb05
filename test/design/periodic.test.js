const assert = require('node:assert/strict');
const g = require('gatescope');
const { assertClose } = require('../support/assert');
const { experiment } = require('../support/experiments');

describe('the germs of a design', () => {
  const target = g.buildModel({ qubits: ['*'], gates: ['Gx', 'Gy'] });
  const bare = { target, prepFiducials: ['{}'], measFiducials: ['{}'], maxLengths: [2, 4] };
  /** Without the three circuits of linear GST. */
  const spelled = (options) =>
    g
      .gstCircuits({ ...bare, germs: ['Gx', 'GxGyGy'], ...options })
      .slice(3)
      .map((circuit) => [...circuit.layers()].join('').replaceAll('G', ''));

  it('are repeated whole, truncated, or by the length', () => {
    assert.deepEqual(spelled({}), ['xx', 'xxxx', 'xyy']);
    assert.deepEqual(spelled({ germPowers: 'truncated' }), ['xx', 'xy', 'xxxx', 'xyyx']);
    assert.deepEqual(spelled({ germPowers: 'exponent' }), [
      'xx',
      'xyyxyy',
      'xxxx',
      'xyy'.repeat(4),
    ]);
  });

  it('stop at their limits', () => {
    assert.deepEqual(spelled({ germLimits: { Gx: 2 } }), ['xx', 'xyy']);
    assert.throws(() => spelled({ germLimits: { Gy: 2 } }), /germs of the design/);
    assert.throws(() => spelled({ germPowers: 'all' }), /whole, truncated, exponent/);
  });

  it('give a fit that finds the truth, from either named start', async () => {
    const {
      truth,
      prepFiducials,
      measFiducials,
      germs,
      target: ideal,
    } = experiment('XY', { length: 1 });
    const design = {
      ...{ target: ideal, prepFiducials, measFiducials, germs, maxLengths: [1, 2, 4, 8] },
      ...{ germPowers: 'truncated', germLimits: { 'Gxpi2:0': 4 } },
    };
    const data = g.simulateData(truth, g.gstCircuits(design), { shots: 1000, noise: 'none' });
    for (const start of ['linear', 'target']) {
      const { model, fit } = await g.runGst(data, { ...design, start });
      assert.equal(fit.circuits, data.size);
      assertClose(
        g.rotationAngle(model.gate('Gxpi2:0')),
        g.rotationAngle(truth.gate('Gxpi2:0')),
        1e-6,
      );
    }
  });
});
