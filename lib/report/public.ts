export { type ReportOptions, type ReportProgress, figureReport } from './assembly';
export type { FigureArguments, FigureName, FigureOptions, FigureSource } from './names';
export { findCliffordCompilation } from './clifford';
export type { FigureCell, MeasuredCell } from './description';
export { driftReport } from './drift';
export { Figure, type FigureFormatOptions } from './figure';
export type { BellSlice, BellSliceOptions, DistillationHistory } from './figures/bell';
export type { BoxPlotOptions } from './figures/box-plot';
export type {
  BenchmarkCircuit,
  BenchmarkMetric,
  BoundaryRule,
  CircuitShape,
  VolumetricPoint,
} from './figures/capability';
export type { FigureBarOptions } from './figures/context';
export type { FigureGeneratorOptions } from './figures/metrics';
export type {
  CapabilityOptions,
  VolumetricAxes,
  VolumetricBoundaryOptions,
  VolumetricDistributionOptions,
  VolumetricOptions,
} from './figures/volumetric';
export { type NoiseReportOptions, noiseReport } from './noise';
export {
  Notebook,
  type NotebookCell,
  type NotebookCellType,
  type NotebookOptions,
  type NotebookOutput,
} from './notebook';
export { type PdfOptions, Report, type WriteReportOptions } from './report';
export type { ReportInput } from './runs';
export { type StandardReportOptions, standardReport } from './standard';
export { Workspace } from './workspace';
