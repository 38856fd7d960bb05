export type { PairAlignment } from './alignment';
export {
  type Distillation,
  type DistillationJobOptions,
  type DistillationOptions,
  type DistillationStop,
  distill,
  distillAll,
  distillAllAsync,
  distillAsync,
  distillRound,
  distillRoundAsync,
} from './driver';
export type {
  PairState,
  PairStateLike,
  StabilizerChoice,
  Syndromes,
  WeylIndex,
  WeylPair,
} from './pairs';
export type {
  DistillationMeasure,
  DistillationProtocolName,
  DistillationRound,
  DistillationRoundOptions,
  StabilizerProtocol,
} from './protocols';
export {
  Stabilizer,
  type StabilizerCoset,
  type StabilizerOptions,
  type StabilizerOutcome,
} from './stabilizer';
