// Fits beside pyGSTi's, and its experiment folders. GATESCOPE_PYTHON names a Python that has it.
const assert = require('node:assert/strict');
const { execFileSync } = require('node:child_process');
const path = require('node:path');
const { gateQuantity, runGst, runModelTest } = require('gatescope');
const { runPygsti } = require('../../bench/pygsti');
const { assertClose, assertRelative } = require('../support/assert');
const { experiment } = require('../support/experiments');
const { gatescope, scratchFolder } = require('../support/scratch');

const python = process.env.GATESCOPE_PYTHON ?? 'python3';

describe('GST beside pyGSTi', function () {
  this.timeout(600_000);
  const { data } = experiment('XZ', {
    length: 4,
    shots: 300,
    angle: 0.03,
    gates: 1e-3,
    spam: 0.01,
  });

  for (const mode of ['tp', 'full', 'cptp']) {
    it(`reaches its ${mode} likelihood, or a better one`, async () => {
      // pyGSTi's Hessian, which is not the default for an estimate as noisy as this one.
      const hessian = mode === 'tp' ? 'observed' : undefined;
      const ours = await runGst(data, { mode, confidence: 95, hessian });
      const { steps } = await runPygsti(python, ours, { errorBars: mode === 'tp' });
      const [fit, bars] = steps;
      assert.ok(
        ours.fit.twoDeltaLogL < fit.twoDeltaLogL + 0.01,
        `${ours.fit.twoDeltaLogL} against ${fit.twoDeltaLogL}`,
      );
      // Its CPTP search often stops early.
      if (mode !== 'cptp') assertClose(ours.fit.twoDeltaLogL, fit.twoDeltaLogL, 0.05);
      for (const [label, bar] of Object.entries(bars?.bars ?? {})) {
        assertRelative(
          gateQuantity(ours, label, 'entanglementInfidelity').errorBar,
          bar,
          0.05,
          label,
        );
      }
    });
  }
});

describe("pyGSTi's experiment folders", () => {
  const file = scratchFolder();
  let expected;
  before(function () {
    this.timeout(300_000);
    expected = JSON.parse(
      execFileSync(python, [path.join(__dirname, 'gst_peer.py'), file()], { encoding: 'utf8' })
        .trim()
        .split('\n')
        .at(-1),
    );
  });

  for (const name of ['whole', 'reduced', 'plain']) {
    it(`give the stages and the likelihood of a ${name} design`, async () => {
      const { status, stdout, stderr } = gatescope('gst', file(name), '--json');
      assert.equal(status, 0, stderr);
      const { stages, fit } = JSON.parse(stdout);
      assert.deepEqual(
        stages.map(({ circuits }) => circuits),
        expected[name].stages,
      );
      assert.ok(fit.converged && fit.twoDeltaLogL < expected[name].truthTwoDeltaLogL);
      assertClose(
        (await runModelTest(file(name), file('truth.json'))).fit.twoDeltaLogL,
        expected[name].truthTwoDeltaLogL,
        1e-3,
      );
    });
  }
});
