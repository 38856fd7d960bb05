// The verdict: whether the model fits, how good each gate is, and what kind of error it has.
import { dot, sum } from '../../core';
import { GOOD_FIT, type GstResult } from '../../gst';
import { operationLabels } from '../../models';
import type { Estimate } from '../../reportables';
import { drawBars } from '../charts/bars';
import { BLUE, GREY, ORANGE, SKY } from '../charts/palette';
import { type FigureData, type MeasuredCell, type Notice, plotted } from '../description';
import { counted } from '../text';
import { type Context, gaugeNote, inTurn } from './context';
import { operationMetric, ratesFor } from './metrics';

export function fitVerdict({ fit, circuitWeights, warnings, diagnosis = [] }: GstResult): Notice {
  const { calibratedNSigma: score, converged, twoDeltaLogL, dof, circuits } = fit;
  const figures = `2ΔlogL is ${twoDeltaLogL.toFixed(1)} for ${counted(circuits, 'circuit')}`;
  const distance = `${figures}: ${Math.abs(score).toFixed(1)} standard deviations ${score < 0 ? 'less' : 'more'} than a right model gives with these shots.`;
  const verdict = (tone: Notice['tone'], headline: string, text = distance): Notice => ({
    tone,
    headline,
    text,
  });
  if (!converged)
    return verdict(
      'bad',
      'The fit did not converge',
      `Do not quote these numbers. Where it stopped, ${figures}.`,
    );
  if (circuitWeights)
    return verdict(
      'caution',
      'A robust estimate, which does not test the model',
      `With outlying circuits scaled down, ${figures}.`,
    );
  if (fit.verdict === 'untested') {
    const reason =
      dof > 0
        ? 'from an estimate that does not maximize the likelihood'
        : 'with no degrees of freedom left';
    return verdict('caution', 'The fit cannot be tested', `${figures}, ${reason}.`);
  }
  if (score <= GOOD_FIT) return verdict('good', 'The model fits the data');
  if (fit.verdict === 'fits') return verdict('caution', 'The model only just fits the data');
  const causes = diagnosis.map(({ text }) => text);
  // The result's own warning of the misfit has the distance and the causes.
  const warning = warnings.find((text) => causes.length > 0 && text.endsWith(causes.join(' ')));
  const text = warning === undefined ? [distance, ...causes] : [`${figures}.`, warning];
  return verdict('bad', 'The model does not fully fit the data', text.join(' '));
}

export function warningNotices(warnings: readonly string[]): Notice[] {
  return warnings.map((text) => ({ tone: 'caution', text }));
}

interface Judgement {
  readonly label: string;
  readonly infidelity: MeasuredCell | null;
  readonly diamond: MeasuredCell | null;
  /** Σh²/(Σh² + Σs), where there is an error to divide. */
  readonly coherent?: number;
  readonly kind: string;
}

/** A gate's Σh² and Σs. */
async function totalsOf(
  estimate: Estimate,
  label: string,
  context: Context,
): Promise<readonly number[] | undefined> {
  const { gates, errors } = estimate.model;
  if (!gates.has(label)) return undefined;
  if (errors === undefined) return (await ratesFor(estimate, label, {}, context))?.totals.value;
  const own = [...(errors.get(label) ?? [])];
  const rates = (type: string): number[] =>
    own.flatMap(([name, { rate }]) => (name[0] === type ? [rate] : []));
  return [dot(rates('H'), rates('H')), sum(rates('S'))];
}

async function judge(estimate: Estimate, label: string, context: Context): Promise<Judgement> {
  const infidelity = await operationMetric(estimate, label, 'entanglementInfidelity', context);
  const diamond = await operationMetric(estimate, label, 'halfDiamondDistance', context);
  const known = { label, infidelity, diamond };
  const totals = await totalsOf(estimate, label, context);
  if (!totals || !infidelity || !diamond) return { ...known, kind: 'not split into kinds' };
  if (diamond.value < 1e-9) return { ...known, kind: 'absent' };
  const [h2, s] = totals;
  const noise = infidelity.errorBar ?? 1e-12;
  if (infidelity.value < -noise) return { ...known, kind: 'unphysical in this gauge' };
  if (infidelity.value <= noise || h2 + s <= 0) return { ...known, kind: 'too small to tell' };
  const coherent = Math.min(1, h2 / (h2 + s));
  // Purely stochastic Pauli errors have a half diamond distance equal to their infidelity.
  const dominant = plotted(diamond).value > 2 * infidelity.value && Math.sqrt(h2) > 2 * s;
  const stochastic = dominant ? 'stochastic; worst case coherent' : 'mostly stochastic';
  const kind = coherent > 2 / 3 ? 'mostly coherent' : coherent < 1 / 3 ? stochastic : 'mixed';
  return { ...known, coherent, kind };
}

export async function gateSummary(
  estimate: Estimate,
  _: object,
  context: Context,
): Promise<FigureData> {
  const gates = await inTurn(operationLabels(estimate.model), (label) =>
    judge(estimate, label, context),
  );
  const split = gates.every(({ coherent }) => coherent !== undefined);
  return {
    title: 'How good the gates are',
    caption:
      'The infidelity is the average error and the diamond distance the worst case. Coherent errors are unwanted rotations, which calibration can remove; stochastic ones are noise.',
    footnote:
      gaugeNote(estimate) +
      (estimate.uncertainty
        ? ' Diamond distances are corrected for noise, with their intervals in brackets.'
        : ''),
    columns: ['gate', 'infidelity', '½ diamond distance', '% coherent', 'its error is'],
    rows: gates.map(({ label, infidelity, diamond, coherent, kind }) => [
      label,
      infidelity,
      diamond,
      coherent === undefined ? null : { value: 100 * coherent, decimals: 1 },
      kind,
    ]),
    tabulated: true,
    panels: [
      await drawBars(
        'Entanglement infidelity',
        gates.map(({ label, infidelity, coherent }) => ({
          label,
          total: infidelity,
          shares: coherent === undefined ? undefined : [1 - coherent, coherent],
        })),
        [
          { label: 'stochastic', color: BLUE },
          { label: 'coherent', color: ORANGE },
          ...(split ? [] : [{ label: 'not split', color: GREY }]),
        ],
      ),
      await drawBars(
        '½ diamond distance',
        gates.map(({ label, diamond }) => ({ label, total: diamond })),
        [{ color: SKY }],
      ),
    ],
  };
}
