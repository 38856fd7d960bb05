// Fills prebuilds/ through prebuildify, with a binary for every instruction set. On Linux,
// PREBUILD_ARCH, PREBUILD_LIBC and CXX choose another target.
//
// npm also runs a script named `prebuild` before `build`, and nothing tells the two calls apart.
// Only `npm run prebuild` goes on to `postprebuild`, so the work is done there. With
// ignore-scripts npm runs neither hook, and the work is done at once.
const fs = require('node:fs');
const path = require('node:path');
const { GLIBC_FLOOR, prepareOldGlibc, tooNewSymbols } = require('./glibc');
const { DIGEST_FILE, sourceDigest, stalePrebuilds } = require('./stale');
const { root, filesIn, runPackage, gypEnvironment } = require('./toolchain');

/** @returns {string | undefined} The C library to build for, on Linux. */
function targetLibc() {
  if (process.platform !== 'linux') return undefined;
  const report = /** @type {{ header: { glibcVersionRuntime?: string } }} */ (
    process.report.getReport()
  );
  return process.env.PREBUILD_LIBC ?? (report.header.glibcVersionRuntime ? 'glibc' : 'musl');
}

/**
 * Copies the sources, so that build/ is left alone. They lie as in an installed package, which
 * lets a compiler cache serve both.
 * @param {string} work
 * @returns {string} The folder of the copy.
 */
function stageSources(work) {
  const stage = path.join(work, 'node_modules', 'gatescope');
  const options = { recursive: true, preserveTimestamps: true };
  for (const name of ['native', 'binding.gyp', 'package.json', 'scripts']) {
    fs.cpSync(path.join(root, name), path.join(stage, name), options);
  }
  const headers = path.join('node_modules', 'node-addon-api');
  fs.cpSync(path.join(root, headers), path.join(work, headers), options);
  return stage;
}

/**
 * @param {string} stage
 * @param {string} libc
 * @param {string} compiler
 * @returns {string} Flags with paths from gyp's build folder, since make splits them at spaces.
 */
function linuxLinkFlags(stage, libc, compiler) {
  const old = libc === 'glibc' ? prepareOldGlibc(compiler, stage) : [];
  return [
    // The unwinder stays the system's libgcc_s, which Node has loaded already.
    '-static-libstdc++',
    '-Wl,--gc-sections,--version-script=../native/link/exports.map',
    ...(old.length ? ['-Wl,--no-as-needed', ...old.map((file) => `../${file}`)] : []),
  ].join(' ');
}

/** @param {string} folder */
function checkGlibcFloor(folder) {
  for (const file of filesIn(folder).filter((name) => name.endsWith('.node'))) {
    const symbols = tooNewSymbols(path.join(folder, file));
    if (symbols.length === 0) continue;
    console.error(
      `${file} would not load on glibc ${GLIBC_FLOOR}: it needs ${symbols.join(', ')}. ` +
        'Build on Debian 12, or add stand-ins to native/link/old_glibc.cc.',
    );
    process.exit(1);
  }
}

/**
 * @param {{ arch?: string, libc?: string, compiler?: string, sets?: string, out?: string }} [target]
 * `sets` is as GATESCOPE_BUILD_ISA, and `out` is the folder that gets prebuilds/.
 */
function prebuild({
  arch = process.env.PREBUILD_ARCH ?? process.arch,
  libc = targetLibc(),
  compiler = process.env.CXX ?? 'g++',
  sets = arch === 'x64' ? 'all' : 'baseline',
  out = root,
} = {}) {
  const platform = `${process.platform}-${arch}`;
  const tag = libc ? `.${libc}` : '';
  const work = path.join(root, '.cache', `prebuild-${arch}${tag}`);
  fs.rmSync(work, { recursive: true, force: true });
  const stage = stageSources(work);
  const digest = sourceDigest(stage);

  const env = {
    ...gypEnvironment(libc && compiler),
    GATESCOPE_BUILD_ISA: sets,
    PREBUILD_ARCH: arch,
    ...(libc ? { LDFLAGS: linuxLinkFlags(stage, libc, compiler), PREBUILD_LIBC: libc } : {}),
  };
  const args = ['--napi', '--cwd', stage, '--target', process.versions.node];
  runPackage('prebuildify', [...args, ...(libc ? ['--tag-libc'] : [])], { env });

  // prebuildify takes one file, the CPU probe; the binaries it chooses among go beside it.
  const made = path.join(stage, 'prebuilds', platform);
  const binaries = path.join(made, `isa${tag}`);
  fs.cpSync(path.join(stage, 'build', 'Release', 'isa'), binaries, {
    recursive: true,
    filter: (file) => /(\bisa|\.node)$/.test(file),
  });
  fs.writeFileSync(path.join(binaries, DIGEST_FILE), digest);
  if (libc === 'glibc') checkGlibcFloor(made);

  const destination = path.join(out, 'prebuilds', platform);
  for (const old of [...stalePrebuilds(out, digest), path.join(destination, `isa${tag}`)]) {
    fs.rmSync(old, { recursive: true, force: true });
  }
  fs.cpSync(made, destination, { recursive: true });
  fs.rmSync(work, { recursive: true });
}

const { npm_lifecycle_event: event, npm_config_ignore_scripts: noHooks } = process.env;
if (require.main === module && (event !== 'prebuild' || noHooks === 'true')) prebuild();

module.exports = { prebuild };
