// What other areas may use: the public surface, and these.
export * from './public';
export { linearizedRbNumber } from './gates/gate-sets';
export { ratesOf } from './generators/generators';
export {
  choiState,
  inverseOf,
  mismatch,
  numericalError,
  toChannel,
  toSuperoperator,
  toSuperoperators,
} from './operands';
export { onGate, onInstrument, onPovm, onPrep } from './quantities';
export type { Metric } from './quantity/definition';
export { checkEstimate, standardScore } from './quantity/estimate';
export { lift } from './quantity/lift';
export { exponentOf } from './quantity/notation';
export { circuitSubject } from './quantity/subjects';
