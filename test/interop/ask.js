const { execFileSync } = require('node:child_process');
const path = require('node:path');

/** Gives a script of this folder JSON on its standard input, and parses its last line. */
function ask(script, request) {
  const output = execFileSync(
    process.env.GATESCOPE_PYTHON ?? 'python3',
    [path.join(__dirname, script)],
    { input: JSON.stringify(request), maxBuffer: 1 << 28 },
  );
  return JSON.parse(output.toString().trim().split('\n').at(-1));
}

module.exports = { ask };
