// The names of the figures and what each takes. The compiler holds the catalogue to this list.
import type { CircuitLike } from '../circuits';
import type { Labelled } from '../core';
import type { DataSet } from '../data';
import type { DriftAnalysis } from '../drift';
import type { GstResult } from '../gst';
import type { Estimate } from '../reportables';
import type { BellSlice, BellSliceOptions, DistillationHistory } from './figures/bell';
import type { BoxPlotOptions } from './figures/box-plot';
import type { BenchmarkCircuit, VolumetricPoint } from './figures/capability';
import type { FigureBarOptions } from './figures/context';
import type { FigureGeneratorOptions } from './figures/metrics';
import type {
  CapabilityOptions,
  VolumetricBoundaryOptions,
  VolumetricDistributionOptions,
  VolumetricOptions,
} from './figures/volumetric';

/** What `Workspace.figure` takes after each name. */
export interface FigureArguments {
  gateSummary: [source: Estimate];
  fitByLength: [source: GstResult];
  boxPlot: [source: GstResult, options: BoxPlotOptions];
  worstCircuits: [source: GstResult];
  gateMetrics: [source: Estimate, options: FigureBarOptions];
  invariantMetrics: [source: Estimate, options: FigureBarOptions];
  gateSetMetrics: [source: Estimate];
  processMatrices: [source: Estimate];
  errorGenerators: [source: Estimate, options: FigureGeneratorOptions];
  errorRates: [source: Estimate, options: FigureGeneratorOptions];
  largestErrors: [source: Estimate, options: FigureGeneratorOptions];
  correlationRates: [source: Estimate, options: FigureGeneratorOptions];
  eigenvalues: [source: Estimate];
  rotations: [source: Estimate, options: FigureBarOptions];
  axisAngles: [source: Estimate, options: FigureBarOptions];
  germMetrics: [source: GstResult, options: FigureBarOptions];
  spamMetrics: [source: Estimate, options: FigureBarOptions];
  spamProbabilities: [source: Estimate];
  spamMatrices: [source: Estimate];
  errorsByLength: [source: GstResult];
  robustComparison: [source: GstResult];
  wildcardBudget: [source: GstResult];
  idleTomography: [source: GstResult, options: { readonly idle?: string }];
  dataOverview: [source: DataSet];
  settings: [source: GstResult];
  fitComparison: [source: Labelled<GstResult>];
  gateComparison: [source: Labelled<GstResult>];
  errorsByQubit: [source: Estimate, options: FigureGeneratorOptions];
  crosstalk: [source: Estimate, options: FigureGeneratorOptions];
  qubitErrors: [source: Estimate, options: FigureGeneratorOptions];
  localRates: [source: Estimate, options: FigureGeneratorOptions];
  driftSpectrum: [source: DriftAnalysis];
  driftingCircuits: [source: DriftAnalysis];
  circuitDrift: [source: DriftAnalysis, options: { readonly circuit?: CircuitLike }];
  volumetric: [source: readonly VolumetricPoint[], options: VolumetricOptions];
  volumetricBoundary: [
    source: Labelled<readonly VolumetricPoint[]>,
    options: VolumetricBoundaryOptions,
  ];
  capabilityRegion: [source: readonly BenchmarkCircuit[], options: CapabilityOptions];
  volumetricDistribution: [
    source: readonly BenchmarkCircuit[],
    options: VolumetricDistributionOptions,
  ];
  distillation: [source: Labelled<DistillationHistory>];
  bellSlice: [source: BellSlice, options: BellSliceOptions];
}

/** The name of a table or a plot. */
export type FigureName = keyof FigureArguments;

/** What the figure of this name is made from. */
export type FigureSource<N extends FigureName> = FigureArguments[N][0];

/** The options of the figure of this name. */
export type FigureOptions<N extends FigureName> = FigureArguments[N] extends [
  unknown,
  infer O extends object,
]
  ? O
  : Record<never, never>;
