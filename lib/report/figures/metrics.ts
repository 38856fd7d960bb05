// The metrics that several figures show.
import { basisLabels } from '../../channels';
import { parseLayer } from '../../circuits';
import { type Model, areUnnamed } from '../../models';
import {
  type ErrorGeneratorType,
  type Estimate,
  type GateMetricName,
  type ReportableQty,
  errorGenerator,
  gateQuantityAsync,
  instrumentQuantityAsync,
  ratesOf,
} from '../../reportables';
import type { MeasuredCell } from '../description';
import { type Context, cell, measure } from './context';

export interface FigureGeneratorOptions {
  /** The error after the gate (`logGTi`, the default), before it (`logTiG`) or during it (`logDiff`). */
  readonly errorGenerator?: ErrorGeneratorType;
}

export const GENERATORS = {
  logGTi: 'L = log(G·T⁻¹), the error after the gate G with target T',
  logTiG: 'L = log(T⁻¹·G), the error before the gate G with target T',
  logDiff: 'L = log G − log T, the error during the gate G with target T',
};

export function labelsOf({ basis, dimension }: Model): string[] {
  return [...basisLabels(basis, dimension)];
}

/** A real scalar metric of a gate, or of an instrument if it has that metric. */
export async function operationMetric(
  estimate: Estimate,
  label: string,
  metric: GateMetricName,
  context: Context,
): Promise<MeasuredCell | null> {
  const quantity = await measure(estimate, [label, metric], context, async (source, job) => {
    if (!source.model.instruments.has(label))
      return (await gateQuantityAsync(source, label, metric, job)) as unknown as ReportableQty;
    const applies =
      metric === 'entanglementInfidelity' ||
      metric === 'halfDiamondDistance' ||
      metric === 'jtraceDistance';
    return applies ? instrumentQuantityAsync(source, label, metric, job) : undefined;
  });
  return cell(quantity);
}

/** The number of qubits, or 0 if the model is not one of qubits. */
export function qubitCount({ basis, dimension }: Model): number {
  return basis === 'pp' ? Math.log2(dimension) : 0;
}

export function qubitNames(model: Model): readonly string[] {
  const count = qubitCount(model);
  const named = model.lines.length === count && !areUnnamed(model.lines);
  return named ? model.lines : Array.from({ length: count }, (_, place) => `${place}`);
}

export function namedQubits(label: string): string[] {
  return parseLayer(label).flatMap(({ qubits }) => qubits);
}

/** The places of the qubits that a Pauli product such as `XIZ` acts on. */
export function supportOf(pauli: string): number[] {
  return [...pauli].flatMap((letter, place) => (letter === 'I' ? [] : [place]));
}

/** Every set of qubits, single ones first. */
export function supportsOf(model: Model): number[][] {
  const n = qubitCount(model);
  return Array.from({ length: n === 0 ? 0 : 2 ** n - 1 }, (_, i) =>
    [...Array(n).keys()].filter((place) => ((i + 1) >> place) & 1),
  ).sort((a, b) => a.length - b.length);
}

export interface Rates {
  /** In the order of the traceless basis elements. */
  readonly hamiltonian: ReportableQty<readonly number[]>;
  readonly stochastic: ReportableQty<readonly number[]>;
  /** Σh² and Σs, whose sum is the infidelity to leading order. */
  readonly totals: ReportableQty<readonly number[]>;
  /** The same two sums over each of {@link supportsOf} in turn. */
  readonly bySupport: ReportableQty<readonly number[]>;
  /** Σh² + Σs within the qubits that the label names, beyond them, and on several at once. */
  readonly reach: ReportableQty<readonly number[]>;
}

/** A gate's error rates and their sums, with bars from one pass over the gate's elements. */
export function ratesFor(
  estimate: Estimate,
  label: string,
  { errorGenerator: type = 'logGTi' }: FigureGeneratorOptions,
  context: Context,
): Promise<Rates | undefined> {
  const paulis = labelsOf(estimate.model).slice(1);
  const all = [...paulis.keys()];
  const groups = supportsOf(estimate.model).map((support) =>
    all.filter((i) => supportOf(paulis[i]).join() === support.join()),
  );
  const names = qubitNames(estimate.model);
  const own = namedQubits(label);
  const inside = (i: number): boolean =>
    supportOf(paulis[i]).every((place) => own.includes(names[place]));
  const reaches = [
    all.filter(inside),
    all.filter((i) => !inside(i)),
    all.filter((i) => supportOf(paulis[i]).length > 1),
  ];
  return measure(estimate, [label, 'rates', type], context, (source, job) =>
    gateQuantityAsync(
      source,
      label,
      (actual, target) => {
        const { h, s } = ratesOf(errorGenerator(actual, target, type));
        const sums = (terms: number[]): number[] => [
          terms.reduce((sum, i) => sum + h[i] ** 2, 0),
          terms.reduce((sum, i) => sum + s[i], 0),
        ];
        return {
          hamiltonian: h,
          stochastic: s,
          totals: sums(all),
          bySupport: groups.flatMap(sums),
          reach: reaches.map(sums).map(([coherent, random]) => coherent + random),
        };
      },
      job,
    ),
  );
}
