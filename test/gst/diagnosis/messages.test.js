const assert = require('node:assert/strict');
const { DataSet, gstCircuits, runGst, simulateData, standardGateSet } = require('gatescope');
const { experiment } = require('../../support/experiments');

describe('what GST says about its input', () => {
  const { data, truth, circuits, target, prepFiducials, measFiducials, germs, maxLengths } =
    experiment('XYI', { shots: 1000 });
  const design = { prepFiducials, measFiducials, germs, maxLengths };

  it('names what it inferred, and nothing that was given', async () => {
    const inferred = (await runGst(data)).notes.join('\n');
    assert.match(inferred, /target from the gate names: ideal \[\], Gxpi2:0, Gypi2:0/);
    assert.match(inferred, /6 preparation fiducials[^]*5 germs[^]*lengths 1, 2, 4, 8, 16\./);
    const given = await runGst(data, { target, ...design });
    assert.deepEqual([given.notes, given.warnings], [[], []]);
  });

  it('asks for a target when a gate name is unknown', async () => {
    const renamed = data.mapCircuits((circuit) =>
      circuit.mapLayers((layer) => layer.replace('Gypi2', 'Gmine')),
    );
    await assert.rejects(runGst(renamed), /Gmine.*option `target`/s);
    await assert.rejects(
      runGst(data, { target: 'XYQ' }),
      /neither a file nor a standard gate set \(XY,/,
    );
  });

  it('lists the circuits that the data lacks', async () => {
    const fewer = data.without([circuits[500]]);
    await assert.rejects(runGst(fewer, design), (error) => {
      assert.equal(error.code, 'ERR_INSUFFICIENT_DATA');
      assert.match(error.message, /missing 1 of the design's circuits.*option `allowMissing`/);
      return error.message.includes(circuits[500].toString().slice(0, 60));
    });
    const result = await runGst(fewer, { ...design, allowMissing: true });
    assert.equal(result.fit.circuits, circuits.length - 1);
    assert.match(result.warnings.join(), /missing 1 /);
  });

  it('says what it leaves out', async () => {
    const shorter = await runGst(data, { maxLengths: [1, 2, 4] });
    assert.equal(
      shorter.fit.circuits,
      gstCircuits({ target, ...design, maxLengths: [1, 2, 4] }).length,
    );
    assert.match(
      shorter.warnings.join(),
      new RegExp(`${circuits.length - shorter.fit.circuits} of the data's circuits are outside`),
    );
    const unused = await runGst(experiment('XY', { shots: 1000 }).data, { target: 'XYI' });
    assert.match(unused.warnings.join(), /never uses the target's \[\]/);
  });

  it('refuses circuits that cannot determine a gate, and names it', async () => {
    const isKept = (circuit) =>
      !circuit.distinctLayers().includes('[]') || circuit.distinctLayers().length === 1;
    const partial = data.filter(({ circuit }) => isKept(circuit));
    await assert.rejects(runGst(partial), {
      code: 'ERR_INSUFFICIENT_DATA',
      message:
        /cannot determine the gates: \d+ of the model's 31 parameters, mostly in \[\],.*gatescope design/,
    });
    assert.match((await runGst(partial, { allowUndetermined: true })).warnings.join(), /arbitrary/);
    await assert.rejects(runGst(data.select(circuits.slice(0, 5))), /cannot determine the gates/);
  });

  it('refuses counts that do not depend on the circuit', async () => {
    for (const noise of ['multinomial', 'none']) {
      const flat = simulateData(truth.depolarize({ spam: 1 }), circuits, {
        shots: 1000,
        seed: 1,
        noise,
      });
      await assert.rejects(runGst(flat), {
        code: 'ERR_INSUFFICIENT_DATA',
        message: /too poor.*more shots/,
      });
    }
    await assert.rejects(
      runGst(DataSet.fromTable(circuits, ['0', '1'], new Float64Array(2 * circuits.length))),
      /holds no counts/,
    );
  });

  it('warns when the outcomes seem swapped', async () => {
    const result = await runGst(data.renameOutcomes({ 0: '1', 1: '0' }));
    assert.match(result.warnings.join(), /far from the target/);
  });

  it('refuses an outcome that the target lacks', async () => {
    const leaking = DataSet.fromTable(
      ['{}', 'Gxpi2:0'],
      ['0', '1', '2'],
      Float64Array.of(9, 1, 0, 5, 4, 1),
    );
    await assert.rejects(runGst(leaking, { target }), /outcomes 2, but the target's are 0, 1/);
  });

  it('refuses bad options by name', async () => {
    for (const [options, pattern] of [
      [{ mode: 'TP' }, /for mode/],
      [{ maxLengths: [2, 1] }, /ascending/],
      [{ confidence: 0.95 }, /percentage/],
      [{ threads: 0 }, /threads/],
      [{ germs: [] }, /germs/],
      [{ germs, circuitLists: [circuits] }, /not both/],
      [{ gauge: { weights: { Gq: 1 } } }, /"Gq"/],
      [{ gauge: 'staged', mode: 'cptp', confidence: 95 }, /bootstrap/],
      [{ gauge: { group: 'unitary' }, confidence: 95 }, /first step.*bootstrap/],
      [{ start: 'LGST' }, /one of linear, target/],
      [{ germLimits: {} }, /need germs/],
      [{ resume: true }, /checkpoint/],
      [{ confidense: 95 }, /Unknown key "confidense"/],
    ]) {
      await assert.rejects(runGst(data, options), {
        code: 'ERR_INVALID_ARGUMENT',
        message: pattern,
      });
    }
  });

  it('refuses a design past the limit at once', () => {
    const many = Array(2000).fill('{}');
    assert.throws(
      () =>
        gstCircuits({
          ...standardGateSet('XY'),
          prepFiducials: many,
          measFiducials: many,
          maxLengths: [1],
        }),
      { code: 'ERR_LIMIT' },
    );
  });
});
