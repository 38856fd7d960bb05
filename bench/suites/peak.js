// The share of the CPU's peak arithmetic that the two-qubit fit reaches. The operations are counted
// in a second run, by a copy of the addon relinked from the CMake build with GNU ld's --wrap.
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { nativeSources } = require('../../scripts/isa');
const { root } = require('../../scripts/toolchain');
const { fileOf, hasExperiment } = require('../experiments');
const { compileNative, peakFlops } = require('../programs');

const EXPERIMENT = 'sim-2q-xyicnot';
const KERNELS = {
  MULTIPLY: /_ZN9gatescope3gst8multiplyE\w+/,
  MULTIPLY_ADD: /_ZN9gatescope3gst12multiply_addE\w+/,
  GEMM: /_ZN9gatescope6linalg4gemmERKNS0_4ViewIdE\w+/,
};

/**
 * @param {string} tree The folder of the addon's object files.
 * @param {string} addon The file to make.
 */
function linkCounting(tree, addon) {
  const objects = nativeSources().map((file) => path.join(tree, `${file}.o`));
  const symbols = execFileSync('nm', ['-g', ...objects], { encoding: 'utf8', maxBuffer: 1 << 28 });
  const wraps = Object.entries(KERNELS).flatMap(([macro, pattern]) => {
    const [name] = pattern.exec(symbols) ?? [];
    if (!name) throw new Error(`No symbol matches ${pattern}`);
    return [`-D${macro}="${name}"`, `-Wl,--wrap=${name}`];
  });
  compileNative('operations', addon, ['-shared', '-fPIC', ...wraps, ...objects]);
}

/**
 * Fits the experiment with this binary in place of the usual one.
 * @param {string} addon
 * @param {string} mode
 */
async function fitWith(addon, mode) {
  const { dlopen } = process;
  process.dlopen = (module, file) =>
    dlopen(module, /gatescope_\w+\.node$/.test(file) ? addon : file);
  await require('gatescope').runGst(fileOf(EXPERIMENT), { mode: mode === 'tp' ? 'tp' : 'cptp' });
}

async function run() {
  const { instructionSet, readDataSet, runGst } = require('gatescope');
  const tree = path.join(root, '.cache', 'cmake', 'CMakeFiles', `${instructionSet()}.dir`);
  if (!hasExperiment(EXPERIMENT)) return [];
  if (process.platform !== 'linux' || !fs.existsSync(tree)) {
    console.warn('Skipped: counting operations needs Linux and the CMake build.');
    return [];
  }
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'gatescope-peak-'));
  try {
    const addon = path.join(folder, 'counting.node');
    linkCounting(tree, addon);
    const [data, peak, rows] = [
      await readDataSet(fileOf(EXPERIMENT)),
      peakFlops(),
      /** @type {string[][]} */ ([]),
    ];
    for (const mode of /** @type {const} */ (['tp', 'cptp'])) {
      const operations = Number(`${execFileSync(process.execPath, [__filename, addon, mode])}`);
      if (!(operations > 0)) throw new Error('No operations were counted');
      await runGst(data, { mode });
      for (const threads of new Set([1, os.availableParallelism()])) {
        const start = performance.now();
        await runGst(data, { mode, threads });
        const rate = operations / ((performance.now() - start) / 1000);
        const figures = [operations, rate, threads * peak].map((value) => (value / 1e9).toFixed(0));
        rows.push([
          `${EXPERIMENT}, ${mode}`,
          `${threads}`,
          ...figures,
          `${Math.round((100 * rate) / threads / peak)}%`,
        ]);
      }
    }
    return { columns: ['Fit', 'Threads', 'Gflop', 'Gflop/s', 'Peak', 'Share'], rows };
  } finally {
    fs.rmSync(folder, { recursive: true });
  }
}

if (require.main === module) void fitWith(process.argv[2], process.argv[3]);

module.exports = { run };
