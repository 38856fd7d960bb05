export {
  type CircuitDrift,
  type DriftAnalysis,
  type DriftOptions,
  type DriftPeak,
  type DriftSpectrum,
  analyzeDrift,
  analyzeDriftAsync,
} from './analysis';
