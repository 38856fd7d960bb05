const assert = require('node:assert/strict');
const fs = require('node:fs');
const g = require('gatescope');
const { gatescope, scratchFolder } = require('../support/scratch');

describe('gatescope design and forecast', () => {
  const file = scratchFolder();
  const write = (name, text) => (fs.writeFileSync(file(name), text), file(name));
  const run = (...args) => {
    const { status, stdout, stderr } = gatescope(...args);
    assert.equal(status, 0, stderr);
    return stdout;
  };
  const json = (...args) => JSON.parse(run(...args, '--json'));

  it('designs for named gates, and the fit has the bars that were forecast', () => {
    const [plan, counts] = [file('plan.txt'), file('counts.txt')];
    const gates = ['--gates', 'Gh,Gt', '--max-lengths', '32', '--optimize'];
    const forecast = json('design', ...gates, '--depolarize', '0.002', '--out', plan);
    run('simulate', plan, '--depolarize', '0.002', '--spam-noise', '0.03', '--out', counts);
    const fit = json('gst', counts, '--confidence', '95');
    assert.equal(fit.circuits, forecast.circuits);
    for (const label of ['Gh', 'Gt']) {
      const { value, errorBar } = fit.gates[label].entanglementInfidelity;
      assert.ok(Math.abs(value - 0.0015) < 1.5 * errorBar);
      assert.ok(Math.abs(forecast.gates[label].infidelityBar / errorBar - 1) < 0.2);
    }
  });

  it('holds a gate ideal by its name, in the design and in the fit', () => {
    const [plan, counts] = [file('virtual.txt'), file('virtual-counts.txt')];
    const design = json('design', '--gates', 'Gsx:q3,Gs:q3', '--fix', 'Gs', '--out', plan);
    assert.deepEqual(Object.keys(design.gates), ['Gsx:q3']);
    run('simulate', plan, '--spam-noise', '0.03', '--out', counts);
    const { gates } = json('gst', counts, '--fix', 'Gs');
    assert.ok(Math.abs(gates['Gs:q3'].entanglementInfidelity.value) < 1e-12);
  });

  it("writes each circuit's shots, which a forecast and a simulation of the file read", async () => {
    const plan = file('varied.txt');
    const budget = ['--vary-shots', '--total-shots', '50000', '--max-circuits', '80'];
    const { gates, totalShots } = json('design', 'XY', ...budget, '--out', plan);
    const data = await g.readDataSet(plan);
    assert.equal(data.shots, 0);
    assert.equal(
      [...data].reduce((sum, { aux }) => sum + aux.shots, 0),
      totalShots,
    );
    const again = json('forecast', plan).gates['Gxpi2:0'];
    assert.ok(Math.abs(again.angleBar / gates['Gxpi2:0'].angleBar - 1) < 0.05);
    const drawn = (...flags) =>
      [...g.parseDataSet(run('simulate', plan, ...flags))].map(({ total }) => total);
    assert.deepEqual(
      drawn(),
      [...data].map(({ aux }) => aux.shots),
    );
    assert.deepEqual(new Set(drawn('--shots', '7')), new Set([7]));
  });

  it('takes rounded unitaries, and saves the target for the fit', async () => {
    const unitaries = write(
      'gates.json',
      '{"Gmine": [[0.7071, [0, -0.7071]], [[0, -0.7071], 0.7071]]}',
    );
    const flags = ['--unitaries', unitaries, '--save-target', file('target.json')];
    run('design', '--gates', 'Gmine:q,Gt:q', '--fix', 'Gt:q', ...flags);
    const target = await g.readModel(file('target.json'));
    assert.deepEqual(target.fixedGates, ['Gt:q']);
    const x = g.standardGateSet('XY').target.gates.get('Gxpi2:0');
    assert.ok(target.gates.get('Gmine:q').equals(x, 1e-12));
  });

  it('adds up the device time from durations with units', () => {
    const list = write('timed.txt', '{}\n(Gx)^10Gy\n');
    const times = ['--durations', 'Gx=35ns,Gy=2e-6', '--reset-time', '0.25 ms'];
    const { seconds } = json('forecast', list, ...times, '--shots', '100');
    assert.ok(Math.abs(seconds - 100 * (2 * 250e-6 + 10 * 35e-9 + 2e-6)) < 1e-15);
  });

  it('warns of lengths that no shorter ones lead up to', () => {
    for (const gates of [['XY'], ['--gates', 'Gx,Gy']]) {
      const { stderr } = gatescope('design', ...gates, '--max-lengths', '1,2,64');
      assert.match(stderr, /lead up to length 64.* --max-lengths 1,2,4,8,16,32,64\./);
      assert.doesNotMatch(gatescope('design', ...gates, '--max-lengths', '4,16').stderr, /warning/);
    }
  });

  it('says what a plain list of circuits misses', () => {
    const list = write('list.txt', '{}\nGx\nGy\nGxGx\n(Gx)^16\n');
    assert.match(
      run('forecast', list),
      /cannot determine[^]*Undetermined directions: \d+ .* in Gy/,
    );
  });

  it('refuses gates that it cannot design for', () => {
    const skew = write('skew.json', '{"Ga": [[1, 1], [0, 1]]}');
    for (const [args, message] of [
      [['--gates', 'Gxpi2:0,Gcnot:0:1'], /Add Gypi2:0/],
      [['--gates', 'Gfoo'], /"Gfoo" is not a standard gate/],
      [['--gates', 'Gxpi2,Gypi22'], /the nearest is Gypi2\./],
      [['--gates', 'Ga', '--unitaries', skew], /skew\.json.*unitary matrix for Ga/],
      [['--gates', 'Gx,Gy', '--max-circuits', '5'], /Raise --max-circuits/],
      [['XYI', '--gates', 'Gx,Gy'], /not both/],
    ]) {
      const { status, stderr } = gatescope('design', ...args);
      assert.equal(status, 2);
      assert.match(stderr, message);
    }
  });
});
