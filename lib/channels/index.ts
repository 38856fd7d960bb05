// What other areas may use: the public surface, and these.
export * from './public';
export { hasCombShape } from './comb';
export { lindbladian } from './error-generators';
export { rootOfUnity } from './gates';
export { TOLERANCE, checkAlike, checkNetwork } from './network';
export {
  type NetworkData,
  type Systems,
  checkPartition,
  grouping,
  product,
  toSystems,
  unpermute,
} from './systems';
export { type SparseElement, checkBasis, sparseBasis } from './bases';
export { meetsCausalOrder } from './causality';
export { checkChannel } from './channel';
export { hilbertDimensions } from './coordinates';
export { choiToStd, stdToChoi, krausToChoi, hermitianChoi, eigensystemToKraus } from './forms';
export { checkCloseness, isIdentity } from './network';
export { alternating, checkNames, pairing, readTensor, readOperator } from './systems';
export {
  chiFrame,
  defaultSuperoperator,
  doubtUnitaries,
  doubtModelGate,
  readGate,
  settleSuperoperators,
  settleUnitaries,
} from './gate-reading';
export { type StateRole, readOperatorOf, readState, settleStates } from './state-reading';
