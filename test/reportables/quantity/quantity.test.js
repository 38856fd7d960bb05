const assert = require('node:assert/strict');
const fc = require('fast-check');
const { Matrix, Random, ReportableQty } = require('gatescope');
const { assertClose, assertRelative } = require('../../support/assert');
const { invalid, numerical } = require('../support');

const qty = (...args) => new ReportableQty(...args);
const c = (re, im) => ({ re, im });
const pair = (q) => [q.value, q.errorBar];

describe('ReportableQty', () => {
  it('prints the bar in units of the last digit', () => {
    for (const [value, bar, text] of [
      [6.91e-5, 6.2e-6, '6.9(6)e-5'],
      [1.57079, 0.00123, '1.5708(12)'],
      [-0.01234, 0.0004, '-0.0123(4)'],
      [9.97e-5, 4e-6, '1.00(4)e-4'],
      [6.91e-5, 9.7e-6, '6.9(10)e-5'],
      [2e-6, 3e-5, '0(3)e-5'],
      [-2e-6, 3e-5, '0(3)e-5'],
      [4e-6, 1.3e-5, '0.4(13)e-5'],
      [12345, 300, '1.23(3)e4'],
      [123.4, 5, '123(5)'],
      [1, 0, '1(0)'],
      [2.5e-7, 0, '2.5(0)e-7'],
      [1, 1e-30, '1.00000000000000(1)'],
      [6.912345678e-5, undefined, '6.91235e-5'],
      [0.25, undefined, '0.25'],
    ])
      assert.equal(String(qty(value, bar)), text);
    assert.equal(qty(6.91e-5, 6.2e-6).toString(2), '6.91(62)e-5');
    assert.equal(String(qty([c(0.5, -0.25)], [c(0.02, 0.003)])), '[0.50(2) - 0.250(3)i]');
    assert.equal(String(qty(Matrix.identity(2))), '[[1, 0], [0, 1]]');
  });

  it('prints text that reads back to within half a last digit, at any scale', () => {
    const magnitude = fc.double({ min: 1e-200, max: 1e200, noNaN: true });
    fc.assert(
      fc.property(magnitude, fc.double({ min: 1e-10, max: 1e3, noNaN: true }), (value, ratio) => {
        const [, whole, decimals = '', bar, power = 0] =
          /^(\d+)(?:\.(\d+))?\((\d\d?)\)(?:e(-?\d+))?$/.exec(qty(value, value * ratio));
        const unit = Number(`1e${power - decimals.length}`);
        assertClose([(whole + decimals) * unit, bar * unit], [value, value * ratio], 0.501 * unit);
      }),
      { seed: 1, numRuns: 500 },
    );
  });

  it('goes through JSON unchanged', () => {
    assert.deepEqual(qty(1, 0.5).toJSON(), { value: 1, errorBar: 0.5 });
    assert.deepEqual(qty(1).toJSON(), { value: 1 });
    for (const json of require('../../fixtures/quantities.json'))
      assert.deepEqual(JSON.parse(JSON.stringify(ReportableQty.fromJSON(json))), json);
    assert.deepEqual(ReportableQty.fromJSON({ value: [[1, 2]] }).value, Matrix.from([[1, 2]]));
  });

  it('shifts, scales and reduces', () => {
    assert.deepEqual(pair(qty(2, 0.5).add(1)), [3, 0.5]);
    assert.deepEqual(pair(qty(2, 0.5).scale(-3)), [-6, 1.5]);
    assert.deepEqual(pair(qty(2, 0.5).scale(c(0, 2))), [c(0, 4), c(0, 1)]);
    assert.deepEqual(pair(qty([1, 2], [0.5, 1]).scale([2, 3])), [
      [2, 6],
      [1, 3],
    ]);
    assert.deepEqual(pair(qty([-0.5, 7], [3, 0.25]).mod(2)), [
      [1.5, 1],
      [3, 0.25],
    ]);
    assert.deepEqual(pair(qty(2).scale(2)), [4, undefined]);
  });

  it('takes parts, differences and logarithms', () => {
    const z = qty(c(3, -4), c(0.1, 0.2));
    assert.deepEqual(
      [pair(z.real()), pair(z.imag())],
      [
        [3, 0.1],
        [-4, 0.2],
      ],
    );
    assertClose(pair(z.absDiff(0)), [5, Math.hypot(0.06, 0.16)], 1e-15);
    assertClose(pair(z.absDiff(z.value)), [0, Math.hypot(0.1, 0.2)], 1e-15);
    const { re, im } = z.absDiffParts(c(5, 1));
    assert.deepEqual(
      [pair(re), pair(im)],
      [
        [2, 0.1],
        [5, 0.2],
      ],
    );
    assertClose(pair(z.infidelityDiff(c(0.6, 0.8))), [2.4, Math.hypot(0.06, 0.16)], 1e-15);
    assertClose(pair(qty(4, 1).log()), [Math.log(4), 0.25], 1e-15);
    assert.deepEqual(pair(qty(-1, 0.5).log()), [c(0, Math.PI), c(0.5, 0)]);
    assert.throws(() => qty(0).log(), numerical(/logarithm/));
  });

  it('carries correlated parts through a chain of operations as sampling does', () => {
    const chain = (q) => q.scale(c(0.3, 1.1)).add(c(0.2, 0)).log().absDiff(c(1, 1));
    const random = new Random(4);
    const z = qty(c(0.7, 0.7), c(1e-4, 2e-4), { correlation: -0.9 });
    const squares = Array.from({ length: 4000 }, () => {
      const [u, v] = [random.normal(), random.normal()];
      const sample = qty(c(0.7 + 1e-4 * u, 0.7 + 2e-4 * (-0.9 * u + Math.sqrt(0.19) * v)));
      return (chain(sample).value - chain(qty(z.value)).value) ** 2;
    });
    assertRelative(chain(z).errorBar, Math.sqrt(squares.reduce((x, y) => x + y) / 4000), 0.04);
    const back = z.scale(c(0.6, 0.8)).scale(c(0.6, -0.8)).toJSON();
    assertClose([back.errorBar.re, back.errorBar.im, back.correlation], [1e-4, 2e-4, -0.9], 1e-14);
  });

  it('rearranges matrices', () => {
    const m = qty(
      Matrix.from([
        [1, c(2, 3)],
        [c(2, -3), 4],
      ]),
      Matrix.from([
        [0.1, c(0.2, 0.3)],
        [c(0.2, 0.3), 0.4],
      ]),
    );
    assert.deepEqual(m.hermitianToReal().toJSON(), {
      value: [
        [1, 2],
        [3, 4],
      ],
      errorBar: [
        [0.1, 0.2],
        [0.3, 0.4],
      ],
    });
    assert.deepEqual(pair(m.at(1, 0)), [c(2, -3), c(0.2, 0.3)]);
    assert.deepEqual(pair(m.real().reshape(4)), [
      [1, 2, 2, 4],
      [0.1, 0.2, 0.2, 0.4],
    ]);
    assert.deepEqual([m.size, m.reshape(1, 4).shape, m.hasErrorBar], [4, [1, 4], true]);
    assert.throws(() => m.scale(c(0, 1)).hermitianToReal(), invalid(/Hermitian/));
    assert.throws(() => m.reshape(3, 2), invalid(/4 entries/));
    assert.throws(() => m.at(2, 0), invalid(/index/));
  });

  it('picks extremes, converts and renders', () => {
    const [low, high] = [qty(1, 5), qty(2, 0.25, { nonMarkovian: true })];
    assert.equal(ReportableQty.min(high, low), low);
    assert.equal(ReportableQty.max(low, high), high);
    assert.equal(ReportableQty.from(low), low);
    assert.deepEqual(pair(ReportableQty.from({ value: 1, errorBar: 2 })), [1, 2]);
    assert.deepEqual(pair(ReportableQty.from([1, 2])), [[1, 2], undefined]);
    const options = { template: '%s ± %s', nonMarkovianTemplate: '%s [%s]' };
    assert.equal(low.render(String), '1 +/- 5');
    assert.equal(
      low.render((x) => `$&%s${x}`, options),
      '$&%s1 ± $&%s5',
    );
    assert.equal(high.scale(2).render(String, options), '4 [0.5]');
    assert.equal(qty(3).render(String, options), '3');
  });

  it('keeps its own copy, and refuses what is no quantity', () => {
    const list = [1, 2];
    const q = qty(list);
    list[0] = 9;
    assert.deepEqual(q.value, [1, 2]);
    assert.throws(() => qty(NaN), invalid(/finite/));
    assert.throws(() => qty('1'), invalid(/value/));
    assert.throws(() => qty(1, -1), invalid(/at least 0/));
    assert.throws(() => qty([1, 2], [1]), invalid(/same shape/));
    assert.throws(() => qty(c(1, 1), 1), invalid(/same shape/));
    assert.throws(() => qty(1, 1, { correlation: 0.5 }), invalid(/correlation/));
    assert.throws(() => q.add([1, 2, 3]), invalid(/shape/));
    assert.throws(() => q.add(q), invalid(/constant/));
    assert.throws(() => qty(c(1, 1)).mod(2), invalid(/real/));
    assert.throws(() => ReportableQty.min(q), invalid(/scalar/));
    assert.throws(() => ReportableQty.fromJSON({ value: 1, errorbar: 1 }), invalid(/errorbar/));
    assert.throws(() => ReportableQty.fromJSON({ value: [[1], [1, 2]] }), invalid(/equal length/));
  });
});
