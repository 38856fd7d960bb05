// Every table and plot by name, with the check of its source and its options.
import {
  type Labelled,
  checkChoice,
  checkInstance,
  checkOptions,
  entriesOf,
  invalidArgument,
} from '../core';
import { DataSet } from '../data';
import type { DriftAnalysis } from '../drift';
import { type GstResult, checkResult } from '../gst';
import { type Estimate, asDense, checkEstimate } from '../reportables';
import type { FigureData } from './description';
import { boxPlot } from './figures/box-plot';
import type { Context } from './figures/context';
import { idleTomography } from './figures/idle';
import { GENERATORS } from './figures/metrics';
import { gateSummary } from './figures/summary';
import type { FigureName, FigureOptions, FigureSource } from './names';
import * as bell from './figures/bell';
import * as comparison from './figures/comparison';
import * as drift from './figures/drift';
import * as fit from './figures/fit';
import * as gates from './figures/gates';
import * as inputs from './figures/inputs';
import * as matrices from './figures/matrices';
import * as noise from './figures/noise';
import * as spam from './figures/spam';
import * as volumetric from './figures/volumetric';

export interface Recipe<S, O> {
  readonly check: (source: S) => unknown;
  readonly make: (source: S, options: O, context: Context) => Promise<FigureData> | FigureData;
  readonly options: readonly string[];
}

function recipe<S, O extends object = Record<never, never>>(
  check: (source: NoInfer<S>) => unknown,
  make: Recipe<S, O>['make'],
  options: readonly (keyof NoInfer<O> & string)[] = [],
): Recipe<S, O> {
  return { check, make, options };
}

/** For a figure that needs each gate as a matrix on the whole register. */
function ofMatrices<S extends Estimate, O>(make: Recipe<S, O>['make']): Recipe<S, O>['make'] {
  return (source, options, context) => make({ ...source, ...asDense(source) }, options, context);
}

export function checkAnalysis(analysis: DriftAnalysis): DriftAnalysis {
  if (analysis?.data instanceof DataSet && analysis.circuits?.[0]?.power) return analysis;
  throw invalidArgument('analysis', 'the result of analyzeDrift', analysis);
}

export function checkGenerator(type: unknown): void {
  if (type !== undefined) checkChoice('errorGenerator', type, Object.keys(GENERATORS));
}

const checkResults = (results: Labelled<GstResult>): unknown =>
  entriesOf('results', results).map(([, result]) => checkResult(result));
const checkData = (data: DataSet): unknown => checkInstance('data', data, DataSet);
const checkArray = (data: readonly unknown[]): void => {
  if (!Array.isArray(data)) throw invalidArgument('data', 'an array', data);
};
const checkSeries = (series: Labelled<readonly unknown[]>): void =>
  entriesOf('data', series).forEach(([, data]) => checkArray(data));

const checkSlice = (slice: bell.BellSlice): unknown =>
  checkOptions('slice', slice, ['first', 'second', 'origin']);

const BARS = ['allErrorBars'] as const;
const GENERATOR = ['errorGenerator'] as const;
const AXES = ['title', 'xLabel', 'yLabel', 'widths', 'depths', 'threshold', 'monotonic'] as const;
const CAPABILITY = [...AXES, 'metric', 'significance'] as const;

export const FIGURES: { readonly [N in FigureName]: Recipe<FigureSource<N>, FigureOptions<N>> } = {
  gateSummary: recipe(checkEstimate, gateSummary),
  fitByLength: recipe(checkResult, fit.fitByLength),
  boxPlot: recipe(checkResult, boxPlot, ['percentile']),
  worstCircuits: recipe(checkResult, fit.worstCircuits),
  gateMetrics: recipe(checkEstimate, ofMatrices(gates.gateMetrics), BARS),
  invariantMetrics: recipe(checkEstimate, ofMatrices(gates.invariantMetrics), BARS),
  gateSetMetrics: recipe(checkEstimate, ofMatrices(gates.gateSetMetrics)),
  processMatrices: recipe(checkEstimate, ofMatrices(matrices.processMatrices)),
  errorGenerators: recipe(checkEstimate, ofMatrices(matrices.errorGenerators), GENERATOR),
  errorRates: recipe(checkEstimate, ofMatrices(matrices.errorRates), GENERATOR),
  largestErrors: recipe(checkEstimate, ofMatrices(matrices.largestErrors), GENERATOR),
  correlationRates: recipe(checkEstimate, ofMatrices(matrices.correlationRates), GENERATOR),
  eigenvalues: recipe(checkEstimate, ofMatrices(gates.eigenvalues)),
  rotations: recipe(checkEstimate, ofMatrices(gates.rotations), BARS),
  axisAngles: recipe(checkEstimate, ofMatrices(gates.axisAngles), BARS),
  germMetrics: recipe(checkResult, ofMatrices(gates.germMetrics), BARS),
  spamMetrics: recipe(checkEstimate, spam.spamMetrics, BARS),
  spamProbabilities: recipe(checkEstimate, ofMatrices(spam.spamProbabilities)),
  spamMatrices: recipe(checkEstimate, ofMatrices(spam.spamMatrices)),
  errorsByLength: recipe(checkResult, fit.errorsByLength),
  robustComparison: recipe(checkResult, fit.robustComparison),
  wildcardBudget: recipe(checkResult, fit.wildcardBudget),
  idleTomography: recipe(checkResult, ofMatrices(idleTomography), ['idle']),
  dataOverview: recipe(checkData, inputs.dataOverview),
  settings: recipe(checkResult, inputs.settings),
  fitComparison: recipe(checkResults, comparison.fitComparison),
  gateComparison: recipe(checkResults, comparison.gateComparison),
  errorsByQubit: recipe(noise.checkQubits, ofMatrices(noise.errorsByQubit), GENERATOR),
  crosstalk: recipe(noise.checkQubits, ofMatrices(noise.crosstalk), GENERATOR),
  qubitErrors: recipe(noise.checkQubits, ofMatrices(noise.qubitErrors), GENERATOR),
  localRates: recipe(noise.checkQubits, ofMatrices(noise.localRates), GENERATOR),
  driftSpectrum: recipe(checkAnalysis, drift.driftSpectrum),
  driftingCircuits: recipe(checkAnalysis, drift.driftingCircuits),
  circuitDrift: recipe(checkAnalysis, drift.circuitDrift, ['circuit']),
  volumetric: recipe(checkArray, volumetric.volumetric, [...AXES, 'missing', 'quantumVolume']),
  volumetricBoundary: recipe(checkSeries, volumetric.volumetricBoundary, [...AXES, 'missing']),
  capabilityRegion: recipe(checkArray, volumetric.capabilityRegion, CAPABILITY),
  volumetricDistribution: recipe(checkArray, volumetric.volumetricDistribution, [
    ...CAPABILITY,
    'hypothesisTest',
  ]),
  distillation: recipe(bell.checkHistories, bell.distillation),
  bellSlice: recipe(checkSlice, bell.bellSlice, [
    'resolution',
    'xRange',
    'yRange',
    'xLabel',
    'yLabel',
    'seed',
  ]),
};
