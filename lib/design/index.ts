// What other areas may use.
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
