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
export { matrixTitle, formatMatrix } from './format';
export { type Argument, multiply, run, runAsync } from './operations';
export { lengthOf, collect } from './storage';
export { type Axis } from './subsystems';
export {
  CHI,
  COORDINATES,
  KET,
  OPERATOR,
  SUPEROPERATOR,
  type Tag,
  UNITARY,
  WRAPPED,
  checkKind,
  choiTag,
  warnOfReading,
  wrongKind,
} from './kinds';
