const assert = require('node:assert/strict');
const g = require('gatescope');
const { assertClose, assertRelative } = require('../../support/assert');
const {
  Z95,
  bootstrap,
  cnot,
  depolarizing,
  genericError,
  hessian,
  invalid,
  mapGates,
  modelOf,
  numerical,
  rotation,
} = require('../support');

const { Matrix } = g;
const SIGMA = 1e-6;
const UNIT = Z95 * SIGMA;

const ideal = modelOf({
  Gi: Matrix.identity(4),
  Gx: rotation('X', Math.PI / 2),
  Gy: rotation('Y', Math.PI / 2),
});
const projectors = [...ideal.povms.get('Mdefault').values()].map((v) => v.mul(v.transpose()));
const target = ideal.with({ instruments: { Iz: { p0: projectors[0], p1: projectors[1] } } });

/** The model with an error of this size on every parameter. */
function displaced(model, size) {
  const random = new g.Random(11);
  return model.withParameters(model.parameters().map((x) => x + size * random.normal()));
}

const model = displaced(target, 3e-5);
const estimate = { model, target, uncertainty: hessian(model, SIGMA) };

/** Every error bar in a result, as one list of numbers. */
function barsIn(result) {
  if (!(result instanceof g.ReportableQty)) return Object.values(result).flatMap(barsIn);
  return [result.real(), result.imag()].flatMap((part) => part.reshape(part.size).errorBar);
}

function assertBarsAgree(actual, expected, tolerance, label, floor = 1e-13) {
  const wanted = barsIn(expected);
  barsIn(actual).forEach((bar, i) =>
    assertClose(bar, wanted[i], tolerance * wanted[i] + floor, `${label}[${i}]`),
  );
}

/** A one-gate estimate with each kind of uncertainty. */
function bothWays(gate, targetGate, count = 600) {
  const [one, wanted] = [gate, targetGate].map((G) => modelOf({ G0: G }));
  return [hessian(one, SIGMA), bootstrap(one, SIGMA, count)].map((uncertainty) => ({
    model: one,
    target: wanted,
    uncertainty,
  }));
}

describe('error bars from a covariance', () => {
  it('match closed forms, at any confidence', () => {
    assertRelative(
      g.gateQuantity(estimate, 'Gx', 'entanglementInfidelity').errorBar,
      (UNIT * Math.sqrt(3)) / 4,
      1e-12,
    );
    assertRelative(
      g.gateQuantity(estimate, 'Gx', 'rotationAngle').errorBar,
      UNIT / Math.SQRT2,
      1e-3,
    );
    assertRelative(g.gateQuantity(estimate, 'Gx', 'frobeniusDistance').errorBar, UNIT, 1e-6);
    assertRelative(g.modelQuantity(estimate, 'gateSetInfidelity').errorBar, UNIT / 4, 1e-12);
    for (const [confidence, z] of [
      [68.26894921370858, 1],
      [99.9, 3.2905267314919255],
    ]) {
      const other = { ...estimate, uncertainty: { ...estimate.uncertainty, confidence } };
      assertRelative(g.gateQuantity(other, 'Gy', (a) => a.real(1, 2)).errorBar, z * SIGMA, 1e-10);
    }
  });

  it('use the correlations between elements', () => {
    const total = (effects) => effects.get('0').add(effects.get('1'));
    assertClose(barsIn(g.povmQuantity(estimate, 'Mdefault', total)), Array(8).fill(0), 1e-13);
  });

  it('are the same from analytic gradients as from differences', () => {
    const mixed = {
      ...estimate,
      model: model.depolarize({ gates: 0.01, spam: 0.01 }),
      target: target.depolarize({ gates: 0.02, spam: 0.03 }),
    };
    const through = (channel) => (metric) => (a, b) => metric(channel(a), channel(b));
    const plain = through((x) => x);
    // A POVM's distance has a bar that also covers its bias, and the plain one in its interval.
    const unwidened = (q) =>
      q.interval ? new g.ReportableQty(q.value, q.interval[1] - q.value) : q;
    const shared = ['entanglementInfidelity', 'entanglementFidelity', 'halfDiamondDistance'];
    for (const [apply, wrap, names] of [
      [(e, m) => g.gateQuantity(e, 'Gx', m), plain, [...shared, 'avgGateInfidelity']],
      [(e, m) => g.circuitQuantity(e, 'Gx(GyGi)^3', m), plain, shared],
      [(e, m) => g.prepQuantity(e, 'rho0', m), plain, ['stateInfidelity', 'stateFidelity']],
      [(e, m) => unwidened(g.povmQuantity(e, 'Mdefault', m)), through(g.povmChannel), shared],
      [(e, m) => g.instrumentQuantity(e, 'Iz', m), through(g.instrumentChannel), shared],
    ]) {
      for (const name of names) {
        assertBarsAgree(apply(estimate, name), apply(estimate, wrap(g[name])), 1e-4, name);
        if (name !== 'halfDiamondDistance')
          assertBarsAgree(apply(mixed, name), apply(mixed, wrap(g[name])), 1e-4, name);
      }
    }
    const far = { ...estimate, model: displaced(target.depolarize({ gates: 0.02 }), 0.005) };
    for (const name of ['predictedRbNumber', 'gateSetInfidelity', 'anglesBetweenAxes'])
      assertBarsAgree(g.modelQuantity(far, name), g.modelQuantity(far, plain(g[name])), 1e-4, name);
  });

  it('differentiate a circuit as differences on the whole model do', () => {
    for (const circuit of ['Gx', 'Gy((GxGi)^5Gy)^3GxGx', '{}']) {
      const whole = g.modelQuantity(estimate, (m) => m.product(circuit));
      assertBarsAgree(
        g.circuitQuantity(estimate, circuit, (a) => a),
        whole,
        1e-5,
        circuit,
      );
    }
  });

  it('grow with the depth of a circuit', () => {
    const [shallow, deep] = ['Gx', 'Gx^8193'].map((circuit) =>
      g.circuitQuantity(estimate, circuit, 'rotationAngle'),
    );
    assertRelative(deep.errorBar, 8193 * shallow.errorBar, 1e-5);
  });

  it('keep the correlation between the parts of an eigenvalue', () => {
    // Only the angle is uncertain, so the modulus is exact.
    const one = modelOf({ G0: depolarizing(0.1).mul(rotation('X', 1)) });
    const turned = mapGates(one, (gate) => rotation('X', 1e-7).mul(gate));
    const direction = Matrix.column(turned.elements()).sub(Matrix.column(one.elements()));
    const uncertainty = {
      method: 'hessian',
      confidence: 95,
      covariance: direction.mul(direction.transpose()),
    };
    const values = g.gateQuantity({ model: one, target: one, uncertainty }, 'G0', 'eigenvalues');
    const log = values.at(2).log();
    assertClose([log.value.im, log.errorBar.im, log.errorBar.re], [1, Z95 * 1e-7, 0], 1e-12);
  });
});

describe('error bars from a bootstrap', () => {
  it('are z times the unbiased standard deviation', () => {
    const models = [0.01, 0.02, 0.06].map((p) => target.depolarize({ gates: p }));
    const q = g.gateQuantity(
      { model, target, uncertainty: { method: 'bootstrap', confidence: 95, models } },
      'Gx',
      'agi',
    );
    assertRelative(q.errorBar, (Z95 * Math.sqrt(7e-4)) / 2, 1e-12);
    assert.equal(q.value, g.avgGateInfidelity(model.gates.get('Gx'), target.gates.get('Gx')));
  });

  it('agree with those from the covariance for every metric', () => {
    const centre = displaced(target.depolarize({ gates: 1e-3 }), 1e-4);
    const [linear, sampled] = [estimate.uncertainty, bootstrap(centre, SIGMA, 400)].map(
      (uncertainty) => ({ model: centre, target, uncertainty }),
    );
    const labels = {
      gate: ['Gx'],
      circuit: ['Gx^5Gy'],
      prep: ['rho0'],
      povm: ['Mdefault'],
      instrument: ['Iz'],
      model: [],
    };
    for (const { name, appliesTo } of g.listMetrics()) {
      for (const kind of appliesTo.filter((k) => k !== 'circuit' || appliesTo.length > 2)) {
        const [x, y] = [linear, sampled].map((e) => g[`${kind}Quantity`](e, ...labels[kind], name));
        // Four standard errors of a standard deviation from 400 samples; the floor is second order.
        assertBarsAgree(x, y, 4 / Math.sqrt(800), `${name} of a ${kind}`, 20 * SIGMA ** 2);
      }
    }
  });
});

describe('error bars at branch cuts and degeneracies', () => {
  it('continue bootstrap angles through 0 and π', () => {
    for (const centre of [0, Math.PI]) {
      const turn = (excess) =>
        modelOf({ G0: depolarizing(1e-3).mul(rotation('Y', centre + excess)) });
      const uncertainty = {
        method: 'bootstrap',
        confidence: 95,
        models: [-1e-5, 1e-5, 3e-5].map(turn),
      };
      const apply = (metric) =>
        g.gateQuantity({ model: turn(1e-5), target: turn(0), uncertainty }, 'G0', metric);
      for (const angle of [
        apply('rotationAngle'),
        apply('blochRotation').angle,
        apply('rotationDecomposition').angle,
      ])
        assertRelative(angle.errorBar, Z95 * 2e-5, 1e-8);
    }
  });

  it('do not fold a rotation by π', () => {
    for (const excess of [0, 3e-7, -2e-6]) {
      for (const e of bothWays(
        depolarizing(1e-4).mul(rotation('X', Math.PI + excess)),
        rotation('X', Math.PI),
      )) {
        assertRelative(
          g.gateQuantity(e, 'G0', 'rotationDecomposition').angle.errorBar,
          UNIT / Math.SQRT2,
          0.1,
        );
        // Where noise makes both eigenvalues real the angle sticks at π, which narrows it.
        const { errorBar } = g.gateQuantity(e, 'G0', 'rotationAngle');
        assertClose(errorBar / (UNIT / Math.SQRT2), 0.9, 0.4);
      }
    }
  });

  it('agree between the two methods for the angle of an idle', () => {
    for (const angle of [0, 1e-6, 3e-5]) {
      const [x, y] = bothWays(depolarizing(1e-4).mul(rotation('Z', angle)), Matrix.identity(4)).map(
        (e) => g.gateQuantity(e, 'G0', 'rotationAngle'),
      );
      assertBarsAgree(x, y, 0.15, `angle ${angle}`);
      assertClose(x.errorBar / UNIT, 0.8, 0.25);
    }
  });

  it('follow eigenvalues whose order by modulus changes', () => {
    for (const e of bothWays(
      depolarizing(1e-3).mul(rotation('X', Math.PI / 2)),
      rotation('X', Math.PI / 2),
    )) {
      const expected = [0, 1, Math.SQRT1_2, Math.SQRT1_2, 0, 0, Math.SQRT1_2, Math.SQRT1_2];
      assertClose(
        barsIn(g.gateQuantity(e, 'G0', 'eigenvalues')).map((bar) => bar / UNIT),
        expected,
        0.1,
      );
    }
  });

  it('are not zero at a kink or for equal eigenvalues', () => {
    const [linear, sampled] = bothWays(rotation('X', 1), rotation('X', 1));
    // The spread of a χ distribution with 12 degrees of freedom.
    assertRelative(g.gateQuantity(linear, 'G0', 'frob').errorBar, 0.6994 * UNIT, 0.1);
    for (const name of ['halfDiamondDistance', 'jtraceDistance', 'choiEigenvalues', 'evdiamond'])
      assertBarsAgree(
        g.gateQuantity(linear, 'G0', name),
        g.gateQuantity(sampled, 'G0', name),
        0.2,
        name,
      );
  });
});

describe('error bars on two qubits', () => {
  const gates = ['XI', 'YI', 'IX', 'IY'].map((p) => [
    `G${p.toLowerCase()}`,
    rotation(p, Math.PI / 2),
  ]);
  const wanted = modelOf({ ...Object.fromEntries(gates), Gii: Matrix.identity(16), Gcnot: cnot() });
  const fitted = mapGates(wanted, (gate, i) =>
    depolarizing(1e-4, 4)
      .mul(genericError(1e-5, i, 4))
      .mul(gate),
  );
  let linear, sampled;
  before(() => {
    [linear, sampled] = [hessian(fitted, SIGMA), bootstrap(fitted, SIGMA, 150)].map(
      (uncertainty) => ({ model: fitted, target: wanted, uncertainty }),
    );
  });

  it('agree between the two methods for a CNOT and for the whole model', () => {
    const tolerance = 4 / Math.sqrt(300);
    for (const name of ['inf', 'trace', 'evinf'])
      assertBarsAgree(
        g.gateQuantity(linear, 'Gcnot', name),
        g.gateQuantity(sampled, 'Gcnot', name),
        tolerance,
        name,
      );
    const [x, y] = [linear, sampled].map((e) =>
      g.gateQuantity(e, 'Gcnot', 'rotationDecomposition'),
    );
    assertBarsAgree(x, y, tolerance, 'rotation');
    assertRelative(
      g.modelQuantity(linear, 'predictedRbNumber').errorBar,
      (UNIT * Math.sqrt(15 / 6)) / 16,
      1e-3,
    );
  });

  it("keep a CNOT's clustered eigenvalues apart from those across the circle", () => {
    const [x, y] = [linear, sampled].map((e) =>
      Math.hypot(...barsIn(g.gateQuantity(e, 'Gcnot', 'eigenvalues'))),
    );
    assertRelative(x, y, 0.15);
    assert.ok(x > 4 * UNIT && x < 16 * UNIT);
  });

  it('vary only the free elements of the gate', () => {
    let calls = 0;
    g.gateQuantity(linear, 'Gcnot', (a) => (calls++, a.real(3, 5)));
    assert.equal(calls, 1 + 2 * 240);
  });
});

describe('applying a metric', () => {
  it('gives no bar without an uncertainty, and keeps the shape of a record', () => {
    const result = g.gateQuantity({ model: target, target }, 'Gi', (a) => ({
      trace: a.trace(),
      inner: { list: [1, 2] },
    }));
    assert.equal(
      JSON.stringify(result),
      '{"trace":{"value":{"re":4,"im":0}},"inner":{"list":{"value":[1,2]}}}',
    );
  });

  it('takes a layer of parallel gates, and the idle under another name', () => {
    const wanted = modelOf({
      '[]': Matrix.identity(16),
      'Gx:0': rotation('XI', 1),
      'Gy:1': rotation('IY', 1),
    });
    const e = {
      model: wanted.depolarize({ gates: 0.1 }),
      target: wanted,
      uncertainty: hessian(wanted, SIGMA),
    };
    const q = g.gateQuantity(e, '[Gy:1Gx:0]', 'inf');
    assertRelative(q.value, (0.19 * 15) / 16, 1e-12);
    assertRelative(q.errorBar, (0.9 * UNIT * Math.sqrt(30)) / 16, 1e-12);
    assert.deepEqual(g.gateQuantity(estimate, '[]', 'inf'), g.gateQuantity(estimate, 'Gi', 'inf'));
  });

  it('has a promise form that gives the same, reports progress and can be aborted', async () => {
    const seen = [];
    const q = await g.gateQuantityAsync(estimate, 'Gx', 'frob', {
      onProgress: (p) => seen.push(p.steps),
    });
    assert.deepEqual(q, g.gateQuantity(estimate, 'Gx', 'frob'));
    assert.equal(seen.at(-1), 25);
    const controller = new AbortController();
    const job = g.modelQuantityAsync(estimate, 'spamProbabilities', { signal: controller.signal });
    controller.abort();
    await assert.rejects(job, { code: 'ERR_ABORTED' });
    await assert.rejects(g.prepQuantityAsync(estimate, 'rho0', 'inf'), invalid(/stateInfidelity/));
  });

  it('names what is wrong', () => {
    const apply = (changes, metric = 'inf') =>
      g.gateQuantity(
        { ...estimate, uncertainty: { ...estimate.uncertainty, ...changes } },
        'Gx',
        metric,
      );
    assert.throws(() => g.gateQuantity(estimate, 'Gz', 'inf'), invalid(/"Gz"/));
    assert.throws(() => g.gateQuantity(estimate, 'Iz', 'inf'), invalid(/instrument/));
    assert.throws(
      () => g.prepQuantity(estimate, 'rho1', 'stateFidelity'),
      invalid(/it has "rho0"/),
    );
    assert.throws(() => g.gateQuantity(model, 'Gx', 'inf'), invalid(/a model and a target/));
    assert.throws(() => g.gateQuantity(estimate, 'Gx'), invalid(/for metric/));
    assert.throws(() => apply({}, 'constructor'), invalid(/one of entanglementInfidelity/));
    assert.throws(() => apply({ confidence: 0.95 }), invalid(/percentage/));
    assert.throws(() => apply({ covariance: Matrix.identity(3) }), invalid(/92×92 covariance/));
    assert.throws(
      () => apply({ covariance: Matrix.identity(92).scale(-1) }),
      invalid(/negative variance/),
    );
    assert.throws(() => apply({ method: 'bootstrap', models: [model] }), invalid(/two or more/));
    assert.throws(() => apply({}, () => NaN), numerical(/not finite/));
    assert.throws(() => apply({}, () => 'text'), invalid(/metric's result/));
    let length = 0;
    assert.throws(() => apply({}, () => Array(++length).fill(1)), invalid(/changes shape/));
    const flipped = mapGates(target, (gate) => Matrix.diagonal([1, 1, -0.9, -0.8]).mul(gate));
    assert.throws(
      () => apply({ method: 'bootstrap', models: [model, flipped] }, 'geni'),
      numerical(/bootstrap model 1/),
    );
  });
});
