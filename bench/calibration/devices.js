// Random devices of several kinds, whose truth is known, and the designs to run on them.
const g = require('gatescope');

/** @typedef {import('gatescope').Matrix} Matrix */
/** @typedef {import('gatescope').Model} Model */
/** @typedef {import('gatescope').Random} Random */

/** @type {(random: Random, low: number, high: number) => number} */
const between = (random, low, high) => low + (high - low) * random.uniform();

/** @type {(d: number) => string[]} */
const paulis = (d) => g.basisLabels('pp', d).slice(1);

/** @type {(terms: Matrix[]) => Matrix} */
const total = (terms) => terms.reduce((a, b) => a.add(b));

/** @type {(jump: Matrix) => Matrix} The generator ρ ↦ LρL† − ½{L†L, ρ}. */
function dissipator(jump) {
  const d = jump.rows;
  const loss = jump.adjoint().mul(jump).scale(0.5);
  const images = g.basisElements('pp', d).map((b) => {
    const image = jump.mul(b).mul(jump.adjoint()).sub(loss.mul(b)).sub(b.mul(loss));
    return g.operatorToVector(image, 'pp').realPart().toArray().flat();
  });
  return g.Matrix.from(images).transpose();
}

/** @typedef {(d: number, infidelity: number, random: Random) => Matrix} Decay */

/** @type {Decay} */
function pauliDecay(d, infidelity, random) {
  const shares = paulis(d).map(() => random.uniform() ** 2);
  const scale = infidelity / shares.reduce((a, b) => a + b);
  return total(paulis(d).map((p, i) => g.elementaryGenerator('S', p, d).scale(scale * shares[i])));
}

/** @type {Decay} Each qubit relaxes toward 0, and dephases a little. */
function damping(d, infidelity, random) {
  const one = g.Matrix.identity(2);
  const local = [g.Matrix.fromFlat(2, 2, [0, 1.3, 0, 0]), g.Matrix.diagonal([0.4, -0.4])];
  const jumps = d === 2 ? local : local.flatMap((jump) => [jump.kron(one), one.kron(jump)]);
  const rate = infidelity / Math.log2(d);
  return total(jumps.map((jump) => dissipator(jump).scale(rate * between(random, 0.6, 1.4))));
}

/** @type {Decay} Three random jump operators. */
function genericDecay(d, infidelity, random) {
  const entry = () => ({ re: random.normal(), im: random.normal() });
  const jumps = [0, 1, 2].map(() => g.Matrix.fromFunction(d, d, entry));
  return total(jumps.map(dissipator)).scale(infidelity / (6 * d));
}

/** `size` scales the errors of the gates, and `spam` those of preparation and readout. */
const KINDS = {
  'h+s': { decay: pauliDecay, size: 1, spam: 1, isPauli: true },
  damping: { decay: damping, size: 2, spam: 0.5, isPauli: false },
  generic: { decay: genericDecay, size: 1, spam: 2, isPauli: false },
  'nearly perfect': { decay: pauliDecay, size: 0.02, spam: 0.15, isPauli: true },
};

/** @typedef {keyof typeof KINDS} Kind */

/** @type {(mode: string) => Kind[]} The kinds of device that a mode's family holds. */
const kindsFor = (mode) =>
  /** @type {Kind[]} */ (Object.keys(KINDS)).filter((k) => mode !== 'h+s' || KINDS[k].isPauli);

/**
 * @param {Model} target
 * @param {Kind} kind
 * @param {Random} random
 * @returns {Model}
 */
function randomDevice(target, kind, random) {
  const { decay, size, spam } = KINDS[kind];
  const d = target.dimension;
  const qubits = Array.from({ length: Math.log2(d) }, (_, i) => i);
  /** @type {(gate: Matrix) => Matrix} */
  const withErrors = (gate) => {
    const angle = (size * between(random, 1e-3, 5e-3)) / Math.sqrt(d * d - 1);
    const turns = paulis(d).map((p) =>
      g.elementaryGenerator('H', p, d).scale(angle * random.normal()),
    );
    const infidelity = size * qubits.length * between(random, 5e-4, 2e-3);
    return total([...turns, decay(d, infidelity, random)])
      .exp()
      .mul(gate);
  };
  /** @type {(diagonals: number[][]) => Matrix} */
  const product = (diagonals) =>
    g
      .operatorToVector(
        diagonals.map((one) => g.Matrix.diagonal(one)).reduce((a, b) => a.kron(b)),
        'pp',
      )
      .realPart();
  const flips = qubits.map(() => spam * between(random, 3e-3, 0.015));
  const misread = qubits.map(() =>
    [between(random, 5e-3, 0.02), between(random, 0.01, 0.05)].map((p) => spam * p),
  );
  const effects = [...(target.povms.get('Mdefault')?.keys() ?? [])].map((outcome) => [
    outcome,
    product(misread.map(([up, down], q) => (outcome[q] === '0' ? [1 - up, down] : [up, 1 - down]))),
  ]);
  return target.with({
    preps: { rho0: product(flips.map((p) => [1 - p, p])) },
    povms: { Mdefault: new Map(/** @type {[string, Matrix][]} */ (effects)) },
    gates: new Map([...target.gates].map(([label, gate]) => [label, withErrors(gate)])),
  });
}

/**
 * XYI to length 64, or XYCNOT to length 16. A thinned design keeps the circuits of linear GST and
 * a random fifth of the others.
 * @param {number} qubits
 * @param {boolean} isThinned
 */
function designFor(qubits, isThinned) {
  const set = g.standardGateSet(qubits === 1 ? 'XYI' : 'XYCNOT');
  const maxLengths = [1, 2, 4, 8, 16, 32, 64].slice(0, qubits === 1 ? 7 : 5);
  const all = g.gstCircuits({ ...set, maxLengths });
  const shortest = g.gstCircuits({ ...set, maxLengths: [1] }).length;
  const random = new g.Random(1);
  const circuits = all.filter((_, i) => !isThinned || i < shortest || random.uniform() < 0.2);
  return { target: set.target, circuits };
}

/**
 * A very good qubit at 100 shots, whose X angle wanders by ±3 mrad in the course of XYI to length 256.
 * @param {number} seed
 */
function driftingData(seed) {
  const set = g.standardGateSet('XYI');
  const circuits = g.gstCircuits({ ...set, maxLengths: [1, 2, 4, 8, 16, 32, 64, 128, 256] });
  const device = set.target.depolarize({ gates: 1e-5, spam: 1e-3 });
  const random = new g.Random(seed);
  const sides = circuits.map(() => (random.uniform() < 0.5 ? -1 : 1));
  const builder = new g.DataSetBuilder();
  for (const side of [-1, 1]) {
    const turn = g
      .elementaryGenerator('H', 'X', 2)
      .scale(side * 1.5e-3)
      .exp();
    const gates = new Map(device.gates).set('Gxpi2:0', turn.mul(device.product('Gxpi2:0')));
    const own = circuits.filter((_, i) => sides[i] === side);
    builder.addDataSet(g.simulateData(device.with({ gates }), own, { shots: 100, seed: random }));
  }
  return builder.build();
}

module.exports = { designFor, driftingData, kindsFor, randomDevice };
