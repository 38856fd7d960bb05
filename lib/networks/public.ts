export { QuantumChannel, QuantumComb, QuantumNetwork } from '../channels';
export {
  type ChannelLike,
  type MemoryOptions,
  type RandomCombOptions,
  combFromChannels,
  combFromChannelsAsync,
  effectNetwork,
  insertChannels,
  randomComb,
  stateNetwork,
  traceOperation,
} from './combs';
export {
  type Discrimination,
  type DiscriminationOptions,
  type ProcessLike,
  type StrategyOptions,
  combDistance,
  combDistanceAsync,
  discriminateChannels,
  discriminateChannelsAsync,
  testerProbabilities,
} from './discrimination';
export {
  type LinkArguments,
  type LinkOptions,
  type NamedLinkOptions,
  linkByName,
  linkByNameAsync,
  linkProduct,
  linkProductAsync,
} from './link';
export {
  type NonMarkovianity,
  type NonMarkovianityOptions,
  nonMarkovianity,
  nonMarkovianityAsync,
} from './markovianity';
export {
  type CombFigure,
  type CombProblem,
  type OptimalComb,
  optimizeComb,
  optimizeCombAsync,
} from './optimization';
export {
  type NearestComb,
  type NearestCombOptions,
  nearestComb,
  nearestCombAsync,
} from './projection';
