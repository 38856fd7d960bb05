// Experiments without germs or fiducials, for the benchmarks and the tests.
const fs = require('node:fs');
const path = require('node:path');
const zlib = require('node:zlib');
const g = require('gatescope');
const { simulatedDevice } = require('./devices');

/**
 * @typedef {object} RandomExperiment
 * @property {string[]} [layers] Each is drawn with the same chance. By default the gates.
 * @property {number} count Repeats of a circuit are drawn again.
 * @property {[number, number]} lengths The least and the greatest.
 * @property {number} shots
 * @property {import('./devices').Noise} noise
 */

/** The ideal Gi, Gx and Gy. */
const oneQubitTarget = () =>
  g.inferTarget(g.parseDataSet('## Columns = 0 count, 1 count\nGiGxGy 1 1\n'));

/**
 * @param {string[]} layers
 * @param {Pick<RandomExperiment, 'count' | 'lengths'>} experiment
 * @param {number} seed
 */
function randomCircuits(layers, { count, lengths: [least, most] }, seed) {
  const random = new g.Random(seed);
  /** @type {Set<string>} */
  const texts = new Set();
  while (texts.size < count) {
    const length = least + random.integer(most - least + 1);
    texts.add(Array.from({ length }, () => layers[random.integer(layers.length)]).join('') || '{}');
  }
  return [...texts].map((text) => g.Circuit.parse(text));
}

/**
 * A device with errors of its own in each gate, and its counts.
 * @param {import('gatescope').Model} target
 * @param {RandomExperiment} experiment
 * @param {number} seed
 */
function simulateRandom(target, experiment, seed) {
  const device = simulatedDevice(target, experiment.noise, seed);
  const circuits = randomCircuits(
    experiment.layers ?? [...target.gates.keys()],
    experiment,
    seed + 1000,
  );
  return { device, data: g.simulateData(device, circuits, { shots: experiment.shots, seed }) };
}

/**
 * The text of a randomized benchmarking experiment, with each Clifford replaced by its gates.
 * @param {string} folder Holds dataset.txt.gz and cliffords.json.
 */
function spelledOut(folder) {
  /** @type {Record<string, string>} */
  const gates = JSON.parse(fs.readFileSync(path.join(folder, 'cliffords.json'), 'utf8'));
  const text = zlib.gunzipSync(fs.readFileSync(path.join(folder, 'dataset.txt.gz'))).toString();
  return text.replace(/Gc\d+/g, (clifford) => gates[clifford]);
}

module.exports = { oneQubitTarget, randomCircuits, simulateRandom, spelledOut };
