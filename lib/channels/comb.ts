import { GatescopeError } from '../core';
import type { Matrix } from '../linalg';
import { QuantumNetwork, checkNetwork } from './network';
import {
  type NetworkData,
  type NetworkOptions,
  type OperatorOptions,
  type Systems,
  type Tensor,
  readOperator,
  readTensor,
} from './systems';

export const hasCombShape = ({ inputs }: Systems): boolean =>
  inputs.length > 0 && inputs.length % 2 === 0 && inputs.every((flag, i) => flag === (i % 2 === 0));

function toComb({ systems, isPure, stored }: NetworkData): QuantumComb {
  const data = { systems, isPure, stored };
  if (hasCombShape(systems)) return new QuantumComb(data);
  throw new GatescopeError(
    'ERR_INVALID_ARGUMENT',
    'Expected pairs of an input and an output for a comb, with dimension 1 where there is no ' +
      `system, but received a ${new QuantumNetwork(data).toString()}`,
  );
}

/**
 * A network of time steps, each an input and then an output: a process with memory. The class
 * promises only that shape; {@link isComb} tells whether the process is physical.
 */
export class QuantumComb extends QuantumNetwork {
  static override fromOperator(operator: Matrix, options: OperatorOptions = {}): QuantumComb {
    return toComb(readOperator(operator, options));
  }

  static override fromTensor(tensor: Tensor | Matrix, options: NetworkOptions = {}): QuantumComb {
    return toComb(readTensor(tensor, options));
  }

  /** A network whose systems alternate between input and output, as a comb. */
  static from(network: QuantumNetwork): QuantumComb {
    return network instanceof QuantumComb ? network : toComb(checkNetwork('network', network));
  }

  /** The number of input and output pairs. */
  get steps(): number {
    return this.partition.length / 2;
  }
}
