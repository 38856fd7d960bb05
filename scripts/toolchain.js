// What the build scripts share: running tools, and node-gyp without a download of Node's headers.
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');

const root = path.join(__dirname, '..');

/**
 * @param {string} folder
 * @returns {string[]} The files below it, relative to it, with forward slashes.
 */
function filesIn(folder) {
  const names = /** @type {string[]} */ (fs.readdirSync(folder, { recursive: true }));
  return names
    .filter((name) => fs.statSync(path.join(folder, name)).isFile())
    .map((name) => name.replaceAll(path.sep, '/'));
}

/**
 * Runs a command in the package root and exits if it fails. Its output goes to standard error.
 * @param {string} command
 * @param {string[]} args
 * @param {NodeJS.ProcessEnv} [env] Added to the environment.
 */
function run(command, args, env = {}) {
  const { status, error } = spawnSync(command, args, {
    cwd: root,
    stdio: ['ignore', 2, 2],
    env: { ...process.env, ...env },
    shell: process.platform === 'win32' && command === 'npm',
  });
  if (error) console.error(`Could not run ${command}: ${error.message}`);
  if (status !== 0) process.exit(status ?? 1);
}

/**
 * Runs the command of an installed package.
 * @param {string} name The package.
 * @param {string[]} args
 * @param {{ command?: string, env?: NodeJS.ProcessEnv }} [options]
 */
function runPackage(name, args, { command = name, env } = {}) {
  const folder = path.join(root, 'node_modules', name);
  /** @type {{ bin: string | Record<string, string> }} */
  const { bin } = JSON.parse(fs.readFileSync(path.join(folder, 'package.json'), 'utf8'));
  const script = path.join(folder, typeof bin === 'string' ? bin : bin[command]);
  run(process.execPath, [script, ...args], env);
}

/**
 * @param {string} command
 * @returns {boolean} Whether the command is on the PATH.
 */
function hasCommand(command) {
  return spawnSync(command, ['--version']).status === 0;
}

/**
 * @param {string} [compiler]
 * @returns {NodeJS.ProcessEnv} Points node-gyp at the headers installed with Node, if any, and at
 * the compiler cache that CMake is told to use.
 */
function gypEnvironment(compiler = process.env.CXX) {
  const prefix = path.join(path.dirname(process.execPath), '..');
  const installed = fs.existsSync(path.join(prefix, 'include', 'node', 'common.gypi'));
  const { CMAKE_CXX_COMPILER_LAUNCHER: cache, JOBS = 'max' } = process.env;
  return {
    JOBS,
    ...(installed ? { npm_config_nodedir: prefix } : {}),
    CXX: cache ? `${cache} ${compiler ?? 'g++'}` : compiler,
  };
}

/** Builds the addon from binding.gyp, with our node-gyp or the one that comes with npm. */
function buildWithGyp() {
  const own = path.join(root, 'node_modules', 'node-gyp', 'bin', 'node-gyp.js');
  const gyp = fs.existsSync(own) ? own : process.env.npm_config_node_gyp;
  const args = ['configure', 'build'];
  if (gyp) run(process.execPath, [gyp, ...args], gypEnvironment());
  else run('node-gyp', args, gypEnvironment());
}

/**
 * @returns {{ platform: string, arch: string, isForeign: boolean }} The machine that npm installs
 * for, as node-gyp and node-gyp-build see it.
 */
function installTarget() {
  const platform = process.env.npm_config_platform || process.platform;
  const arch = process.env.npm_config_arch || process.arch;
  return { platform, arch, isForeign: platform !== process.platform || arch !== process.arch };
}

module.exports = {
  installTarget,
  root,
  filesIn,
  run,
  runPackage,
  hasCommand,
  gypEnvironment,
  buildWithGyp,
};
