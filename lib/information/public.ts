export type { StepProgress } from '../core';
export {
  type BestChsh,
  type ChshPlay,
  type ChshPlayOptions,
  type ChshStrategy,
  type ChshValue,
  type ClassicalChshStrategy,
  type QuantumChshStrategy,
  bestChsh,
  chshValue,
  playChsh,
} from './chsh';
export {
  type MaxRelativeEntropyOptimum,
  type RootFidelityOptimum,
  maxMutualInformation,
  maxRelativeEntropy,
  maxRelativeEntropyOptimum,
  rootFidelity,
  rootFidelityOptimum,
} from './divergences';
export {
  coherentInformation,
  mutualInformation,
  shannonEntropy,
  vonNeumannEntropy,
} from './entropy';
export {
  type HypothesisTest,
  type MutualHypothesisTest,
  hypothesisTestingMutualInformation,
  hypothesisTestingMutualInformationAsync,
  hypothesisTestingRelativeEntropy,
  hypothesisTestingRelativeEntropyAsync,
} from './hypothesis';
export {
  type MaxMutualInformationDistance,
  type SmoothMaxMutualInformation,
  maxMutualInformationDistance,
  maxMutualInformationDistanceAsync,
  smoothMaxMutualInformation,
  smoothMaxMutualInformationAsync,
} from './max-mutual';
export {
  type PrivateInformationErrors,
  type SmoothPrivateInformation,
  smoothPrivateInformation,
  smoothPrivateInformationAsync,
} from './private';
export {
  type SmoothConditionalEntropy,
  type SmoothMaxRelativeEntropy,
  smoothMaxEntropy,
  smoothMaxEntropyAsync,
  smoothMaxRelativeEntropy,
  smoothMaxRelativeEntropyAsync,
  smoothMinEntropy,
  smoothMinEntropyAsync,
} from './smooth';
export type { InformationBounds, InformationJobOptions, InformationOptions } from './solving';
export type { BipartiteDimensions } from './states';
