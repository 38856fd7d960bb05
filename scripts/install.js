// npm's install hook, which `npx gatescope` in a clone runs too. It builds only if no binary
// loads, or, in an install for another kind of machine, if there is no prebuilt one for that.
const fs = require('node:fs');
const { createRequire } = require('node:module');
const path = require('node:path');
const { root, run, buildWithGyp, installTarget } = require('./toolchain');

/** @returns {boolean} */
function addonLoads() {
  const loader = path.join(root, 'dist', 'addon', 'load.js');
  try {
    require(loader).instructionSet();
    return true;
  } catch {
    return false;
  }
}

/** @returns {boolean} Whether the target has a prebuilt probe, and a core for any of its CPUs. */
function hasPrebuild() {
  const { LIBC, npm_config_libc: libc } = process.env;
  // node-gyp-build reads these as it loads.
  Object.assign(process.env, { PREBUILDS_ONLY: '1' }, libc && !LIBC ? { LIBC: libc } : {});
  try {
    /** @type {{ path(folder: string): string }} */
    const finder = createRequire(__filename)('node-gyp-build');
    const probe = finder.path(root);
    const folder = path.basename(probe, '.node').replace('gatescope', 'isa');
    return fs.existsSync(path.join(path.dirname(probe), folder, 'gatescope_baseline.node'));
  } catch {
    return false;
  }
}

/** The loader prefers build/ to any prebuild, and make would take a damaged binary for finished. */
function removeBuild() {
  fs.rmSync(path.join(root, 'build'), { recursive: true, force: true });
}

/** @param {string} place */
function compile(place) {
  console.error(
    `Gatescope has no binary ${place}, and compiles one. That takes some minutes, and ` +
      'needs a C++17 compiler, make and Python.',
  );
  removeBuild();
  buildWithGyp();
}

/** @param {{ platform: string, arch: string }} target Its binaries cannot be tried here. */
function installFor({ platform, arch }) {
  if (hasPrebuild()) return removeBuild();
  // Apple's and Microsoft's compilers make either processor's code. GCC would silently make its own.
  const hasCompiler = platform !== 'linux' || process.env.CXX || process.env.CXX_target;
  if (platform === process.platform && hasCompiler) return compile(`for ${platform}-${arch}`);
  console.error(
    `Gatescope has no binary for ${platform}-${arch}, which npm_config_platform or npm_config_arch ` +
      'asks for. Install a tarball that has one' +
      (platform === process.platform ? ', or set CXX to a cross-compiler.' : '.'),
  );
  process.exitCode = 1;
}

function install() {
  const isClone = fs.existsSync(path.join(__dirname, 'build.js'));
  const target = installTarget();
  if (target.isForeign && !isClone) return installFor(target);
  if (addonLoads()) return;
  if (!isClone) return compile('that loads here');
  // For a git URL, npm packs a temporary clone and installs that, which drops any binary made now.
  const script = process.env._PACOTE_NO_PREPARE_ ? 'compile.js' : 'build.js';
  run(process.execPath, [path.join(__dirname, script)]);
}

install();
