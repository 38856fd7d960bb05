// The entry points of the package, as package.json exports them.
const fs = require('node:fs');
const path = require('node:path');
const { root } = require('../toolchain');

const { exports: subpaths } = JSON.parse(fs.readFileSync(path.join(root, 'package.json'), 'utf8'));

/**
 * @typedef {object} Area
 * @property {string} name `root`, or the subpath.
 * @property {string} specifier What a user imports.
 * @property {string} declarations The path of its declarations.
 */

/** @type {Area[]} */
const areas = Object.keys(subpaths)
  .filter((subpath) => subpath !== './package.json')
  .map((subpath) => ({
    name: subpath.slice(2) || 'root',
    specifier: path.posix.join('gatescope', subpath),
    declarations: path.join(root, subpaths[subpath].replace(/js$/, 'd.ts')),
  }));

module.exports = { areas };
