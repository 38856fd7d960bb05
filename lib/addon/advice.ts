// What to tell someone whose native binary is missing or will not load.
import { existsSync } from 'node:fs';
import { join } from 'node:path';

/** The likely cause, from the words of node-gyp-build or of the system's loader. */
function diagnose(reason: string): string {
  if (/No native build|holds no binary/.test(reason)) {
    return `It has no binary for this machine (${process.platform}-${process.arch}).`;
  }
  if (/version .(GLIBC|GLIBCXX|CXXABI|GCC)_/.test(reason)) {
    return "The binary needs newer system libraries than this machine's; the prebuilt ones need glibc 2.28.";
  }
  if (/ld-linux|libc\.musl|Error relocating/.test(reason)) {
    return 'The binary is for another C library; set LIBC=musl or LIBC=glibc to choose the prebuilt one.';
  }
  if (/failed to map segment/.test(reason)) {
    return 'Memory is short, or its folder is mounted noexec and the package must move to another.';
  }
  return 'The binary is damaged, or was made for another kind of machine.';
}

function remedy(root: string): string {
  if (/\.asar([\\/]|$)/.test(root)) {
    return (
      'Package the application with a binary for this platform, unpack "*.node" from the asar ' +
      'archive, and ship the .asar.unpacked folder beside it (docs/electron.md).'
    );
  }
  if (existsSync(join(root, 'scripts', 'build.js'))) {
    return `Remove any build folder in ${root} and run "npm run build" there, which needs a C++17 compiler.`;
  }
  if (!existsSync(join(root, 'bin', 'gatescope.js'))) {
    return 'If a bundler has copied Gatescope\'s code, mark "gatescope" as external; otherwise install it again.';
  }
  return (
    'Install a tarball with a binary for this platform, or compile one with "npm rebuild gatescope", ' +
    'which needs a C++17 compiler, make and Python. If npm holds back its install script, first ' +
    'allow that under "allowScripts" in your package.json (docs/installing.md).'
  );
}

/** The message for a failure to load the core of the package in `root`. */
export function explainLoadFailure(failure: Error, root: string): string {
  const reason = failure.message.split('\n')[0];
  const advice = reason.includes('GATESCOPE_ISA')
    ? 'Unset GATESCOPE_ISA to use the best binary that runs here.'
    : `${diagnose(reason)} ${remedy(root)}`;
  return `Gatescope's native core did not load (${reason}). ${advice}`;
}
