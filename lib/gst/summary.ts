import {
  GatescopeError,
  type JobOptions,
  type StepProgress,
  type Steps,
  runSteps,
  runStepsAsync,
} from '../core';
import type { Complex } from '../linalg';
import {
  type Estimate,
  type ReportableQty,
  eigenvalues,
  gateEstimate,
  onGate,
  onInstrument,
  onPovm,
  onPrep,
  spamParts,
} from '../reportables';
import { worstCircuits } from './diagnosis/bad-fit';
import type { DesignSummary } from './experiment/stages';
import { type FitStatistics, GOOD_FIT } from './fit/statistics';
import { type GstResult, type GstStage, checkResult } from './result';

/** The headline figures of a gate or an instrument. */
export interface OperationSummary {
  readonly entanglementInfidelity: ReportableQty;
  readonly halfDiamondDistance: ReportableQty;
}

/** The headline figures of a gate. */
export interface GateSummary extends OperationSummary {
  readonly avgGateInfidelity: ReportableQty;
  /** In radians, for one qubit; above π if it overshoots a π rotation. It and the eigenvalues do not depend on the gauge. */
  readonly rotationAngle?: ReportableQty;
  /** None if the errors of a factored gate reach more than two qubits. */
  readonly eigenvalues: readonly Complex[];
}

/** The headline figures of a result. Its JSON is what `gatescope gst --json` prints. */
export interface GstSummary {
  readonly circuits: number;
  readonly fit: Omit<FitStatistics, 'circuits'>;
  readonly diagnosis?: GstResult['diagnosis'];
  readonly gates: Readonly<Record<string, GateSummary>>;
  readonly instruments: Readonly<Record<string, OperationSummary>>;
  /** On three qubits or more, these two have an entry for each qubit, such as `rho0:1`. */
  readonly preps: Readonly<Record<string, { readonly stateInfidelity: ReportableQty }>>;
  readonly povms: Readonly<Record<string, { readonly halfDiamondDistance: ReportableQty }>>;
  readonly mode: GstResult['mode'];
  readonly errors?: GstResult['errors'];
  readonly selection?: GstResult['selection'];
  readonly gauge: string;
  readonly gaugeStop: GstResult['gaugeStop'];
  readonly errorBars?: { readonly method: 'hessian' | 'bootstrap'; readonly confidence: number };
  readonly stages: readonly (Omit<GstStage, 'estimate'> & {
    readonly gates?: GstSummary['gates'];
  })[];
  readonly design: DesignSummary;
  /** The worst five, if calibratedNSigma is above 2. */
  readonly worstCircuits?: readonly {
    readonly circuit: string;
    readonly twoDeltaLogL: number;
    readonly outlier: boolean;
  }[];
  readonly robust?: GstSummary;
  readonly wildcard?: {
    readonly alpha: number;
    readonly reference: string;
    readonly budgets: Readonly<Record<string, number>>;
  };
  readonly notes: readonly string[];
  readonly warnings: readonly string[];
}

function* byLabel<T>(
  parts: ReadonlyMap<string, unknown>,
  describe: (label: string) => Steps<T>,
): Steps<Record<string, T>> {
  const entries: [string, T][] = [];
  for (const label of parts.keys()) entries.push([label, yield* describe(label)]);
  return Object.fromEntries(entries);
}

function* rotationAngle(estimate: Estimate, label: string): Steps<ReportableQty | undefined> {
  try {
    if (estimate.model.dimension === 2) return yield* onGate(estimate, label, 'rotationAngle');
  } catch (error) {
    // A gate far from any rotation has no angle.
    if (!(error instanceof GatescopeError && error.code === 'ERR_NUMERICAL')) throw error;
  }
  return undefined;
}

function summarizeGates(whole: Estimate): Steps<Record<string, GateSummary>> {
  return byLabel(whole.model.gates, function* (label) {
    const dense = whole.model.factored ? gateEstimate(whole, label) : whole;
    const estimate = dense ?? whole;
    return {
      entanglementInfidelity: yield* onGate(estimate, label, 'entanglementInfidelity'),
      halfDiamondDistance: yield* onGate(estimate, label, 'halfDiamondDistance'),
      avgGateInfidelity: yield* onGate(estimate, label, 'avgGateInfidelity'),
      rotationAngle: yield* rotationAngle(estimate, label),
      eigenvalues: dense ? eigenvalues(dense.model.gates.get(label)!) : [],
    };
  });
}

function* summarizeSpam(estimate: Estimate): Steps<Pick<GstSummary, 'preps' | 'povms'>> {
  const preps: [string, GstSummary['preps'][string]][] = [];
  const povms: [string, GstSummary['povms'][string]][] = [];
  for (const [suffix, part] of spamParts(estimate)) {
    for (const label of part.model.preps.keys())
      preps.push([
        label + suffix,
        { stateInfidelity: yield* onPrep(part, label, 'stateInfidelity') },
      ]);
    for (const label of part.model.povms.keys())
      povms.push([
        label + suffix,
        { halfDiamondDistance: yield* onPovm(part, label, 'halfDiamondDistance') },
      ]);
  }
  return { preps: Object.fromEntries(preps), povms: Object.fromEntries(povms) };
}

function* summarize(result: GstResult): Steps<GstSummary> {
  const { model, uncertainty, wildcard, robust } = checkResult(result);
  const { circuits, ...fit } = result.fit;
  const worst = fit.calibratedNSigma > GOOD_FIT ? worstCircuits(result, 5) : undefined;
  const stages: GstSummary['stages'][number][] = [];
  for (const { estimate, ...stage } of result.stages)
    stages.push({ ...stage, gates: estimate && (yield* summarizeGates(estimate)) });
  return {
    circuits,
    fit,
    diagnosis: result.diagnosis,
    gates: yield* summarizeGates(result),
    instruments: yield* byLabel(model.instruments, function* (label) {
      return {
        entanglementInfidelity: yield* onInstrument(result, label, 'entanglementInfidelity'),
        halfDiamondDistance: yield* onInstrument(result, label, 'halfDiamondDistance'),
      };
    }),
    ...(yield* summarizeSpam(result)),
    mode: result.mode,
    errors: result.errors,
    selection: result.selection,
    gauge: result.gauge,
    gaugeStop: result.gaugeStop,
    errorBars: uncertainty && { method: uncertainty.method, confidence: uncertainty.confidence },
    stages,
    design: result.design,
    worstCircuits: worst?.map(({ circuit, twoDeltaLogL, outlier }) => ({
      circuit: circuit.toString(),
      twoDeltaLogL,
      outlier,
    })),
    robust: robust && (yield* summarize(robust)),
    wildcard: wildcard && {
      alpha: wildcard.alpha,
      reference: wildcard.referenceName,
      budgets: Object.fromEntries(wildcard.budgets),
    },
    notes: result.notes,
    warnings: result.warnings,
  };
}

/** The fit, and each gate's infidelity and diamond distance, with the result's error bars. */
export function summarizeGst(result: GstResult): GstSummary {
  return runSteps(summarize(result));
}

/** {@link summarizeGst} in slices that leave the event loop free. */
export function summarizeGstAsync(
  result: GstResult,
  options: JobOptions<StepProgress> = {},
): Promise<GstSummary> {
  return runStepsAsync('summarizeGstAsync', options, [], () => summarize(result));
}
