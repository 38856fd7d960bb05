export { SdpConstraint } from './constraint';
export { SdpExpression, type SdpOperand, affine } from './expression';
export {
  type SdpOptions,
  type SdpProgress,
  type SdpSolution,
  type SdpStatus,
  type SemidefiniteProgram,
  solveSdp,
  solveSdpAsync,
} from './solve';
export {
  blockMatrix,
  complexVariable,
  hermitianVariable,
  realVariable,
  symmetricVariable,
} from './variables';
