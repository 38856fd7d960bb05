const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { readGstResult, readModel, writeModel } = require('gatescope');
const { withProgressBar } = require('../../dist/cli/progress-bar');
const { assertClose } = require('../support/assert');
const { experiment } = require('../support/experiments');
const { gatescope, scratchFolder } = require('../support/scratch');
const { describeConformance, sharedPath } = require('../support/shared');

const example = path.join(__dirname, '..', '..', 'examples', 'xyi', 'dataset.txt');

function json(...args) {
  const { status, stdout, stderr } = gatescope(...args, '--json');
  assert.equal(status, 0, stderr);
  return JSON.parse(stdout);
}

function assertRefused(args, message) {
  const { status, stdout, stderr } = gatescope(...args);
  assert.deepEqual([status, stdout], [2, '']);
  assert.match(stderr, message);
}

describe('the command line', () => {
  const file = scratchFolder();

  it('goes from a design through simulation to the gates that were simulated', () => {
    assert.equal(
      gatescope('design', '--target', 'XY', '--max-lengths', '1,2,4,8', '--out', file('run.txt'))
        .status,
      0,
    );
    assert.equal(json('data', file('run.txt')).shots, 0);
    assertRefused(['gst', file('run.txt')], /holds no counts/);
    assert.equal(
      gatescope(
        'simulate',
        file('run.txt'),
        '--out',
        file('run.txt'),
        '--depolarize',
        '0.004',
        '--spam-noise',
        '0.02',
        '--exact',
      ).status,
      0,
    );
    const { circuits, fit, gates } = json('gst', file('run.txt'));
    assert.equal(circuits, json('data', file('run.txt')).circuits);
    assert.deepEqual(Object.keys(fit), [
      'twoDeltaLogL',
      'dof',
      'nSigma',
      'calibratedNSigma',
      'verdict',
      'converged',
      'stop',
    ]);
    // Depolarizing with strength p has infidelity and half diamond distance 3p/4.
    for (const metric of ['entanglementInfidelity', 'halfDiamondDistance']) {
      assert.deepEqual(Object.keys(gates['Gxpi2:0'][metric]), ['value']);
      assertClose(gates['Gxpi2:0'][metric].value, 0.003, 1e-7);
    }
  });

  it('never writes over counts unless forced', () => {
    fs.copyFileSync(example, file('counts.txt'));
    assertRefused(['design', 'XYI', '--out', file('counts.txt')], /exists.*--force/);
    assertRefused(['simulate', file('counts.txt'), '--out', file('counts.txt')], /exists.*--force/);
    assert.deepEqual(fs.readFileSync(file('counts.txt')), fs.readFileSync(example));
  });

  it('simulates from a model file, the same for the same seed', async () => {
    await writeModel(file('truth.json'), experiment('XYI', { length: 1 }).truth);
    const draw = (seed) =>
      gatescope('simulate', example, '--model', file('truth.json'), '--shots', '10', '--seed', seed)
        .stdout;
    fs.writeFileSync(file('drawn.txt'), draw('1'));
    assert.equal(json('data', file('drawn.txt')).shots, 7840);
    assert.equal(draw('1'), fs.readFileSync(file('drawn.txt'), 'utf8'));
    assert.notEqual(draw('2'), draw('1'));
  });

  it('gives error bars that scale with the confidence', () => {
    const bar = (...flags) =>
      json('gst', example, ...flags).gates['[]'].entanglementInfidelity.errorBar;
    const wide = bar('--confidence', '95');
    assertClose(wide / bar('--confidence', '68.26894921370859'), 1.959963985, 1e-8);
    assertClose(bar('--bootstrap', '200', '--seed', '4') / wide, 1, 0.15);
  });

  it('prints a result for people, with its gauge', () => {
    const { stdout, stderr } = gatescope('gst', example, '--confidence', '95', '--every-length');
    assert.equal(stderr, '');
    assert.match(
      stdout,
      /Inferred the target[^]*Fit by length[^]*Infidelity by length[^]*on 753 degrees of freedom[^]*Gauge: frobenius[^]*Gxpi2:0 +1\.\d+e-3 ± /,
    );
  });

  it('saves its result, and resumes', async () => {
    const printed = json('gst', example, '--out', file('out'), '--mode', 'cptp');
    const { fit, model } = await readGstResult(file('out/result.json'));
    assert.equal(fit.twoDeltaLogL, printed.fit.twoDeltaLogL);
    assertClose((await readModel(file('out/model.txt'))).elements(), model.elements(), 1e-15);
    const resumed = json('gst', example, '--out', file('out'), '--mode', 'cptp', '--resume');
    assert.match(resumed.notes.join(), /Resumed after 7 of 7/);
    assert.deepEqual(resumed.gates, printed.gates);
  });

  it('compares two gates', () => {
    const [c, s] = [Math.cos(0.2), Math.sin(0.2)];
    fs.writeFileSync(
      file('a.json'),
      JSON.stringify([
        [1, 0, 0, 0],
        [0, 1, 0, 0],
        [0, 0, c, -s],
        [0, 0, s, c],
      ]),
    );
    fs.writeFileSync(file('b.json'), '[[1,0,0,0],[0,1,0,0],[0,0,1,0],[0,0,0,1]]');
    const found = json('metrics', file('a.json'), file('b.json'));
    const half = Math.sin(0.1);
    assertClose(
      [
        found.entanglementInfidelity,
        found.avgGateInfidelity,
        found.jtraceDistance,
        found.halfDiamondDistance,
      ],
      [half ** 2, (2 / 3) * half ** 2, half, half],
      1e-9,
    );
    fs.writeFileSync(file('bad.json'), '[[1,0],[0,"1"]]');
    assertRefused(
      ['metrics', file('bad.json'), file('b.json')],
      /bad\.json: Expected a number for \[1\]\[1\]/,
    );
  });

  it('exits with 2 and the cause on bad input or usage', () => {
    fs.writeFileSync(file('bad.txt'), '## Columns = 0 count, 1 count\nGx 1 2\nGy 3 -4\n');
    assertRefused(['data', file('bad.txt'), '--json'], /bad\.txt:3: .*negative/);
    assertRefused(['gst', file('absent.txt')], /absent\.txt/);
    assertRefused(['gst', example, '--mode', 'best'], /Allowed choices/);
    assertRefused(['gst', example, '--max-lengths', '1,two'], /Expected a number/);
    assertRefused(['gst', example, '--resume'], /--out/);
    assertRefused(['gst', path.dirname(example)], /Did you mean/);
    assertRefused(['fit'], /unknown command/);
    assertRefused([], /Usage/);
  });

  it('has help for each command', () => {
    for (const command of ['gst', 'data', 'design', 'simulate', 'metrics']) {
      const { status, stdout } = gatescope(command, '--help');
      assert.equal(status, 0);
      assert.match(stdout, new RegExp(`^Usage: gatescope ${command} `));
    }
  });

  it('draws a progress bar on a terminal, and clears it', async () => {
    const written = [];
    const terminal = { isTTY: true, columns: 80, write: (text) => written.push(text) };
    await withProgressBar(
      async (report) => report({ phase: 'fit', fraction: 0.25, maxLength: 8, iteration: 2 }),
      terminal,
    );
    assert.deepEqual(written, [
      '\r\x1b[K[######------------------]  25% length 8, iteration 3',
      '\r\x1b[K',
    ]);
  });
});

describeConformance('the command line', () => {
  const ion = sharedPath('data', 'ion-2015-03-30', 'dataset.txt');

  it('reproduces the published ion-trap figures with no other argument', () => {
    const { circuits, fit, gates } = json('gst', ion);
    assert.deepEqual(
      [circuits, fit.twoDeltaLogL.toFixed(2), fit.dof, fit.converged],
      [4657, '5040.34', 4626, true],
    );
    const figures = (metric, factor) =>
      ['Gi', 'Gx', 'Gy'].map((label) => (factor * gates[label][metric].value).toExponential(2));
    assert.deepEqual(figures('entanglementInfidelity', 1), ['6.95e-5', '6.13e-5', '7.15e-5']);
    assert.deepEqual(figures('halfDiamondDistance', 2), ['1.58e-4', '1.40e-4', '1.62e-4']);
  });

  it('counts its shots', () => {
    const { circuits, shots, outcomes, totals } = json('data', ion);
    assert.deepEqual(
      [circuits, shots, outcomes, totals[0] + totals[1]],
      [4657, 4657 * 50, ['0', '1'], 4657 * 50],
    );
  });
});
