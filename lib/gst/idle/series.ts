// The circuits of an experiment that repeat the idle between two short fiducials.
import { Circuit } from '../../circuits';
import type { Steps } from '../../core';
import { Matrix } from '../../linalg';
import type { Experiment } from '../experiment/experiment';
import { sum } from '../fit/statistics';

/** The most layers in a circuit's two fiducials together. */
const MAX_FIDUCIAL_LAYERS = 16;

export interface IdlePoint {
  /** How often the idle is repeated. */
  readonly length: number;
  readonly shots: number;
  readonly frequencies: Float64Array;
}

/** One pair of fiducials, with the ideal state that it prepares and, as rows, its ideal effects. */
export interface IdleSeries {
  readonly state: Matrix;
  readonly effects: Matrix;
  readonly points: IdlePoint[];
}

function split(circuit: Circuit, idle: string): [Circuit, number, Circuit] | undefined {
  if (!circuit.distinctLayers().includes(idle)) return undefined;
  const rest = circuit.mapLayers((layer) => (layer === idle ? '{}' : layer));
  if (rest.length > MAX_FIDUCIAL_LAYERS) return undefined;
  let cut = 0;
  for (const layer of circuit.layers()) {
    if (layer === idle) break;
    cut++;
  }
  const layers = [...rest.layers()];
  const [before, after] = [layers.slice(0, cut), layers.slice(cut)].map((part) =>
    Circuit.fromLayers(part),
  );
  const length = circuit.length - rest.length;
  const rebuilt = before.concat(Circuit.fromLayers([idle]).repeat(length), after);
  return rebuilt.key === circuit.key ? [before, length, after] : undefined;
}

/** The target must have one preparation and one POVM. */
export function* idleSeries(experiment: Experiment, idle: string): Steps<IdleSeries[]> {
  const { target } = experiment;
  const [[prep], [povm]] = [target.preps.values(), target.povms.values()];
  const effects = Matrix.from([...povm.values()].map(({ data }) => [...data]));
  const isGate = (layer: string): boolean =>
    !target.preps.has(layer) &&
    !target.povms.has(layer) &&
    target.layerGates(layer).every((label) => target.gates.has(label));
  const series = new Map<string, IdleSeries>();
  for (const [index, circuit] of experiment.circuits.entries()) {
    yield;
    const parts = split(circuit, idle);
    if (parts === undefined || !circuit.distinctLayers().every(isGate)) continue;
    const [before, length, after] = parts;
    const key = `${before.key} ${after.key}`;
    if (!series.has(key)) {
      const state = target.product(before).mul(prep);
      series.set(key, { state, effects: effects.mul(target.product(after)), points: [] });
    }
    const seen = experiment.seenIn(index);
    const shots = sum(seen);
    series.get(key)!.points.push({ length, shots, frequencies: seen.map((n) => n / shots) });
  }
  return [...series.values()];
}

/** The series cut at a length, without those that then have no two lengths to give a slope. */
export function upToLength(series: readonly IdleSeries[], limit: number): IdleSeries[] {
  return series
    .map((one) => ({ ...one, points: one.points.filter(({ length }) => length <= limit) }))
    .filter(({ points }) => points.some(({ length }) => length !== points[0].length));
}
