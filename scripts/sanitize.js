// Builds the addon with GCC's sanitizers and runs the tests that reach it. Any finding is fatal.
//   node scripts/sanitize.js [address|thread] [--build | MOCHA ARGUMENTS]
// The binaries stay in .cache/sanitize-NAME, apart from build/.
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { selectedSets } = require('./isa');
const { root, run, runPackage } = require('./toolchain');

/** @type {Record<string, { flags: string[], runtime: string, tests: string[] }>} */
const sanitizers = {
  address: {
    flags: [
      '-fsanitize=address,undefined,float-cast-overflow',
      '-fno-sanitize-recover=all',
      // These keep Eigen's expression objects in memory, which makes it many times slower to
      // compile and to run. A null or misaligned vector access faults without them.
      '-fno-sanitize=vptr,null,alignment,object-size,pointer-overflow,nonnull-attribute',
      '-fno-sanitize-address-use-after-scope',
      // The assertions of Eigen and libstdc++ catch a wrong index that stays inside its allocation.
      '-UNDEBUG',
      '-D_GLIBCXX_ASSERTIONS',
    ],
    runtime: 'libasan.so',
    tests: [
      'test/addon/{bindings,sequences}.test.js',
      'test/{linalg,sdp}/*.test.js',
      'test/gst/{fit/constrained,fit/fit,gauge/gauge,jobs}.test.js',
      'test/simulation/*.test.js',
      'test/bell/classification/{classify,criteria}.test.js',
      'test/bell/{distill,geometry,stabilizer}.test.js',
      'test/channels/diamond.test.js',
      'test/information/smooth.test.js',
      'test/networks/{link,network}.test.js',
    ],
  },
  thread: {
    flags: ['-fsanitize=thread'],
    runtime: 'libtsan.so',
    tests: [
      '--grep',
      'thread',
      'test/{bell,channels,gst,linalg,networks,sdp,simulation}/**/*.test.js',
    ],
  },
};

/** @param {string} library */
function locate(library) {
  const compiler = process.env.CXX ?? 'g++';
  return execFileSync(compiler, [`-print-file-name=${library}`], { encoding: 'utf8' }).trim();
}

const args = process.argv.slice(2);
const name = args[0] in sanitizers ? String(args.shift()) : 'address';
const { flags, runtime, tests } = sanitizers[name];
const tree = path.join(root, '.cache', `sanitize-${name}`);

// Configuring replaces the tree's settings, and make then rebuilds what they change.
runPackage('cmake-js', [
  'configure',
  '--log-level=warn',
  `--out=${tree}`,
  `--CDGATESCOPE_ISA=${selectedSets().at(-1)}`,
  `--CDGATESCOPE_SANITIZE=${[...flags, '-O1', '-g1', '-w'].join(' ')}`,
]);
run('cmake', ['--build', tree, '--parallel', `${os.availableParallelism()}`]);
if (args[0] === '--build') process.exit(0);

// Reports go to files, so that one from a child process that is expected to fail still counts.
const reports = path.join(tree, 'reports');
fs.rmSync(reports, { recursive: true, force: true });
fs.mkdirSync(reports);
process.on('exit', () => {
  for (const file of fs.readdirSync(reports)) {
    console.error(fs.readFileSync(path.join(reports, file), 'utf8'));
    process.exitCode = 1;
  }
});
const common = `halt_on_error=1:handle_abort=1:log_path=${path.join(reports, name)}`;
runPackage('mocha', ['--no-config', '-R', 'dot', '-t', '600000', ...(args.length ? args : tests)], {
  env: {
    // node-gyp-build looks for build/Release under this folder.
    GATESCOPE_PREBUILD: tree,
    GATESCOPE_SANITIZER: name,
    // Node is not instrumented, so the runtime has to come first, and C++'s to intercept `throw`.
    LD_PRELOAD: `${locate(runtime)} ${locate('libstdc++.so')}`,
    // Node itself leaves memory allocated at exit.
    ASAN_OPTIONS: `${common}:detect_leaks=0:malloc_context_size=0:quarantine_size_mb=64`,
    UBSAN_OPTIONS: `${common}:print_stacktrace=1`,
    TSAN_OPTIONS: `${common}:ignore_noninstrumented_modules=1`,
  },
});
