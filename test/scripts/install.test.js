// The install script in a package of empty files, with a node-gyp that only says that it ran.
const assert = require('node:assert/strict');
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { root } = require('../../scripts/toolchain');
const { scratchFolder } = require('../support/scratch');

const OTHER = process.arch === 'x64' ? 'arm64' : 'x64';

(process.platform === 'linux' ? describe : describe.skip)('installing for a machine', () => {
  const scratch = scratchFolder();
  let count = 0;
  const at = (name) => scratch(`package${count}/${name}`);

  function write(name, text = '') {
    fs.mkdirSync(path.dirname(at(name)), { recursive: true });
    fs.writeFileSync(at(name), text);
  }

  function addPrebuild(platform, tag = '.glibc') {
    write(`prebuilds/${platform}/gatescope${tag}.node`);
    write(`prebuilds/${platform}/isa${tag}/gatescope_baseline.node`);
  }

  const run = (script, env) =>
    spawnSync(process.execPath, [at(`scripts/${script}.js`)], { env, encoding: 'utf8' });

  function install(env) {
    const { status, stderr } = run('install', { npm_config_node_gyp: at('gyp.js'), ...env });
    if (status !== 0) return stderr;
    return stderr.includes('gyp ran') ? 'compiled' : 'kept';
  }

  beforeEach(() => {
    count++;
    const scripts = ['install', 'isa', 'toolchain'].map((name) => `scripts/${name}.js`);
    for (const name of [...scripts, 'node_modules/node-gyp-build'])
      fs.cpSync(path.join(root, name), at(name), { recursive: true, dereference: true });
    write('gyp.js', 'console.log("gyp ran")');
  });

  it('compiles for this one only if no binary loads', () => {
    addPrebuild(`linux-${process.arch}`);
    assert.equal(install({ npm_config_arch: process.arch }), 'compiled');
    write('dist/addon/load.js', 'exports.instructionSet = () => "baseline";');
    assert.equal(install({}), 'kept');
  });

  it("takes another's prebuild, and removes a build that would hide it", () => {
    addPrebuild(`linux-${OTHER}`);
    addPrebuild('win32-x64', '');
    write('build/Release/gatescope.node');
    assert.equal(install({ npm_config_arch: OTHER }), 'kept');
    assert.ok(!fs.existsSync(at('build')));
    assert.equal(install({ npm_config_platform: 'win32', npm_config_arch: 'x64' }), 'kept');
  });

  it('does not take a prebuild for another C library, or one without a core', () => {
    addPrebuild(`linux-${OTHER}`, '.musl');
    write(`prebuilds/linux-${OTHER}/gatescope.glibc.node`);
    assert.equal(install({ npm_config_arch: OTHER, npm_config_libc: 'musl' }), 'kept');
    assert.match(install({ npm_config_arch: OTHER, LIBC: 'glibc' }), /no binary for linux-/);
  });

  it('compiles for another only with a compiler for it', () => {
    assert.match(install({ npm_config_arch: OTHER }), /set CXX to a cross-compiler/);
    assert.equal(install({ npm_config_arch: OTHER, CXX: 'cross-g++' }), 'compiled');
    assert.match(install({ npm_config_platform: 'darwin', CXX: 'g++' }), /no binary for darwin-/);
  });

  it("chooses the target's instruction sets", () => {
    const sets = (env) => run('isa', env).stdout;
    const arm = { npm_config_arch: 'arm64' };
    assert.equal(sets(arm), 'baseline');
    assert.equal(sets({ ...arm, GATESCOPE_BUILD_ISA: 'all' }), 'baseline');
    assert.match(
      run('isa', { ...arm, GATESCOPE_BUILD_ISA: 'avx2' }).stderr,
      /some of baseline for/,
    );
    const prebuild = { ...arm, PREBUILD_ARCH: 'x64', GATESCOPE_BUILD_ISA: 'all' };
    assert.equal(sets(prebuild), 'baseline avx2 avx512');
  });
});
