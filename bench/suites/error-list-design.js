// Optimized circuits for lists of errors against as many random ones, at equal shots, on simulated
// devices whose errors the design does not know.
const g = require('gatescope');
const { buildRegister, randomCircuits, randomRates } = require('../calibration/registers');

/** @typedef {{ qubits: number, errors: 'local' | 'pairs', mode: 'tp' | 'h+s', devices: number }} Case */

const SHOTS = 1000;
const MAX_LENGTHS = [1, 2, 4, 8, 16, 32];

/** @type {(values: number[]) => number} */
const rms = (values) => Math.sqrt(values.reduce((sum, x) => sum + x * x, 0) / values.length);

/**
 * How far the fits of one design are from their devices, and their bars from the forecast.
 * @param {Case} one
 * @param {boolean} optimize
 */
async function trial({ qubits, errors, mode, devices }, optimize) {
  const options = { errors, mode, threads: 1 };
  const target = buildRegister(qubits, {});
  const started = process.cpuUsage();
  const { circuits } = await g.designGst(target, { ...options, optimize, maxLengths: MAX_LENGTHS });
  const { user, system } = process.cpuUsage(started);
  const unseen = randomCircuits(qubits, 100, 32, new g.Random(0));
  /** @type {(model: import('gatescope').Model) => number[]} */
  const predict = (model) => [
    ...g.simulateData(model, unseen, { shots: 1, noise: 'none', clip: true }).countTable(),
  ];
  /** @type {Record<'infidelity' | 'prediction' | 'bars' | 'covered' | 'sigmas', number[]>} */
  const found = { infidelity: [], prediction: [], bars: [], covered: [], sigmas: [] };
  for (let seed = 1; seed <= devices; seed++) {
    const rates = randomRates(qubits, { crosstalk: errors === 'pairs' }, new g.Random(seed));
    const device = buildRegister(qubits, rates);
    const data = g.simulateData(device, circuits, { shots: SHOTS, seed });
    const result = await g.runGst(data, { ...options, confidence: 95 });
    const { gates } = await g.forecastGst(target, circuits, { ...options, device });
    for (const [label, { infidelity, infidelityBar }] of Object.entries(gates)) {
      const { value, errorBar = NaN } = g.gateQuantity(result, label, 'entanglementInfidelity');
      found.infidelity.push(value - infidelity);
      found.bars.push(infidelityBar / errorBar);
      found.covered.push(Number(Math.abs(value - infidelity) <= errorBar));
    }
    const truth = predict(device);
    found.prediction.push(rms(predict(result.model).map((p, i) => p - truth[i])));
    found.sigmas.push(result.fit.calibratedNSigma);
  }
  return { ...found, circuits: circuits.length, seconds: (user + system) / 1e6 };
}

/** @param {{ quick: boolean }} settings */
async function run({ quick }) {
  /** @type {Case[]} */
  const cases = [
    { qubits: 2, errors: 'local', mode: 'h+s', devices: quick ? 2 : 20 },
    { qubits: 2, errors: 'local', mode: 'tp', devices: 10 },
    { qubits: 3, errors: 'pairs', mode: 'h+s', devices: 10 },
    { qubits: 5, errors: 'pairs', mode: 'h+s', devices: 2 },
  ];
  const rows = [];
  for (const one of quick ? cases.slice(0, 1) : cases) {
    for (const optimize of [false, true]) {
      const found = await trial(one, optimize);
      const ratios = found.bars.toSorted((a, b) => a - b);
      rows.push([
        `${one.qubits} qubits, ${one.errors}, ${one.mode}, ${found.circuits} circuits`,
        optimize ? 'optimized' : 'random',
        `${found.seconds.toPrecision(2)} s`,
        rms(found.infidelity).toExponential(1),
        rms(found.prediction).toExponential(1),
        `${ratios[ratios.length >> 1].toFixed(2)} (${ratios[0].toFixed(2)} to ${Math.max(...ratios).toFixed(2)})`,
        `${ratios.filter((ratio) => Math.abs(ratio - 1) <= 0.2).length} of ${ratios.length}`,
        `${found.covered.filter(Boolean).length} of ${found.covered.length}`,
        Math.max(...found.sigmas).toFixed(1),
      ]);
    }
  }
  const columns = [
    ...['Case', 'Design', 'CPU time', 'Error of infidelities', 'Error of predictions'],
    ...['Forecast / fitted bar', 'Within 20%', 'Bars that cover', 'Worst calibratedNSigma'],
  ];
  return { columns, rows };
}

module.exports = { run, trial };
