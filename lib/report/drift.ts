// The drift report.
import { checkOptions, runJob } from '../core';
import { formatDataSet } from '../data';
import type { DriftAnalysis } from '../drift';
import { Assembly, GOES_AT, type Part, REPORT_OPTIONS, type ReportOptions } from './assembly';
import { checkAnalysis } from './catalogue';
import { byEvidence, driftVerdict } from './figures/drift';
import { warningNotices } from './figures/summary';
import type { Report } from './report';

/** How many circuits get plots of their own: those that drift, within these bounds. */
const FEWEST = 3;
const MOST = 12;

/** The report of `analyzeDrift`'s result. */
export function driftReport(analysis: DriftAnalysis, options: ReportOptions = {}): Promise<Report> {
  return runJob('driftReport', options, async (options) => {
    const assembly = new Assembly(checkOptions('options', options, REPORT_OPTIONS));
    const { data, significance, warnings } = checkAnalysis(analysis);
    const source = assembly.source('drift', analysis, {
      extension: 'txt',
      content: () => formatDataSet(data),
      load: (file) =>
        `gatescope.analyzeDrift(await gatescope.readDataSet(${file}, { collision: 'keep-separate' }), { significance: ${significance} })`,
    });
    const { never, detail, reference, circuits } = GOES_AT;
    const plotted = byEvidence(analysis).filter(
      ({ peaks }, rank) => rank < (peaks.length > 0 ? MOST : FEWEST),
    );
    const sections = await assembly.sections({
      Summary: [
        [never, () => [driftVerdict(analysis), ...warningNotices(warnings)]],
        [never, assembly.figure('driftSpectrum', source)],
        [detail, assembly.figure('driftingCircuits', source)],
      ],
      'Probabilities over time': plotted.map(({ circuit }): Part => [
        circuits,
        assembly.figure('circuitDrift', source, { circuit }),
      ]),
      Data: [
        [reference, assembly.figure('dataOverview', { value: data, code: `${source.code}.data` })],
      ],
    });
    return assembly.finish('Drift report', [], [{ choices: [], sections }]);
  });
}
