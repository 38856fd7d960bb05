// Follows the tutorial as it is written. GATESCOPE_PYTHON names a Python that has Qiskit and Aer.
const assert = require('node:assert/strict');
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const { COMMAND, blocksOf, commandsOf, pages } = require('../docs/pages');
const { assertClose } = require('../support/assert');
const { bin, gatescope, scratchFolder } = require('../support/scratch');

describe('the tutorial', () => {
  const at = scratchFolder();

  it('leads to a report, and to the noise that its Python puts in', () => {
    const run = (program, args, input) =>
      execFileSync(program, args, { cwd: at(), input, stdio: 'pipe' });
    const { text } = pages.find(({ name }) => name === 'docs/tutorial.md');
    for (const { language, code } of blocksOf(text)) {
      if (language === 'python') run(process.env.GATESCOPE_PYTHON ?? 'python3', ['-'], code);
      if (language !== 'sh') continue;
      for (const command of commandsOf(code).filter((line) => COMMAND.test(line)))
        run(process.execPath, [bin, ...command.replace(COMMAND, '').split(/\s+/)]);
    }
    assert.match(fs.readFileSync(at('report.html'), 'utf8'), /Gypi2/);
    const { stdout } = gatescope('gst', at('data.txt'), '--confidence', '99.9', '--json');
    const { gates } = JSON.parse(stdout);
    // Depolarizing of strength p has the infidelity 3p/4.
    for (const [label, strength] of Object.entries({ Gxpi2: 0.002, Gypi2: 0.004 })) {
      const { value, errorBar } = gates[label].entanglementInfidelity;
      assertClose(value, 0.75 * strength, errorBar, label);
      assert.ok(errorBar < 0.0005, `the bar of ${label} is too wide to tell the gates apart`);
    }
  });
});
