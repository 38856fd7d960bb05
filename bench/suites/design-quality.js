// Optimized designs beside the standard ones at equal total shots, on simulated devices.
const { designGst, forecastGst, gstCircuits, standardGateSet } = require('gatescope');
const { DEVICES, mean, simulatedDevice, trial } = require('../devices');

const LENGTH = 64;
const MAX_LENGTHS = [1, 2, 4, 8, 16, 32, LENGTH];
/** One fit's prediction error varies by a quarter for one qubit, and by 2% for two. */
const CASES = [
  { name: 'XYI', maxCircuits: 120, totalShots: 952_000, runs: 40 },
  { name: 'XYCPHASE', maxCircuits: 1500, totalShots: 2_470_000, runs: 1 },
];

/**
 * @param {(typeof CASES)[number]} own
 * @returns {Promise<string[][]>}
 */
async function compare({ name, maxCircuits, totalShots, runs }) {
  const set = standardGateSet(name);
  const { target } = set;
  const lite = gstCircuits({ ...set, maxLengths: MAX_LENGTHS });
  const { circuits } = await designGst(target, {
    maxLengths: MAX_LENGTHS,
    optimize: true,
    maxCircuits,
  });
  const rows = [];
  for (const [seed, [kind, noise]] of Object.entries(DEVICES).entries()) {
    const device = simulatedDevice(target, noise, seed);
    /** @param {readonly import('gatescope').Circuit[]} list */
    const measure = async (list) => {
      const shots = Math.floor(totalShots / list.length);
      const trials = [];
      for (let i = 0; i < runs; i++) {
        const fit = await trial(target, device, list, {
          shots,
          seed: 100 * seed + i,
          length: LENGTH,
        });
        if (!fit.result.fit.converged) throw new Error(`A fit of ${name} did not converge`);
        trials.push(fit);
      }
      const error = Math.sqrt(mean(trials.map(({ predictionError }) => predictionError ** 2)));
      return { error, bar: mean(trials.map(({ meanBar }) => meanBar)), trials };
    };
    const [standard, optimized] = [await measure(lite), await measure(circuits)];
    const { gates } = await forecastGst(target, circuits, { device, totalShots });
    const ratios = Object.entries(gates).map(
      ([label, { infidelityBar }]) =>
        infidelityBar / mean(optimized.trials.map(({ bars }) => bars[label])),
    );
    rows.push([
      `${name}, ${circuits.length} against ${lite.length}`,
      kind,
      `${optimized.error.toFixed(5)} against ${standard.error.toFixed(5)}`,
      `${optimized.bar.toExponential(1)} against ${standard.bar.toExponential(1)}`,
      `${Math.min(...ratios).toFixed(2)} to ${Math.max(...ratios).toFixed(2)}`,
    ]);
  }
  return rows;
}

/** @param {{ quick: boolean }} options */
async function run({ quick }) {
  const rows = [];
  for (const own of quick ? [{ ...CASES[0], runs: 2 }] : CASES) rows.push(...(await compare(own)));
  return {
    columns: [
      'Circuits',
      'Device',
      'Prediction error',
      'Mean infidelity bar',
      'Forecast ÷ fitted bar',
    ],
    rows,
  };
}

module.exports = { run };
