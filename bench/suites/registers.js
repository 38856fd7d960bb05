// Lists of errors on registers of several sizes: the whole `gatescope gst` process, with error bars.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const g = require('gatescope');
const { buildRegister, randomCircuits, randomRates } = require('../calibration/registers');
const { timeGst } = require('../process');

const BASE = { qubits: 5, circuits: 2000, depth: 32, errors: 'pairs', mode: 'h+s' };

/** @type {Partial<typeof BASE>[]} */
const CHANGES = [
  {},
  { mode: 'tp' },
  { errors: 'select' },
  { errors: 'local' },
  { qubits: 4 },
  { qubits: 3 },
  { qubits: 2 },
  { circuits: 1000 },
  { circuits: 4000 },
  { depth: 16 },
  { depth: 64 },
];

/**
 * @param {typeof BASE} size
 * @param {string} file
 */
async function measure({ qubits, circuits, depth, errors, mode }, file) {
  const random = new g.Random(1);
  const device = buildRegister(
    qubits,
    randomRates(qubits, { crosstalk: errors !== 'local' }, random),
  );
  const list = randomCircuits(qubits, circuits, depth, random);
  const data = g.simulateData(device, list, { shots: 1000, seed: 1 });
  await g.writeDataSet(file, data);
  const flags = ['--errors', errors, '--mode', mode, '--confidence', '95'];
  const { seconds, mib, summary } = timeGst(file, flags, 1);
  const { converged, twoDeltaLogL, calibratedNSigma } = summary.fit;
  const truth = (await g.runModelTest(data, device)).fit.twoDeltaLogL;
  assert.ok(converged && (errors === 'select' || twoDeltaLogL < truth));
  const layers = list.reduce((total, { length }) => total + length, 0);
  const cells = [qubits, circuits, depth, layers, errors, mode];
  return [
    ...cells.map(String),
    `${seconds.toPrecision(2)} s`,
    `${mib.toFixed(0)} MiB`,
    calibratedNSigma.toFixed(1),
  ];
}

/** @param {{ quick: boolean }} options */
async function run({ quick }) {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'gatescope-'));
  const rows = [];
  try {
    for (const change of quick ? [{ qubits: 3, circuits: 200 }] : CHANGES)
      rows.push(await measure({ ...BASE, ...change }, path.join(folder, 'data.txt')));
  } finally {
    fs.rmSync(folder, { recursive: true });
  }
  const sizes = ['Qubits', 'Circuits', 'Greatest depth', 'Layers'];
  return { columns: [...sizes, 'Errors', 'Mode', 'Time', 'Memory', 'calibratedNSigma'], rows };
}

module.exports = { run };
