const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const Papa = require('papaparse');
const g = require('gatescope');
const { Workspace } = require('gatescope/report');
const { formatCell } = require('../../dist/report/text');
const { scratchFolder } = require('../support/scratch');
const { HOSTILE, goodFit, hostileResults } = require('./support');

describe('a workspace', () => {
  const file = scratchFolder();

  it('keeps a figure by the content of its source and its options', async () => {
    const workspace = new Workspace();
    const result = await goodFit();
    const first = await workspace.figure('errorRates', result);
    assert.equal(
      await workspace.figure('errorRates', g.parseGstResult(g.formatGstResult(result))),
      first,
    );
    const others = [
      await workspace.figure('errorRates', result, { errorGenerator: 'logTiG' }),
      await workspace.figure('errorRates', {
        ...result,
        model: result.model.depolarize({ gates: 1e-9 }),
      }),
      await workspace.figure('errorRates', {
        ...result,
        uncertainty: { ...result.uncertainty, confidence: 68 },
      }),
    ];
    for (const other of others) assert.notEqual(other.toCsv(), first.toCsv());
    const points = [{ width: 1, depth: 1, value: 0.5 }];
    await workspace.figure('volumetric', points);
    points[0].value = 0.25;
    assert.match((await workspace.figure('volumetric', points)).toCsv(), /0\.25/);
  });

  it('finds on disk what another made, and refuses a damaged cache', async () => {
    const [maker, reader] = [new Workspace(), new Workspace()];
    const made = await maker.figure('gateSummary', await goodFit());
    await maker.saveCache(file('cache.json'));
    await reader.loadCache(file('cache.json'));
    const found = await reader.figure('gateSummary', await goodFit());
    assert.deepEqual([reader.size, found.toHtml()], [1, made.toHtml()]);
    fs.writeFileSync(
      file('cache.json'),
      fs.readFileSync(file('cache.json'), 'utf8').replace('Gxpi2', 'Gzpi2'),
    );
    await assert.rejects(reader.loadCache(file('cache.json')), {
      code: 'ERR_PARSE',
      message: /damaged/,
    });
  });

  for (const version of [1, 2]) {
    it(`reads a cache of version ${version}`, async () => {
      const workspace = new Workspace();
      await workspace.loadCache(
        path.join(__dirname, '..', 'fixtures', 'report', `cache-${version}.json`),
      );
      assert.equal(workspace.size, 1);
    });
  }

  it('refuses an unknown figure, option or source, and stops when aborted', async () => {
    const [workspace, result] = [new Workspace(), await goodFit()];
    await assert.rejects(workspace.figure('constructor', result), /one of gateSummary/);
    await assert.rejects(workspace.figure('boxPlot', result, { percentil: 1 }), /percentil/);
    await assert.rejects(workspace.figure('wildcardBudget', result), /badFit.wildcard/);
    for (const name of Workspace.figureNames)
      for (const source of [undefined, 'text', { a: 1 }])
        await assert.rejects(
          workspace.figure(name, source),
          { code: 'ERR_INVALID_ARGUMENT' },
          name,
        );
    await assert.rejects(workspace.figure('boxPlot', result, { signal: AbortSignal.abort() }), {
      code: 'ERR_ABORTED',
    });
  });
});

describe('a figure', () => {
  it('rounds a value to its error bar, or to the precision asked for', () => {
    const cases = [
      [{ value: 6.946e-5, errorBar: 6.04e-6 }, undefined, '(6.95 ± 0.60)e-5'],
      [{ value: 6.946e-5, errorBar: 6.04e-6 }, 5, '(6.9460 ± 0.6040)e-5'],
      [{ value: 89.99691, errorBar: 0.00187 }, undefined, '89.9969 ± 0.0019'],
      [{ value: 89.99691, errorBar: 0.00187 }, 2, '89.997 ± 0.002'],
      [{ value: -1e-9, errorBar: 0.5 }, undefined, '0.00 ± 0.50'],
      [{ value: 0.0099999 }, undefined, '0.01000'],
      [{ value: 1.23456e-7 }, 2, '1.2e-7'],
      [null, undefined, 'n/a'],
    ];
    for (const [cell, precision, text] of cases) assert.equal(formatCell(cell, precision), text);
  });

  it('gives unrounded numbers and their bars as CSV', async () => {
    const result = await goodFit();
    const csv = (await new Workspace().figure('gateSummary', result)).toCsv();
    const [row] = Papa.parse(csv, { header: true, dynamicTyping: true }).data;
    const { value, errorBar } = g.gateQuantity(result, row.gate, 'inf');
    assert.deepEqual([row.infidelity, row['infidelity, error bar']], [value, errorBar]);
  });

  it("keeps a user's text as text in CSV, SVG and HTML", async () => {
    const { DOMParser } = await import('linkedom/worker');
    const [workspace, results] = [new Workspace(), await hostileResults()];
    for (const figure of [
      await workspace.figure('fitComparison', results),
      await workspace.figure('dataOverview', results[HOSTILE].data),
    ]) {
      assert.ok(Papa.parse(figure.toCsv()).data.flat().includes(`'${HOSTILE}`));
      for (const markup of [figure.toSvg(), figure.toHtml()]) {
        const document = new DOMParser().parseFromString(
          `<html><body>${markup}</body></html>`,
          'text/html',
        );
        assert.equal(document.querySelectorAll('img, b, script').length, 0);
        assert.ok(document.body.textContent.includes(HOSTILE));
      }
    }
  });

  it('never meets markup in a gate label, since no model takes one', () => {
    const { target } = g.standardGateSet('XY');
    assert.throws(
      () => target.with({ gates: { [`G${HOSTILE}`]: g.Matrix.identity(4) } }),
      g.GatescopeError,
    );
  });
});
