// How well a design does on simulated devices, for the benchmarks and the tests.
const g = require('gatescope');

/** @typedef {import('gatescope').Model} Model */
/** @typedef {import('gatescope').Circuit} Circuit */

/**
 * @typedef {object} Noise
 * @property {number} angle The typical rotation of a gate about each axis, in radians.
 * @property {number} decay The typical depolarization of a gate, and five times that on two qubits.
 * @property {number} damping The decay toward 0 in each gate.
 * @property {number} readout The chance that a 1 is read as 0.
 */

/** @type {Record<string, Noise>} */
const DEVICES = {
  good: { angle: 0.002, decay: 3e-4, damping: 0, readout: 0.01 },
  typical: { angle: 0.005, decay: 1e-3, damping: 2e-4, readout: 0.03 },
  damped: { angle: 0.003, decay: 5e-4, damping: 2e-3, readout: 0.08 },
  miscalibrated: { angle: 0.02, decay: 1e-3, damping: 0, readout: 0.03 },
};

/**
 * Each qubit decays from 1 to 0 with this probability.
 * @param {number} chance
 * @param {number} qubits
 */
function damping(chance, qubits) {
  const kept = Math.sqrt(1 - chance);
  const one = g.Matrix.diagonal([1, kept, kept, 1 - chance]).add(
    g.Matrix.fromFunction(4, 4, (i, j) => (i === 3 && j === 0 ? chance : 0)),
  );
  return qubits === 1 ? one : one.kron(one);
}

/**
 * A device of one or two qubits whose gates each have errors of their own.
 * @param {Model} target
 * @param {Noise} noise
 * @param {number} seed
 */
function simulatedDevice(target, noise, seed) {
  const random = new g.Random(seed);
  const qubits = Math.log2(target.dimension);
  const labels = [...target.gates.keys()].filter((label) => !target.fixedGates.includes(label));
  /** @type {<T>(value: (label: string) => T) => Map<string, T>} */
  const each = (value) => new Map(labels.map((label) => [label, value(label)]));
  const turned = target
    .rotate({
      angles: each(() =>
        Array.from({ length: 4 ** qubits - 1 }, () => noise.angle * random.normal()),
      ),
    })
    .depolarize({
      gates: each((label) => noise.decay * (0.5 + random.uniform()) * (/:.*:/.test(label) ? 5 : 1)),
      spam: 0.01,
    });
  const [decay, misread] = [noise.damping, noise.readout].map((chance) => damping(chance, qubits));
  const [[povm, effects]] = target.povms;
  return turned.with({
    gates: new Map(
      [...turned.gates].map(([label, gate]) => [
        label,
        labels.includes(label) ? decay.mul(gate) : gate,
      ]),
    ),
    povms: {
      [povm]: new Map(
        [...effects].map(([bits, effect]) => [bits, misread.transpose().mul(effect)]),
      ),
    },
  });
}

/** @param {number[]} values */
const mean = (values) => values.reduce((a, b) => a + b) / values.length;

/**
 * Fits simulated counts with the default options.
 * @param {Model} target
 * @param {Model} device
 * @param {readonly Circuit[]} circuits
 * @param {{ shots: number | readonly number[], seed: number, length: number }} options `length` is
 *   that of the random circuits whose probabilities are predicted.
 */
async function trial(target, device, circuits, { shots, seed, length }) {
  const data = g.simulateData(device, circuits, { shots, seed });
  const result = await g.runGst(data, { target, confidence: 95 });
  const random = new g.Random(2 ** 20);
  const labels = [...target.gates.keys()];
  const errors = Array.from({ length: 300 }, () => {
    const unseen = g.Circuit.fromLayers(
      Array.from({ length }, () => labels[random.integer(labels.length)]),
    );
    const [fitted, truth] = [result.model, device].map((model) => [
      ...g.probabilities(model, unseen).values(),
    ]);
    return mean(fitted.map((p, i) => (p - truth[i]) ** 2));
  });
  const bars = Object.fromEntries(
    labels
      .filter((label) => !target.fixedGates.includes(label))
      .map((label) => [
        label,
        g.gateQuantity(result, label, 'entanglementInfidelity').errorBar ?? NaN,
      ]),
  );
  return {
    result,
    predictionError: Math.sqrt(mean(errors)),
    bars,
    meanBar: mean(Object.values(bars)),
  };
}

module.exports = { DEVICES, mean, simulatedDevice, trial };
