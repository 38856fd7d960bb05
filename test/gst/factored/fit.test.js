const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const g = require('gatescope');
const { standardReport } = require('gatescope/report');
const { buildRegister, gatesOf, randomCircuits } = require('../../../bench/calibration/registers');
const { assertClose } = require('../../support/assert');
const { experiment } = require('../../support/experiments');
const { gatescope, scratchFolder } = require('../../support/scratch');
const { describeConformance, sharedPath } = require('../../support/shared');
const { registerData } = require('./support');

const rateOf = ({ model }, gate, error) => model.errors.get(gate).get(error).rate;

describe('a fit of lists of errors', () => {
  const file = scratchFolder();

  it('is the dense fit if a qubit has every error', async () => {
    const { data } = experiment('XYI', { length: 16, shots: 1000 });
    const [dense, listed] = await Promise.all(
      ['dense', 'local'].map((errors) =>
        g.runGst(data, { errors, confidence: 95, hessian: 'expected' }),
      ),
    );
    assert.equal(listed.fit.dof, dense.fit.dof);
    assertClose(listed.fit.twoDeltaLogL, dense.fit.twoDeltaLogL, 1e-3);
    const [ours, theirs] = [listed, dense].map((one) =>
      g.gateQuantity(one, 'Gxpi2:0', 'rotationAngle'),
    );
    assertClose(ours.value, theirs.value, 0.01 * theirs.errorBar);
    assertClose(ours.errorBar / theirs.errorBar, 1, 0.02);
  });

  it('reaches the dense maximum under complete positivity, where that binds', async () => {
    for (const shots of [20, 1000]) {
      const { data } = registerData({
        qubits: 1,
        rates: { povm: { 'S(X)': 0.03 }, prep: { 'S(X)': 0.02 }, Gxpi2: { 'S(Z)': 1e-3 } },
        circuits: 150,
        shots,
      });
      const [dense, listed] = await Promise.all(
        ['dense', 'local'].map((errors) => g.runGst(data, { errors, mode: 'cptp' })),
      );
      assert.ok(listed.fit.twoDeltaLogL > (await g.runGst(data)).fit.twoDeltaLogL + 1);
      assertClose(listed.fit.twoDeltaLogL, dense.fit.twoDeltaLogL, 0.5);
    }
  });

  it('is the dense fit of the same family on two qubits', async () => {
    const { data } = experiment('XYCNOT', { length: 2, shots: 1000 });
    const paulis = g.basisLabels('pp', 4).slice(1);
    const all = paulis.flatMap((p) => [`H(${p}:0,1)`, `S(${p}:0,1)`]);
    const pairs = paulis.flatMap((p, i) =>
      paulis.slice(i + 1).flatMap((q) => ['C', 'A'].map((t) => `${t}(${p},${q}:0,1)`)),
    );
    const dense = await g.runGst(data);
    const labels = [...dense.model.gates.keys(), 'prep', 'povm'];
    const listed = await g.runGst(data, {
      errors: new Map(labels.map((label) => [label, [...all, ...pairs]])),
    });
    assert.equal(listed.fit.dof, dense.fit.dof);
    assertClose(
      listed.fit.twoDeltaLogL,
      dense.fit.twoDeltaLogL,
      0.01 * Math.sqrt(2 * dense.fit.dof),
    );
  });

  it('gives back tied rates from exact counts, and leaves held ones', async () => {
    const held = { rate: 2e-3, hold: true };
    const lists = (tied, zz) => ({
      prep: [],
      povm: { 'S(X)': { rate: 0.01, hold: true } },
      Gxpi2: { 'H(X)': { tie: 'x', rate: tied }, 'S(Z)': held },
      'Gypi2:0': { 'H(ZZ:2,3)': zz },
    });
    const { data } = registerData({
      qubits: 4,
      rates: lists(0.012, -0.004),
      circuits: 60,
      shots: 1e6,
      noise: 'none',
    });
    const result = await g.runGst(data, { errors: lists(0, 0) });
    assertClose(result.model.parameters(), [0.012, -0.004], 1e-7);
    assert.equal(rateOf(result, 'Gxpi2:3', 'S(Z:3)'), 2e-3);
    assert.equal(result.fit.dof, 60 * 15 - 2);
  });

  it('counts one gauge direction for each turn of a qubit, and each trade of flips', async () => {
    // A qubit has three turns. Flips trade between its preparation and readout, and X(π/2) and
    // Y(π/2) each mix two S rates. A fixed X(π/2) leaves one turn.
    const { data } = registerData({ qubits: 1, circuits: 60 });
    const fitted = async (fix) =>
      60 - (await g.runGst(data, { errors: 'local', mode: 'h+s', fix })).fit.dof;
    assert.equal(await fitted([]), 7 + 12 - (3 + 1 + 2));
    assert.equal(await fitted(['Gxpi2:0']), 7 + 6 - (1 + 1 + 1));
  });

  it('keeps a cptp model physical, and no less likely than the truth', async () => {
    const { data, device } = registerData({ qubits: 2, kind: { decay: true }, shots: 200 });
    const { model, fit } = await g.runGst(data, { errors: 'local', mode: 'cptp' });
    for (const label of model.gates.keys()) assert.ok(model.gate(label).isChannel(1e-8), label);
    assert.ok(
      fit.converged && fit.twoDeltaLogL < (await g.runModelTest(data, device)).fit.twoDeltaLogL,
    );
  });

  it('gives the same bits on any number of threads', async () => {
    const { data } = registerData({ qubits: 4, circuits: 100 });
    const [one, two] = await Promise.all(
      [1, 2].map((threads) =>
        g.runGst(data, { errors: 'local', mode: 'h+s', confidence: 95, threads }),
      ),
    );
    assert.equal(g.formatGstResult(one), g.formatGstResult(two));
  });

  it('does not blame a perfect device, whose outcomes are mostly impossible', async () => {
    for (const mode of ['tp', 'h+s']) {
      const { fit } = await g.runGst(registerData({ qubits: 2, rates: {} }).data, {
        errors: 'local',
        mode,
      });
      assert.ok(fit.converged && Math.abs(fit.calibratedNSigma) < 3, JSON.stringify(fit));
    }
  });

  it('names the family that fits, when crosstalk or decay is missing', async () => {
    for (const [extra, advice] of [
      [{ 'H(Z:1)': 0.02 }, /errors: "pairs".*mode: "h\+s"/],
      [{ 'S(X)': 4e-3, 'S(Y)': 4e-3, 'A(X,Y)': -4e-3 }, /mode: "tp"/],
    ]) {
      const { data } = registerData({
        qubits: 2,
        rates: { povm: { 'S(X)': 0.02 }, 'Gxpi2:0': extra },
        shots: 10000,
      });
      const { diagnosis } = await g.runGst(data, { errors: 'local', mode: 'h+s' });
      assert.equal(diagnosis[0].cause, 'family');
      assert.match(diagnosis[0].text, advice);
    }
  });

  it('finds the best maximum across a jump in length', async () => {
    const device = buildRegister(1, {
      povm: { 'S(X)': 0.02 },
      Gxpi2: { 'H(X)': 0.03, 'S(Z)': 1e-4 },
      Gypi2: { 'H(Y)': -0.02 },
    });
    const circuits = g.gstCircuits({ ...g.standardGateSet('XY'), maxLengths: [1, 128] });
    const data = g.simulateData(device, circuits, { shots: 100, seed: 3 });
    const { fit } = await g.runGst(data, { errors: 'local', mode: 'h+s' });
    assert.ok(fit.twoDeltaLogL < (await g.runModelTest(data, device)).fit.twoDeltaLogL);
  });

  it('says so, and widens the bars, if no qubit ever rests', async () => {
    const random = new g.Random(1);
    const layer = () =>
      `[${[0, 1].map((q) => `${random.uniform() < 0.5 ? 'Gxpi2' : 'Gypi2'}:${q}`).join('')}]`;
    const circuits = Array.from({ length: 200 }, (_, i) =>
      Array.from({ length: 6 + (i % 20) }, layer).join(''),
    );
    const device = buildRegister(2, {
      'Gxpi2:0': { 'S(Z:1)': 4e-3 },
      'Gypi2:0': { 'S(Z:1)': 4e-3 },
      povm: { 'S(X)': 0.01 },
    });
    const data = g.simulateData(device, new Set(circuits), { shots: 1e5, seed: 1 });
    const result = await g.runGst(data, { errors: 'pairs', mode: 's', confidence: 95 });
    assert.match(result.warnings.join(), /do not determine the infidelity of Gxpi2:0/);
    for (const [gate, truth] of [
      ['Gxpi2:0', 4e-3],
      ['Gxpi2:1', 0],
    ]) {
      const { value, errorBar } = g.gateQuantity(result, gate, 'entanglementInfidelity');
      assertClose(value, truth, errorBar);
    }
  });

  it('has bootstrap bars like those from the Hessian', async () => {
    const { data } = registerData({ qubits: 2, circuits: 100 });
    const result = await g.runGst(data, { errors: 'local', mode: 'h+s', confidence: 95 });
    const resampled = await g.reanalyze(result, { bootstrap: 200, seed: 1 });
    const [hessian, bootstrap] = await Promise.all(
      [result, resampled].map((one) => g.errorBudget(one)),
    );
    const ratios = hessian.terms.map(
      ({ value }, i) => bootstrap.terms[i].value.errorBar / value.errorBar,
    );
    assertClose(
      ratios,
      ratios.map(() => 1),
      0.2,
    );
  });

  it('opens from a stored sample, with what it had', async () => {
    const text = fs.readFileSync(path.join(__dirname, '../../fixtures/gst/result.v3.json'), 'utf8');
    const result = g.parseGstResult(text);
    assert.equal(g.formatGstResult(result), text);
    assertClose(
      (await g.runModelTest(result.data, result.model)).fit.twoDeltaLogL,
      result.fit.twoDeltaLogL,
      1e-8,
    );
    const { value, errorBar } = g.gateQuantity(result, 'Gxpi2:0', 'rotationAngle');
    assertClose(value, Math.PI / 2 + 0.02, 2 * errorBar);
  });

  it('runs from the command line, with a budget, a map, a stored result and a report', async () => {
    const rates = { povm: { 'S(X)': 0.01 }, 'Gxpi2:0': { 'H(Z:3)': 0.02 } };
    await g.writeDataSet(
      file('four.txt'),
      registerData({ qubits: 4, rates, circuits: 200, shots: 1e4 }).data,
    );
    const flags = ['--errors', 'select', '--mode', 'h+s', '--confidence', '95'];
    const { stdout, status } = gatescope('gst', file('four.txt'), ...flags, '--out', file('out'));
    assert.equal(status, 0);
    const [, angle, bar] =
      /Gxpi2:0 turns qubit 3 about Z by (\d+)\((\d)\) mrad; calibrating gains/.exec(stdout);
    assertClose(Number(angle), 40, 2 * bar);
    assert.match(stdout, /Crosstalk map.*\n.*\n +Gxpi2:0 +· +· +· +[34]\.\de-4/);
    const result = await g.readGstResult(file('out/result.json'));
    assert.deepEqual(Object.keys(g.summarizeGst(result).gates).sort(), gatesOf(4).sort());
    assert.deepEqual((await g.readModel(file('out/model.json'))).errors, result.model.errors);
    await (await standardReport(result)).write(file('report.html'));
    assert.match(
      fs.readFileSync(file('report.html'), 'utf8'),
      /turns qubit 3 about Z[^]*Crosstalk map/,
    );
    assert.match(gatescope('gst', file('four.txt')).stderr, /4 qubits.*--errors local/);
  });

  describe('is refused at once, with what would fit,', () => {
    const counts = (circuits, qubits) =>
      g.DataSet.fromTable(
        circuits,
        ['0'.repeat(qubits)],
        circuits.map(() => 1),
      );

    it('for too many rates', async () => {
      const pairs = [0, 1, 2, 3, 4].flatMap((a) =>
        [0, 1, 2, 3, 4].flatMap((b) => (a === b ? [] : [`Gcnot:${a}:${b}`])),
      );
      await assert.rejects(g.runGst(counts(pairs, 5), { errors: 'pairs' }), {
        code: 'ERR_LIMIT',
        message: /at most 4096.*mode: "h\+s"/,
      });
    });

    it('for too long circuits', async () => {
      const data = counts(
        [...randomCircuits(5, 9, 8, new g.Random(1)), '(Gxpi2:0)^1000000000@(0,1,2,3,4)'],
        5,
      );
      await assert.rejects(g.runGst(data, { errors: 'local' }), {
        code: 'ERR_LIMIT',
        message: /maxLengths: \[2048\]/,
      });
    });

    for (const [options, message] of [
      [{ mode: 'full' }, /mode: "tp"/],
      [{ gauge: 'staged' }, /Only dense models take the option `gauge`/],
      [{ everyLength: true }, /everyLength/],
      [{ errors: 'all' }, /errors/],
      [{ errors: { Gxpi2: ['H(X)'] }, mode: 's' }, /H\(X:0\), which the mode s lacks/],
      [{ errors: { Gxpi2: ['A(X,Y)'] }, mode: 'cptp' }, /only beside both of its S errors/],
    ]) {
      it(`for ${JSON.stringify(options)}`, () =>
        assert.rejects(g.runGst(counts(['Gxpi2:0'], 1), { errors: 'local', ...options }), {
          code: 'ERR_INVALID_ARGUMENT',
          message,
        }));
    }
  });
});

describeConformance('three qubits simulated by pyGSTi', () => {
  it("are fitted at least as well as by pyGSTi, and its own family gives pyGSTi's maximum", async () => {
    const data = await g.readDataSet(sharedPath('data', 'sim-3q-local', 'dataset.txt'));
    const { fit, model } = await g.runGst(data, { errors: 'local', mode: 'h+s' });
    assert.ok(fit.converged && fit.twoDeltaLogL <= 2159.86 && fit.verdict === 'fits');
    const lists = [...model.errors].map(([gate, list]) => [
      gate,
      gate[0] === 'G' ? [...list.keys()] : ['S(X)'],
    ]);
    const same = await g.runGst(data, { errors: new Map(lists), mode: 'h+s' });
    assert.equal(same.model.parameterCount, 102);
    assertClose(same.fit.twoDeltaLogL, 2159.86, 0.5);
  });
});
