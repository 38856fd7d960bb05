export { type BasisName, basisElements, basisLabels, defaultBasis } from './bases';
export { type KrausOptions, QuantumChannel } from './channel';
export type { ChannelDimensions, ChoiOptions } from './choi-conventions';
export { changeBasis, operatorToVector, vectorToOperator } from './coordinates';
export { type ElementaryGeneratorType, elementaryGenerator } from './error-generators';
export {
  type DiamondOptions,
  type DiamondProgress,
  type HalfDiamondBounds,
  halfDiamondBounds,
  halfDiamondBoundsAsync,
} from './diamond';
export { type RandomChannelOptions, randomChannel } from './random';
export {
  clockGate,
  controlledGate,
  fourierGate,
  phaseGate,
  shiftGate,
  sumGate,
  swapGate,
  weylOperator,
} from './gates';
export {
  type TwirlKind,
  amplitudeDampingChannel,
  dephasingChannel,
  depolarizingChannel,
  localDephasingChannel,
  weylChannel,
  weylTwirlChannel,
} from './standard';
export { QuantumComb } from './comb';
export { type Closeness, QuantumNetwork } from './network';
export type { NetworkOptions, OperatorOptions, Tensor } from './systems';
