export { type DesignGstOptions, type DesignedGst, designGst } from './design';
export { type Forecast, type ForecastOptions, forecastGst } from './forecast';
