const assert = require('node:assert/strict');
const g = require('gatescope');
const { assertClose, assertRelative } = require('../../support/assert');
const {
  depolarizing,
  generator,
  genericError,
  invalid,
  mapGates,
  modelOf,
  numerical,
  rotation,
} = require('../support');

const { Matrix } = g;
const target = modelOf({
  Gi: Matrix.identity(4),
  Gx: rotation('X', Math.PI / 2),
  Gy: rotation('Y', Math.PI / 2),
});
const noisy = mapGates(target, (gate, i) =>
  depolarizing(0.01).mul(genericError(0.002, i)).mul(gate),
);
const numbersIn = (result) =>
  JSON.stringify(result)
    .match(/-?\d[\d.]*(e[-+]?\d+)?/g)
    .map(Number);

describe('the catalogue of metrics', () => {
  it('says truly which metrics depend on the gauge', () => {
    const model = noisy.depolarize({ spam: 0.05 });
    const gauge = genericError(0.02, 9).mul(Matrix.diagonal([1.01, 1, 1, 1]));
    const apply = {
      gate: (estimate, name) => g.gateQuantity(estimate, 'Gx', name),
      prep: (estimate, name) => g.prepQuantity(estimate, 'rho0', name),
      model: g.modelQuantity,
    };
    for (const { name, gaugeInvariant, appliesTo } of g.listMetrics()) {
      const [before, after] = [model, model.transform(gauge.transpose().mul(gauge))].map((m) =>
        numbersIn(apply[appliesTo[0]]({ model: m, target }, name)),
      );
      const change = Math.max(...before.map((x, i) => Math.abs(x - after[i])));
      assert.ok(gaugeInvariant ? change < 1e-12 : change > 1e-8, `${name} changed by ${change}`);
    }
  });

  it('names each metric after its exported function', () => {
    for (const { name, appliesTo } of g.listMetrics()) {
      if (appliesTo[0] !== 'gate') assert.equal(typeof g[name], 'function', name);
      else
        assert.deepEqual(
          numbersIn(g.gateQuantity({ model: noisy, target }, 'Gy', name)),
          numbersIn(g.gateQuantity({ model: noisy, target }, 'Gy', (a, b) => g[name](a, b))),
        );
    }
    assert.equal(g.metricInfo('evnudiamond').name, 'eigenvalueNonunitaryDiamondDistance');
    assert.throws(() => g.metricInfo('toString'), invalid(/one of/));
    assert.throws(() => g.metricInfo(), invalid(/one of/));
  });
});

describe('measurement metrics', () => {
  const [zero, one] = target.povms.get('Mdefault').values();
  const mix = (p, a, b) => a.scale(1 - p).add(b.scale(p));

  it('match the closed forms for readout errors, whatever the order of the outcomes', () => {
    const effects = new Map([
      ['1', one.scale(0.95).add(zero.scale(0.01))],
      ['0', zero.scale(0.99).add(one.scale(0.05))],
    ]);
    const estimate = { model: target.with({ povms: { Mdefault: effects } }), target };
    assertClose(
      ['inf', 'trace', 'diamond', g.halfDiamondDistance].map(
        (metric) => g.povmQuantity(estimate, 'Mdefault', metric).value,
      ),
      [1 - (Math.sqrt(0.99) + Math.sqrt(0.95)) ** 2 / 4, 0.03, 0.05, 0.05],
      1e-9,
    );
  });

  it('take more outcomes than dimensions', () => {
    const split = (p) => g.povmChannel([zero, one.scale(1 - p), one.scale(p)]);
    assertClose(g.halfDiamondDistance(split(0.3), split(0.2)), 0.1, 1e-9);
  });

  it('see an instrument misreport its outcome, though its average map is perfect', () => {
    const [p0, p1] = [zero, one].map((v) => v.mul(v.transpose()));
    const build = (p) =>
      target.with({ instruments: { Iz: { p0: mix(p, p0, p1), p1: mix(p, p1, p0) } } });
    for (const metric of ['inf', 'trace', 'diamond'])
      assertClose(
        g.instrumentQuantity({ model: build(0.02), target: build(0) }, 'Iz', metric).value,
        0.02,
        1e-9,
        metric,
      );
  });

  it('refuse outcomes that differ', () => {
    const model = target.with({ povms: { Mdefault: { up: zero, down: one } } });
    assert.throws(() => g.povmQuantity({ model, target }, 'Mdefault', 'inf'), invalid(/outcomes/));
  });
});

describe('the predicted RB number', () => {
  it('is the infidelity for depolarizing noise', () => {
    const model = target.depolarize({ gates: 0.004 });
    assertClose(
      [g.predictedRbNumber(model, target), g.gateSetInfidelity(model, target)],
      [0.003, 0.003],
      1e-13,
    );
  });

  it('is the decay of the survival probability, summed exactly over all random sequences', () => {
    // The mean noisy state, for each ideal product; the last step undoes that product perfectly.
    const [rho] = target.preps.values();
    let states = new Map([['', { ideal: Matrix.identity(4), state: rho }]]);
    const contrasts = Array.from({ length: 200 }, () => {
      const next = new Map();
      for (const { ideal, state } of states.values()) {
        for (const [label, gate] of target.gates) {
          const product = gate.mul(ideal);
          const key = product.toArray().flat().map(Math.round).join();
          const part = noisy.gates
            .get(label)
            .mul(state)
            .scale(1 / 3);
          next.set(key, { ideal: product, state: next.get(key)?.state.add(part) ?? part });
        }
      }
      states = next;
      return [...states.values()].reduce(
        (total, { ideal, state }) => total + ideal.transpose().mul(state).real(3, 0),
        0,
      );
    });
    const p = (contrasts[199] - contrasts[198]) / (contrasts[198] - contrasts[197]);
    assertRelative(g.predictedRbNumber(noisy, target), 0.75 * (1 - p), 1e-7);
  });

  it('does not exist for gates that do not twirl', () => {
    const small = modelOf({ Gx: rotation('X', Math.PI / 2) });
    assert.throws(() => g.predictedRbNumber(small, small), numerical(/2-design/));
  });
});

describe('angles between axes', () => {
  it('show a tilted axis and leave out the idle', () => {
    const tilt = rotation('Z', 0.01);
    const model = mapGates(target, (gate, i) =>
      i === 2 ? tilt.mul(gate).mul(tilt.transpose()) : gate,
    );
    const angles = g.anglesBetweenAxes(model, target);
    assert.deepEqual(Object.keys(angles), ['Gx', 'Gy']);
    assertClose(
      [angles.Gx.Gx, angles.Gx.Gy, angles.Gy.Gx],
      [0, Math.PI / 2 + 0.01, Math.PI / 2 + 0.01],
      1e-13,
    );
  });
});

describe('robust error generators', () => {
  const idles = ['Gi', 'Gx^4', 'Gy^4', '(GxGy)^3', '(GxGxGy)^2'];
  const small = mapGates(target, (gate, i) => genericError(1e-6, i).mul(gate));

  it('recover the amplified errors and nothing else', () => {
    const error = generator('H', 'X').scale(1e-6).add(generator('H', 'Z').scale(2e-6));
    const model = mapGates(target, (gate) => error.exp().mul(gate));
    const { rank, gates } = g.robustErrorGenerators(model, target, ['Gi', 'Gx^4']);
    // All of the idle, and the commutant of a π/2 rotation: 2² + 1 + 1.
    assert.equal(rank, 16 + 6);
    assertClose(
      [gates.Gi, gates.Gx].map((rates) => Object.values(rates.hamiltonian)),
      [
        [1e-6, 0, 2e-6],
        [1e-6, 0, 0],
      ],
      1e-11,
    );
  });

  it('reproduce the errors of the idles to first order', () => {
    const { gates } = g.robustErrorGenerators(small, target, idles);
    const rebuilt = mapGates(target, (gate, i) =>
      Object.values(gates)[i].generator.exp().mul(gate),
    );
    for (const idle of idles)
      assertClose(rebuilt.product(idle).toArray(), small.product(idle).toArray(), 1e-9);
  });

  it('ignore a gauge change a thousand times the errors', () => {
    const [before, after] = [small, small.transform(genericError(1e-3, 5))].map((model) =>
      g.robustErrorGenerators(model, target, idles).gates.Gx.generator.toArray(),
    );
    assertClose(after, before, 2e-8);
  });

  it('refuse a circuit that is no idle', () => {
    assert.throws(
      () => g.robustErrorGenerators(small, target, ['Gx^2']),
      invalid(/not the identity/),
    );
  });
});
