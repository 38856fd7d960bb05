// Every kind of object that the library makes, given to every function that takes a gate or a state.
// The right value is what the function gives for a QuantumChannel or a plain density matrix that the
// test builds by itself.
const assert = require('node:assert/strict');
const fc = require('fast-check');
const g = require('gatescope');
const { assertClose } = require('../support/assert');
const { assertMatrix } = require('../support/matrices');

const { Matrix, QuantumChannel, QuantumNetwork } = g;
const bare = (m) => Matrix.from(m.toComplexArray());
const projector = (ket) => bare(ket.mul(ket.adjoint()));
const channelOf = (u) => QuantumChannel.fromKraus([bare(u)]);

function modelOf(d, gate, state = Matrix.diagonal([1, ...new Array(d - 1).fill(0)])) {
  const povms = { M: { 0: g.operatorToVector(Matrix.identity(d)) } };
  const prep = state.kind === undefined ? g.operatorToVector(state) : state;
  return new g.Model({ preps: { rho: prep }, povms, gates: { Ga: gate } });
}

/** Objects that stand for a gate on dimension d, each with its channel. */
function gatesOf(d, seed) {
  const u = g.randomUnitary(d, { seed });
  const small = g.elementaryGenerator('H', g.basisLabels(g.defaultBasis(d), d)[1], d).scale(0.1);
  const turn = g.basisElements(g.defaultBasis(d), d)[1].scale({ re: 0, im: -0.1 * Math.sqrt(d) });
  const noisy = channelOf(u).scale(0.9).add(g.randomChannel(d, { seed }).scale(0.1));
  const model = modelOf(d, noisy);
  const unitaries = {
    random: u,
    shift: g.shiftGate(d),
    weylProduct: g.weylOperator(d, 1, 1).mul(g.fourierGate(d).adjoint()),
    power: u.power(2).scale(-1),
    exponential: turn.exp(),
    composite: g.compositeUnitary(d, new Array(d * d).fill(0.3)),
    unbiased: g.mutuallyUnbiasedBases(d)[1],
    kraus: QuantumChannel.fromChoi(channelOf(u).choi()).kraus()[0],
    stated: bare(g.shiftGate(d)).as('unitary'),
    ...(d === 4 && {
      sum: g.sumGate(2),
      swap: g.swapGate(2),
      cz: g.standardGate('Gcphase'),
      controlled: g.controlledGate(g.shiftGate(2)),
      padded: Matrix.identity(2).kron(g.standardGate('Gh')),
    }),
  };
  const half = g.depolarizingChannel(2, 0.1);
  return [
    ...Object.entries(unitaries).map(([name, m]) => [name, m, channelOf(m)]),
    ['superoperator', noisy.superoperator(), noisy],
    ['std', noisy.superoperator('std'), noisy],
    ['changed basis', g.changeBasis(noisy.superoperator(), model.basis, 'gm'), noisy],
    ['Choi', noisy.choi(), noisy],
    ['stated Choi', bare(noisy.choi()).as('choi'), noisy],
    ['comb matrix', g.combFromChannels([noisy]).matrix(), noisy],
    ['chi', g.choiMatrix(noisy), noisy],
    ['member', model.withElements(model.elements()).gates.get('Ga'), noisy],
    ['loaded member', g.Model.fromJSON(model.toJSON()).gates.get('Ga'), noisy],
    ['circuit', model.product('(Ga)^2'), noisy.followedBy(noisy)],
    ['empty circuit', model.product('{}'), QuantumChannel.identity(d)],
    ['closest unitary', g.closestUnitary(channelOf(u)), channelOf(u)],
    ['generated', small.exp(), channelOf(turn.exp())],
    ...(d === 4
      ? [
          [
            'tensor',
            half.superoperator().kron(Matrix.identity(4)),
            half.tensor(QuantumChannel.identity(2)),
          ],
        ]
      : []),
  ];
}

/** Objects that stand for a state on dimension d, each with its density matrix. */
function statesOf(d, seed) {
  const [ket, rho] = [g.randomState(d, { seed }), g.randomDensityMatrix(d, { seed })];
  const u = g.randomUnitary(d, { seed: seed + 1 });
  const model = modelOf(d, channelOf(u));
  const turned = bare(u.mul(rho).mul(u.adjoint()));
  const first = Matrix.column([1, ...new Array(d - 1).fill(0)]);
  const prep = model.preps.get('rho');
  const werner = g.BellState.isotropic(2, 0.8).densityMatrix();
  const pair = g.randomState(2, { seed }).kron(g.randomState(2, { seed: 1 }));
  return [
    ['ket', ket, projector(ket)],
    ['turned ket', u.mul(ket), projector(u.mul(ket))],
    ['stated ket', first.as('ket'), projector(first)],
    ['projector', ket.mul(ket.adjoint()), projector(ket)],
    ['density', rho, bare(rho)],
    ['output', channelOf(u).apply(rho), turned],
    ['coordinates', g.operatorToVector(rho), bare(rho)],
    ['std coordinates', g.operatorToVector(rho, 'std'), bare(rho)],
    ['preparation', prep, projector(first)],
    ['evolved preparation', model.gates.get('Ga').mul(prep), projector(u.mul(first))],
    ['densityMatrix', g.densityMatrix(prep), projector(first)],
    ...(d === 4
      ? [
          ['Bell ket', g.bellVector(2, 0, 0), projector(g.bellVector(2, 0, 0))],
          ['product ket', pair, projector(pair)],
          ['Werner', werner, bare(werner)],
        ]
      : []),
  ];
}

const GATE_METRICS = Object.keys(g).filter(
  (name) =>
    typeof g[name] === 'function' &&
    /^function \w+\((gate|actual)\b/.test(g[name]) &&
    !/^state/.test(name),
);

/** Functions of a gate on dimension d. `other` is a unitary channel. */
function gateFunctions(d, other) {
  const slotted = g.combFromChannels([other, other]);
  return {
    ...Object.fromEntries(GATE_METRICS.map((name) => [name, (x) => g[name](x, other)])),
    asTarget: (x) => g.entanglementFidelity(other.superoperator(), x),
    instrumentChannel: (x) => g.instrumentChannel([x]),
    combFromChannels: (x) => g.combFromChannels([x]),
    insertChannels: (x) => g.insertChannels(slotted, [x]),
    Model: (x) => modelOf(d, x).gates.get('Ga'),
    ...(d === 2 && {
      combDistance: (x) => g.combDistance(x, other),
      discriminateChannels: (x) => g.discriminateChannels([other, x]).successProbability,
      testerProbabilities: (x) =>
        g.testerProbabilities(
          [QuantumNetwork.fromOperator(other.choi(), { inputs: [false, true] })],
          x,
        ),
      channelPair: (x) => g.channelPair(x, { target: other }).coords,
      customGates: (x) =>
        g.buildModel({ qubits: 1, gates: [], customGates: { 'Ga:0': x } }).elements(),
    }),
  };
}

/** Functions of a state on dimension d. `other` is a density matrix of full rank. */
function stateFunctions(d, other) {
  const each = (names, call) =>
    Object.fromEntries(names.split(' ').map((name) => [name, (x) => call(g[name], x)]));
  const value = (result) => result.value ?? result.distance ?? result;
  const z = g.clockGate(2);
  return {
    ...each('densityMatrix stateEigenvalues vonNeumannEntropy operatorToVector', (f, x) => f(x)),
    ...each('stateNetwork effectNetwork', (f, x) => f(x)),
    ...each(
      'stateFidelity stateInfidelity stateTraceDistance rootFidelity rootFidelityOptimum ' +
        'maxRelativeEntropy maxRelativeEntropyOptimum',
      (f, x) => value(f(x, other)),
    ),
    ...each(
      'smoothMaxRelativeEntropy hypothesisTestingRelativeEntropy',
      (f, x) => f(x, other, 0.1).value,
    ),
    ...each(
      'coherentInformation mutualInformation maxMutualInformation minPartialTransposeEigenvalue',
      (f, x) => f(x, [2, 2]),
    ),
    ...each(
      'smoothMinEntropy smoothMaxEntropy hypothesisTestingMutualInformation ' +
        'smoothMaxMutualInformation maxMutualInformationDistance',
      (f, x) => value(f(x, [2, 2], 0.1, { tolerance: 1e-6 })),
    ),
    ...each('bestChsh realignedTraceNorm spinNorm mubCorrelation', (f, x) => value(f(x))),
    smoothPrivateInformation: (x) =>
      g.smoothPrivateInformation(x, [2, 2], { bob: 0.1, eve: 0 }).value,
    chshValue: (x) => g.chshValue({ state: x, alice: [z, z], bob: [z, z] }).value,
    twirl: (x) => g.BellState.fromDensityMatrix(x).coords,
    distill: (x) => g.distill(x, { rounds: 0 }).initialFidelity,
    distillRound: (x) => g.distillRound(x).fidelity,
    outcomes: (x) => g.Stabilizer.all(2)[0].outcomes(x)[0].probability,
    apply: (x) => g.amplitudeDampingChannel(d, 0.3).apply(x),
    povmChannel: (x) => g.povmChannel([x, other]),
    initialMemory: (x) => g.combFromChannels([g.swapGate(d)], { memory: d, initialMemory: x }),
    Model: (x) => modelOf(d, QuantumChannel.identity(d), x).preps.get('rho'),
  };
}

function numbersOf(value) {
  if (typeof value === 'number') return [value];
  if (value instanceof QuantumNetwork) return numbersOf(value.matrix());
  if (value instanceof Matrix) return numbersOf(value.toComplexArray());
  return Object.values(value).flatMap(numbersOf);
}

/** The numbers of a result, or undefined if the call is refused. */
function outcomeOf(call, argument) {
  try {
    return numbersOf(call(argument));
  } catch (error) {
    if (error instanceof g.GatescopeError) return undefined;
    throw error;
  }
}

/** The same numbers, but for their order where rounding decides it, as among equal eigenvalues. */
function assertSame(found, expected, label) {
  assert.equal(found?.length, expected?.length, `${label}: a refusal or another size`);
  const order = (list) => (/igenvalues/.test(label) ? list.toSorted((x, y) => x - y) : list);
  if (expected) assertClose(order(found), order(expected), 5e-6, label);
}

// A logarithm or an axis jumps at a rotation by π, and the shift, the swap and others are such.
const JUMPS = /[lL]og|[gG]enerator|[aA]xis|Rotation|Decomposition/;
const GENERIC = /random|kraus|superoperator|std|basis|Choi|comb|chi|member|closest|generated/;

describe('a matrix that the library makes', () => {
  const forSeeds = (numRuns, check) =>
    fc.assert(fc.property(fc.nat(1e6), check), { numRuns, seed: 15, endOnFailure: true });

  it('is tried on every metric of a gate', () => {
    const listed = g
      .listMetrics()
      .filter(({ appliesTo, name }) => appliesTo.includes('gate') && name in g);
    assert.ok(listed.length > 30);
    assert.deepEqual(
      listed.map(({ name }) => name).filter((name) => !GATE_METRICS.includes(name)),
      [],
    );
  });

  for (const d of [2, 3, 4]) {
    it(`is the same gate everywhere, and nowhere a state, in dimension ${d}`, () => {
      forSeeds(d === 2 ? 2 : 1, (seed) => {
        const functions = gateFunctions(d, channelOf(g.randomUnitary(d, { seed: seed + 2 })));
        functions.errorGenerator = (x) => g.errorGenerator(x, QuantumChannel.identity(d));
        // It repeats the other metrics, and the larger ones are slow.
        if (d > 2) delete functions.compareGates;
        const ofStates = stateFunctions(d, g.randomDensityMatrix(d, { seed }));
        for (const [kind, gate, channel] of gatesOf(d, seed)) {
          for (const [name, call] of Object.entries(functions)) {
            if ((JUMPS.test(name) || name === 'compareGates') && !GENERIC.test(kind)) continue;
            assertSame(outcomeOf(call, gate), outcomeOf(call, channel), `${name} of ${kind}`);
          }
          // A χ matrix is a state too. These take any Hermitian operator, such as an observable.
          const isSuperoperator = gate.kind === 'superoperator';
          const takesAny = /^(densityMatrix|stateEigenvalues|operatorToVector|effectN|apply|povm)/;
          if (gate.kind === 'chi' || gate.kind === 'operator') continue;
          for (const [name, call] of Object.entries(ofStates)) {
            if (isSuperoperator || !takesAny.test(name))
              assert.equal(outcomeOf(call, gate), undefined, `${name} took ${kind}`);
          }
        }
      });
    });

    it(`is the same state everywhere, and nowhere a gate, in dimension ${d}`, () => {
      forSeeds(d === 4 ? 1 : 3, (seed) => {
        const functions = stateFunctions(d, g.randomDensityMatrix(d, { seed: seed + 2 }));
        const ofGates = gateFunctions(2, QuantumChannel.identity(2));
        for (const [kind, state, rho] of statesOf(d, seed)) {
          for (const [name, call] of Object.entries(functions)) {
            if (name === 'operatorToVector' && state.kind === 'coordinates') continue;
            const expected = outcomeOf(call, rho);
            if (d === 4) assert.ok(expected, `${name} refused ${kind}`);
            assertSame(outcomeOf(call, state), expected, `${name} of ${kind}`);
          }
          for (const [name, call] of Object.entries(ofGates)) {
            // A ket is also the isometry that prepares it.
            if (name !== 'combFromChannels' || state.kind !== 'ket')
              assert.equal(outcomeOf(call, state), undefined, `${name} took ${kind}`);
          }
        }
      });
    });

    it(`becomes its own channel or none, in dimension ${d}`, () => {
      const { fromUnitary, fromChoi, fromSuperoperator, fromKraus, fromOperator } = QuantumChannel;
      const pure = (m) => fromOperator(m, { pure: true });
      for (const [kind, gate, channel] of gatesOf(d, 5)) {
        const isOperator = gate.kind === 'unitary' || gate.kind === 'operator';
        const makers = [fromUnitary, fromSuperoperator, (m) => fromKraus([m]), pure];
        // Any operator, the swap for one, may be stated to be a Choi matrix.
        const made = [...makers, ...(isOperator ? [] : [fromChoi, fromOperator])]
          .map((make) => outcomeOf(make, gate))
          .filter(Boolean);
        assert.ok(made.length > 0 || gate.kind === 'chi', kind);
        for (const numbers of made) assertSame(numbers, numbersOf(channel), kind);
      }
    });
  }

  it('gives the closed forms', () => {
    const { gates, preps } = g.standardGateSet('XYI').target;
    const [gx, idle, rho] = [gates.get('Gxpi2:0'), gates.get('[]'), preps.get('rho0')];
    assertClose(g.combDistance(gx, idle), Math.SQRT1_2, 1e-7);
    assertClose(
      g.discriminateChannels([gx, idle]).successProbability,
      0.5 + Math.SQRT1_2 / 2,
      1e-7,
    );
    assertClose(g.rootFidelity(rho, gx.mul(rho)), Math.SQRT1_2, 1e-12);
    assert.throws(() => g.bestChsh(rho), /That state has dimension 2/);
    const [dephasing, depolarizing] = [g.dephasingChannel(2), g.depolarizingChannel(2, 1)];
    assertClose(g.halfDiamondDistance(dephasing.choi(), depolarizing.choi()), 0.5, 1e-8);
    const plus = Matrix.column([1, 1, 0, 0]).scale(Math.SQRT1_2);
    assertClose(g.stateEigenvalues(Matrix.column([1, 0, 0, 0]).as('ket')), [0, 0, 0, 1], 1e-15);

    // One that says nothing follows its partner, where its usual reading would not fit.
    assertClose(g.entanglementFidelity(g.sumGate(2), Matrix.identity(4)), 0.25, 1e-15);
    assertClose(g.entanglementFidelity(g.sumGate(2), Matrix.identity(16)), 0.25, 1e-15);
    assertClose(g.combDistance(gx, Matrix.identity(4)), Math.SQRT1_2, 1e-7);
    assertClose(g.stateFidelity(g.bellVector(2, 0, 0), plus), 0.25, 1e-15);
    assertClose(g.rootFidelity(bare(rho), gx.mul(rho)), Math.SQRT1_2, 1e-12);
  });

  it('keeps the dimensions of a map between different systems', () => {
    const [a, b] = [1, 2].map((seed) => g.randomChannel(2, { seed, outputDimension: 8 }));
    assert.ok(QuantumChannel.fromChoi(a.choi()).equals(a));
    for (const form of ['choi', 'superoperator']) {
      for (const metric of [g.jtraceDistance, g.entanglementFidelity])
        assertClose(metric(a[form](), b[form]()), metric(a, b), 1e-12);
    }
  });

  it('may still be used to build another form by hand', () => {
    const u = g.randomUnitary(2, { seed: 1 });
    const std = u.kron(u.conjugate());
    assert.ok(QuantumChannel.fromSuperoperator(std, 'std').equals(channelOf(u), 1e-15));
    assertMatrix(g.changeBasis(std, 'std', 'pp'), channelOf(u).superoperator());
    const frame = Matrix.from(g.basisElements('pp', 2).map((b) => b.toComplexArray().flat()));
    const byHand = frame.conjugate().mul(channelOf(u).superoperator('std')).mul(frame.transpose());
    assertClose(g.entanglementFidelity(byHand, u), 1, 1e-14);
    const { target } = g.standardGateSet('XYICNOT');
    assert.equal(
      target.transform(g.swapGate(4)).transform(g.swapGate(4)).frobeniusDistance(target),
      0,
    );
    assert.deepEqual(g.sumGate(2), bare(g.sumGate(2)));
  });

  it('refuses a kind that it cannot have', () => {
    const m = Matrix.diagonal([1, 1, 0.5]);
    for (const [kind, options, message] of [
      ['unitary', {}, /not unitary/],
      ['superoperator', {}, /4, 9 or 16/],
      ['choi', { inputDimension: 2 }, /inputDimension/],
      ['ket', {}, /a column/],
      ['operator', { basis: 'pp' }, /no options/],
      ['gate', {}, /one of unitary/],
    ])
      assert.throws(() => m.as(kind, options), { code: 'ERR_INVALID_ARGUMENT', message });
    assert.throws(() => Matrix.identity(9).as('superoperator', { basis: 'pp' }), /gm, std/);
  });
});

describe('a Choi matrix in another convention', () => {
  it('is read by its options', () => {
    const map = g.randomChannel(2, { seed: 3, outputDimension: 3 });
    const unit = (n) => Matrix.fromFunction(2, 2, (i, j) => +(2 * i + j === n));
    for (const outputFirst of [false, true]) {
      for (const normalized of [false, true]) {
        const choi = [0, 1, 2, 3]
          .map((n) => [unit(n), map.apply(unit(n))])
          .map(([from, to]) => (outputFirst ? to.kron(from) : from.kron(to)))
          .reduce((x, y) => x.add(y))
          .scale(normalized ? 0.5 : 1);
        const read = QuantumChannel.fromChoi(choi, { inputDimension: 2, outputFirst, normalized });
        assert.ok(read.equals(map, 1e-15));
      }
    }
    assert.throws(() => QuantumChannel.fromChoi(map.choi(), { outputFirst: true }), /input first/);
  });
});
