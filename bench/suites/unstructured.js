// Fits of circuits without germs, against the built checkout that GATESCOPE_EARLIER names.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { formatDataSet, standardGateSet } = require('gatescope');
const { DEVICES } = require('../devices');
const { fileOf } = require('../experiments');
const { timeProcess } = require('../process');
const { oneQubitTarget, simulateRandom, spelledOut } = require('../random-circuits');

/** The earlier checkout is stopped after this many times our CPU time. */
const PATIENCE = 30;
/** Searches stop when they promise about this little in 2ΔlogL. */
const SAME = 1e-3;

/** @typedef {{ work: string, text: () => string, flags?: string[] }} Case */

/**
 * @param {1 | 2} qubits
 * @param {number} count
 * @param {[number, number]} lengths
 * @param {number} shots
 * @param {string} device
 * @returns {Case}
 */
function randomCase(qubits, count, lengths, shots, device) {
  const target = qubits === 1 ? oneQubitTarget() : standardGateSet('XYICNOT').target;
  const experiment = { count, lengths, shots, noise: DEVICES[device] };
  return {
    work: `${count} ${qubits === 1 ? 'one' : 'two'}-qubit circuits of ${lengths.join(' to ')} gates`,
    text: () => formatDataSet(simulateRandom(target, experiment, 1).data),
  };
}

/**
 * @param {boolean} quick
 * @returns {Case[]}
 */
function cases(quick) {
  if (quick) return [randomCase(1, 500, [1, 100], 100, 'good')];
  const simulated = [
    randomCase(2, 1000, [1, 16], 1000, 'typical'),
    randomCase(1, 19_626, [1, 100], 100, 'good'),
    randomCase(1, 19_626, [1, 400], 100, 'good'),
    randomCase(1, 26_400, [950, 1050], 100, 'good'),
  ];
  const folder = path.dirname(fileOf('rb-ion-2015-03-30'));
  if (!fs.existsSync(folder)) {
    console.warn(`Skipped: there is no ${folder}. Set GATESCOPE_SHARED.`);
    return simulated;
  }
  const work = 'rb-ion-2015-03-30, spelled out';
  return [...simulated, { work, text: () => spelledOut(folder), flags: ['--allow-undetermined'] }];
}

/**
 * The median CPU time of `gatescope gst` on one thread, and its 2ΔlogL unless it was stopped.
 * @param {string} checkout
 * @param {string[]} args
 * @param {number} runs
 * @param {number} limit
 * @returns {{ seconds: number, value: number | undefined }}
 */
function timeFit(checkout, args, runs, limit) {
  const command = [
    ...['--require', path.join(__dirname, '..', 'cpu-time.js')],
    ...[path.resolve(checkout, 'bin', 'gatescope.js'), 'gst', ...args, '--json', '--threads', '1'],
  ];
  process.env.GATESCOPE_CPU_LIMIT = `${limit}`;
  const results = Array.from({ length: runs }, () => {
    const { output, extra } = timeProcess(process.execPath, command, 1);
    return {
      seconds: Number(extra),
      value: output ? JSON.parse(output).fit.twoDeltaLogL : undefined,
    };
  });
  return results.sort((a, b) => a.seconds - b.seconds)[runs >> 1];
}

/**
 * @param {Case} one
 * @param {string} file
 * @param {string | undefined} earlier
 */
function compare({ work, text, flags = [] }, file, earlier) {
  fs.writeFileSync(file, text());
  const size = `${(fs.statSync(file).size / 1e6).toPrecision(2)} MB`;
  const ours = timeFit(path.join(__dirname, '..', '..'), [file, ...flags], 3, Infinity);
  const value = ours.value ?? NaN;
  const row = [work, size, `${ours.seconds.toPrecision(3)} s`, value.toFixed(3)];
  if (earlier === undefined) return row;
  const theirs = timeFit(earlier, [file, ...flags], 1, PATIENCE * ours.seconds);
  assert.ok(value < (theirs.value ?? Infinity) + SAME, `${work}: ${value} against ${theirs.value}`);
  const over = theirs.value === undefined ? 'over ' : '';
  return [
    ...row,
    `${over}${theirs.seconds.toPrecision(3)} s`,
    theirs.value?.toFixed(3) ?? 'stopped',
    `${over}${(theirs.seconds / ours.seconds).toPrecision(2)}x`,
  ];
}

/** @param {{ quick: boolean }} settings */
function run({ quick }) {
  const earlier = process.env.GATESCOPE_EARLIER;
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'gatescope-'));
  try {
    const rows = cases(quick).map((one) => compare(one, path.join(folder, 'dataset.txt'), earlier));
    const theirs = earlier === undefined ? [] : ['Earlier commit', 'Its 2ΔlogL', 'Ratio'];
    return { columns: ['Work', 'File', 'CPU time', '2ΔlogL', ...theirs], rows };
  } finally {
    fs.rmSync(folder, { recursive: true });
  }
}

module.exports = { run };
