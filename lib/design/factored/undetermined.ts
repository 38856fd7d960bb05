// The combinations of rates that some circuits miss, though others would show them.
import type { FlatDirections } from '../../addon';
import type { Circuit } from '../../circuits';
import { type Control, Random, range, runStepsLater, sum } from '../../core';
import { Matrix } from '../../linalg';
import { type Factored, formatError } from '../../models';
import { LEAST_SHARE, type MissedDirections, NAMED_ERRORS } from '../gaps';
import { LayerCircuits } from './candidates';
import { flatFor } from './problem';

const AMPLE = { length: 16, circuits: 1000, perRate: 0.5 };

/** The directions that ample circuits of every kind miss too: the gauge, and errors that act alike. */
export async function gaugeOf(model: Factored, control: Control): Promise<FlatDirections> {
  const random = new Random(0);
  const source = new LayerCircuits(model, random);
  const count = AMPLE.circuits + Math.ceil(AMPLE.perRate * model.parameters.length);
  const draw = (): Circuit =>
    source[random.uniform() < 0.5 ? 'candidate' : 'irregular'](random.integer(AMPLE.length + 1));
  await runStepsLater(source.add(count, draw), control);
  return flatFor(model, source.circuits, control);
}

/** Orthonormal rows that span `flat` apart from `gauge`. */
async function beyond(
  size: number,
  flat: FlatDirections,
  gauge: FlatDirections,
  control: Control,
): Promise<Float64Array[]> {
  if (flat.flatCount === 0) return [];
  const basisOf = async (own: FlatDirections): Promise<Matrix> =>
    (await Matrix.wrap(own.flatCount, size, own.flat, false).transpose().qrAsync(control)).q;
  const basis = await basisOf(flat);
  let rows = basis.transpose();
  let count = flat.flatCount;
  if (gauge.flatCount > 0) {
    const overlap = await rows.mulAsync(await basisOf(gauge), control);
    const square = await overlap.mulAsync(overlap.transpose(), control);
    const { values, vectors } = await square.eighAsync(control);
    count = values.filter((value) => value < 0.5).length;
    rows = await vectors.transpose().mulAsync(rows, control);
  }
  return range(count).map((k) => rows.data.slice(k * size, (k + 1) * size));
}

/** `flat` has all the directions that the circuits miss. */
export async function undeterminedRates(
  model: Factored,
  flat: FlatDirections,
  gauge: FlatDirections,
  control: Control,
): Promise<MissedDirections> {
  const directions = await beyond(model.parameters.length, flat, gauge, control);
  const shares = new Map<string, number>();
  const errors = Array.from(model.parameters, (_, i) => {
    const term = model.terms.find(({ parameter }) => parameter === i)!;
    const share = sum(directions.map((direction) => direction[i] ** 2));
    shares.set(term.gate, (shares.get(term.gate) ?? 0) + share);
    return { term, share };
  });
  return {
    count: directions.length,
    shares: Object.fromEntries([...shares].filter(([, share]) => share > LEAST_SHARE)),
    errors: errors
      .filter(({ share }) => share > LEAST_SHARE)
      .sort((a, b) => Math.round(1e6 * (b.share - a.share)))
      .slice(0, NAMED_ERRORS)
      .map(({ term }) => `${formatError(term, model.qubits)} of ${term.gate}`),
    directions,
  };
}
