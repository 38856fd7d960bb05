import type { CircuitItem } from '../../circuits';
import { Matrix } from '../../linalg';
import type { Model } from '../../models';

interface Factor {
  readonly value: Matrix;
  /** For a product, the indices of its earlier and its later factor. */
  readonly parts?: readonly [number, number];
}

export interface ProductDerivative {
  /** The gates in the circuit. */
  readonly labels: readonly string[];
  /** Turns a gradient by the product's entries into one by each of those gates' entries. */
  pullBack(gradient: Matrix): Matrix[];
}

/** Reverse-mode differentiation of a circuit's superoperator. A power k costs O(log k) products. */
export function productDerivative(model: Model, items: readonly CircuitItem[]): ProductDerivative {
  const tape: Factor[] = [];
  const leaves = new Map<string, number>();
  const leaf = (label: string): number => {
    if (!leaves.has(label)) leaves.set(label, tape.push({ value: model.gates.get(label)! }) - 1);
    return leaves.get(label)!;
  };
  // An absent index stands for the identity.
  const then = (earlier?: number, later?: number): number | undefined => {
    if (earlier === undefined || later === undefined) return earlier ?? later;
    return (
      tape.push({ value: tape[later].value.mul(tape[earlier].value), parts: [earlier, later] }) - 1
    );
  };
  const power = (base: number | undefined, k: number): number | undefined => {
    if (k <= 1) return k === 1 ? base : undefined;
    return then(power(then(base, base), Math.floor(k / 2)), k % 2 === 1 ? base : undefined);
  };
  const chain = (factors: (number | undefined)[]): number | undefined =>
    factors.reduce((earlier, later) => then(earlier, later), undefined);
  const record = (sequence: readonly CircuitItem[]): number | undefined =>
    chain(
      sequence.map((item) =>
        typeof item === 'string'
          ? chain(model.layerGates(item).map(leaf))
          : power(record(item.items), item.power),
      ),
    );
  const root = record(items);

  return {
    labels: [...leaves.keys()],
    pullBack(gradient) {
      const gradients = new Map<number | undefined, Matrix>([[root, gradient]]);
      const add = (index: number, term: Matrix): unknown =>
        gradients.set(index, gradients.get(index)?.add(term) ?? term);
      for (let index = tape.length - 1; index >= 0; index--) {
        const [own, { parts }] = [gradients.get(index), tape[index]];
        if (!own || !parts) continue;
        add(parts[0], tape[parts[1]].value.transpose().mul(own));
        add(parts[1], own.mul(tape[parts[0]].value.transpose()));
        gradients.delete(index);
      }
      return [...leaves.values()].map((index) => gradients.get(index) ?? gradient.scale(0));
    },
  };
}
