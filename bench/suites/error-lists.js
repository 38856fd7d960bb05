// The fit of each gate's own H and S errors on three qubits beside pyGSTi's, in the CPU time of whole
// processes. Ours has error bars, and pyGSTi is spared them.
const assert = require('node:assert/strict');
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { cached } = require('../cache');
const { fileOf, hasExperiment } = require('../experiments');
const { timeProcess } = require('../process');

const RUNS = 9;
const FLAGS = ['--mode', 'h+s', '--errors', 'local', '--confidence', '95', '--json'];

/**
 * @param {string} python
 * @param {string} file
 * @returns {{ seconds: number, parameters: number, twoDeltaLogL: number }}
 */
function runPeer(python, file) {
  const script = path.join(__dirname, '..', 'peers', 'error_lists.py');
  const env = { ...process.env, OPENBLAS_NUM_THREADS: '1' };
  return cached(
    [script, file].map((name) => fs.readFileSync(name, 'utf8')),
    () => JSON.parse(execFileSync(python, [script, file, '3', 'map'], { env, encoding: 'utf8' })),
  );
}

/** @param {{ python: string, quick: boolean }} settings */
function run({ python, quick }) {
  const file = fileOf('sim-3q-local');
  if (quick || !hasExperiment('sim-3q-local')) return [];
  const root = path.join(__dirname, '..', '..');
  const command = [
    ...['--require', path.join(root, 'bench', 'cpu-time.js')],
    ...[path.join(root, 'bin', 'gatescope.js'), 'gst', file, ...FLAGS, '--threads', '1'],
  ];
  const runs = Array.from({ length: RUNS }, () => timeProcess(process.execPath, command, 1));
  const { extra, output } = runs.sort((a, b) => Number(a.extra) - Number(b.extra))[RUNS >> 1];
  const { twoDeltaLogL } = JSON.parse(output).fit;
  const peer = runPeer(python, file);
  assert.ok(twoDeltaLogL <= peer.twoDeltaLogL, `${twoDeltaLogL} against ${peer.twoDeltaLogL}`);
  return [
    {
      work: 'sim-3q-local, CPU time',
      peer: `pyGSTi, ${peer.parameters} parameters`,
      peerSeconds: peer.seconds,
      seconds: Number(extra),
      agreement: `2ΔlogL ${twoDeltaLogL.toFixed(2)} against ${peer.twoDeltaLogL.toFixed(2)}`,
    },
  ];
}

module.exports = { run };
