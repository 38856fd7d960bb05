// The report of error rates by gate and by qubit.
import { checkOptions, runJob } from '../core';
import type { GstResult } from '../gst';
import { type Estimate, checkEstimate, standardScore } from '../reportables';
import { Assembly, GOES_AT, type Named, REPORT_OPTIONS, type ReportOptions } from './assembly';
import { checkGenerator } from './catalogue';
import { inTurn } from './figures/context';
import type { FigureGeneratorOptions } from './figures/metrics';
import type { Report } from './report';
import { type ReportInput, atConfidence, toRuns, withConfidence } from './runs';
import { type StandardReportOptions, resultSource, verdictNotices } from './standard';

export interface NoiseReportOptions
  extends ReportOptions, FigureGeneratorOptions, Pick<StandardReportOptions, 'confidence'> {}

function isResult(estimate: Estimate): estimate is GstResult {
  return 'fit' in estimate;
}

/** A bare estimate goes beside a notebook as JSON, which this revives. */
const REVIVER =
  "(key, value) => ['model', 'target', 'centre'].includes(key) ? gatescope.Model.fromJSON(value) : " +
  "key === 'models' ? value.map((model) => gatescope.Model.fromJSON(model)) : " +
  "key === 'covariance' ? gatescope.Matrix.from(value) : value";

function estimateSource(assembly: Assembly, estimate: Estimate): Named<Estimate> {
  const { model, target, uncertainty } = estimate;
  const plain = (): object | undefined =>
    uncertainty?.method === 'hessian'
      ? { ...uncertainty, covariance: uncertainty.covariance.toArray() }
      : uncertainty;
  return assembly.source('estimate', estimate, {
    extension: 'json',
    content: () => `${JSON.stringify({ model, target, uncertainty: plain() })}\n`,
    load: (file) => `JSON.parse(require('node:fs').readFileSync(${file}, 'utf8'), ${REVIVER})`,
  });
}

/** Error rates by gate and by qubit, of GST results or of any model of qubits against its target. */
export function noiseReport(
  estimates: ReportInput<Estimate>,
  options: NoiseReportOptions = {},
): Promise<Report> {
  return runJob('noiseReport', options, async (options) => {
    const known = [...REPORT_OPTIONS, 'confidence', 'errorGenerator'] as const;
    const { confidence, errorGenerator, signal, threads } = checkOptions('options', options, known);
    const assembly = new Assembly(options);
    if (confidence !== undefined) standardScore(confidence);
    checkGenerator(errorGenerator);
    const { never, detail, reference, circuits } = GOES_AT;
    const figure = assembly.figure.bind(assembly);
    const generator = { errorGenerator };
    const views = await inTurn(toRuns(estimates), async ({ dataSet, estimate, result: given }) => {
      checkEstimate(given);
      const fit =
        isResult(given) &&
        resultSource(assembly, await withConfidence(given, confidence, { signal, threads }));
      const shown = fit || estimateSource(assembly, atConfidence(given, confidence));
      const sections = await assembly.sections({
        Summary: [
          [never, fit && (() => verdictNotices(fit.value))],
          [never, figure('errorsByQubit', shown, generator)],
        ],
        'Error rates': [
          [never, figure('crosstalk', shown, generator)],
          [never, figure('qubitErrors', shown, generator)],
          [detail, figure('localRates', shown, generator)],
          [detail, figure('largestErrors', shown, generator)],
        ],
        'Model violation': [
          [detail, fit && figure('fitByLength', fit)],
          [circuits, fit && figure('boxPlot', fit)],
        ],
        'Data and settings': [
          [
            reference,
            fit && figure('dataOverview', { value: fit.value.data, code: `${fit.code}.data` }),
          ],
          [reference, fit && figure('settings', fit)],
        ],
      });
      return { choices: [dataSet, estimate], sections };
    });
    return assembly.finish('Noise by gate and qubit', ['Data set', 'Estimate'], views);
  });
}
