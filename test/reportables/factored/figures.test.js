const assert = require('node:assert/strict');
const g = require('gatescope');
const { buildRegister, randomRates, termValue } = require('../../../bench/calibration/registers');
const { assertClose } = require('../../support/assert');

const estimateOf = (qubits, rates) => ({
  model: buildRegister(qubits, rates),
  target: buildRegister(qubits, {}),
});

describe("a factored gate's figures", () => {
  it('are the closed forms on five qubits', () => {
    const turns = { 'H(Z:1)': 0.003, 'H(X:4)': -0.004, 'H(ZZ:2,3)': 0.002, 'H(X:0)': 0.001 };
    const flips = { 'S(X:0)': 0.01, 'S(Z:3)': 0.002, 'S(ZZ:1,2)': 0.003, 'S(Y:4)': 0.001 };
    const estimate = estimateOf(5, { 'Gxpi2:0': turns, 'Gypi2:0': flips });
    const figure = (gate, metric) => g.gateQuantity(estimate, gate, metric).value;
    const product = (rates, each) =>
      Object.values(rates).reduce((all, rate) => all * each(rate), 1);
    assertClose(
      figure('Gxpi2:0', 'entanglementInfidelity'),
      1 - product(turns, (h) => Math.cos(h) ** 2),
      1e-14,
    );
    assertClose(figure('Gxpi2:0', 'halfDiamondDistance') / Math.sin(0.01), 1, 1.1e-3);
    const flipped = 1 - product(flips, (s) => (1 + Math.exp(-2 * s)) / 2);
    assertClose(figure('Gypi2:0', 'entanglementInfidelity'), flipped, 1e-14);
    assertClose(figure('Gypi2:0', 'halfDiamondDistance') / flipped, 1, 5e-3);
  });

  it('agree with the semidefinite program on three qubits, for every type of error', () => {
    for (let seed = 0; seed < 3; seed++) {
      const rates = randomRates(3, { crosstalk: true, decay: true }, new g.Random(seed));
      rates['Gcphase:0:1']['C(XI,YI)'] = 2e-4;
      const { model, target } = estimateOf(3, rates);
      for (const gate of ['Gxpi2:1', 'Gcphase:0:1']) {
        const exact = g.halfDiamondDistance(model.gate(gate), target.gate(gate));
        assertClose(
          g.gateQuantity({ model, target }, gate, 'halfDiamondDistance').value / exact,
          1,
          4e-3,
        );
      }
    }
  });
});

describe('the error budget of a factored model', () => {
  it("is the dense model's on one qubit", async () => {
    const estimate = estimateOf(1, randomRates(1, { decay: true }, new g.Random(1)));
    const own = await g.errorBudget(estimate);
    const dense = await g.errorBudget({
      model: estimate.model.with({}),
      target: estimate.target.with({}),
    });
    assert.equal(own.terms.length, dense.terms.length);
    assertClose(own.infidelity.value, dense.infidelity.value, 1e-12);
    const words = ({ ranked }) =>
      ranked.filter(({ type }) => type === 'H').map(({ description }) => description);
    assert.deepEqual(words(own), words(dense));
  });

  it('does not move under a small change of gauge', async () => {
    const { model, target } = estimateOf(3, randomRates(3, { crosstalk: true }, new g.Random(2)));
    const { terms } = await g.errorBudget({ model, target });
    const turn = ['XII', 'IYI', 'IZI', 'IIX'].map((p) =>
      g.elementaryGenerator('H', p, 8).scale(1e-3),
    );
    const moved = model.transform(turn.reduce((a, b) => a.add(b)).exp());
    const coherent = (from, gate) =>
      g.projectErrorGenerator(g.errorGenerator(from.gate(gate), target.gate(gate))).hamiltonian;
    const shifts = new Map(
      [...model.gates.keys()].map((gate) => {
        const [before, after] = [model, moved].map((from) => coherent(from, gate));
        return [gate, (pauli) => after[pauli] - before[pauli]];
      }),
    );
    assertClose(Math.abs(shifts.get('Gypi2:0')('ZII')), 1e-3, 2e-5);
    for (const term of terms.filter(({ type }) => type === 'H')) {
      assertClose(termValue(term, model.errors), term.value.value, 1e-12);
      const shift = term.rates.reduce(
        (sum, { gate, paulis, coefficient }) => sum + coefficient * shifts.get(gate)(paulis),
        0,
      );
      assertClose(shift, 0, 3e-5);
    }
  });

  it('gives rates that cannot be separated as their sum, and crosstalk in words', async () => {
    const budget = await g.errorBudget(
      estimateOf(3, {
        'Gxpi2:0': { 'S(Y)': 1e-3, 'H(Z:2)': 0.00155 },
        'Gypi2:2': { 'H(ZZ:0,1)': 1e-3 },
      }),
    );
    assert.deepEqual(
      budget.ranked.map(({ description, crosstalk }) => [description, crosstalk]),
      [
        [
          'Gxpi2:0 causes random errors on qubit 0 with probability 0.001, mostly Y or Z errors',
          false,
        ],
        ['Gxpi2:0 turns qubit 2 about Z by 3.1 mrad', true],
        ['Gypi2:2 couples qubits 0 and 1 by a turn of 2 mrad about ZZ', true],
      ],
    );
    assertClose(budget.ranked[1].infidelity.value, 0.00155 ** 2, 1e-15);
  });
});
