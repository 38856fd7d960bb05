const assert = require('node:assert/strict');
const { inspect } = require('node:util');
const g = require('gatescope');
const { assertMatrix, complex, gaussian, real } = require('../support/matrices');
const { backwardSignal, byKraus, channel, delayLine, sum } = require('./support');

const { Matrix, QuantumChannel, QuantumComb, QuantumNetwork } = g;

describe('QuantumNetwork', () => {
  const map = channel(2, 3, 1);
  const rho = g.randomDensityMatrix(2, { seed: 2 });
  const unitary = g.randomUnitary(3, { seed: 3 });
  const pure = QuantumNetwork.fromOperator(unitary, { pure: true });

  it('has every channel among its combs, a model’s gates too', () => {
    const gate = new g.Model({
      preps: { rho0: g.operatorToVector(rho, 'pp') },
      povms: { Mdefault: { 0: g.operatorToVector(Matrix.identity(2), 'pp') } },
      gates: { Gx: QuantumChannel.fromUnitary(g.shiftGate(2)) },
    }).gate('Gx');
    assert.ok(gate instanceof QuantumComb && gate instanceof QuantumNetwork && gate.isCausal());
    assertMatrix(g.linkProduct('ij,jk', gate, gate).superoperator(), Matrix.identity(4));
    assert.deepEqual(
      [map.partition, map.inputs, map.size, map.steps],
      [[2, 3], [true, false], 6, 1],
    );
  });

  it('pairs each system’s ket and bra in a full tensor', () => {
    const { shape, re, im } = map.toTensor();
    assert.deepEqual(shape, [4, 9]);
    // ⟨2|Φ(|0⟩⟨1|)|1⟩
    const entry = byKraus(map.kraus(), real('0 1; 0 0')).get(2, 1);
    assertMatrix(Matrix.from([[complex(re[9 + 7], im[9 + 7])]]), [[entry]]);
    assertMatrix(QuantumChannel.fromTensor({ shape, re, im }).choi(), map.choi(), 0);
    assertMatrix(QuantumComb.fromTensor(Matrix.fromFlat(4, 9, re, im)).matrix(), map.choi(), 0);
  });

  it('reads a pure operator from columns to rows, wherever the inputs are', () => {
    const k = gaussian(new g.Random(4), 15, 2, true);
    const options = { partition: [3, 2, 5], inputs: [false, true, false], pure: true };
    const network = QuantumNetwork.fromOperator(k, options);
    assertMatrix(network.operator(), k, 0);
    assert.equal(network.toTensor().re[(2 * 2 + 1) * 5 + 3], k.real(2 * 5 + 3, 1));
    assert.ok(QuantumNetwork.fromTensor(network.toTensor(), options).equals(network));
    for (const form of [network, network.toFull()])
      assertMatrix(QuantumChannel.from(form).apply(rho), byKraus([k], rho));
    assert.deepEqual([network.isPure, network.toFull().isPure], [true, false]);
  });

  it('reads a Choi matrix with the output first', () => {
    const flipped = g.permuteSystems(map.choi(), [2, 3], [1, 0]);
    const read = QuantumChannel.fromOperator(flipped, { partition: [3, 2], reverse: true });
    assertMatrix(read.apply(rho), byKraus(map.kraus(), rho));
  });

  it('makes states and observables channels with a trivial side', () => {
    const ket = g.randomState(4, { seed: 5 });
    const state = QuantumChannel.fromOperator(ket, { pure: true });
    assert.deepEqual(state.partition, [1, 4]);
    assertMatrix(state.matrix(), ket.mul(ket.adjoint()));
    assert.deepEqual(QuantumChannel.fromOperator(rho).partition, [1, 2]);
    assert.deepEqual(QuantumChannel.fromOperator(rho, { inputs: [true] }).partition, [2, 1]);
    const odd = QuantumNetwork.fromOperator(Matrix.identity(8), { partition: [2, 2, 2] });
    assert.deepEqual(odd.inputs, [true, false, false]);
  });

  it('applies a full channel along the right indices', () => {
    const choi = g.amplitudeDampingChannel(2, 0.3).choi();
    const damping = QuantumChannel.fromOperator(choi, { partition: [2, 2] });
    assertMatrix(damping.apply(real('0 0; 0 1')), real('0.3 0; 0 0.7'));
  });

  it('adds, scales and conjugates, keeping its class, its names and what purity it can', () => {
    const named = QuantumChannel.fromUnitary(unitary).withNames(['a', 'b']);
    for (const network of [pure, named]) {
      const j = network.matrix();
      const cases = [
        [network.scale(2), j.scale(2), true],
        [network.divide(4), j.scale(0.25), true],
        [network.divide(-2), j.scale(-0.5), false],
        [network.scale(0), j.scale(0), false],
        [network.scale(complex(0, 1)), j.scale(complex(0, 1)), false],
        [network.conjugate(), j.conjugate(), true],
        [network.add(pure), j.scale(2), false],
        [network.sub(pure.scale(3)), j.scale(-2), false],
      ];
      for (const [result, expected, isPure] of cases) {
        assertMatrix(result.matrix(), expected);
        assert.deepEqual(
          [result.isPure, result.constructor, result.names],
          [isPure, network.constructor, network.names],
        );
      }
    }
  });

  it('tests normalization as part of being a channel or a comb', () => {
    for (const network of [map, pure, pure.toFull(), delayLine()]) {
      assert.ok(network.isChannel() && network.isComb());
      const twice = network.scale(2);
      assert.deepEqual(
        [twice.isChannel(), twice.isComb(), twice.isNormalized(), twice.isCausal()],
        [false, false, false, true],
      );
    }
  });

  it('finds a unital mixture of maps that are not unital', () => {
    const parts = [
      [0, 1],
      [0, 2],
      [1, 2],
    ].map(([a, b]) => {
      const k = Matrix.fromFunction(3, 3, (i, j) => +(i === a && j === b) - +(i === b && j === a));
      return QuantumNetwork.fromOperator(k, { pure: true }).divide(2);
    });
    assert.ok(parts.every((part) => !part.isUnital() && !part.isCausal()));
    assert.ok(sum(parts).isUnital() && sum(parts).isChannel());
    const damping = QuantumComb.fromTensor(g.amplitudeDampingChannel(2, 0.3).toTensor());
    assert.ok(damping.isTracePreserving() && !damping.isUnital());
  });

  it('fails the causal test for a process that signals backwards, at any step', () => {
    for (const swap of [backwardSignal(), backwardSignal().toFull()]) {
      assert.ok(swap.isChannel() && !swap.isCausal() && !swap.isComb());
      assert.ok(!g.linkProduct('abcd,ef', swap, map).isCausal());
      assert.ok(!g.linkProduct('ab,cdef', map, swap).isCausal());
    }
    assert.ok(delayLine().isCausal());
    assert.ok(!g.linkProduct('abcd->cdab', delayLine()).isCausal());
    assert.ok(!delayLine().add(backwardSignal().scale(1e-6)).isCausal());
  });

  it('measures in the norm asked for', () => {
    // Φ(1) − 1 = diag(0.3, −0.3)
    const damping = g.amplitudeDampingChannel(2, 0.3);
    for (const [norm, size] of [
      ['max', 0.3],
      ['spectral', 0.3],
      ['frobenius', 0.3 * Math.SQRT2],
      ['trace', 0.6],
    ]) {
      for (const [shift, expected] of [
        [1e-9, true],
        [-1e-9, false],
      ]) {
        const closeness = { norm, tolerance: size + shift };
        assert.equal(damping.isUnital(closeness), expected);
        assert.equal(damping.adjoint().isCausal(closeness), expected);
        assert.equal(damping.adjoint().isChannel(closeness), expected);
      }
    }
  });

  it('tells Hermitian from positive', async () => {
    const transpose = QuantumNetwork.fromOperator(g.swapGate(2), {
      partition: [2, 2],
      pure: false,
    });
    assert.ok(
      transpose.isHermitian() && transpose.isCausal() && !transpose.isPositiveSemidefinite(),
    );
    assert.deepEqual([transpose.isChannel(), transpose.isChannel(1e-8, 1.001)], [false, true]);
    assert.equal(await transpose.isPositiveSemidefiniteAsync(), false);
    assert.equal(await map.isPositiveSemidefiniteAsync(), true);
    const skew = QuantumNetwork.fromOperator(real('1 1; 0 1'));
    assert.ok(!skew.isHermitian() && !skew.isPositiveSemidefinite());
  });

  it('is not changed by any test', () => {
    const tests = Object.getOwnPropertyNames(QuantumNetwork.prototype).filter((name) =>
      /^is/.test(name),
    );
    assert.ok(tests.includes('isCausal'));
    for (const network of [
      pure,
      backwardSignal(),
      delayLine(),
      map,
      QuantumChannel.fromOperator(rho, { inputs: [true] }),
    ]) {
      const before = [network.isPure, network.toTensor()];
      for (const test of tests) network[test]();
      assert.deepEqual([network.isPure, network.toTensor()], before);
      assert.throws(() => network.partition.push(2), TypeError);
    }
  });

  it('prints its systems', () => {
    assert.equal(`${pure}`, 'QuantumNetwork(in 3, out 3)');
    assert.equal(inspect(delayLine()), 'QuantumComb(in 2, out 2, in 2, out 2)');
    assert.equal(`${map.withNames(['a', 'b\n'])}`, 'QuantumChannel(a: in 2, b\\x0a: out 3)');
  });

  it('names what is wrong with its arguments', () => {
    const j = g.Matrix.from(map.choi().toComplexArray());
    const cases = [
      [() => new QuantumComb(j), /fromOperator/],
      [() => QuantumNetwork.fromOperator(j, { partition: [2, 2] }), /partition \[2, 2\]/],
      [() => QuantumNetwork.fromOperator(j, { partition: [-2, -3] }), /partition\[0\]/],
      [() => QuantumNetwork.fromOperator(j, { partition: 6 }), /partition/],
      [() => QuantumNetwork.fromOperator(j, { inputs: [true, false] }), /one per system/],
      [() => QuantumNetwork.fromOperator(j, { inputs: [1] }), /inputs\[0\]/],
      [() => QuantumNetwork.fromOperator(j, { pure: 'true' }), /pure/],
      [() => QuantumNetwork.fromOperator(j, { pure: true, reverse: true }), /reverse/],
      [() => QuantumNetwork.fromOperator(j, { pure: true, partition: [4, 9] }), /9×4/],
      [() => QuantumNetwork.fromOperator(real('1; 0')), /2×2/],
      [() => QuantumNetwork.fromTensor(j), /shape \[6, 6\]/],
      [() => QuantumNetwork.fromTensor({ shape: [4], re: [1, 2, 3] }), /4 numbers/],
      [() => QuantumComb.fromOperator(j), /pairs of an input and an output/],
      [() => QuantumComb.fromOperator(j, { partition: [2, 3], inputs: [true, true] }), /pairs/],
      [() => QuantumChannel.fromOperator(j, { partition: [1, 2, 3] }), /one input/],
      [() => map.withNames(['a', 'a']), /twice/],
      [() => pure.add(map), /in 3, out 3/],
      [() => pure.add(1), /QuantumNetwork/],
      [() => pure.withNames(['a', 'b']).add(pure.withNames(['b', 'a'])), /a: in 3/],
      [() => pure.divide(0), /divisor/],
      [() => pure.scale('2'), /factor/],
      [() => pure.isHermitian(-1), /tolerance/],
      [() => pure.isCausal({ norm: 2 }), /norm/],
    ];
    for (const [call, message] of cases)
      assert.throws(call, { code: 'ERR_INVALID_ARGUMENT', message });
  });
});
