// Valid calls of each binding, recorded from the library at work on small problems.
const g = require('gatescope');
const { compileSequences, sequencesOf } = require('../../dist/addon/gst');
const { compile } = require('../../dist/simulation/compile');
const { loadBinary } = require('../../dist/addon/load');
const { experiment } = require('../support/experiments');
const { places, changedAt } = require('../support/fuzz');

const { functions } = loadBinary();

/** A deep copy that, unlike structuredClone, passes functions and does not share buffers. */
function copyOf(value) {
  let copy = value;
  for (const place of places(value)) {
    if (ArrayBuffer.isView(place.value)) copy = changedAt(copy, place.path, (a) => a.slice());
  }
  return copy;
}

async function tomography() {
  const { data, target, truth } = experiment('xyi', { length: 2, shots: 1000 });
  await g.runGst(data, { confidence: 95 });
  for (const mode of ['cptp', 'h+s']) {
    const { model } = await g.runGst(data, {
      mode,
      confidence: 95,
      fix: mode === 'cptp' ? [] : ['[]'],
    });
    g.probabilityHessians(model.withParameters(model.parameters()), 'Gxpi2:0');
  }
  const circuits = compileSequences(compile(target, data.circuits.slice(0, 5)));
  sequencesOf({ circuits });
  await g.runModelTest(data, truth);
  for (const gauge of [
    { gateMetric: 'trace', spamMetric: 'fidelity', spamPenalty: 1 },
    { gateMetric: 'fidelity', spamMetric: 'trace', group: 'unitary' },
  ]) {
    await g.optimizeGauge(truth, target, { gauge });
  }
  const [half, nested] = [
    g.Matrix.identity(4).scale(0.5),
    g.Circuit.fromLayers(target.gates.keys()),
  ];
  const measured = truth.with({ instruments: { Iz: { p0: half, p1: half } } });
  g.probabilities(measured, nested.repeat(3).concat('Iz').repeat(2));
  g.probabilityDerivatives(measured, nested.repeat(5).concat('Iz'));
  g.probabilityHessians(truth, nested.repeat(2));
}

async function errorLists() {
  const rates = { Gxpi2: { 'H(Z:2)': 0.01, 'S(X)': 0.01 } };
  const model = g.buildModel({ qubits: 3, gates: ['Gxpi2:0', 'Gcphase:0:1'], rates });
  const circuits = ['Gxpi2:0', 'Gcphase:0:1(Gxpi2:0)^2', '(Gxpi2:0Gcphase:0:1)^6'].map(
    (text) => `${text}@(0,1,2)`,
  );
  const data = g.simulateData(model, circuits, { shots: 100, seed: 1 });
  g.probabilityDerivatives(model, circuits[1]);
  const errors = { prep: [], Gxpi2: ['H(X)', 'S(X)', 'H(Z:2)', 'S(Z:1)'] };
  g.summarizeGst(await g.runGst(data, { errors, mode: 'h+s', confidence: 95 }));
}

async function design() {
  const { target } = g.standardGateSet('XY');
  const { circuits } = await g.designGst(target, { maxCircuits: 30, maxLengths: [4] });
  await g.designGst(target, { maxLengths: [1], varyShots: true, fix: ['Gxpi2:0'] });
  await g.forecastGst(target, circuits);
  const lists = { errors: 'local', mode: 's', maxCircuits: 20, maxLengths: [4] };
  await g.designGst(target, { ...lists, optimize: true });
}

async function algebra() {
  const rho = g.randomDensityMatrix(12, { seed: 1 });
  for (const a of [rho, g.Matrix.fromFunction(12, 12, (i, j) => rho.get(i, j).re)]) {
    for (const method of ['eigh', 'eig', 'svd', 'qr', 'cholesky', 'polar', 'exp', 'log', 'sqrt'])
      a[method]();
    a.inverse().pseudoInverse().power(5);
    a.solve(a);
    await a.mulAsync(a);
  }
  const [first, second] = [1, 2].map((seed) => g.randomChannel(2, { seed }));
  g.linkProduct('ij,jk->ik', first, second);
  await g.linkProductAsync('ij,jk->ik', first, second);
  await g.linkProductAsync(
    'ijkl,jk->il',
    g.randomComb([2, 4, 4, 2], { seed: 1 }),
    g.randomChannel(4, { seed: 1 }),
  );
  g.nearestComb(g.randomComb([2, 2, 2, 2], { seed: 1 }).scale(1.1)).comb.isCausal();
  g.halfDiamondBounds(first, second);
}

function programs() {
  const rho = g.randomDensityMatrix(4, { seed: 2 });
  const [x, t] = [g.hermitianVariable(4), g.realVariable()];
  g.solveSdp({ minimize: x.inner(rho).add(t), subjectTo: [x.geq(0), x.trace().eq(1), t.geq(1)] });
  g.smoothMinEntropy(rho, [2, 2], 0.1);
}

function bell() {
  const states = g.sampleBellStates(3, 3, { seed: 1, region: 'ppt' });
  const witnesses = g.randomWitnesses(3, 2, { seed: 1 });
  for (const symmetric of [false, true]) g.analyzeBellStates(states, { witnesses, symmetric });
  g.classifyBellStates(states);
  g.BellPolytope.kernel(3).contains(states[0]);
  const pair = g.BellState.from([0.6, ...Array(8).fill(0.05)]);
  const [stabilizer] = g.Stabilizer.all(3);
  stabilizer.encoding();
  stabilizer.outcomes(pair);
  g.distillRound(pair, { protocol: 'fimax' });
  g.distillRound(g.randomDensityMatrix(4, { seed: 3 }), { protocol: 'gfimax' });
}

/** Calls that differ only in their numbers take the same paths, so one of them is enough. */
function kindOf(args) {
  const words = [...places(args)].filter(({ value }) => /string|boolean/.test(typeof value));
  return JSON.stringify([words, args.length, args[0]?.order, args[0]?.layout?.instruments.length]);
}

/** The argument lists of each binding by name, and the second argument of a job's promise form. */
async function record() {
  const originals = { ...functions };
  const found = new Map();
  let control;
  for (const [name, original] of Object.entries(originals)) {
    const calls = new Map();
    found.set(name, calls);
    functions[name] = (...args) => {
      if (args[1]?.listener) control = args[1];
      const [first, ...rest] = args;
      if (first?.constructor !== Object) {
        calls.set(kindOf(args), copyOf(args));
        return original(...args);
      }
      // A request may carry much that the binding never looks at.
      const read = {};
      const returned = original(
        new Proxy(first, { get: (_, key) => (read[key] = first[key]) }),
        ...rest,
      );
      // Constrained fits are slow, and later iterations take no new path.
      if (['cptp', 'h+s'].includes(read.mode) && read.maxIterations) read.maxIterations = 2;
      calls.set(kindOf([read]), copyOf([read]));
      return returned;
    };
  }
  try {
    for (const work of [tomography, errorLists, design, algebra, programs, bell]) await work();
  } finally {
    Object.assign(functions, originals);
  }
  return {
    control,
    calls: new Map([...found].map(([name, calls]) => [name, [...calls.values()]])),
  };
}

module.exports = { functions, record, copyOf };
