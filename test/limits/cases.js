// Calls past each limit of docs/limits.md, by area. Most are far past it, where going on would
// exhaust memory or time. Each gets the path of a scratch folder's file from `file`.
const fs = require('node:fs');
const zlib = require('node:zlib');
const g = require('gatescope');
const { writeWorkbook } = require('../data/workbooks');

const { Circuit, Matrix, QuantumChannel } = g;
const HUGE = 1e9;
const seed = 1;
const count = (length, item = (i) => i) => Array.from({ length }, (_, i) => item(i));
const mixed = (n) => Matrix.identity(n).scale(1 / n);
const uniform = (d) => Array(d * d).fill(1 / d / d);
/** For an option outside its range, which has another code. */
const invalid = (call) => [call, 'ERR_INVALID_ARGUMENT'];
const xyi = () => g.standardGateSet('xyi');
const oneRow = (circuit) => g.DataSet.fromTable([circuit], ['0', '1'], [1, 1]);
const qubits = (n) => g.buildModel({ qubits: n, gates: ['Gxpi2', 'Gypi2'] });

/** A file that begins with `head`, and whose other bytes take no room on the disk. */
function sparse(path, head, size) {
  fs.writeFileSync(path, head);
  fs.truncateSync(path, size);
  return path;
}

/** A small gzipped file that holds `piece` many times. */
function inflating(path, piece, times) {
  fs.writeFileSync(path, Buffer.concat(Array(times).fill(zlib.gzipSync(piece))));
  return path;
}

const files = {
  'a long list': () => g.formatCircuits(new Array(2 ** 32 - 1)),
  'a large model file': (file) => g.readModel(sparse(file('model'), '{', 2 * HUGE)),
  'a large result file': (file) => g.readGstResult(sparse(file('result'), '{', 2 * HUGE)),
  'a large list of circuits': (file) => g.readCircuits(sparse(file('list'), 'Gx', 2 * HUGE)),
  'a large JSON data file': (file) =>
    g.readDataSet(sparse(file('json'), `{"Gx": {}${' \n'.repeat(2 ** 20)}`, 2 * HUGE)),
  'a large binary data file': (file) =>
    g.readDataSet(sparse(file('bin'), Buffer.from('\x89GSDATA\n', 'latin1'), 5 * HUGE)),
  'a long line': (file) => g.readDataSet(inflating(file('line'), 'Gx'.repeat(2 ** 19), 5000)),
  'a workbook that inflates': (file) =>
    g.readDataSet(writeWorkbook(file('big.xlsx'), { Counts: ' '.repeat(1.1e8) })),
  'a workbook with a far cell': (file) =>
    g.readDataSet(
      writeWorkbook(file('far.xlsx'), {
        Counts: '<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>',
      }),
    ),
  'a large workbook': (file) => g.readDataSet(sparse(file('large.xlsx'), 'PK\x03\x04', HUGE)),
  'endless comments': (file) =>
    g.readDataSet(inflating(file('comments'), `# ${'x'.repeat(2 ** 16)}\n`, 50_000)),
};

const circuits = {
  layers: () => Circuit.parse('((Gx)^100000000)^100000000'),
  'layers by repeat': () => Circuit.parse('GxGy').repeat(2 ** 53 - 1),
  'stored layers': () => count(60).reduce((c) => c.concat('Gz', c), Circuit.parse('GxGy')),
  'stored layers from an iterator': () =>
    Circuit.fromLayers(Circuit.parse('(GxGy)^1000000000000').layers()),
  parentheses: () => Circuit.parse(`${'('.repeat(1e6)}Gx${')'.repeat(1e6)}`),
  'a long layer': () => Circuit.parse(`G${'x'.repeat(1e6)}`),
};

const data = {
  circuits: () => g.DataSet.fromTable(new Array(1e7 + 1), ['0'], []),
  entries: () =>
    g.formatEmptyDataSet(
      count(20_000, (i) => `Gx^${i}`),
      g.qubitOutcomes(16),
    ),
  'a dense table': () =>
    g.parseDataSet(count(11_000, (i) => `Gx^${i} o${i}:1\n`).join('')).countTable(),
  'a table as text': () =>
    g.formatDataSet(g.parseDataSet(count(20_000, (i) => `Gx^${i} o${i}:1\n`).join('')), {
      layout: 'columns',
    }),
  'a count': [() => g.parseDataSet('Gx 0:1e16'), 'ERR_PARSE'],
  'nested JSON': () => g.parseDataSet(`{"Gx": ${'['.repeat(1e6)}`),
  'expanded shots': () => g.parseDataSet('Gx 0:1e15').at(0).expand(),
  'all outcomes of many qubits': [() => g.parseDataSet('## StdOutcomeQubits = 40'), 'ERR_PARSE'],
  'the width of an outcome': invalid(() => g.parseDataSet('Gx 0:1', { outcomeWidth: HUGE })),
  'wide outcomes': () => {
    const counts = count(500_000, (i) => `"0x${i.toString(16)}": 1`);
    return g.parseDataSet(`{"Gx": {${counts}}}`, { outcomeWidth: 10_000, bitOrder: 'qiskit' });
  },
  'times of one circuit': () =>
    g.analyzeDrift(g.parseDataSet(`## 0 = 0\nGx ${'0'.repeat(1e6 + 1)}`)),
  'times by outcomes': () =>
    g.analyzeDrift(
      g.parseDataSet(`Gx\ntimes: ${count(40_000).join(' ')}\noutcomes: ${count(40_000).join(' ')}`),
    ),
};

const stateVector = (d) => `PREP: rho0\nStateVec\n${count(d, (i) => +(i === 0)).join(' ')}\n`;
const models = {
  dimension: () => g.parseModel(`${stateVector(1000)}BASIS: pp`),
  'elements in text': () => {
    const unitary = Matrix.identity(16)
      .toArray()
      .map((row) => row.join(' '))
      .join('\n');
    const gates = count(4000, (i) => `GATE: G${i}\nUnitaryMx\n${unitary}\n`).join('');
    return g.parseModel(`${stateVector(16)}${gates}BASIS: pp`);
  },
  'elements in JSON': () =>
    g.parseModel(
      JSON.stringify({
        module: 'pygsti.models',
        class: 'ExplicitOpModel',
        state_space: { qubit_labels: [0, 1, 2, 3] },
        basis: { name: 'pp' },
        modelmembers: { ...count(50_000, () => ({ class: 'ComposedOp', submembers: [] })) },
      }),
    ),
  'qubits to build': () => qubits(HUGE),
  'qubits to infer': () => g.inferTarget(g.DataSet.fromTable(['Gx'], ['0'.repeat(30)], [1])),
  'distinct layers': () => g.inferTarget(oneRow(count(5000, (i) => `Gzr;${i}:0`).join(''))),
};

const measured = () => {
  const half = Matrix.identity(4).scale(0.5);
  return xyi().target.with({ instruments: { Iz: { p0: half, p1: half } } });
};
const gst = {
  'circuits of a design': () => g.gstCircuits({ ...xyi(), maxLengths: count(1e5, (i) => i + 1) }),
  'a length': invalid(() => g.gstCircuits({ ...xyi(), maxLengths: [2 ** 41] })),
  'elements of a fit': () => {
    const target = qubits(3);
    const list = [...target.gates.keys()];
    return g.runGst(g.simulateData(target, list, { shots: 10, seed }), {
      target,
      circuitLists: [list],
    });
  },
  'mid-circuit outcomes': () => g.probabilities(measured(), '(Iz)^1000000000000'),
  hessians: () => g.probabilityHessians(qubits(3), '{}'),
  'the gauge group': () => g.optimizeGauge(qubits(3), qubits(3), { gauge: { group: 'full' } }),
  'bootstrap samples': invalid(() => g.runGst(oneRow('Gx'), { bootstrap: HUGE })),
  'the RB number': () => g.predictedRbNumber(qubits(3), qubits(3)),
  'robust generators': () => g.robustErrorGenerators(qubits(3), qubits(3), ['(Gxpi2:0)^4']),
};

/** Each takes a size. 5000 is just too much, and 100,000 far too much. */
const sized = {
  zeros: (n) => Matrix.zeros(n),
  identity: (n) => Matrix.identity(n),
  fromFunction: (n) => Matrix.fromFunction(n, n, () => 1),
  randomState: (n) => g.randomState(n * 4000, { seed }),
  randomUnitary: (n) => g.randomUnitary(n, { seed }),
  randomDensityMatrix: (n) => g.randomDensityMatrix(n, { seed, rank: 1 }),
  randomChannel: (n) => g.randomChannel(n, { seed }),
  randomComb: (n) => g.randomComb([2, 2, 2, 2], { seed, memory: n }),
  shiftGate: g.shiftGate,
  clockGate: g.clockGate,
  fourierGate: g.fourierGate,
  sumGate: g.sumGate,
  swapGate: g.swapGate,
  controlledGate: (n) => g.controlledGate(Matrix.identity(2), n),
  depolarizingChannel: (n) => g.depolarizingChannel(n, 0.1),
  dephasingChannel: g.dephasingChannel,
  amplitudeDampingChannel: (n) => g.amplitudeDampingChannel(n, 0.1),
  weylTwirlChannel: g.weylTwirlChannel,
  basisElements: (n) => g.basisElements('gm', n),
  basisLabels: (n) => g.basisLabels('gm', n),
  elementaryGenerator: (n) => g.elementaryGenerator('H', 'X', n),
  traceOperation: g.traceOperation,
  hermitianVariable: g.hermitianVariable,
  complexVariable: (n) => g.complexVariable(n, n),
  realVariable: (n) => g.realVariable(n, n),
};
const matrices = {
  ...Object.fromEntries(
    Object.entries(sized).flatMap(([name, f]) =>
      [5000, 1e5].map((n) => [`${name} of ${n}`, () => f(n)]),
    ),
  ),
  kron: () => Matrix.identity(300).kron(Matrix.identity(300)),
  'an outer product': () => Matrix.zeros(1e5, 1).mul(Matrix.zeros(1, 1e5)),
  'a Choi matrix': () => QuantumChannel.identity(200).choi(),
  'a superoperator': () => QuantumChannel.identity(200).superoperator(),
  'a tensor product of channels': () => {
    const channel = g.depolarizingChannel(16, 0.1);
    return channel.tensor(channel);
  },
  'a long comb': () => g.randomComb(Array(40).fill(2), { seed }),
};

const identity = (d) => QuantumChannel.identity(d);
const programs = {
  'the diamond distance': () => g.halfDiamondBounds(identity(500), identity(500)),
  'a matrix inequality': () => g.realVariable().kron(Matrix.identity(513)).geq(0),
  coefficients: () => g.hermitianVariable(200).mul(Matrix.fromFunction(200, 2000, () => 1)),
  'the Newton system': () => {
    const x = g.hermitianVariable(130);
    return g.solveSdp({ subjectTo: [x.geq(0), x.leq(Matrix.identity(130))] });
  },
  operands: () => g.linkProduct(`${Array(2000).fill('ij')}->`, ...Array(2000).fill(identity(2))),
  'a link product': () => g.linkProduct('ij,kl->ijkl', identity(200), identity(200)),
  uses: () => g.combDistance(identity(2), identity(2), { uses: HUGE }),
  'uses of a trivial channel': () => g.combDistance(identity(1), identity(1), { uses: HUGE }),
  'a nearest comb': () => g.nearestComb(identity(64)),
  'a nearest comb by a program': () => g.nearestComb(identity(16), { norm: 'trace' }),
  smoothing: () => g.smoothMinEntropy(mixed(272), [16, 17], 0.1),
  'the rank to smooth': () => g.smoothMaxRelativeEntropy(mixed(65), mixed(65), 0.1),
  'the max-entropy': () => g.smoothMaxEntropy(mixed(100), [10, 10], 0.1),
  'hypothesis testing': () => g.hypothesisTestingMutualInformation(mixed(81), [9, 9], 0.1),
  'max-mutual information': () =>
    g.smoothMaxMutualInformation(g.randomDensityMatrix(64, { seed }), [8, 8], 0.1),
};

const bell = {
  'a state': invalid(() => g.BellState.maximallyMixed(HUGE)),
  'a basis': invalid(() => g.bellBasis(1000)),
  'unbiased bases': invalid(() => g.mutuallyUnbiasedBases(1009)),
  'a class': () => g.classifyBellState(uniform(9)),
  'a level': () => g.classifyBellState(uniform(6), { level: 3 }),
  rounds: invalid(() => g.classifyBellState(uniform(3), { rounds: HUGE })),
  symmetries: () => g.bellSymmetries(31),
  'a polytope': () => g.BellPolytope.kernel(31),
  'PPT samples': () => g.sampleBellStates(7, 1, { seed, region: 'ppt' }),
  'a batch': () => g.sampleBellStates(3, HUGE, { seed }),
  'a batch on a grid': () => g.sampleBellGrid(3, HUGE, { seed, steps: 10 }),
  'a batch from an iterator': () => g.analyzeBellStates(g.bellGrid(32, { steps: 1000 })),
  witnesses: () => g.randomWitnesses(3, HUGE, { seed }),
  'a survey': () => g.surveyBellStates(3, 1e12, { seed }),
  stabilizers: () => g.Stabilizer.all(29),
  'stabilizers on a matrix': () => g.distillRound(mixed(121), { protocol: 'gfimax' }),
  'rounds of distillation': invalid(() => g.distill(uniform(2), { rounds: HUGE })),
  'a pair from a channel': () => g.channelPair(identity(100)),
};

module.exports = { files, circuits, data, models, gst, matrices, programs, bell };
