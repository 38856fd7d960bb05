// One fit of a list of errors to one simulated register, held against the truth.
const g = require('gatescope');
const r = require('./registers');

/**
 * @typedef {object} RateCell
 * @property {number} qubits
 * @property {number} circuits
 * @property {number} shots
 * @property {'dense' | 'local' | 'pairs'} errors
 * @property {'tp' | 'cptp' | 'h+s'} mode
 * @property {number} [spam] The size of the errors of preparation and readout.
 */

const DEPTH = 32;

/** @type {(quantity: import('gatescope').ReportableQty, truth: number) => boolean} */
const holds = ({ value, errorBar = 0 }, truth) => Math.abs(value - truth) <= errorBar;

/** @type {(cell: Pick<RateCell, 'qubits' | 'circuits' | 'shots'>, device: import('gatescope').Model, random: import('gatescope').Random) => import('gatescope').DataSet} */
const runOn = ({ qubits, circuits, shots }, device, random) =>
  g.simulateData(device, r.randomCircuits(qubits, circuits, DEPTH, random), {
    shots,
    seed: random,
  });

/**
 * @param {RateCell} cell
 * @param {number} run Decides the device, the circuits and the counts.
 */
async function rateTrial(cell, run) {
  const { qubits, errors, mode, spam } = cell;
  const random = new g.Random(run).fork(cell.shots);
  const kind = { crosstalk: errors === 'pairs', decay: mode !== 'h+s', spam };
  const device = r.buildRegister(qubits, r.randomRates(qubits, kind, random));
  const data = runOn(cell, device, random);
  const options = { errors, mode, threads: 1 };
  const result = await g.runGst(data, { ...options, confidence: 95 });
  const own = await g.runModelTest(data, device, { threads: 1 });
  const { terms } = await g.errorBudget(result);
  const rates = device.errors ?? new Map();

  // A gate's figures depend on the gauge, so the truth is a fit to exact counts.
  const exact = g.simulateData(device, data.circuits, { shots: cell.shots, noise: 'none' });
  const truth = await g.runGst(exact, options);
  const gates = Object.entries(g.summarizeGst(result).gates).map(([label, figures]) => {
    const distance = g.gateQuantity(truth, label, 'halfDiamondDistance').value;
    const {
      interval: [low, high] = [NaN, NaN],
      corrected = NaN,
      errorBar = 0,
    } = figures.halfDiamondDistance;
    return {
      infidelity: holds(
        figures.entanglementInfidelity,
        g.gateQuantity(truth, label, 'entanglementInfidelity').value,
      ),
      diamond: low <= distance && distance <= high,
      ratios: distance > errorBar ? [corrected / distance] : [],
    };
  });
  /** @type {(types: string) => boolean[]} */
  const held = (types) =>
    terms
      .filter(({ type }) => types.includes(type))
      .map((term) => holds(term.value, r.termValue(term, rates)));
  return {
    reached: [result.fit.converged && result.fit.twoDeltaLogL <= own.fit.twoDeltaLogL],
    misfit: [result.fit.verdict === 'misfit'],
    calibrated: [result.fit.calibratedNSigma],
    coherent: held('H'),
    others: held('SCA'),
    infidelity: gates.map(({ infidelity }) => infidelity),
    diamond: gates.map(({ diamond }) => diamond),
    ratios: gates.flatMap(({ ratios }) => ratios),
  };
}

/**
 * Six planted errors, two of them on spectators and two ZZ, beside each gate's depolarization. An
 * error's σ is its standard deviation when the right list is fitted.
 * @param {Pick<RateCell, 'qubits' | 'circuits' | 'shots' | 'mode'>} cell
 * @param {number} run
 */
async function selectionTrial(cell, run) {
  const { qubits, circuits, shots, mode } = cell;
  const random = new g.Random(run).fork(shots);
  const planted = r.plantedErrors(qubits, 6, 8 / Math.sqrt(circuits * shots), random);
  const spam = r.spamRates(qubits, 0.01, random);
  /** @type {Map<string, Map<string, import('gatescope').ErrorRate>>} */
  const lists = new Map(
    r.gatesOf(qubits).map((gate) => [gate, r.depolarizing(gate, qubits, 1e-3 * random.uniform())]),
  );
  for (const { gate, error, rate } of planted)
    lists.get(gate)?.set(error, { rate: rate + (lists.get(gate)?.get(error)?.rate ?? 0) });
  const device = g.buildModel({
    qubits,
    gates: r.gatesOf(qubits),
    rates: { ...spam, ...Object.fromEntries(lists) },
  });
  const data = runOn(cell, device, random);
  const result = await g.runGst(data, { errors: 'select', mode, confidence: 95, threads: 1 });
  const right = await g.errorBudget(
    await g.runGst(data, { errors: lists, confidence: 95, threads: 1 }),
  );

  /** @type {(term: import('gatescope').ErrorBudgetTerm, error: (typeof planted)[number]) => boolean} */
  const has = ({ rates }, { gate, type, paulis }) =>
    rates.some((rate) => rate.gate === gate && rate.type === type && rate.paulis === paulis);
  /** @type {(term: import('gatescope').ErrorBudgetTerm) => boolean} */
  const isBackground = ({ type, crosstalk, rates, qubits: own }) =>
    type === 'S' && !crosstalk && rates.length > (4 ** own.length - 1) / 1.5;
  const { terms } = await g.errorBudget(result);
  const real = terms.filter(
    (term) => !isBackground(term) && planted.some((error) => has(term, error)),
  );
  const strong = planted.filter((error) =>
    right.terms.some(
      (term) =>
        term.rates.length === 1 &&
        has(term, error) &&
        Math.abs(error.rate) > (5 * (term.value.errorBar ?? 0)) / 1.96,
    ),
  );
  return {
    found: strong.map((error) => real.some((term) => term.significant && has(term, error))),
    false: Array.from({ length: result.selection?.chosen ?? 0 }, (_, i) => i >= real.length),
    misfit: [result.fit.verdict === 'misfit'],
    doubted: [(result.selection?.larger.nSigma ?? 0) > 3],
  };
}

/**
 * Each figure's values over all the runs.
 * @template {string} Key
 * @param {Record<Key, (number | boolean)[]>[]} trials
 */
function pooled(trials) {
  /** @type {(key: Key) => number[]} */
  const all = (key) => trials.flatMap((trial) => trial[key].map(Number));
  return {
    /** @type {(key: Key) => number} */
    count: (key) => all(key).length,
    /** @type {(key: Key) => number} */
    mean: (key) => all(key).reduce((a, b) => a + b, 0) / all(key).length,
    /** @type {(key: Key) => number} */
    median: (key) => all(key).toSorted((a, b) => a - b)[all(key).length >> 1] ?? NaN,
  };
}

module.exports = { pooled, rateTrial, selectionTrial };
