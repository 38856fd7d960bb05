// The error bars that a fit of lists of errors would report, from the Fisher information.
import { expandJob, rarityJob, rateCovarianceJob } from '../../addon';
import { basisLabels, elementaryGenerator } from '../../channels';
import type { Circuit } from '../../circuits';
import { type Control, type Steps, dot, range, runStepsLater, sum } from '../../core';
import { Matrix } from '../../linalg';
import { type Factored, Model, isSpamLabel, spread, sliceOf } from '../../models';
import {
  type ReportableQty,
  confusedGates,
  flatRates,
  onGate,
  standardScore,
} from '../../reportables';
import { angleGradients } from '../angles';
import type { MissedDirections } from '../gaps';
import { checkLayerCount, flatFor, requestFor } from './problem';
import { gaugeOf, undeterminedRates } from './undetermined';

interface GateBars {
  readonly infidelity: number;
  readonly infidelityBar: number;
  readonly angleBar?: number;
}

/** The gradients of a gate's angles by the parameters: about its axis, or about each if it has none. */
function angleSlopes(model: Factored, label: string): Float64Array[] {
  const { places, ideal } = model.gates.get(label)!;
  const turns = model.terms.filter((t) => t.gate === label && t.type === 'H' && t.parameter >= 0);
  return (ideal ? [places] : places.map((place) => [place])).flatMap((site) => {
    const dimension = 2 ** site.length;
    const gate = ideal ?? Matrix.identity(4);
    const changes = basisLabels('pp', dimension)
      .slice(1)
      .map((axis) => elementaryGenerator('H', axis, dimension).mul(gate).data);
    return angleGradients({ basis: 'pp', dimension })(gate, gate).map(({ data }) => {
      const slopes = new Float64Array(model.parameters.length);
      changes.forEach((change, i) => {
        const term = turns.find(({ p }) => p === spread(i + 1, site, model.qubits.length));
        if (term) slopes[term.parameter] += term.factor * dot(data, change);
      });
      return slopes;
    });
  });
}

function* rateBars(
  device: Factored,
  labels: readonly string[],
  uncertainty: { method: 'hessian'; confidence: number; covariance: Matrix },
  isAngleOpen: (slopes: Float64Array) => boolean,
): Steps<Record<string, GateBars>> {
  const [model, target] = [device, device.ideal()].map((own) => Model.fromFactored(own));
  const { confidence, covariance } = uncertainty;
  const barOf = (slopes: Float64Array): number =>
    standardScore(confidence) * Math.sqrt(dot(slopes, covariance.mul(Matrix.column(slopes)).data));
  const gates: Record<string, GateBars> = {};
  for (const label of labels) {
    const { value, errorBar }: ReportableQty = yield* onGate(
      { model, target, uncertainty },
      label,
      'entanglementInfidelity',
    );
    const angles = angleSlopes(device, label).filter((own) => dot(own, own) > 1e-12);
    const hasAngle = angles.length > 0 && !angles.some(isAngleOpen);
    gates[label] = {
      infidelity: value,
      infidelityBar: errorBar!,
      angleBar: hasAngle ? Math.max(...angles.map(barOf)) : undefined,
    };
  }
  return gates;
}

/** `device` has the errors to determine, at their assumed rates. */
export async function forecastRates(
  device: Factored,
  circuits: readonly Circuit[],
  shots: readonly number[],
  confidence: number,
  control: Control,
): Promise<{ gates: Record<string, GateBars>; undetermined: MissedDirections }> {
  const lengths = circuits.map(({ length }) => length);
  checkLayerCount(
    lengths.reduce((a, b) => Math.max(a, b), 0),
    sum(lengths) + lengths.length,
  );
  const { parameters, outcomes } = device;
  const size = parameters.length;
  const flat = await flatFor(device, circuits, control);
  const undetermined = await undeterminedRates(
    device,
    flat,
    await gaugeOf(device, control),
    control,
  );

  const rows = Float64Array.from(
    range(circuits.length * outcomes.length),
    (row) => shots[Math.floor(row / outcomes.length)],
  );
  const request = { ...(await requestFor(device, circuits, control)), parameters };
  // The expected information does not depend on the counts.
  const counts = { shots: rows, seen: rows.map((count) => count / outcomes.length) };
  const slice = sliceOf(device, flat);
  const { spread: leastCount } = await rarityJob.async(
    { ...request, ...counts, ...slice },
    control,
  );
  const { information } = await expandJob.async({ ...request, ...counts, leastCount }, control);
  const data = await rateCovarianceJob.async({ ...slice, size, information }, control);
  const covariance = Matrix.wrap(size, size, data, false);

  const confused = confusedGates(device, flatRates(device, flat));
  const used = new Set(
    [...new Set(circuits.flatMap((circuit) => circuit.distinctLayers()))].flatMap((layer) =>
      isSpamLabel(layer) ? [] : Model.fromFactored(device).layerGates(layer),
    ),
  );
  const labels = [...device.gates.keys()].filter(
    (label) => used.has(label) && !device.fixedGates.includes(label) && !confused.has(label),
  );
  const isOpen = (slopes: Float64Array): boolean =>
    undetermined.directions.some((direction) => Math.abs(dot(direction, slopes)) > 1e-6);
  const steps = rateBars(device, labels, { method: 'hessian', confidence, covariance }, isOpen);
  return { gates: await runStepsLater(steps, control), undetermined };
}
