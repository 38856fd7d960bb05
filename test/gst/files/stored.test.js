const assert = require('node:assert/strict');
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const fc = require('fast-check');
const {
  DataSet,
  ForwardSimulator,
  formatGstResult,
  gateQuantity,
  parseGstResult,
  readGstResult,
  reanalyze,
  runGst,
  runLinearGst,
  summarizeGst,
  writeDataSet,
  writeGstResult,
} = require('gatescope');
const { assertClose } = require('../../support/assert');
const { experiment } = require('../../support/experiments');
const { scratchFolder } = require('../../support/scratch');

const fixture = (name) => path.join(__dirname, '../..', 'fixtures', 'gst', name);
const summary = (result) => JSON.parse(JSON.stringify(summarizeGst(result)));

describe('stored results', () => {
  const file = scratchFolder();
  const { data, circuits } = experiment('XY', { length: 4, shots: 500 });

  it('come back whole, whatever was asked of the fit', async () => {
    const badFit = { threshold: -9, robust: 'Robust+', wildcard: true };
    const options = fc.record(
      {
        mode: fc.constantFrom('tp', 'full', 'cptp', 'h+s'),
        confidence: fc.constant(90),
        bootstrap: fc.constant(3),
        everyLength: fc.boolean(),
        badFit: fc.constant(badFit),
        maxLengths: fc.constant([1, 2]),
      },
      { requiredKeys: [] },
    );
    const property = fc.asyncProperty(options, async (chosen) => {
      const result = await runGst(data, { ...chosen });
      const text = formatGstResult(result);
      const back = parseGstResult(text);
      assert.equal(formatGstResult(back), text);
      assert.deepEqual(summary(back), summary(result));
      assert.deepEqual(back.data.countTable(), data.countTable());
    });
    await fc.assert(property, { seed: 1, numRuns: 12 });
  });

  it('can be analysed further', async () => {
    await writeGstResult(file('result.json'), await runGst(data));
    const later = await reanalyze(await readGstResult(file('result.json')), { confidence: 95 });
    const bar = (result) => gateQuantity(result, 'Gxpi2:0', 'entanglementInfidelity').errorBar;
    assertClose(bar(later), bar(await runGst(data, { confidence: 95 })), 1e-9);
    const linear = parseGstResult(formatGstResult(await runLinearGst(data)));
    await assert.rejects(reanalyze(linear, { confidence: 95 }), /long-sequence/);
  });

  it('of version 1 open, and hold the fit of the data in them', async () => {
    const stored = await readGstResult(fixture('result.v1.json'));
    const fresh = await runGst(stored.data, { confidence: 95, hessian: 'observed', gauge: {} });
    assert.equal(stored.gauge, fresh.gauge);
    assert.equal(stored.fit.verdict, fresh.fit.verdict);
    assertClose(stored.fit.calibratedNSigma, fresh.fit.calibratedNSigma, 1e-3);
    assertClose(stored.fit.twoDeltaLogL, fresh.fit.twoDeltaLogL, 1e-5);
    assertClose(stored.model.elements(), fresh.model.elements(), 1e-4);
    assertClose(
      stored.uncertainty.covariance.toArray(),
      fresh.uncertainty.covariance.toArray(),
      1e-6,
    );
    assert.deepEqual(
      [stored.robust.circuitWeights.length, stored.stages[0].estimate.model.dimension],
      [stored.data.size, 2],
    );
    assert.equal(stored.wildcard.referenceName, 'half diamond distance');
  });

  it('of version 2 open, with their rates, diagnosis and checkpoint', async () => {
    const stored = await readGstResult(fixture('result.v2.json'));
    fs.copyFileSync(fixture('checkpoint.v2.json'), file('v2.json'));
    const options = { mode: 's', checkpoint: file('v2.json'), resume: true };
    const resumed = await runGst(stored.data, options);
    assert.match(resumed.notes.join(), /Resumed after 3 of 3/);
    assert.deepEqual(stored.model.parameters(), resumed.model.parameters());
    assert.deepEqual([stored.fit.verdict, stored.diagnosis[0].cause], ['misfit', 'family']);
    // The centre in this file is the checkpoint's optimum without positivity, in another gauge.
    const { stages } = JSON.parse(fs.readFileSync(fixture('checkpoint.v2.json'), 'utf8'));
    const bytes = Uint8Array.from(Buffer.from(stages.at(-1).relaxed, 'base64'));
    const { centre } = stored.uncertainty;
    const predicted = (model) => new ForwardSimulator(model, stored.circuits).probabilities();
    assertClose(
      predicted(centre),
      predicted(centre.withElements(new Float64Array(bytes.buffer))),
      1e-9,
    );
  });

  it('that are damaged or newer are refused with the file and the place', () => {
    const text = fs.readFileSync(fixture('result.v1.json'), 'utf8');
    const refuses = (changed, message) =>
      assert.throws(() => parseGstResult(changed, { file: 'r.json' }), {
        code: 'ERR_PARSE',
        file: 'r.json',
        message,
      });
    refuses(text.slice(0, 5000), /cut short/);
    refuses(text.replace('"version":1', '"version":4'), /version 4.*upgrade/);
    refuses(text.replace('"dof":', '"dog":'), /a number for fit\.dof/);
    const document = JSON.parse(text);
    const damage = fc.property(
      fc.constantFrom(...Object.keys(document)),
      fc.jsonValue(),
      (key, value) => {
        try {
          assert.equal(
            parseGstResult(JSON.stringify({ ...document, [key]: value }), { file: 'r.json' }).fit
              .dof,
            document.fit.dof,
          );
        } catch (error) {
          assert.equal(error.code, 'ERR_PARSE', error.stack);
        }
      },
    );
    fc.assert(damage, { seed: 1, numRuns: 200 });
  });

  describe('checkpoints', () => {
    it('let a killed fit end at the same estimate', async () => {
      const long = experiment('XYI', { length: 64, shots: 500 }).data;
      await writeDataSet(file('data.txt'), long);
      const checkpoint = file('killed.json');
      const script = `require(${JSON.stringify(require.resolve('gatescope'))}).runGst(process.argv[1], { checkpoint: process.argv[2],
        onProgress: (progress) => progress.maxLength === 16 && process.kill(process.pid, 'SIGKILL') })`;
      assert.equal(
        spawnSync(process.execPath, ['-e', script, file('data.txt'), checkpoint]).signal,
        'SIGKILL',
      );
      const lengths = new Set();
      const resumed = await runGst(file('data.txt'), {
        checkpoint,
        resume: true,
        onProgress: ({ maxLength }) => maxLength && lengths.add(maxLength),
      });
      const whole = await runGst(file('data.txt'));
      assert.deepEqual([...lengths], [16, 32, 64]);
      assert.deepEqual(resumed.model.elements(), whole.model.elements());
      assert.deepEqual(resumed.stages, whole.stages);
    });

    it('of another run are refused, and left as they are', async () => {
      const checkpoint = file('other.json');
      await runGst(data, { checkpoint });
      const before = fs.readFileSync(checkpoint, 'utf8');
      const changed = DataSet.fromTable(
        circuits,
        data.outcomes,
        data.countTable().map((count, i) => (i === 7 ? count + 1 : count)),
      );
      await assert.rejects(runGst(changed, { checkpoint, resume: true }), /other data or settings/);
      await assert.rejects(
        runGst(data, { checkpoint, resume: true, mode: 'full' }),
        /other data or settings/,
      );
      assert.equal(fs.readFileSync(checkpoint, 'utf8'), before);
    });

    it('of version 1 resume', async () => {
      const stored = await readGstResult(fixture('result.v1.json'));
      fs.copyFileSync(fixture('checkpoint.v1.json'), file('v1.json'));
      const resumed = await runGst(stored.data, { checkpoint: file('v1.json'), resume: true });
      assert.match(resumed.notes.join(), /Resumed after 1 of 3/);
      assertClose(resumed.fit.twoDeltaLogL, stored.fit.twoDeltaLogL, 1e-5);
    });
  });
});
