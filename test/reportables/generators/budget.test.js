const assert = require('node:assert/strict');
const g = require('gatescope');
const { standardReport } = require('gatescope/report');
const { budgetOf, describeBudget } = require('../../../dist/cli/budget-text');
const { assertClose } = require('../../support/assert');
const { randomGauge } = require('../../support/experiments');
const { planted, randomErrors, summer } = require('./support');

const xyi = g.standardGateSet('XYI');
const one = xyi.target;
const two = g.standardGateSet('XYICNOT').target;
const values = (terms) => terms.map(({ value }) => value.value);
const words = (terms) => terms.map(({ description }) => description);
const turn = (rates) => planted(one, { '[]': rates }).model.gates.get('[]');
/** Gates that are not Clifford gates, one of them about a skew axis. */
const skew = one.with({
  gates: { Gt: turn({ 'H Z': Math.PI / 8 }), Gu: turn({ 'H X': 0.3, 'H Y': 0.4, 'H Z': 0.2 }) },
});

describe('the error budget', () => {
  it('names planted errors, with their sizes and costs', async () => {
    const budget = await g.errorBudget(
      planted(two, {
        'Gxpi2:0': { 'H IZ': 1.55e-3 },
        'Gypi2:1': { 'H IY': -2e-3 },
        '[]': { 'H ZZ': 1e-3 },
      }),
    );
    assert.deepEqual(words(budget.ranked), [
      'Gypi2:1 under-rotates by 4 mrad',
      'Gxpi2:0 turns qubit 1 about Z by 3.1 mrad',
      '[] couples the qubits by a turn of 2 mrad about ZZ',
    ]);
    assert.deepEqual(
      budget.ranked.map(({ crosstalk }) => crosstalk),
      [false, true, true],
    );
    const costs = budget.ranked.map(({ infidelity }) => infidelity.value);
    assertClose(costs, [4e-6, 1.55e-3 ** 2, 1e-6], 1e-14);
    const cell = budget.map.find(({ gate, qubits }) => gate === 'Gxpi2:0' && `${qubits}` === '1');
    assertClose([cell.coherent.value, cell.stochastic.value], [1.55e-3 ** 2, 0], 1e-14);
  });

  it('gives rates that cannot be separated as their sum', async () => {
    const { terms, ranked } = await g.errorBudget(planted(one, { 'Gxpi2:0': { 'S Z': 1e-3 } }));
    const [term, ...others] = terms.filter(({ significant }) => significant);
    assert.deepEqual(others, []);
    assert.equal(
      term.description,
      'Gxpi2:0 causes Y or Z errors on the qubit with probability 0.001',
    );
    assert.match(ranked[0].description, /probability 0.001, mostly Y or Z errors$/);
  });

  it('measures the angle between two axes, and what mending it gains', async () => {
    const angle = 2e-3;
    const model = one.with({
      gates: new Map(one.gates).set(
        'Gxpi2:0',
        turn({ 'H X': (Math.PI / 4) * Math.cos(angle), 'H Y': (Math.PI / 4) * Math.sin(angle) }),
      ),
    });
    const { ranked, relational } = await g.errorBudget({ model, target: one });
    assert.equal(ranked[0].description, 'Gxpi2:0 is misaligned with Gypi2:0 by 2 mrad about Z');
    // At best each axis is off by half the angle, which costs a π/2 rotation half its square.
    assertClose([ranked[0].infidelity.value, relational.value], [1e-6, 1e-6], 1e-10);
  });

  for (const [name, target] of Object.entries({ one, two, skew })) {
    it(`is complete, and of second order in a gauge change: ${name}`, async () => {
      const estimate = randomErrors(target, 1e-6, 1);
      const { terms } = await g.errorBudget(estimate);
      assertClose(values(terms), terms.map(summer(estimate)), 1e-13);
      // Of the gauge, only the scale of the Bloch vector commutes with every gate.
      const size = target.dimension ** 2;
      const rates = size * (size - 1);
      assert.equal(terms.length, target.gates.size * rates - (rates - 1));
      const model = estimate.model.transform(randomGauge(size, 1e-6, 2, false));
      const moved = await g.errorBudget({ model, target });
      assertClose(values(moved.terms), values(terms), 1e-9);
      assert.ok(model.frobeniusDistance(estimate.model) > 1e-6);
    });
  }

  it('sums to the infidelity in the best gauge', async () => {
    for (const target of [one, skew]) {
      const model = target.rotate({ maxAngle: 2e-3, seed: 3 }).depolarize({ gates: 1e-6 });
      const budget = await g.errorBudget({ model, target });
      const best = (await g.optimizeGauge(model, target, { gauge: { spamWeight: 1e-9 } })).model;
      const total = [...best.gates].reduce(
        (sum, [label, gate]) => sum + g.entanglementInfidelity(gate, target.gate(label)),
        0,
      );
      const parts = budget.map.reduce((sum, e) => sum + e.coherent.value + e.stochastic.value, 0);
      assertClose([budget.infidelity.value, parts + budget.relational.value], [total, total], 1e-8);
    }
  });

  it('says what it leaves out or doubts, and refuses other systems', async () => {
    const { model } = planted(one, { 'Gxpi2:0': { 'S Z': 1e-4 } });
    const far = model.transform(randomGauge(4, 0.02, 1, true));
    assert.match((await g.errorBudget({ model: far, target: one })).warnings[0], /gauge so far/);
    const reset = one.with({
      gates: new Map(one.gates).set('[]', g.Matrix.diagonal([1, 0, 0, 0])),
    });
    const { warnings, terms } = await g.errorBudget({ model: reset, target: reset });
    assert.match(warnings[0], /^\[\] is left out .* not unitary/);
    assert.equal(terms.length, 13);
    const level = g.Matrix.identity(9).block(0, 0, 9, 1);
    const qutrit = new g.Model({
      preps: { rho0: level.scale(1 / Math.sqrt(3)) },
      povms: { Mdefault: { 0: level.scale(Math.sqrt(3)) } },
      gates: { Gi: g.Matrix.identity(9) },
    });
    await assert.rejects(g.errorBudget({ model: qutrit, target: qutrit }), { code: 'ERR_LIMIT' });
    assert.deepEqual(describeBudget(await budgetOf({ model: qutrit, target: qutrit })), []);
  });
});

describe("the error budget's bars", () => {
  const circuits = g.gstCircuits({ ...xyi, maxLengths: [1, 2, 4, 8, 16, 32] });
  const noise = { 'S X': 6e-4, 'S Y': 6e-4, 'S Z': 6e-4 };
  const damping = { 'S X': 1e-3, 'S Y': 1e-3, 'S Z': 5e-4, 'A X,Y': -7e-4 };
  const device = (random, seed) => {
    const rng = new g.Random(seed);
    const errors = [...one.gates.keys()].map((label) => [
      label,
      { ...random, ...Object.fromEntries([...'XYZ'].map((p) => [`H ${p}`, 2e-3 * rng.normal()])) },
    ]);
    return planted(one, Object.fromEntries(errors)).model.depolarize({ spam: 0.03 });
  };
  const fit = (model, seed, options) =>
    g.runGst(g.simulateData(model, circuits, { shots: 1000, seed }), {
      confidence: 95,
      ...options,
    });

  for (const [name, random, options, runs] of [
    ['depolarizing', noise, {}, 40],
    ['damping', damping, {}, 40],
    ['damping, in a CPTP fit', damping, { mode: 'cptp' }, 30],
  ]) {
    it(`cover the truth in 92 to 98% of cases: ${name}`, async function () {
      this.timeout(120_000);
      const hits = [];
      for (let seed = 0; seed < runs; seed++) {
        const model = device(random, seed);
        const truth = summer({ model, target: one });
        const { terms } = await g.errorBudget(await fit(model, seed, options));
        hits.push(...terms.map((t) => Math.abs(t.value.value - truth(t)) <= t.value.errorBar));
      }
      const share = hits.filter(Boolean).length / hits.length;
      assert.ok(share >= 0.92 && share <= 0.98, `${share}`);
    });
  }

  it('agree with finite differences, and with the bootstrap', async () => {
    const model = device(damping, 1);
    const result = await fit(model, 1);
    const { terms } = await g.errorBudget(result);
    const sums = (own) => terms.map(summer({ model: own, target: one }));
    const bars = terms.map(({ value }) => value.errorBar);
    assertClose(bars, g.modelQuantity(result, sums).errorBar, 1e-8);
    const resampled = await fit(model, 1, { bootstrap: 30 });
    assertClose(
      (await g.errorBudget(resampled)).terms.map(({ value }) => value.errorBar),
      g.modelQuantity(resampled, sums).errorBar,
      1e-12,
    );
  });

  it('keep noise out of the ranking, in the terminal and in the report', async () => {
    const errors = { '[]': noise, 'Gypi2:0': noise, 'Gxpi2:0': { ...noise, 'H X': 5e-3 } };
    const result = await fit(planted(one, errors).model.depolarize({ spam: 0.03 }), 1);
    const coherent = (await g.errorBudget(result)).ranked.filter(({ type }) => type === 'H');
    assert.equal(coherent.length, 1);
    const [{ description, value }] = coherent;
    assert.match(description, /^Gxpi2:0 over-rotates by/);
    assertClose(value.value, 5e-3, 2 * value.errorBar);
    assert.ok(describeBudget(await budgetOf(result)).some((line) => line.includes(description)));
    const report = await standardReport(result, { gauges: {}, brevity: 3 });
    assert.ok((await report.toHtml()).includes(description));
  });
});
