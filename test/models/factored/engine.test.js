// The factored engine beside matrices that are built from elementaryGenerator and exp alone.
const assert = require('node:assert/strict');
const g = require('gatescope');
const {
  buildRegister,
  randomCircuits,
  randomRates,
} = require('../../../bench/calibration/registers');
const { assertClose } = require('../../support/assert');

/** The sum of a list of errors such as H(ZZ:0,1), as a matrix on the whole register. */
function generatorOf(list, qubits) {
  let total = g.Matrix.zeros(4 ** qubits, 4 ** qubits);
  for (const [error, { rate }] of list) {
    const [, type, words, names] = /^(.)\((.+):(.+)\)$/.exec(error);
    const places = names.split(',').map(Number);
    const whole = (word) =>
      Array.from({ length: qubits }, (_, q) => word[places.indexOf(q)] ?? 'I').join('');
    total = total.add(
      g.elementaryGenerator(type, words.split(',').map(whole), 2 ** qubits).scale(rate),
    );
  }
  return total;
}

/** A dense model with a gate for each layer: the ideal gates, and then exp of all their errors. */
function byMatrices(model, circuits) {
  const qubits = model.lines.length;
  const layers = [...new Set(circuits.flatMap((circuit) => circuit.distinctLayers()))];
  const ideal = g.buildModel({ qubits, gates: layers });
  const sums = new Map([...model.errors].map(([gate, list]) => [gate, generatorOf(list, qubits)]));
  const error = (gates) =>
    gates
      .map((gate) => sums.get(gate))
      .reduce((a, b) => a.add(b))
      .exp();
  const effects = [...ideal.povms.get('Mdefault')];
  return ideal.with({
    preps: { rho0: error(['prep']).mul(ideal.preps.get('rho0')) },
    povms: { Mdefault: new Map(effects.map(([k, e]) => [k, error(['povm']).transpose().mul(e)])) },
    gates: new Map(layers.map((l) => [l, error(model.layerGates(l)).mul(ideal.gates.get(l))])),
  });
}

const probabilitiesOf = (model, circuits) =>
  new g.ForwardSimulator(model, circuits).probabilities();

const MIXED = {
  prep: { 'H(Y)': 0.02, 'S(X:0)': 0.01 },
  povm: { 'S(X)': 0.02, 'S(Y)': 0.02, 'A(X,Y:1)': -0.01 },
  Gt: { 'H(X)': 0.03, 'S(Z)': 0.01, 'S(X)': 0.01, 'C(X,Z)': 0.004, 'H(Y:1)': -0.02 },
  Gh: { 'H(ZZ:0,1)': 0.05, 'A(Z,X)': 0.003 },
  'Gcnot:1:0': { 'H(XZ)': 0.04, 'S(YI)': 0.02, 'C(XY,ZI)': 0.002, 'A(IX,YY)': 0.001 },
};
const MIXED_CIRCUITS = [
  '{}',
  'Gh:0Gt:0Gcnot:1:0Gh:1',
  '[Gh:0Gh:1]Gcnot:1:0([Gt:0Gh:1]Gcnot:1:0)^9[Gh:0Gt:1]Gh:1',
].map((text) => g.Circuit.parse(text));
const mixed = (qubits) =>
  g.buildModel({ qubits, gates: ['Gh:0', 'Gh:1', 'Gt:0', 'Gt:1', 'Gcnot:1:0'], rates: MIXED });

describe('the factored engine', () => {
  it('agrees with the dense one on two qubits, for every type of error and any gates', () => {
    const model = mixed(2);
    const expected = probabilitiesOf(byMatrices(model, MIXED_CIRCUITS), MIXED_CIRCUITS);
    assertClose(probabilitiesOf(model, MIXED_CIRCUITS), expected, 1e-13);
    assertClose(probabilitiesOf(model.with({}), MIXED_CIRCUITS), expected, 1e-13);
  });

  it('agrees with it on three qubits, for errors on the gates themselves', () => {
    const random = new g.Random(1);
    const model = buildRegister(3, randomRates(3, { decay: true }, random));
    const circuits = randomCircuits(3, 6, 8, random);
    assertClose(
      probabilitiesOf(model, circuits),
      probabilitiesOf(byMatrices(model, circuits), circuits),
      1e-13,
    );
  });

  it('differs from one exponential only at second order where crosstalk overlaps', () => {
    const random = new g.Random(2);
    const model = buildRegister(3, randomRates(3, { crosstalk: true }, random));
    const circuits = randomCircuits(3, 6, 8, random);
    const [large, small] = [0.1, 0.01].map((scale) => {
      const own = model.withParameters(model.parameters().map((rate) => rate * scale));
      const exact = probabilitiesOf(byMatrices(own, circuits), circuits);
      return Math.max(...probabilitiesOf(own, circuits).map((p, i) => Math.abs(p - exact[i])));
    });
    assert.ok(large < 1e-6, `${large}`);
    assertClose(large / small, 100, 5);
  });

  it('turns a distant spectator, and couples qubits that are not neighbours', () => {
    const rates = {
      'Gxpi2:0': { 'H(Y:4)': 0.1, 'H(XXX:1,2,3)': 0.05 },
      'Gypi2:0': { 'H(XY:3,1)': 0.2 },
    };
    const model = buildRegister(5, rates);
    const turned = g.probabilities(model, '(Gxpi2:0)^4');
    assertClose(turned.get('00001'), Math.sin(0.4) ** 2 * Math.cos(0.2) ** 2, 1e-14);
    assertClose(turned.get('01110'), Math.cos(0.4) ** 2 * Math.sin(0.2) ** 2, 1e-14);
    assertClose(g.probabilities(model, '(Gypi2:0)^2').get('11010'), Math.sin(0.4) ** 2, 1e-14);
  });

  it('reads 1 as 0 with probability 1 − exp(−4s) if S(X) = S(Y) = −A(X,Y) = s', () => {
    const model = buildRegister(1, { povm: { 'S(X)': 0.01, 'S(Y)': 0.01, 'A(X,Y)': -0.01 } });
    assertClose(g.probabilities(model, '{}').get('1'), 0, 1e-15);
    assertClose(g.probabilities(model, 'Gxpi2:0Gxpi2:0').get('0'), 1 - Math.exp(-0.04), 1e-15);
  });

  for (const qubits of [1, 2, 3, 4, 5]) {
    it(`has the derivatives that finite differences give, on ${qubits} qubit(s)`, () => {
      const random = new g.Random(qubits);
      const rates = randomRates(qubits, { crosstalk: true, decay: true }, random);
      rates['Gxpi2:0']['H(X:0)'] = { rate: 0.3, tie: 'both' };
      rates['Gypi2:0']['H(Y:0)'] = { tie: 'both', factor: -0.5 };
      rates['Gypi2:0']['C(X,Z:0)'] = { rate: 1e-3, hold: true };
      if (qubits > 2) rates['Gxpi2:1']['H(XYZ:0,1,2)'] = 0.02;
      const model = buildRegister(qubits, rates);
      const simulator = new g.ForwardSimulator(model, randomCircuits(qubits, 3, 16, random));
      const centre = model.parameters();
      const direction = centre.map(() => random.normal());
      const [up, down] = [1e-7, -1e-7].map((step) =>
        simulator.probabilities(
          model.withParameters(centre.map((x, i) => x + step * direction[i])),
        ),
      );
      const rows = simulator.derivatives();
      const slopes = up.map((_, row) =>
        direction.reduce((total, x, i) => total + x * rows[row * centre.length + i], 0),
      );
      assertClose(
        slopes,
        up.map((p, row) => (p - down[row]) / 2e-7),
        2e-8,
      );
    });
  }
});
