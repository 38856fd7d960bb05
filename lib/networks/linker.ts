// The link product of Choi operators is Σ A[…x…, …y…] B[…x…, …y…] over the ket x and the bra y of
// each joined system. If every operand is pure the kets alone give the result's amplitudes.
import { contractCopies, contractInto, threadCount } from '../addon';
import {
  type NetworkData,
  QuantumChannel,
  QuantumComb,
  QuantumNetwork,
  type Systems,
  hasCombShape,
  product,
} from '../channels';
import { GatescopeError, perform, sameList } from '../core';
import { Matrix, allocateUnset } from '../linalg';
import { type Contraction, checkEntries, planContraction } from './contraction';
import { type Wiring, resolveWiring } from './wiring';
import type { Work } from './work';

export const MAX_OPERANDS = 1000;

/** Among full operands, a pure one larger than this goes in as its ket and its bra. */
const LARGEST_EXPANDED = 16;

/** With an operand of this many entries, the pool's threads help a blocking product. */
const LARGE_OPERAND = 2 ** 18;

/** A network as the most specific class that its systems allow. */
export function toNetwork(data: NetworkData): QuantumNetwork {
  if (!hasCombShape(data.systems)) return new QuantumNetwork(data);
  return data.systems.inputs.length === 2 ? QuantumChannel.adopt(data) : new QuantumComb(data);
}

type Role = 'ket' | 'matrix' | 'ketAndBra';

/** A link product planned for operands of certain shapes. */
export class Linker {
  readonly warnings: readonly string[];
  readonly #shapes: readonly { systems: Systems; isPure: boolean; role: Role }[];
  readonly #systems: Systems;
  readonly #isPure: boolean;
  readonly #size: number;
  readonly #contraction: Contraction;

  /** Refuses what is too large before it touches any operand's entries. */
  constructor(wiring: Wiring, operands: readonly QuantumNetwork[], names?: readonly string[]) {
    if (operands.length > MAX_OPERANDS) {
      throw new GatescopeError(
        'ERR_LIMIT',
        `A link product takes at most ${MAX_OPERANDS} operands, not ${operands.length}`,
      );
    }
    const { dimensions, systems, warnings } = resolveWiring(
      wiring,
      operands.map((operand) => operand.systems),
    );
    const allPure = operands.every((operand) => operand.isPure);
    this.warnings = warnings;
    this.#systems = { ...systems, names };
    this.#isPure = allPure;
    this.#size = product(systems.partition);
    checkEntries('The link product', allPure ? this.#size : this.#size ** 2);
    this.#shapes = operands.map(({ systems, isPure, size }) => {
      const role = allPure ? 'ket' : isPure && size > LARGEST_EXPANDED ? 'ketAndBra' : 'matrix';
      return { systems, isPure, role };
    });

    const numbers = new Map([...dimensions.keys()].map((label, i) => [label, 2 * i]));
    const sizes = [...dimensions.values()].flatMap((d) => [d, d]);
    const arrays = (labels: readonly string[], role: Role): number[][] => {
      const ket = labels.map((label) => numbers.get(label) as number);
      const bra = ket.map((label) => label + 1);
      return { ket: [ket], matrix: [[...ket, ...bra]], ketAndBra: [ket, bra] }[role];
    };
    const layouts = wiring.operands.flatMap((labels, i) => arrays(labels, this.#shapes[i].role));
    const [output] = arrays(wiring.output, allPure ? 'ket' : 'matrix');
    this.#contraction = planContraction(layouts, output, sizes);
  }

  /** Whether these operands have the shapes that the plan is for. */
  fits(operands: readonly QuantumNetwork[]): boolean {
    if (operands.length !== this.#shapes.length) return false;
    for (let i = 0; i < operands.length; i++) {
      const { systems, isPure } = this.#shapes[i];
      const theirs = operands[i].systems;
      if (operands[i].isPure !== isPure) return false;
      if (theirs === systems) continue;
      if (!sameList(theirs.partition, systems.partition)) return false;
      if (!sameList(theirs.inputs, systems.inputs)) return false;
    }
    return true;
  }

  run(operands: readonly QuantumNetwork[]): QuantumNetwork {
    const arrays = this.#arrays(operands);
    const isComplex = arrays.some((array) => array.isComplex);
    const { data } = allocateUnset(this.#size, this.#isPure ? 1 : this.#size, isComplex);
    const isLarge = arrays.some((array) => array.rows * array.cols >= LARGE_OPERAND);
    const threads = isLarge ? threadCount({}) : 1;
    contractInto(this.#contraction.plan, data, threads, ...arrays.map((array) => array.data));
    return this.#result(data, isComplex);
  }

  work(operands: readonly QuantumNetwork[]): Work<QuantumNetwork> {
    return perform({
      now: () => this.run(operands),
      later: async ({ signal, threads }) => {
        const arrays = this.#arrays(operands);
        const request = { plan: this.#contraction.plan, operands: arrays };
        const data = await contractCopies.async(request, { signal, threads });
        const isComplex = arrays.some((array) => array.isComplex);
        return this.#result(data, isComplex);
      },
    });
  }

  #arrays(operands: readonly QuantumNetwork[]): Matrix[] {
    const arrays: Matrix[] = [];
    for (let i = 0; i < operands.length; i++) {
      const { role } = this.#shapes[i];
      arrays.push(role === 'matrix' ? operands[i].matrix() : operands[i].stored);
      if (role === 'ketAndBra') arrays.push(operands[i].stored.conjugate());
    }
    for (let i = 0; i < this.#contraction.ones; i++) arrays.push(Matrix.identity(1));
    return arrays;
  }

  #result(data: Float64Array, isComplex: boolean): QuantumNetwork {
    const stored = Matrix.wrap(this.#size, this.#isPure ? 1 : this.#size, data, isComplex);
    return toNetwork({ systems: this.#systems, isPure: this.#isPure, stored });
  }
}
