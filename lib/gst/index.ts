// What other areas may use: the public surface, and these.
export * from './public';
export { type FitInput, type FitSettings, type FitTask, type LoadedDesign, fitTask } from './batch';
export { chiSquaredQuantile, outlierLimits } from './diagnosis/chi-squared';
export { loadCircuits, loadModel } from './experiment/inputs';
export { dataIndices } from './experiment/of-result';
export { decodeModel, decodeResult, encodeResult } from './files/result-file';
export { GOOD_FIT, VIOLATION } from './fit/statistics';
export { GAUGE_GROUPS, GAUGE_METRICS, GAUGE_NAMES, resolveGauge, settled } from './gauge/goals';
export { applyGauge } from './gauge/optimize';
export { BOOTSTRAP_METHODS, ERROR_FAMILIES, ROBUST_METHODS } from './options';
export { type BootstrapInput, type Refit, refitSample } from './uncertainty/bootstrap';
export type { Resampling } from './uncertainty/resample';
export { checkResult } from './result';
export { isAboutFigures } from './diagnosis/figures';
export { type RateBootstrapInput, refitRates } from './factored/error-bars';
export { listsErrors } from './drivers';
