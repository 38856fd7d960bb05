const assert = require('node:assert/strict');
const fs = require('node:fs');
const g = require('gatescope');
const { buildRegister, gatesOf, randomRates } = require('../../bench/calibration/registers');
const { trial } = require('../../bench/suites/error-list-design');
const { assertClose, assertRelative } = require('../support/assert');
const { gatescope, scratchFolder } = require('../support/scratch');

const mean = (values) => values.reduce((a, b) => a + b) / values.length;
const rms = (values) => Math.sqrt(mean(values.map((x) => x * x)));
const texts = ({ circuits }) => circuits.map(String);

describe('designs for lists of errors', () => {
  const pair = buildRegister(2, {});
  const local = { errors: 'local', mode: 'h+s' };

  it('beat random circuits at equal shots, and are fitted as forecast', async () => {
    const one = { qubits: 2, ...local, devices: 6 };
    const [random, chosen] = [await trial(one, false), await trial(one, true)];
    assert.equal(chosen.circuits, random.circuits);
    assert.ok(rms(chosen.infidelity) < 0.5 * rms(random.infidelity));
    assert.ok(rms(chosen.prediction) < 0.7 * rms(random.prediction));
    assertClose(mean(chosen.bars), 1, 0.2);
    assert.ok(mean(chosen.covered) > 0.85);
    assert.ok(Math.max(...chosen.sigmas) < 3);
  });

  it('forecast the binomial error of a single rate', async () => {
    // After n flips at rate s, the wrong outcome has probability (1 − exp(−2ns))/2.
    const [rate, n, shots] = [1e-3, 100, 1e4];
    const rates = { prep: {}, povm: {}, Gi: { 'S(X)': rate } };
    const device = g.buildModel({ qubits: 1, gates: ['Gi'], rates });
    const { gates } = await g.forecastGst(device, [`Gi:0^${n}`], { errors: rates, device, shots });
    const p = -Math.expm1(-2 * n * rate) / 2;
    const sigma = Math.sqrt((p * (1 - p)) / shots) / (n * Math.exp(-2 * (n - 1) * rate));
    assertRelative(gates['Gi:0'].infidelityBar, 1.959964 * sigma, 1e-3);
  });

  it('forecast the error of an angle', async () => {
    // An error θ in n turns by π/2 moves a probability of one half by nθ/2.
    const errors = { prep: [], povm: [], Gxpi2: ['H(X)'] };
    const target = g.buildModel({ qubits: 1, gates: ['Gxpi2'] });
    const { gates } = await g.forecastGst(target, ['Gxpi2:0^9'], { errors, shots: 400 });
    assertRelative(gates['Gxpi2:0'].angleBar, 1.959964 / (9 * 20), 1e-3);
  });

  it('say what the circuits leave undetermined, as the fit counts it', async () => {
    const { circuits } = await g.designGst(pair, local);
    const few = circuits.filter((circuit) => !String(circuit).includes('Gcphase'));
    const [whole, part] = await Promise.all(
      [circuits, few].map((list) => g.forecastGst(pair, list, local)),
    );
    assert.equal(whole.undetermined.count, 0);
    assert.ok(!('Gcphase:0:1' in part.gates) && 'Gxpi2:0' in part.gates);
    const device = buildRegister(2, randomRates(2, {}, new g.Random(1)));
    const rank = async (list) => {
      const { fit } = await g.runGst(g.simulateData(device, list, { shots: 1000, seed: 1 }), local);
      return 3 * list.length - fit.dof;
    };
    assert.equal(part.undetermined.count, (await rank(circuits)) - (await rank(few)));
  });

  it('can be fitted far from the target, and show an error that the list lacks', async () => {
    const options = { ...local, optimize: true, maxLengths: [128] };
    const { circuits } = await g.designGst(pair, options);
    const verdict = async (more) => {
      const rates = randomRates(2, {}, new g.Random(2));
      Object.assign(rates['Gxpi2:0'], more);
      const data = g.simulateData(buildRegister(2, rates), circuits, { shots: 1000, seed: 3 });
      return (await g.runGst(data, local)).fit.verdict;
    };
    assert.equal(await verdict({ 'H(X:0)': 0.04 }), 'fits');
    assert.equal(await verdict({ 'H(Z:1)': 0.005 }), 'misfit');
  });

  it('are fitted though most outcomes are all but impossible', async () => {
    const options = { errors: 'pairs', mode: 'h+s' };
    const { circuits } = await g.designGst(buildRegister(4, {}), { ...options, optimize: true });
    const device = buildRegister(4, randomRates(4, { spam: 0 }, new g.Random(1)));
    const data = g.simulateData(device, circuits, { shots: 1000, seed: 1 });
    const { fit } = await g.runGst(data, { ...options, maxIterations: 40 });
    assert.ok(fit.converged);
    assert.ok(fit.twoDeltaLogL < (await g.runModelTest(data, device)).fit.twoDeltaLogL);
  });

  it('keep to the budget, and depend on the seed but not on threads', async () => {
    const options = { ...local, optimize: true, maxCircuits: 90, maxLengths: [12] };
    const time = {
      seconds: 2,
      resetTime: 1e-5,
      durations: { Gxpi2: 1e-6, Gypi2: 1e-6, Gcphase: 1e-5 },
    };
    const design = await g.designGst(pair, { ...options, ...time, threads: 1 });
    assert.equal(new Set(texts(design)).size, 90);
    assert.equal(design.circuits.at(-1).length, 12);
    assertClose(design.seconds, 1.99, 0.01);
    assert.deepEqual(
      texts(await g.designGst(pair, { ...options, ...time, threads: 3 })),
      texts(design),
    );
    assert.notDeepEqual(
      texts(await g.designGst(pair, { ...options, ...time, seed: 1 })),
      texts(design),
    );
  });

  it('take the circuits of pairs for select', async () => {
    const [select, pairs] = await Promise.all(
      ['select', 'pairs'].map((errors) => g.designGst(pair, { errors, mode: 's', optimize: true })),
    );
    assert.deepEqual(texts(select), texts(pairs));
  });

  it('refuse what they cannot do', async () => {
    for (const [options, message] of [
      [{ ...local, varyShots: true }, /does not take .*varyShots/],
      [{ ...local, germs: ['Gxpi2:0'] }, /does not take .*germs/],
      [{ ...local, maxCircuits: 10 }, /too few/],
      [{ ...local, maxLengths: [4096] }, /at most 2048 layers/],
      [{ ...local, totalShots: 10 }, /one shot for each/],
      [{ ...local, device: g.standardGateSet('XYCPHASE').target }, /model with rates/],
      [{ errors: 'local', mode: 'full' }, /no mode full/],
      [{ mode: 'h+s' }, /same in every mode/],
    ])
      await assert.rejects(g.designGst(pair, options), message);
  });
});

describe('the commands for lists of errors', () => {
  const file = scratchFolder();
  const succeed = (...args) => {
    const found = gatescope(...args, '--json');
    assert.equal(found.status, 0, found.stderr);
    return JSON.parse(found.stdout);
  };
  const gates = ['--gates', gatesOf(5).join()];

  it('name --errors for more than two qubits', () => {
    const { status, stderr } = gatescope('design', ...gates);
    assert.equal(status, 2);
    assert.match(stderr, /--errors local/);
  });

  it('design, export, collect and fit on five qubits', async () => {
    const family = ['--errors', 'local', '--mode', 'h+s'];
    const [plan, simulated, counts] = ['plan.txt', 'simulated.txt', 'counts.txt'].map(file);
    const forecast = succeed('design', ...gates, ...family, '--optimize', '--out', plan);
    assert.deepEqual(succeed('forecast', plan, ...family).gates, forecast.gates);
    const noise = ['--depolarize', '0.002', '--spam-noise', '0.02', '--rotate', '0.002'];
    assert.equal(gatescope('simulate', plan, ...noise, '--out', simulated).status, 0);

    assert.equal(gatescope('export', plan, '--to', 'qasm3', '--out', file('run')).status, 0);
    const data = await g.readDataSet(simulated);
    const reversed = ([outcome, count]) => [[...outcome].reverse().join(''), count];
    const results = JSON.parse(fs.readFileSync(file('run/manifest.json'), 'utf8')).circuits.map(
      ({ circuit }) => Object.fromEntries(Object.entries(data.get(circuit).counts).map(reversed)),
    );
    fs.writeFileSync(file('counts.json'), JSON.stringify(results));
    assert.equal(gatescope('collect', file('run'), file('counts.json'), '--out', counts).status, 0);

    const fit = succeed('gst', counts, ...family, '--confidence', '95');
    assert.equal(fit.fit.verdict, 'fits');
    for (const [label, { entanglementInfidelity }] of Object.entries(fit.gates)) {
      const { value, errorBar } = entanglementInfidelity;
      assertClose(value, 0.002 * (label.startsWith('Gc') ? 15 / 16 : 3 / 4), 2 * errorBar, label);
      assert.ok(errorBar < 1e-3);
    }
  });

  it("simulate adds noise to a model's rates, on each gate's own qubits", async () => {
    const rates = { Gxpi: { 'H(X)': 0.05 } };
    await g.writeModel(file('model.json'), g.buildModel({ qubits: 4, gates: ['Gxpi'], rates }));
    fs.writeFileSync(file('one.txt'), '## Columns = 0000 count\nGxpi:1^2@(0,1,2,3) 0\n');
    const noise = ['--depolarize', '0.1', '--spam-noise', '0.2', '--exact', '--shots', '1'];
    const flags = ['--model', file('model.json'), ...noise, '--out', file('exact.txt')];
    assert.equal(gatescope('simulate', file('one.txt'), ...flags).status, 0);
    const [{ counts }] = await g.readDataSet(file('exact.txt'));
    const turned = (1 + 0.8 * 0.9 ** 2 * Math.cos(0.2)) / 2;
    assertClose(counts['0000'], turned * 0.9 ** 3, 1e-12);
  });
});
