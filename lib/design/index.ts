// What other areas may use: the public surface, and these.
export * from './public';
export { DEFAULT_LENGTHS } from './design';
export { onLines } from './gates';
export {
  type GermOptions,
  type GstDesign,
  checkCircuits,
  checkMaxLengths,
  gstCircuits,
  gstCircuitsAsync,
  linearCores,
  newCircuitsByLength,
} from './periodic';
export { gapWarnings } from './ladder';
