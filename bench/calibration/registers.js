// Random registers of qubits in a line, whose errors are known, and random circuits to run on them.
const g = require('gatescope');

/** @typedef {import('gatescope').Random} Random */
/** @typedef {Record<string, Record<string, number>>} Rates */

/** @type {(count: number) => number[]} */
const range = (count) => Array.from({ length: count }, (_, i) => i);

/** @type {(qubits: number) => string[]} */
const gatesOf = (qubits) => [
  ...range(qubits).flatMap((q) => [`Gxpi2:${q}`, `Gypi2:${q}`]),
  ...range(qubits - 1).map((q) => `Gcphase:${q}:${q + 1}`),
];

/** @type {(gate: string) => number[]} */
const qubitsOf = (gate) => gate.split(':').slice(1).map(Number);

/** @type {(width: number) => string[]} */
const paulis = (width) => g.basisLabels('pp', 2 ** width).slice(1);

/**
 * Circuits of parallel layers, in which a qubit rests a quarter of the time.
 * @param {number} qubits
 * @param {number} count
 * @param {number} depth The greatest. The circuits are spread evenly over its halvings down to 2.
 * @param {Random} random
 */
function randomCircuits(qubits, count, depth, random) {
  const layer = () => {
    const gates = [];
    for (let q = 0; q < qubits; q++) {
      const draw = random.uniform();
      if (draw < 0.2 && q + 1 < qubits) gates.push(`Gcphase:${q}:${++q}`);
      else if (draw < 0.75) gates.push(`${random.uniform() < 0.5 ? 'Gxpi2' : 'Gypi2'}:${q}`);
    }
    return gates;
  };
  const circuits = new Map();
  for (let i = 0; circuits.size < count; i++) {
    const layers = [];
    while (layers.length < depth >> (i % Math.log2(depth))) {
      const gates = layer();
      if (gates.length > 0) layers.push(`[${gates.join('')}]`);
    }
    const circuit = g.Circuit.fromLayers(layers, range(qubits));
    circuits.set(circuit.key, circuit);
  }
  return [...circuits.values()];
}

/**
 * Flips of about `size` in the preparation, and in the readout, where 1 is misread more often.
 * @param {number} qubits
 * @param {number} size
 * @param {Random} random
 * @returns {Rates}
 */
function spamRates(qubits, size, random) {
  /** @type {Rates} */
  const rates = { prep: {}, povm: {} };
  for (const q of range(qubits)) {
    const flip = size * (0.3 + random.uniform());
    rates.prep[`S(X:${q})`] = size * (0.2 + 0.5 * random.uniform());
    rates.povm[`S(X:${q})`] = rates.povm[`S(Y:${q})`] = flip;
    rates.povm[`A(X,Y:${q})`] = -0.5 * flip;
  }
  return rates;
}

/**
 * Every H and S error of each gate's own qubits, half of the S errors being zero, and with
 * `crosstalk` some on the other qubits too. With `decay`, each gate's qubits also relax.
 * @param {number} qubits
 * @param {{ crosstalk?: boolean, decay?: boolean, spam?: number }} kind
 * @param {Random} random
 * @returns {Rates}
 */
function randomRates(qubits, { crosstalk = false, decay = false, spam = 0.01 }, random) {
  const rates = spamRates(qubits, spam, random);
  for (const gate of gatesOf(qubits)) {
    const own = qubitsOf(gate);
    /** @type {Record<string, number>} */
    const list = (rates[gate] = {});
    /** @type {(error: string, rate: number) => void} */
    const add = (error, rate) => void (list[error] = (list[error] ?? 0) + rate);
    for (const pauli of paulis(own.length)) {
      const name = `${pauli.replaceAll('I', '')}:${own.filter((_, i) => pauli[i] !== 'I')}`;
      add(`H(${name})`, 2e-3 * random.normal());
      add(`S(${name})`, 1e-3 * Math.max(0, 2 * random.uniform() - 1));
    }
    for (const q of decay ? own : []) {
      for (const error of ['S(X', 'S(Y']) add(`${error}:${q})`, 5e-4);
      add(`A(X,Y:${q})`, -5e-4);
    }
    for (const q of crosstalk ? range(qubits) : []) {
      if (!own.includes(q)) add(`H(Z:${q})`, 1e-3 * random.normal());
      if (!own.includes(q)) add(`S(Z:${q})`, 2e-4 * random.uniform());
      if (q + 1 < qubits) add(`H(ZZ:${q},${q + 1})`, 5e-4 * random.normal());
    }
  }
  return rates;
}

/**
 * A few errors of any size up to `size`: on a gate's own qubits, on a spectator, or ZZ.
 * @param {number} qubits
 * @param {number} count
 * @param {number} size
 * @param {Random} random
 * @returns {{ gate: string, type: string, paulis: string, error: string, rate: number }[]}
 */
function plantedErrors(qubits, count, size, random) {
  /** @type {<T>(list: T[]) => T} */
  const pick = (list) => list[random.integer(list.length)];
  const planted = new Map();
  while (planted.size < count) {
    const gate = pick(gatesOf(qubits));
    const own = qubitsOf(gate);
    const [first, kind] = [random.integer(qubits - 1), planted.size % 3];
    const others = range(qubits).filter((q) => !own.includes(q));
    const places =
      kind === 2 ? [first, first + 1] : kind === 1 && others[0] >= 0 ? [pick(others)] : own;
    const letters = kind === 2 ? 'ZZ' : pick(paulis(places.length));
    const type = kind < 2 && random.uniform() < 0.4 ? 'S' : 'H';
    const sign = type === 'H' ? pick([-1, 1]) : 1;
    const whole = range(qubits)
      .map((q) => letters[places.indexOf(q)] ?? 'I')
      .join('');
    const error = `${type}(${whole}:${range(qubits)})`;
    planted.set(gate + error, {
      gate,
      type,
      paulis: whole,
      error,
      rate: sign * size * (0.15 + 0.85 * random.uniform()),
    });
  }
  return [...planted.values()];
}

/**
 * The S errors of a gate's own qubits, tied, with `size` for each qubit in all.
 * @param {string} gate
 * @param {number} qubits
 * @param {number} size
 * @returns {Map<string, import('gatescope').ErrorRate>}
 */
function depolarizing(gate, qubits, size) {
  const own = qubitsOf(gate);
  const rate = (size * own.length) / (4 ** own.length - 1);
  return new Map(
    paulis(own.length).map((pauli) => {
      const whole = range(qubits).map((q) => pauli[own.indexOf(q)] ?? 'I');
      return [`S(${whole.join('')}:${range(qubits)})`, { rate, tie: gate }];
    }),
  );
}

/** @type {(qubits: number, rates: Rates) => import('gatescope').Model} */
const buildRegister = (qubits, rates) => g.buildModel({ qubits, gates: gatesOf(qubits), rates });

/**
 * A term of an error budget, for a model's own rates.
 * @param {import('gatescope').ErrorBudgetTerm} term
 * @param {NonNullable<import('gatescope').Model['errors']>} errors
 */
function termValue({ rates }, errors) {
  return rates.reduce((total, { gate, type, paulis: letters, coefficient }) => {
    const words = letters.split(',');
    const places = range(words[0].length).filter((q) => words.some((word) => word[q] !== 'I'));
    const name = words.map((word) => places.map((q) => word[q]).join(''));
    return total + coefficient * (errors.get(gate)?.get(`${type}(${name}:${places})`)?.rate ?? 0);
  }, 0);
}

module.exports = {
  buildRegister,
  depolarizing,
  gatesOf,
  plantedErrors,
  randomCircuits,
  randomRates,
  spamRates,
  termValue,
};
