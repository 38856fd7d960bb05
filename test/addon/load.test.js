// A copy of the package, with its binaries spoiled in each way that a user may meet.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { instructionSet } = require('gatescope');
const { attempt, exampleData, root, succeed } = require('../package/support');
const { scratchFolder } = require('../support/scratch');

const onLinux = process.platform === 'linux' && !process.env.GATESCOPE_SANITIZER;

(onLinux ? describe : describe.skip)('loading the native core', () => {
  const scratch = scratchFolder();
  const platform = `prebuilds/linux-${process.arch}`;
  const probe = `${platform}/gatescope.glibc.node`;
  let core, folder;
  let count = 0;
  const inPackage = (name) => path.join(folder, name);

  function install(parent = `project${count++}`) {
    folder = scratch(`${parent}/node_modules/gatescope`);
    core = `${platform}/isa.glibc/gatescope_${instructionSet()}.node`;
    const copy = (from, to) => fs.cpSync(from, inPackage(to), { recursive: true });
    for (const name of ['bin', 'dist', 'package.json']) copy(path.join(root, name), name);
    fs.symlinkSync(path.join(root, 'node_modules'), inPackage('node_modules'));
    const loaded = Object.keys(require.cache).filter((file) => file.endsWith('.node'));
    copy(
      loaded.find((file) => /\/gatescope(\.\w+)?\.node$/.test(file)),
      probe,
    );
    copy(
      loaded.find((file) => /\/gatescope_\w+\.node$/.test(file)),
      core,
    );
  }
  beforeEach(() => install());

  function load(env) {
    const code = `try { console.log(require('gatescope').instructionSet()); }
      catch (error) { console.log(error.code, error.message); }`;
    const options = { cwd: folder, env: { LIBC: 'glibc', ...env } };
    return succeed([process.execPath, '-e', code], options).trim();
  }

  function edit(name, change) {
    fs.writeFileSync(inPackage(name), change(fs.readFileSync(inPackage(name))));
  }

  function assertAdvice(message, diagnosis) {
    assert.match(message, /^ERR_ADDON Gatescope's native core did not load/);
    assert.match(message, diagnosis);
    assert.match(message, /"npm rebuild gatescope", which needs a C\+\+17 compiler/);
  }

  it('keeps the binaries of glibc and musl apart', () => {
    const musl = (name) => inPackage(name.replace('glibc', 'musl'));
    for (const name of [probe, core]) fs.cpSync(inPackage(name), musl(name));
    edit(core, () => 'spoiled');
    assert.equal(load({ LIBC: 'musl' }), instructionSet());
    assertAdvice(load(), /isa\.glibc/);
  });

  it('explains a package for another platform, also on the command line', () => {
    fs.renameSync(inPackage(platform), inPackage('prebuilds/darwin-arm64'));
    assertAdvice(load(), new RegExp(`no binary for this machine \\(linux-${process.arch}\\)`));
    const bin = inPackage('bin/gatescope.js');
    const { status, stdout, stderr } = attempt([
      process.execPath,
      bin,
      'gst',
      exampleData,
      '--json',
    ]);
    assert.deepEqual([status, stdout], [1, '']);
    assert.match(stderr, /^[^\n]*npm rebuild gatescope[^\n]*\n$/);
  });

  it('explains a build for another CPU', () => {
    fs.rmSync(inPackage(core));
    assertAdvice(load(), /no binary for this CPU, which runs .*baseline/);
  });

  it('explains a binary for another architecture', () => {
    const RISC_V = 243;
    edit(core, (bytes) => bytes.fill(RISC_V, 18, 19));
    assertAdvice(load(), /another kind of machine/);
  });

  it('explains a binary for a newer glibc', () => {
    const newer = (bytes) => bytes.toString('latin1').replace(/GLIBC_2\.1\d\0/, 'GLIBC_2.99\0');
    edit(core, (bytes) => Buffer.from(newer(bytes), 'latin1'));
    assertAdvice(load(), /GLIBC_2\.99.*needs newer system libraries/);
  });

  it('explains an empty, garbled or truncated binary', () => {
    for (const name of [core, probe]) {
      const half = (bytes) => bytes.subarray(0, bytes.length >> 2);
      for (const spoil of [half, () => 'Not found'.repeat(99), () => '']) {
        edit(name, spoil);
        assertAdvice(load(), /is damaged/);
      }
    }
  });

  it('suits its advice to a clone, a bundle and an asar archive', () => {
    fs.rmSync(inPackage(probe));
    fs.cpSync(path.join(root, 'scripts'), inPackage('scripts'), { recursive: true });
    assert.match(load(), /run "npm run build"/);
    for (const name of ['scripts', 'bin']) fs.rmSync(inPackage(name), { recursive: true });
    assert.match(load(), /mark "gatescope" as external/);
    install('app.asar');
    fs.rmSync(inPackage(probe));
    assert.match(load(), /unpack "\*\.node" from the asar/);
  });

  it('blames GATESCOPE_ISA when that is at fault', () => {
    assert.match(load({ GATESCOPE_ISA: 'sse9' }), /^ERR_ADDON .*"sse9".*Unset GATESCOPE_ISA/);
  });

  it('leaves a working clone alone in the install hook, which npx runs', () => {
    fs.cpSync(path.join(root, 'scripts'), inPackage('scripts'), { recursive: true });
    edit('scripts/build.js', () => 'console.error("rebuilt")');
    const hook = () =>
      attempt([process.execPath, inPackage('scripts/install.js')], { env: { LIBC: 'glibc' } });
    assert.equal(hook().stderr, '');
    fs.rmSync(inPackage(core));
    assert.equal(hook().stderr, 'rebuilt\n');
  });
});
