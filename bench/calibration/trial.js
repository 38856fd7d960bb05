// One fit to one simulated device, held against the truth; and the rates over many.
const g = require('gatescope');
const { designFor, kindsFor, randomDevice } = require('./devices');

/** @typedef {{ qubits: number, shots: number, thinned: boolean, mode: 'tp' | 'cptp' | 'h+s' }} Cell */

/**
 * @typedef {object} Trial
 * @property {string} kind
 * @property {boolean} reached Whether it converged, to a 2ΔlogL no worse than the truth's.
 * @property {boolean} misfit
 * @property {number} calibrated
 * @property {Record<string, number[]>} errors For each kind of figure, each error as a share of its bar.
 * @property {number[]} ratios Corrected over true distance, where the truth is above the plain value's bar.
 * @property {number[]} plainRatios
 * @property {boolean[]} bounded For each gate, whether its interval is above 0 and within the plain value plus its bar.
 */

/** @type {Map<string, ReturnType<typeof designFor>>} */
const designs = new Map();

/** @type {(found: import('gatescope').ReportableQty, truth: { value: number }) => number} */
const inBars = ({ value, errorBar = 0 }, truth) => (value - truth.value) / errorBar;

/**
 * @param {Cell} cell
 * @param {number} run Decides the device and the counts.
 */
function simulate({ qubits, shots, thinned, mode }, run) {
  const key = `${qubits} ${thinned}`;
  const { target, circuits } = designs.get(key) ?? designFor(qubits, thinned);
  designs.set(key, { target, circuits });
  const kinds = kindsFor(mode);
  const kind = kinds[run % kinds.length];
  const random = new g.Random(run).fork(shots + (thinned ? 1 : 0));
  const device = randomDevice(target, kind, random);
  return { target, kind, device, data: g.simulateData(device, circuits, { shots, seed: random }) };
}

/**
 * @param {Cell} cell
 * @param {number} run
 * @returns {Promise<Trial>}
 */
async function trial(cell, run) {
  const { target, kind, device, data } = simulate(cell, run);
  const result = await g.runGst(data, { mode: cell.mode, confidence: 95, threads: 1 });
  const found = g.summarizeGst(result);

  // Figures depend on the gauge, so the truth is taken in the default one too.
  const truth = { model: (await g.optimizeGauge(device, target)).model, target };
  const own = await g.runModelTest(data, device, { maxLengths: [2 ** 20], threads: 1 });
  const gates = Object.entries(found.gates);
  const distances = gates.map(([label, { halfDiamondDistance: quantity }]) => {
    const [low, high] = quantity.interval ?? [NaN, NaN];
    const { value } = g.gateQuantity(truth, label, 'halfDiamondDistance');
    return { low, high, value, quantity };
  });
  /** @type {(metric: 'entanglementInfidelity' | 'rotationAngle') => number[]} */
  const gateErrors = (metric) =>
    gates.flatMap(([label, { [metric]: figure }]) =>
      figure ? [inBars(figure, g.gateQuantity(truth, label, metric))] : [],
    );
  const resolved = distances.filter(({ value, quantity }) => value > (quantity.errorBar ?? 0));
  return {
    kind,
    reached: result.fit.converged && result.fit.twoDeltaLogL <= own.fit.twoDeltaLogL,
    misfit: result.fit.verdict === 'misfit',
    calibrated: result.fit.calibratedNSigma,
    errors: {
      infidelity: gateErrors('entanglementInfidelity'),
      angle: gateErrors('rotationAngle'),
      preparation: [
        inBars(found.preps.rho0.stateInfidelity, g.prepQuantity(truth, 'rho0', 'stateInfidelity')),
      ],
      measurement: [
        inBars(
          found.povms.Mdefault.halfDiamondDistance,
          g.povmQuantity(truth, 'Mdefault', 'halfDiamondDistance'),
        ),
      ],
      diamond: distances.map(({ low, high, value }) => (2 * value - low - high) / (high - low)),
    },
    bounded: distances.map(
      ({ low, high, quantity }) => low > 0 && high <= quantity.value + (quantity.errorBar ?? 0),
    ),
    ratios: resolved.map(({ quantity, value }) => (quantity.corrected ?? NaN) / value),
    plainRatios: resolved.map(({ quantity, value }) => quantity.value / value),
  };
}

/** @type {(values: (number | boolean)[]) => number} */
const mean = (values) => values.map(Number).reduce((a, b) => a + b, 0) / values.length;

/** @type {(values: number[]) => number} */
const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1] ?? NaN;

/** @param {Trial[]} trials */
function rates(trials) {
  /** @type {(figure: string) => number} */
  const held = (figure) =>
    mean(trials.flatMap(({ errors }) => errors[figure].map((error) => Math.abs(error) <= 1)));
  const scores = trials.map(({ calibrated }) => calibrated).filter(Number.isFinite);
  const centre = mean(scores);
  return {
    runs: trials.length,
    reached: mean(trials.map(({ reached }) => reached)),
    misfit: mean(trials.map(({ misfit }) => misfit)),
    mean: centre,
    spread: Math.sqrt(mean(scores.map((score) => (score - centre) ** 2))),
    infidelity: held('infidelity'),
    angle: held('angle'),
    preparation: held('preparation'),
    measurement: held('measurement'),
    diamond: held('diamond'),
    ratio: median(trials.flatMap(({ ratios }) => ratios)),
    resolved: trials.flatMap(({ ratios }) => ratios).length,
    plainRatio: median(trials.flatMap(({ plainRatios }) => plainRatios)),
  };
}

module.exports = { rates, simulate, trial };
