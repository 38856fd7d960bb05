// What other areas may use: the public surface, and these.
export * from './public';
export { hasCombShape } from './comb';
export { lindbladian } from './error-generators';
export { rootOfUnity } from './gates';
export { TOLERANCE, checkAlike, checkNetwork } from './network';
export {
  type NetworkData,
  type Systems,
  checkPartition,
  grouping,
  product,
  toSystems,
  unpermute,
} from './systems';
