// What other areas may use.
export { type CompiledCircuits, compile, compileSteps } from './compile';
export {
  type SimulateOptions,
  simulateData,
  simulateDataAsync,
  toDataSet,
  toDistribution,
} from './counts';
export {
  ForwardSimulator,
  probabilities,
  probabilityDerivatives,
  probabilityHessians,
} from './probabilities';
export { MAX_BRANCHES } from './compile';
export { type LayeredCircuits, circuitsFor, compileLayers } from './factored';
export { RandomLayers } from './random-layers';
export { withNoise } from './rate-noise';
