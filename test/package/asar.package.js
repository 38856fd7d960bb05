const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const asar = require('@electron/asar');
const { filesIn } = require('../../scripts/toolchain');
const { example } = require('../electron/mock');
const { scratchFolder } = require('../support/scratch');
const { exampleData, succeed } = require('./support');
const { installedTarball } = require('./tarball');

describe('the Electron example in an asar archive', () => {
  const scratch = scratchFolder();
  const isBinary = (file) => file.endsWith('.node');
  let binaries, folder;

  before(async () => {
    const application = scratch('app');
    fs.cpSync(example, application, { recursive: true });
    const modules = path.join(installedTarball().project.cwd, 'node_modules');
    // Without what docs/electron.md says can be left out.
    const filter = (file) => !/\/\.bin$|\/gatescope\/(native|docs)$/.test(file);
    fs.cpSync(modules, path.join(application, 'node_modules'), { recursive: true, filter });
    binaries = filesIn(application).filter(isBinary);
    await asar.createPackageWithOptions(application, scratch('app.asar'), { unpack: '*.node' });
    // Node cannot read an archive. Electron shows it as a folder of that name, like this one.
    folder = scratch('resources/app.asar');
    asar.extractAll(scratch('app.asar'), folder);
  });

  const analyze = () => {
    const code = `const [mock, folder, data] = process.argv.slice(1);
      const load = require('node:module').createRequire(folder + '/main.js');
      require(mock).startApplication(folder, load).then(async ({ app, bridge, choose }) => {
        choose(data);
        console.log(JSON.stringify(await bridge.analyze(() => {})));
        app.quit();
      });`;
    const mock = require.resolve('../electron/mock');
    return JSON.parse(succeed([process.execPath, '-e', code, mock, folder, exampleData]));
  };

  it('has every binary, and nothing else, unpacked beside it', () => {
    assert.ok(binaries.some((file) => file.endsWith('gatescope_baseline.node')));
    assert.deepEqual(filesIn(scratch('app.asar.unpacked')).sort(), binaries.sort());
  });

  it('makes a report from what the archive holds', () => {
    assert.match(analyze().report, /report-1\.html$/);
  });

  it('says how to package it if the binaries are left out', () => {
    for (const file of binaries) fs.rmSync(path.join(folder, file));
    assert.match(analyze().error, /unpack .* from the asar/);
  });
});
