// Results of version 1 were stored without a verdict.
import { compileSequences, momentsJob } from '../../addon';
import { familyOf } from '../../models';
import { compile } from '../../simulation';
import { dataIndices } from '../experiment/of-result';
import { expectationOf, positivityAllowance } from '../fit/calibration';
import { sum, verdictOf } from '../fit/statistics';
import type { GstResult } from '../result';

/** The result with the verdict that its model and counts give. Its stages stay untested. */
export function withVerdict(result: GstResult): GstResult {
  const { model, data, fit, method, mode, objective } = result;
  if (method === 'linear' || objective === 'chi2' || result.circuitWeights || fit.dof <= 0)
    return result;
  const { layout, sequences, firstRow } = compile(model, result.circuits);
  const table = data.countTable();
  const width = data.outcomes.length;
  const shots = new Float64Array(firstRow[result.circuits.length]);
  dataIndices(result).forEach((index, i) =>
    shots.fill(sum(table, index * width, (index + 1) * width), firstRow[i], firstRow[i + 1]),
  );
  const parameters = Math.max(0, shots.length - fit.circuits - fit.dof);
  const moments = momentsJob.sync({
    ...familyOf(model, mode === 'full' ? 'full' : 'tp'),
    parameters,
    circuits: compileSequences({ layout, sequences }),
    seen: new Float64Array(shots.length),
    shots,
    rowStarts: Int32Array.from(firstRow),
    elements: model.elements(),
  });
  const { mean, deviation } = expectationOf(moments, parameters);
  // What positivity cost was not stored, so it gets the benefit of the doubt.
  const allowance = method === 'model-test' ? 0 : positivityAllowance(model, mode);
  const excess = fit.twoDeltaLogL - mean;
  const calibrated = (excess - Math.min(allowance, Math.max(0, excess))) / deviation;
  return { ...result, fit: { ...fit, ...verdictOf(calibrated, fit.converged) } };
}
