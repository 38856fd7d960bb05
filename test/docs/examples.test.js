// Runs a page's examples in order, in a scratch folder that looks like a clone: each `js` block as a
// module of its own, and each `gatescope` command of an `sh` block. The tutorial's Python has a
// stand-in here, and runs in the interoperability suite.
const assert = require('node:assert/strict');
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { createProgram } = require('../../dist/cli/main');
const { scripts } = require('../../package.json');
const { bin, scratchFolder } = require('../support/scratch');
const { COMMAND, blocksOf, commandsOf, pages, root } = require('./pages');
const { runOnModel } = require('./stand-in');

/** Checks the flags of a command that needs a Redis server, without acting on them. */
function parseOnly(args) {
  const idle = (command) => {
    command.commands.forEach(idle);
    return command.commands.length > 0 ? command : command.action(() => {});
  };
  idle(createProgram()).parse(args, { from: 'user' });
}

describe('the manual', () => {
  for (const { name, text } of pages) {
    const languages = name === 'docs/tutorial.md' ? ['js', 'sh', 'python'] : ['js', 'sh'];
    const blocks = blocksOf(text).filter(({ language }) => languages.includes(language));
    if (blocks.length === 0) continue;

    describe(name, () => {
      const at = scratchFolder();
      before(() => {
        fs.copyFileSync(path.join(root, 'package.json'), at('package.json'));
        fs.cpSync(path.join(root, 'examples'), at('examples'), {
          recursive: true,
          filter: (file) => path.basename(file) !== 'node_modules',
        });
        for (const folder of ['dist', 'node_modules']) {
          fs.symlinkSync(path.join(root, folder), at(folder), 'junction');
        }
      });

      function node(args, input) {
        const env = { ...process.env, TMPDIR: at() };
        const options = { cwd: at(), env, input, encoding: 'utf8', timeout: 110_000 };
        const { status, stdout, stderr } = spawnSync(process.execPath, args, options);
        assert.equal(status, 0, stderr);
        return stdout;
      }

      function shell(command) {
        const args = command.replace(COMMAND, '').split(/\s+/);
        if (/ --(redis|queue) /.test(command)) return parseOnly(args);
        const printed = node([bin, ...args]);
        if (args.includes('--json')) assert.equal(typeof JSON.parse(printed), 'object');
      }

      for (const { language, code, line } of blocks) {
        if (language === 'python') {
          it(`stands in for the device at line ${line}`, () => runOnModel(at));
          continue;
        }
        if (language === 'js') {
          it(`runs the example at line ${line}`, () => void node(['--input-type=module'], code));
          continue;
        }
        for (const command of commandsOf(code)) {
          const script = /^npm run (\S+)/.exec(command)?.[1];
          if (script) it(`names a script with ${command}`, () => assert.ok(script in scripts));
          else if (COMMAND.test(command)) it(`runs ${command}`, () => shell(command));
        }
      }
    });
  }
});
