// A GST summary for a person to read.
import { type GateSummary, type GstSummary, isAboutFigures } from '../gst';
import type { Complex } from '../linalg';
import type { ReportableQty } from '../reportables';
import { table } from './output';

const MODES = {
  full: 'unconstrained',
  tp: 'trace-preserving',
  cptp: 'CPTP',
  'h+s': 'Hamiltonian and stochastic',
  s: 'stochastic',
};

const ERRORS = {
  local: ", with errors on each gate's own qubits",
  pairs: ', with crosstalk',
  select: ', with selected errors',
  listed: ', with the listed errors',
};

function small({ value, errorBar }: ReportableQty): string {
  return value.toExponential(3) + (errorBar === undefined ? '' : ` ± ${errorBar.toExponential(1)}`);
}

function infidelity(quantity: ReportableQty): string {
  const { value, errorBar = 0 } = quantity;
  return small(quantity) + (value < 0 && value + errorBar >= 0 ? ' (consistent with 0)' : '');
}

/** The corrected distance and its interval, or the plain distance if there are none. */
function distance(quantity: ReportableQty): string {
  const { corrected, interval } = quantity;
  if (corrected === undefined || interval === undefined) return small(quantity);
  const [low, high] = interval.map((end) => end.toExponential(1));
  return `${corrected.toExponential(2)} (${low} to ${high})`;
}

function degrees(angle: ReportableQty | undefined): string {
  if (angle === undefined) return '';
  const text = (radians: number): string => ((radians * 180) / Math.PI).toFixed(5);
  return text(angle.value) + (angle.errorBar === undefined ? '' : ` ± ${text(angle.errorBar)}`);
}

/** Four to a line, with each complex conjugate pair as one entry. */
function spectrum(values: readonly Complex[]): string[] {
  const entries = values
    .filter(({ im }) => im >= 0)
    .map(({ re, im }) =>
      (re.toFixed(6) + (im > 0 ? ` ± ${im.toFixed(6)}i` : '')).padStart(im > 0 ? 21 : 9),
    );
  return Array.from({ length: Math.ceil(entries.length / 4) }, (_, line) =>
    entries.slice(4 * line, 4 * line + 4).join('  '),
  );
}

function operations({ gates, instruments, preps, povms }: GstSummary): string[] {
  const rows: [string, Partial<GateSummary>][] = [
    ...Object.entries(gates),
    ...Object.entries(instruments),
    ...Object.entries(preps).map(([label, prep]): [string, Partial<GateSummary>] => [
      label,
      { entanglementInfidelity: prep.stateInfidelity },
    ]),
    ...Object.entries(povms),
  ];
  const hasAngles = rows.some(([, { rotationAngle }]) => rotationAngle);
  const isCorrected = rows.some(([, { halfDiamondDistance }]) => halfDiamondDistance?.interval);
  return table([
    [
      '',
      'infidelity',
      '½ diamond distance',
      hasAngles ? 'rotation (°)' : '',
      isCorrected ? 'distance with noise' : '',
    ],
    ...rows.map(
      ([label, { entanglementInfidelity: error, halfDiamondDistance, rotationAngle }]) => [
        label,
        error ? infidelity(error) : '',
        halfDiamondDistance ? distance(halfDiamondDistance) : '',
        degrees(rotationAngle),
        halfDiamondDistance?.interval ? small(halfDiamondDistance) : '',
      ],
    ),
  ]);
}

const VERDICTS = {
  fits: 'the model fits the data',
  misfit: 'THE MODEL DOES NOT FIT the data',
  untested: 'none, since this estimate cannot test the model',
};

function verdict({ fit, diagnosis }: GstSummary): string {
  const score =
    fit.verdict === 'untested' ? '' : ` (calibratedNSigma = ${fit.calibratedNSigma.toFixed(2)})`;
  const cause = diagnosis ? `; likeliest cause: ${diagnosis[0].cause}` : '';
  return `Verdict: ${VERDICTS[fit.verdict]}${score}${cause}`;
}

function stages({ stages: list }: GstSummary): string[] {
  const rows = list.map(({ maxLength, circuits, twoDeltaLogL, dof, calibratedNSigma, mode }) => [
    `${maxLength}`,
    `${circuits}`,
    twoDeltaLogL.toFixed(1),
    `${dof}`,
    Number.isNaN(calibratedNSigma) ? '' : calibratedNSigma.toFixed(2),
    mode,
  ]);
  return [
    'Fit by length',
    ...table([['length', 'circuits', '2ΔlogL', 'dof', 'calibratedNSigma', 'mode'], ...rows]),
  ];
}

function infidelityByLength({ stages: list, gates }: GstSummary): string[] {
  const labels = Object.keys(gates);
  const rows = list.flatMap((stage) =>
    stage.gates
      ? [
          [
            `${stage.maxLength}`,
            ...labels.map((label) => small(stage.gates![label].entanglementInfidelity)),
          ],
        ]
      : [],
  );
  return rows.length === 0
    ? []
    : ['Infidelity by length', ...table([['length', ...labels], ...rows])];
}

function badFit({ worstCircuits, wildcard, robust }: GstSummary): string[][] {
  const worst = worstCircuits?.map(({ circuit, twoDeltaLogL, outlier }) => [
    circuit.length > 100 ? `${circuit.slice(0, 99)}…` : circuit,
    twoDeltaLogL.toFixed(1),
    outlier ? 'outlier' : '',
  ]);
  const budgets =
    wildcard &&
    Object.entries(wildcard.budgets).map(([label, budget]) => [label, budget.toExponential(2)]);
  return [
    worst ? ['Circuits that fit worst', ...table([['', '2ΔlogL', ''], ...worst])] : [],
    budgets
      ? [
          `Wildcard budget: ${wildcard.alpha.toPrecision(3)} times the ${wildcard.reference}`,
          ...table(budgets),
        ]
      : [],
    robust ? ['Robust estimate, with outlying circuits scaled down', ...operations(robust)] : [],
  ];
}

export function describeSummary(summary: GstSummary, budget: string[] = []): string[] {
  const { circuits, fit, errorBars, gates, errors } = summary;
  const width = Object.keys(gates).reduce((most, label) => Math.max(most, label.length), 0);
  const sections = [
    summary.notes.filter((note) => !isAboutFigures(note)),
    errors ? [] : stages(summary),
    infidelityByLength(summary),
    errors
      ? []
      : [
          'Eigenvalues',
          ...Object.entries(gates).flatMap(([label, gate]) =>
            spectrum(gate.eigenvalues).map(
              (line, i) => `  ${(i === 0 ? label : '').padEnd(width)}  ${line}`,
            ),
          ),
        ],
    ...badFit(summary),
    [
      `Estimate: ${MODES[summary.mode]}${errors ? ERRORS[errors] : ''}, from ${circuits} circuits${fit.converged ? '' : ', NOT CONVERGED'}`,
      `Fit: 2ΔlogL = ${fit.twoDeltaLogL.toFixed(2)} on ${fit.dof} degrees of freedom, nSigma = ${fit.nSigma.toFixed(2)}`,
      verdict(summary),
      `Gauge: ${summary.gauge}${summary.gaugeStop === 'converged' ? '' : ', NOT CONVERGED'}`,
      ...(errorBars
        ? [
            `Error bars: ${errorBars.confidence}%, from the ${errorBars.method === 'hessian' ? 'Hessian' : 'bootstrap'}`,
          ]
        : []),
    ],
    operations(summary),
    summary.notes.filter(isAboutFigures),
    budget,
  ];
  return sections
    .filter((lines) => lines.length > 0)
    .flatMap((lines, i) => (i === 0 ? lines : ['', ...lines]));
}
