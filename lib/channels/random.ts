import { checkInteger } from '../core';
import { type RandomOptions, checkSeeded, randomIsometry } from '../linalg';
import { QuantumChannel } from './channel';

export interface RandomChannelOptions extends RandomOptions {
  /** The input dimension by default. */
  readonly outputDimension?: number;
  /** The number of Kraus operators; by default the most, input × output dimension. */
  readonly rank?: number;
}

/** The channel of a Haar-random isometry into the output and an environment of dimension `rank`. */
export function randomChannel(dimension: number, options: RandomChannelOptions): QuantumChannel {
  const input = checkInteger('dimension', dimension, 1);
  const { seed, outputDimension = input, rank } = checkSeeded(options, 'outputDimension', 'rank');
  const output = checkInteger('outputDimension', outputDimension, 1);
  const count = checkInteger(
    'rank',
    rank ?? input * output,
    Math.ceil(input / output),
    input * output,
  );
  const isometry = randomIsometry(count * output, input, seed);
  return QuantumChannel.fromKraus(
    Array.from({ length: count }, (_, k) => isometry.block(k * output, 0, output, input)),
  );
}
