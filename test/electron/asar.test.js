const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const asar = require('@electron/asar');
const { filesIn, root } = require('../../scripts/toolchain');
const { scratchFolder } = require('../support/scratch');

describe("the manual's patterns for an asar archive", () => {
  const at = scratchFolder();

  it('unpack every binary and nothing else, under hidden folders too', async () => {
    const binaries = ['node_modules', 'node_modules/.pnpm/gatescope@0.1.0/node_modules'].flatMap(
      (modules) =>
        ['gatescope.glibc.node', 'isa.glibc/gatescope_avx2.node'].map(
          (file) => `${modules}/gatescope/prebuilds/linux-x64/${file}`,
        ),
    );
    const manual = fs.readFileSync(path.join(root, 'docs/electron.md'), 'utf8');
    const patterns = [...manual.matchAll(/(?:--unpack "|\{ unpack: ')([^"']+)/g)];
    assert.equal(patterns.length, 2);
    for (const application of ['app', '.cache/app']) {
      for (const file of [...binaries, 'main.js'].map((name) => at(`${application}/${name}`))) {
        fs.mkdirSync(path.dirname(file), { recursive: true });
        fs.writeFileSync(file, file);
      }
      for (const [i, [, unpack]] of patterns.entries()) {
        const archive = at(`${application}${i}.asar`);
        await asar.createPackageWithOptions(at(application), archive, { unpack });
        assert.deepEqual(filesIn(`${archive}.unpacked`).sort(), binaries.toSorted());
      }
    }
  });
});
