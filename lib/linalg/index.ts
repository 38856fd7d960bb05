// What other areas may use: the public surface, and these.
export * from './public';
export { conjugateInPlace, transposed } from './kernels';
export { checkMatrix, checkShape, checkSquare } from './matrix';
export { checkSeeded, randomIsometry } from './random';
export {
  type Dense,
  MAX_ENTRIES,
  SCALAR,
  allocate,
  allocateUnset,
  checkSize,
  entriesAs,
  isScalar,
  wrongShape,
} from './storage';
export { regroup } from './subsystems';
