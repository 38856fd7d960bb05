// The standard GST report.
import {
  type Labelled,
  checkNumber,
  checkOptions,
  checkString,
  entriesOf,
  invalidArgument,
  option,
  runJob,
} from '../core';
import {
  GOOD_FIT,
  type Gauge,
  type GstResult,
  formatGstResult,
  withNonMarkovianBars,
} from '../gst';
import { standardScore } from '../reportables';
import {
  Assembly,
  COMPARISON,
  GOES_AT,
  type Named,
  type Part,
  REPORT_OPTIONS,
  type ReportOptions,
} from './assembly';
import { checkGenerator } from './catalogue';
import type { Notice, View } from './description';
import type { BoxPlotOptions } from './figures/box-plot';
import { budgetSection } from './figures/budget';
import { type Context, type FigureBarOptions, inTurn } from './figures/context';
import { scaledCircuits } from './figures/fit';
import type { FigureGeneratorOptions } from './figures/metrics';
import { fitVerdict, warningNotices } from './figures/summary';
import type { Report } from './report';
import { type ReportInput, type Run, gaugeNameOf, inGauge, toRuns, withConfidence } from './runs';
import { scriptJson } from './text';

export interface StandardReportOptions
  extends ReportOptions, FigureBarOptions, BoxPlotOptions, FigureGeneratorOptions {
  /** A percentage for the error bars. A result that has none gets them from the Hessian. */
  readonly confidence?: number;
  /** More gauges to switch to, by title. By default, whichever of `default` and `staged` a fit is not in. */
  readonly gauges?: Labelled<Gauge>;
  /** The calibratedNSigma above which a result's error bars become those of `withNonMarkovianBars`. */
  readonly nonMarkovianThreshold?: number;
  /** Whether to add idle tomography, or the label of the idle to add it for. */
  readonly idleTomography?: boolean | string;
}

const AS_FITTED = 'as fitted';
const USUAL_GAUGES: [string, Gauge][] = [
  ['default', 'default'],
  ['staged, as in pyGSTi', 'staged'],
];

export function resultSource(assembly: Assembly, result: GstResult): Named<GstResult> {
  return assembly.source('result', result, {
    extension: 'json',
    content: () => formatGstResult(result),
    load: (file) => `await gatescope.readGstResult(${file})`,
  });
}

export function verdictNotices(result: GstResult): Notice[] {
  const verdict = fitVerdict(result);
  return [
    verdict,
    ...warningNotices(result.warnings.filter((text) => !verdict.text.includes(text))),
    {
      tone: 'plain',
      text: `Gauge: ${result.gauge}. Infidelities and distances depend on it, so quote it with them.`,
    },
  ];
}

const hint = (text: string) => (): Notice => ({ tone: 'plain', text });

/** `fitted` gives the figures that are the same in every gauge, and `shown` the others. */
function outline(
  assembly: Assembly,
  fitted: Named<GstResult>,
  shown: Named<GstResult>,
  all: Named<Map<string, GstResult>>,
  context: Context,
  { allErrorBars, percentile, errorGenerator, idleTomography = false }: StandardReportOptions,
): Record<string, Part[]> {
  const { never, detail, germs, reference, circuits } = GOES_AT;
  const figure = assembly.figure.bind(assembly);
  const [bars, generator] = [{ allErrorBars }, { errorGenerator }];
  const { stages, robust, wildcard, data, fit, method, circuitWeights } = fitted.value;
  const byLength = stages.some(({ estimate }) => estimate);
  const isFit = method === 'long-sequence' && !circuitWeights;
  const idle = typeof idleTomography === 'string' ? idleTomography : undefined;
  const sections: Record<string, Part[]> = {
    Summary: [
      [never, () => verdictNotices(shown.value)],
      [never, figure('gateSummary', shown)],
    ],
    [COMPARISON]: [
      [never, all.value.size > 1 && figure('fitComparison', all)],
      [never, all.value.size > 1 && figure('gateComparison', all)],
    ],
    'Model violation': [
      [detail, figure('fitByLength', fitted)],
      [circuits, figure('boxPlot', fitted, { percentile })],
      [circuits, figure('worstCircuits', fitted)],
    ],
    'Error budget': [[detail, () => budgetSection(fitted.value, context)]],
    Metrics: [
      [detail, figure('gateMetrics', shown, bars)],
      [detail, figure('invariantMetrics', fitted, bars)],
      [detail, figure('gateSetMetrics', shown)],
    ],
    'Gates and their errors': [
      [detail, figure('processMatrices', shown)],
      [detail, figure('errorGenerators', shown, generator)],
      [detail, figure('errorRates', shown, generator)],
      [detail, figure('largestErrors', shown, generator)],
      [detail, figure('correlationRates', shown, generator)],
    ],
    'Eigenvalues and rotations': [
      [detail, figure('rotations', shown, bars)],
      [detail, figure('axisAngles', shown, bars)],
      [detail, figure('eigenvalues', fitted)],
      [germs, figure('germMetrics', fitted, bars)],
    ],
    'Preparation and measurement': [
      [detail, figure('spamMetrics', shown, bars)],
      [detail, figure('spamProbabilities', fitted)],
      [detail, figure('spamMatrices', shown)],
    ],
    'Idle tomography': [
      [never, idleTomography !== false && figure('idleTomography', shown, { idle })],
    ],
    'Errors against length': [
      [detail, byLength && figure('errorsByLength', fitted)],
      [
        reference,
        !byLength &&
          isFit &&
          hint(
            `For the estimate and its error bars at each length, fit with ${option('everyLength')}, or --every-length on the command line.`,
          ),
      ],
    ],
    'Robust and wildcard results': [
      [detail, robust !== undefined && figure('robustComparison', fitted)],
      [detail, wildcard !== undefined && figure('wildcardBudget', fitted)],
      [
        reference,
        !robust &&
          !wildcard &&
          isFit &&
          fit.calibratedNSigma > GOOD_FIT &&
          hint(
            `To see how much the misfit matters, fit with ${option('badFit')}, or --robust robust+ --wildcard on the command line.`,
          ),
      ],
    ],
    'Data and settings': [
      [reference, figure('dataOverview', { value: data, code: `${fitted.code}.data` })],
      [reference, figure('settings', shown)],
    ],
  };
  if (fitted.value.model.factored === undefined) return sections;
  // The budget says all that the matrices of a factored model would.
  return {
    Summary: sections.Summary,
    [COMPARISON]: sections[COMPARISON],
    'Error budget': sections['Error budget'],
    'Preparation and measurement': sections['Preparation and measurement'].slice(0, 1),
    'Model violation': sections['Model violation'].slice(1),
    'Idle tomography': sections['Idle tomography'],
    'Data and settings': sections['Data and settings'],
  };
}

/** Each run, followed by its robust estimate if that differs from it. */
function withRobust(assembly: Assembly, runs: readonly Run<GstResult>[]): Run<Named<GstResult>>[] {
  return runs.flatMap((run) => {
    const result = resultSource(assembly, run.result);
    const { robust } = run.result;
    if (!robust || scaledCircuits(robust) === 0) return [{ ...run, result }];
    const own = { value: robust, code: `${result.code}.robust` };
    return [
      { ...run, result },
      { ...run, estimate: `${run.estimate}, robust`, result: own },
    ];
  });
}

function compared(runs: readonly Run<Named<GstResult>>[]): Named<Map<string, GstResult>> {
  const own = runs.filter(({ result }) => !result.code.endsWith('.robust'));
  const varying = (['dataSet', 'estimate'] as const).filter((part) =>
    own.some((run) => run[part] !== own[0][part]),
  );
  const named = own.map((run) => ({
    name: varying.map((part) => run[part]).join(', '),
    ...run.result,
  }));
  return {
    value: new Map(named.map(({ name, value }) => [name, value])),
    code: `new Map([${named.map(({ name, code }) => `[${scriptJson(name)}, ${code}]`).join(', ')}])`,
  };
}

/** The report of one or more GST results, with switches between data sets, estimates and gauges. */
export function standardReport(
  results: ReportInput<GstResult>,
  options: StandardReportOptions = {},
): Promise<Report> {
  return runJob('standardReport', options, async (options) => {
    const known = [
      ...REPORT_OPTIONS,
      'confidence',
      'gauges',
      'allErrorBars',
      'percentile',
      'errorGenerator',
      'nonMarkovianThreshold',
      'idleTomography',
    ] as const;
    const { confidence, gauges, signal, threads } = checkOptions('options', options, known);
    const assembly = new Assembly(options);
    if (confidence !== undefined) standardScore(confidence);
    checkGenerator(options.errorGenerator);
    const { nonMarkovianThreshold: threshold, idleTomography = false } = options;
    if (threshold !== undefined) checkNumber('nonMarkovianThreshold', threshold);
    if (typeof idleTomography !== 'boolean') checkString('idleTomography', idleTomography);
    const widened = (result: GstResult): GstResult =>
      result.uncertainty && result.fit.calibratedNSigma > (threshold ?? Infinity)
        ? withNonMarkovianBars(result)
        : result;
    const control = { signal, threads };
    const wanted = gauges === undefined ? undefined : entriesOf('gauges', gauges);
    if (wanted?.some(([title]) => title === AS_FITTED))
      throw invalidArgument('gauges', `titles other than "${AS_FITTED}"`, AS_FITTED);
    const runs = withRobust(
      assembly,
      await inTurn(toRuns(results), async (run) => ({
        ...run,
        result: widened(await withConfidence(run.result, confidence, control)),
      })),
    );
    const all = compared(runs);
    const context = { signal, memo: new Map<string, unknown>() };
    const views: View[] = [];
    for (const { dataSet, estimate, result: fitted } of runs) {
      const add = async (gauge: string, shown: Named<GstResult>): Promise<void> => {
        const sections = await assembly.sections(
          outline(assembly, fitted, shown, all, context, options),
        );
        views.push({ choices: [dataSet, estimate, gauge], sections, secondary: shown !== fitted });
      };
      await add(AS_FITTED, fitted);
      const { method, model, gauge: own } = fitted.value;
      const usual = USUAL_GAUGES.filter(
        ([, gauge]) =>
          method !== 'model-test' && !model.factored && gaugeNameOf(fitted.value, gauge) !== own,
      );
      for (const [title, gauge] of wanted ?? usual)
        await add(
          title,
          resultSource(assembly, await inGauge(fitted.value, gauge, confidence, control)),
        );
    }
    return assembly.finish('Gate set tomography report', ['Data set', 'Estimate', 'Gauge'], views);
  });
}
