export { adaptTarget } from './adapt';
export { type ProcessorSpec, buildModel } from './build';
export type { Labelled } from '../core';
export type { ModelDefinition, Parameterization } from './definition';
export type { ModelDistanceOptions } from './distance';
export type { ErrorSpec } from './error-maps';
export type { ErrorLists, ErrorRate } from './factored/lists';
export { type ModelFormat, formatModel, parseModel, readModel, writeModel } from './files';
export {
  type StandardGateSet,
  type StandardGateSetOptions,
  standardGateSet,
  standardGateSetNames,
} from './gate-sets';
export { standardGate } from './ideal';
export { inferTarget } from './infer';
export type { ModelJson } from './json';
export { Model } from './model';
export type { DepolarizeOptions, RotateOptions } from './noise';
export type { MemberKind } from './parts';
export { standardGateNames } from './standard-gates';
