export { Random, type Seed } from '../core';
export type { MatrixKind, MatrixKindOptions } from './kinds';
export {
  type Eigensystem,
  type HermitianEigensystem,
  Matrix,
  type NormKind,
  type PolarDecomposition,
  type PseudoInverseOptions,
  type QrDecomposition,
  type SingularValueDecomposition,
} from './matrix';
export { type RandomOptions, randomDensityMatrix, randomState, randomUnitary } from './random';
export type { Complex } from './storage';
export { partialTrace, partialTranspose, permuteSystems, realign } from './subsystems';
