const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { sourceDigest, stalePrebuilds } = require('../../scripts/stale');
const { scratchFolder } = require('../support/scratch');

describe('stale prebuilt binaries', () => {
  const scratch = scratchFolder();
  const write = (name, text = '') => {
    fs.mkdirSync(path.dirname(scratch(name)), { recursive: true });
    fs.writeFileSync(scratch(name), text);
    return scratch(name);
  };
  const prebuilt = (platform, tag) => [
    write(`prebuilds/${platform}/gatescope${tag}.node`),
    write(`prebuilds/${platform}/isa${tag}/gatescope_baseline.node`),
    write(`prebuilds/${platform}/isa${tag}/sources.sha256`, sourceDigest(scratch())),
  ];

  it('are those of other sources, whatever the line ends, and strays', () => {
    write('binding.gyp');
    write('scripts/isa.js');
    write('native/fit.cc', 'old\n');
    const old = prebuilt('linux-x64', '.musl');
    write('native/fit.cc', 'new\r\n');
    prebuilt('win32-x64', '');
    write('native/fit.cc', 'new\n');
    prebuilt('linux-x64', '.glibc');
    write('prebuilds/README.md');
    const strays = [write('prebuilds/linux-x64/gatescope.node'), write('prebuilds/notes.txt')];
    const stale = stalePrebuilds(scratch(), sourceDigest(scratch()));
    assert.deepEqual(stale.sort(), [...old, ...strays].sort());
  });
});
