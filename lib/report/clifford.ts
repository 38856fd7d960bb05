import { QuantumChannel } from '../channels';
import { Circuit } from '../circuits';
import { checkInstance, dot } from '../core';
import { Matrix } from '../linalg';
import { Model, standardGate } from '../models';
import { type Estimate, linearizedRbNumber, predictedRbNumber } from '../reportables';

const CLIFFORDS = 24;

/** A Clifford's superoperator is a signed permutation, and so its own name. */
function nameOf(gate: Matrix): string | undefined {
  const rounded = gate.data.map(Math.round);
  const exact = rounded.every((entry, i) => Math.abs(entry - gate.data[i]) < 1e-6);
  return exact ? rounded.join() : undefined;
}

/**
 * A shortest circuit of the target's gates for each one-qubit Clifford, `Gc0` to `Gc23`. The
 * identity is the idle gate if there is one. Undefined unless the target is one qubit and its
 * Clifford gates generate the whole group.
 */
export function findCliffordCompilation(target: Model): Map<string, Circuit> | undefined {
  if (checkInstance('target', target, Model).dimension !== 2) return undefined;
  const cliffords = Array.from({ length: CLIFFORDS }, (_, i) =>
    nameOf(QuantumChannel.fromUnitary(standardGate(`Gc${i}`)).superoperator()),
  );
  const gates = [...target.gates].filter(([, gate]) => cliffords.includes(nameOf(gate)));
  const identity = Matrix.identity(4);
  const words = new Map([[nameOf(identity), { product: identity, layers: [] as string[] }]]);
  // Breadth first: a Map's iterator reaches what is added on the way.
  for (const { product, layers } of words.values()) {
    for (const [label, gate] of gates) {
      const next = gate.mul(product);
      const name = nameOf(next);
      if (name && !words.has(name)) words.set(name, { product: next, layers: [...layers, label] });
    }
  }
  if (words.size < CLIFFORDS) return undefined;
  const idle = gates.filter(([, gate]) => nameOf(gate) === nameOf(identity)).slice(0, 1);
  return new Map(
    cliffords.map((name, i) => {
      const { layers } = words.get(name)!;
      return [
        `Gc${i}`,
        Circuit.fromLayers(layers.length > 0 ? layers : idle.map(([label]) => label)),
      ];
    }),
  );
}

/** The model whose gates are these circuits of `model`. */
function compiledModel(model: Model, compilation: ReadonlyMap<string, Circuit>): Model {
  const gates = new Map(
    [...compilation].map(([label, circuit]) => [label, model.product(circuit)]),
  );
  return new Model({ preps: model.preps, povms: model.povms, gates });
}

/**
 * The predicted RB number per Clifford, for models near an estimate's. Hessian error bars need only
 * its slope, so for them it is linear in the compiled gates, which spares an eigenproblem a step.
 */
export function cliffordRbNumber(
  { model, target, uncertainty }: Estimate,
  compilation: ReadonlyMap<string, Circuit>,
): (model: Model) => number {
  const ideal = compiledModel(target, compilation);
  if (uncertainty?.method !== 'hessian')
    return (other) => predictedRbNumber(compiledModel(other, compilation), ideal);
  const compiled = compiledModel(model, compilation);
  const { value, gradient } = linearizedRbNumber(compiled, ideal);
  const terms = [...compilation].map(([label, circuit]) => {
    const slope = gradient!.subarray(compiled.elementOffset('gate', label));
    const gate = compiled.gates.get(label)!;
    return (other: Model): number => dot(other.product(circuit).sub(gate).data, slope);
  });
  return (other) => terms.reduce((sum, term) => sum + term(other), value);
}
