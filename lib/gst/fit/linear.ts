// Linear GST (Blume-Kohout et al., arXiv:1310.4492). With the fiducial states as the columns of B
// and the fiducial effects as the rows of A, the frequencies of the circuits with nothing, and
// with a gate G, between the fiducials estimate A B and A G B.
import type { Circuit } from '../../circuits';
import { GatescopeError } from '../../core';
import { linearCores } from '../../design';
import { Matrix } from '../../linalg';
import type { Model } from '../../models';
import type { Experiment } from '../experiment/experiment';

export interface Fiducials {
  readonly prepFiducials: readonly Circuit[];
  readonly measFiducials: readonly Circuit[];
}

function insufficient(message: string): GatescopeError {
  return new GatescopeError('ERR_INSUFFICIENT_DATA', message);
}

/** Every circuit that linear GST needs. */
export function linearCircuits(
  target: Model,
  { prepFiducials, measFiducials }: Fiducials,
): Circuit[] {
  const between = linearCores(target).flatMap((core) =>
    prepFiducials.flatMap((prep) => measFiducials.map((measure) => prep.concat(core, measure))),
  );
  return [...prepFiducials, ...measFiducials, ...between];
}

/** A circuit's frequencies, pooled over its runs, in the order of its outcomes. */
function frequencies(experiment: Experiment, circuit: Circuit): number[] {
  const runs = experiment.find(circuit);
  if (runs.length === 0)
    throw insufficient(`Linear GST needs the circuit ${circuit.toString()}, which the data lacks`);
  const seen = runs.flatMap((run) => [...experiment.seenIn(run)]);
  const width = seen.length / runs.length;
  const total = seen.reduce((sum, count) => sum + count, 0);
  const pooled = Array<number>(width).fill(0);
  seen.forEach((count, row) => (pooled[row % width] += count / total));
  return pooled;
}

/** The estimate, in a gauge near the target's. Throws `ERR_INSUFFICIENT_DATA` if there is none. */
export function linearEstimate(
  experiment: Experiment,
  { prepFiducials, measFiducials }: Fiducials,
): Model {
  const { target } = experiment;
  if (target.preps.size > 1 || target.povms.size > 1)
    throw insufficient('Linear GST takes a model with one preparation and one POVM');
  const measures = (circuit: Circuit): boolean =>
    circuit.distinctLayers().some((layer) => target.instruments.has(layer));
  if ([...prepFiducials, ...measFiducials].some(measures))
    throw insufficient('Linear GST takes fiducials without mid-circuit measurements');
  const size = target.dimension ** 2;
  const [[prepLabel, idealPrep]] = target.preps;
  const [[povmLabel, effects]] = target.povms;
  const incomplete = insufficient(
    `The fiducials do not span all ${size} dimensions, at the target or in the data. Add fiducials, or use those of a standard gate set.`,
  );
  if (prepFiducials.length < size || measFiducials.length * effects.size < size) throw incomplete;

  /** A G B for each outcome of the core. */
  const sandwiches = (core: Circuit): Matrix[] => {
    const cells = prepFiducials.map((prep) =>
      measFiducials.map((measure) => frequencies(experiment, prep.concat(core, measure))),
    );
    return Array.from({ length: cells[0][0].length / effects.size }, (_, member) =>
      Matrix.from(
        cells.map((row) =>
          row.flatMap((cell) => cell.slice(member * effects.size, (member + 1) * effects.size)),
        ),
      ).transpose(),
    );
  };
  const [[gram], ...operators] = linearCores(target).map(sandwiches);
  const { u, singularValues, v } = gram.svd();
  // Within the span of the leading singular vectors, B is taken to be the target's.
  const right = v.block(0, 0, v.rows, size);
  const states = Matrix.from(
    prepFiducials.map((fiducial) => target.product(fiducial).mul(idealPrep).data),
  ).transpose();
  const gauge = states.mul(right);
  const isSingular = (values: number[]): boolean => !(values[size - 1] > 1e-6 * values[0]);
  if (isSingular(singularValues) || isSingular(gauge.singularValues())) throw incomplete;
  const undoA = gauge
    .mul(Matrix.diagonal(singularValues.slice(0, size).map((s) => 1 / s)))
    .mul(u.block(0, 0, u.rows, size).transpose());
  const undoB = right.mul(gauge.inverse());

  const estimates = operators.flat().map((sandwich) => undoA.mul(sandwich).mul(undoB));
  const prep = undoA.mul(
    Matrix.column(measFiducials.flatMap((fiducial) => frequencies(experiment, fiducial))),
  );
  const povm = undoB
    .transpose()
    .mul(Matrix.from(prepFiducials.map((fiducial) => frequencies(experiment, fiducial))));
  const take = (labels: Iterable<string>): Map<string, Matrix> =>
    new Map([...labels].map((label) => [label, estimates.shift()!]));
  return target.with({
    preps: new Map([[prepLabel, prep]]),
    povms: new Map([
      [
        povmLabel,
        new Map([...effects.keys()].map((outcome, i) => [outcome, povm.block(0, i, size, 1)])),
      ],
    ]),
    gates: take(target.gates.keys()),
    instruments: new Map(
      [...target.instruments].map(([label, members]) => [label, take(members.keys())]),
    ),
    parameterization: 'full',
  });
}
