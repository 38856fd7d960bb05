const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { pathToFileURL } = require('node:url');
const { scratchFolder } = require('../support/scratch');
const {
  assertRunsGst,
  attempt,
  exampleData,
  newProject,
  npm,
  root,
  succeed,
} = require('./support');

describe('an install from a git URL', () => {
  const scratch = scratchFolder();
  let url, project, folder;

  before(() => {
    // A repository of the working tree, so that what is not yet committed is tested too.
    const repository = scratch('gatescope.git');
    succeed(['git', 'init', '--quiet', '--bare', repository]);
    const git = ['git', `--git-dir=${repository}`, `--work-tree=${root}`];
    succeed([...git, 'add', '--all']);
    const author = ['-c', 'user.name=Test', '-c', 'user.email=test@example.invalid'];
    succeed([...git, ...author, 'commit', '--quiet', '--no-gpg-sign', '--message=Test']);
    url = `git+${pathToFileURL(repository)}`;
    project = { cwd: newProject(scratch('project'), { allowScripts: { [url]: false } }) };
    folder = path.join(project.cwd, 'node_modules', 'gatescope');
    npm(['install', url], project);
  });

  it('says what to do if npm has held back the install script', function () {
    // Older versions of npm know no allowScripts.
    if (fs.existsSync(path.join(folder, 'build'))) this.skip();
    const command = [
      process.execPath,
      path.join(folder, 'bin', 'gatescope.js'),
      'gst',
      exampleData,
    ];
    const { status, stderr } = attempt(command, project);
    assert.equal(status, 1);
    assert.match(stderr, /no binary for this machine.*npm rebuild gatescope.*allowScripts/);
  });

  it('builds from source once allowed, and runs GST from import, require and the command', () => {
    newProject(project.cwd, { dependencies: { gatescope: url }, allowScripts: { [url]: true } });
    npm(['rebuild', 'gatescope'], { ...project, env: { npm_config_strict_allow_scripts: 'true' } });
    assert.deepEqual(fs.readdirSync(path.join(folder, 'prebuilds')), ['README.md']);
    assertRunsGst(project);
  });
});
