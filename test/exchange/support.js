const assert = require('node:assert/strict');
const g = require('gatescope');
const { assertClose } = require('../support/assert');

const ANGLES = { Grx: [0.3], Gry: [-2], Grz: [4], Gzr: [1e-7], Gczr: [0.7], Gu3: [1, 2, 3] };

/** A circuit on two lines for each standard gate and each way of placing it, with its unitary. */
function standardCircuits() {
  const one = g.Matrix.identity(2);
  return g.standardGateNames().flatMap((name) => {
    const unitary = g.standardGate(name, ANGLES[name]);
    const label = [name, ...(ANGLES[name] ?? [])].join(';');
    if (/^G(i[ixyz]|[xyz]i|xy|yx|yy)$/.test(name)) return [[`${label}@(0,1)`, unitary]];
    if (unitary.rows === 2) return [[`${label}:1@(0,1)`, one.kron(unitary)]];
    return [
      [`${label}:0:1@(0,1)`, unitary],
      [`${label}:1:0@(0,1)`, g.permuteSystems(unitary, [2, 2], [1, 0])],
    ];
  });
}

const superoperator = (unitary) => g.QuantumChannel.fromUnitary(unitary).superoperator('pp');

/** A target with gates of its own, and a circuit for each with its unitary. */
function ownGates(count) {
  const random = (size, seed) => g.randomUnitary(size, { seed });
  const gates = new Map([
    ['Gown:0', random(2, 1).kron(g.Matrix.identity(2))],
    ['Gboth', random(2, 2).kron(random(2, 3))],
    // The target overrules a standard name.
    ['Gx:0', g.standardGate('Gxpi').kron(g.Matrix.identity(2))],
    ...Array.from({ length: count }, (_, i) => [`Gpair${i}:1:0`, random(4, i)]),
  ]);
  const target = g.standardGateSet('XYCPHASE').target.with({
    gates: new Map([...gates].map(([label, unitary]) => [label, superoperator(unitary)])),
  });
  return { target, circuits: [...gates].map(([label, unitary]) => [`${label}@(0,1)`, unitary]) };
}

/** Unitaries that differ by a phase have |tr A†B| = d. */
function assertSameGate(actual, expected, label) {
  assert.equal(actual.rows, expected.rows, label);
  const { re, im } = actual.adjoint().mul(expected).trace();
  assertClose(Math.hypot(re, im), expected.rows, 1e-12, label);
}

/** The unitary of a circuit of standard gates on the lines 0 and 1. */
function unitaryOf(circuit) {
  const gates = [...circuit.layers()].flatMap((layer) => g.parseLayer(layer));
  return gates.reduce((total, { name, args, qubits }) => {
    const gate = g.standardGate(name, args);
    const wide = gate.rows === 2 ? gate.kron(g.Matrix.identity(2)) : gate;
    return g.permuteSystems(wide, [2, 2], qubits[0] === '1' ? [1, 0] : [0, 1]).mul(total);
  }, g.Matrix.identity(4));
}

const seen = (counts) => Object.fromEntries(Object.entries(counts).filter(([, n]) => n > 0));

module.exports = { assertSameGate, ownGates, seen, standardCircuits, unitaryOf };
