const g = require('gatescope');
const {
  buildRegister,
  randomCircuits,
  randomRates,
} = require('../../../bench/calibration/registers');

/** Counts of random circuits on a register with these rates, or with random ones of this kind. */
function registerData({ qubits, rates, kind = {}, circuits = 300, shots = 1000, seed = 1, noise }) {
  const random = new g.Random(seed);
  const device = buildRegister(qubits, rates ?? randomRates(qubits, kind, random));
  const list = randomCircuits(qubits, circuits, 16, random);
  return { device, data: g.simulateData(device, list, { shots, seed: random, noise }) };
}

module.exports = { registerData };
