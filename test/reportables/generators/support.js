// Devices with planted error rates.
const g = require('gatescope');

/** `errors` gives each gate's rates, by names such as `H IZ` and `A X,Y`. */
function planted(target, errors) {
  const gates = [...target.gates].map(([label, gate]) => {
    const generator = Object.entries(errors[label] ?? {}).reduce((sum, [name, rate]) => {
      const [type, paulis] = name.split(' ');
      return sum.add(g.elementaryGenerator(type, paulis.split(','), target.dimension).scale(rate));
    }, gate.scale(0));
    return [label, generator.exp().mul(gate)];
  });
  return { target, model: target.with({ gates: new Map(gates) }) };
}

/** Every rate of every gate is random, with this standard deviation. */
function randomErrors(target, scale, seed) {
  const random = new g.Random(seed);
  const gates = [...target.gates].map(([label, gate]) => {
    const entry = (row) => (row === 0 ? 0 : scale * random.normal());
    return [label, g.Matrix.fromFunction(gate.rows, gate.rows, entry).exp().mul(gate)];
  });
  return { target, model: target.with({ gates: new Map(gates) }) };
}

const KINDS = { H: 'hamiltonian', S: 'stochastic', C: 'correlation', A: 'active' };

/** A function from a term's `rates` to their sum in this estimate. */
function summer({ model, target }) {
  const rates = new Map(
    [...model.gates].map(([label, gate]) => [label, g.logGTiProjections(gate, target.gate(label))]),
  );
  return (term) =>
    term.rates.reduce(
      (sum, { gate, type, paulis, coefficient }) =>
        sum + coefficient * rates.get(gate)[KINDS[type]][paulis],
      0,
    );
}

module.exports = { planted, randomErrors, summer };
