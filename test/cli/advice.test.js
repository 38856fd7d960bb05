const assert = require('node:assert/strict');
const fs = require('node:fs');
const g = require('gatescope');
const { experiment } = require('../support/experiments');
const { gatescope, scratchFolder } = require('../support/scratch');

describe('advice in messages', () => {
  const file = scratchFolder();
  const write = (name, text) => (fs.writeFileSync(file(name), text), file(name));
  const text = () => g.formatDataSet(experiment('XY', { length: 2, shots: 200 }).data);
  const fit = (...args) => {
    const { stdout, stderr, status } = gatescope('gst', ...args, '--json');
    assert.equal(status, 0, stderr);
    return JSON.parse(stdout).fit.twoDeltaLogL;
  };

  it('suggests the nearest gate name, in a form that works as it is printed', async () => {
    const clean = write('clean.txt', text());
    const odd = write('odd.txt', text().replaceAll('Gypi2', 'Gy_pi_2'));
    const germs = write('germs.txt', 'Gxpi2:0\nGy_pi_2:0\nGxpi2:0Gy_pi_2:0\n');
    const { stderr } = gatescope('gst', odd);
    assert.match(stderr, /with --rename Gy_pi_2=Gypi2 .*--target\.$/m);
    assert.doesNotMatch(stderr, /option/);
    assert.equal(fit(odd, '--rename', 'Gy_pi_2=Gypi2'), fit(clean));
    await g.runGst(odd, { germs, dataOptions: { rename: { Gy_pi_2: 'Gypi2' } } });
    await assert.rejects(
      g.runGst(odd),
      ({ message }) => /`rename/.test(message) && !/--/.test(message),
    );
  });

  it('says how to merge or drop a leaked outcome', () => {
    const leaked = write(
      'leaked.txt',
      text()
        .replace('1 count', '1 count, 2 count')
        .replace(/(\d) +\d+$/gm, '$& 1'),
    );
    for (const flags of [[], ['--target', 'XY']])
      assert.match(gatescope('gst', leaked, ...flags).stderr, /--rename 2=1 .*--rename 2= /);
    assert.equal(fit(leaked, '--rename', '2='), fit(write('clean.txt', text())));
  });

  it('names only flags that simulate has', () => {
    const { stderr } = gatescope('simulate', write('unknown.txt', 'Gcnto:0:1@(0,1)\n'));
    assert.match(stderr, /--rename Gcnto=Gcnot .*--model\.$/m);
    assert.doesNotMatch(stderr, /--target/);
  });

  it('is not needed for a template without outcomes', () => {
    for (const [circuit, counts] of [
      ['Gxpi:1Gcx:1:0@(0,1)', { '00': 0, '01': 0, 10: 0, 11: 1000 }],
      ['GxGx', { 0: 0, 1: 1000 }],
      ['GixGix', { '00': 0, '01': 1000, 10: 0, 11: 0 }],
    ]) {
      const { stdout } = gatescope('simulate', write('template.txt', `${circuit}\n`));
      assert.deepEqual(g.parseDataSet(stdout).at(0).counts, counts);
    }
  });
});
