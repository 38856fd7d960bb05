// The instruction sets to compile for. CMakeLists.txt and binding.gyp both ask this script:
//   node scripts/isa.js               the sets to build
//   node scripts/isa.js flags NAME    the compiler flags of one set
//   node scripts/isa.js sources       the C++ files of each set's binary
// GATESCOPE_BUILD_ISA is `all` or a list such as `baseline,avx2`; the default is this CPU's best,
// or all if npm_config_arch names another kind of processor.
const fs = require('node:fs');
const path = require('node:path');
const { root, filesIn, installTarget } = require('./toolchain');

/** @type {Record<string, { features: string[], msvc: string[] }>} From oldest to newest. */
const sets = {
  baseline: { features: [], msvc: [] },
  avx2: { features: ['avx2', 'fma'], msvc: ['/arch:AVX2'] },
  avx512: { features: ['avx2', 'fma', 'avx512f', 'avx512dq', 'avx512vl'], msvc: ['/arch:AVX512'] },
};

/** @returns {string[]} */
function selectedSets() {
  const arch = process.env.PREBUILD_ARCH || installTarget().arch;
  const all = arch === 'x64' ? Object.keys(sets) : ['baseline'];
  const wanted = process.env.GATESCOPE_BUILD_ISA;
  if (wanted === 'all') return all;
  if (wanted) {
    const names = wanted.split(',');
    if (names.every((name) => all.includes(name))) return names;
    throw new Error(
      `Expected all or some of ${all} for GATESCOPE_BUILD_ISA but received ${wanted}`,
    );
  }
  if (arch !== process.arch) return all;
  // Only Linux tells a script what the CPU has; elsewhere the choice is left to load time.
  if (!fs.existsSync('/proc/cpuinfo')) return all.slice(0, 2);
  const present = new Set(fs.readFileSync('/proc/cpuinfo', 'utf8').split(/\s+/));
  return all.filter((name) => sets[name].features.every((f) => present.has(f))).slice(-1);
}

/** @returns {string[]} The C++ files of native/, but for the CPU probe and the linker's helpers. */
function nativeSources() {
  return filesIn(path.join(root, 'native'))
    .filter((file) => file.endsWith('.cc') && !/^(vendor|link)\/|cpu_probe/.test(file))
    .map((file) => `native/${file}`)
    .sort();
}

/**
 * @param {string[]} args
 * @returns {string[]}
 */
function answer([question, name]) {
  if (question === 'flags') {
    return process.platform === 'win32'
      ? sets[name].msvc
      : sets[name].features.map((f) => `-m${f}`);
  }
  return question === 'sources' ? nativeSources() : selectedSets();
}

if (require.main === module) process.stdout.write(answer(process.argv.slice(2)).join(' '));

module.exports = { nativeSources, selectedSets };
