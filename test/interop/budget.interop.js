// The error budget beside pyGSTi's FOGI analysis. GATESCOPE_PYTHON names a Python that has it.
const assert = require('node:assert/strict');
const g = require('gatescope');
const { buildRegister, randomRates } = require('../../bench/calibration/registers');
const { randomErrors } = require('../reportables/generators/support');
const { assertClose } = require('../support/assert');
const { scratchFolder } = require('../support/scratch');
const { ask } = require('./ask');

function assertSameInvariants(terms, peer) {
  assert.equal(peer.directions.length, terms.length);

  // The two choose different bases, so express each of pyGSTi's directions by the terms.
  const places = new Map(peer.rates.map((rate, i) => [rate.join(' '), i]));
  const rows = terms.map(({ rates }) => {
    const row = peer.rates.map(() => 0);
    for (const { gate, type, paulis, coefficient } of rates)
      row[places.get(`${gate} ${type} ${paulis}`)] = coefficient;
    return row;
  });
  const [own, theirs] = [g.Matrix.from(rows), g.Matrix.from(peer.directions)];
  const change = theirs.mul(own.pseudoInverse());
  assert.ok(change.mul(own).equals(theirs, 1e-9));
  assert.ok(change.singularValues().at(-1) > 1e-4);
  const values = change.mul(g.Matrix.column(terms.map(({ value }) => value.value)));
  assertClose(values.toArray().flat(), peer.values, 1e-11);
}

describe("pyGSTi's first-order gauge-invariant rates", () => {
  const file = scratchFolder();

  for (const [set, pack, family, types] of [
    ['XYI', 'smq1Q_XYI', 'GLND', 'HSCA'],
    ['XYICNOT', 'smq2Q_XYICNOT', 'H+s', 'HS'],
  ]) {
    it(`are combinations of the budget's terms, with the same values: ${set}, ${types}`, async () => {
      const estimate = randomErrors(g.standardGateSet(set).target, 1e-3, 1);
      const gates = Object.fromEntries(estimate.model.gates);
      const peer = ask('budget_peer.py', { pack, family, types, gates });
      const terms = (await g.errorBudget(estimate)).terms.filter(({ type }) =>
        types.includes(type),
      );
      assertSameInvariants(terms, peer);
    });
  }

  it("are those of a factored model with each gate's own errors", async () => {
    const model = buildRegister(2, randomRates(2, {}, new g.Random(1)));
    const calls = [{ path: file('model.pygsti.json') }];
    await g.writeModel(calls[0].path, model);
    const [peer] = ask('error_lists_peer.py', { task: 'invariants', calls });
    const { terms } = await g.errorBudget({ model, target: buildRegister(2, {}) });
    assertSameInvariants(terms, peer);
  });
});
