// A result as one JSON document, data included. docs/results.md describes the format.
import { STOP_REASONS } from '../../addon';
import { Circuit } from '../../circuits';
import { Stored, encodeNumbers, readText, writeFileAtomic } from '../../core';
import { type DataSet, encodeDataSet, parseDataSet } from '../../data';
import { Matrix } from '../../linalg';
import { Model, PARAMETERIZATIONS } from '../../models';
import { type Estimate, type ModelUncertainty, checkEstimate } from '../../reportables';
import { WildcardBudget } from '../diagnosis/wildcard-budget';
import { dataIndices } from '../experiment/of-result';
import type { FitStatistics } from '../fit/statistics';
import { type Diagnosis, type GstResult, type GstStage, checkResult } from '../result';
import { decodeStop } from './checkpoint';
import { decodeRates, encodeRates } from './factored-fields';
import { withVerdict } from './migration';

const FORMAT = 'gatescope-result';
const VERSION = 3;

/** The numbers that an uncertainty refers to. */
const numbersOf = (model: Model): Float64Array =>
  model.factored ? model.parameters() : model.elements();

/** Those of a factored model scatter without regard to positivity. */
function withNumbers(model: Model, numbers: Float64Array): Model {
  if (model.factored === undefined) return model.withElements(numbers);
  return Model.fromFactored(model.factored.with({ parameters: numbers, parameterization: 'tp' }));
}

function encodeUncertainty(uncertainty: ModelUncertainty): object {
  if (uncertainty.method === 'hessian')
    return {
      ...uncertainty,
      covariance: encodeNumbers(uncertainty.covariance.data),
      centre: uncertainty.centre && encodeNumbers(numbersOf(uncertainty.centre)),
    };
  return {
    ...uncertainty,
    models: uncertainty.models.map((model) => encodeNumbers(numbersOf(model))),
  };
}

function encodeEstimate({ model, uncertainty }: Estimate): object {
  return { model, uncertainty: uncertainty && encodeUncertainty(uncertainty) };
}

/** Everything but the data. */
export function encodeResult(result: GstResult): object {
  const {
    method,
    mode,
    objective,
    gauge,
    gaugeStop,
    fit,
    diagnosis,
    design,
    target,
    wildcard,
    notes,
    warnings,
    circuitWeights,
    robust,
  } = result;
  return {
    ...{
      method,
      mode,
      objective,
      gauge,
      gaugeStop,
      fit,
      diagnosis,
      notes,
      warnings,
      design,
      wildcard,
      target,
      ...encodeEstimate(result),
    },
    ...encodeRates(result),
    stages: result.stages.map(({ estimate, ...stage }) => ({
      ...stage,
      estimate: estimate && encodeEstimate(estimate),
    })),
    circuits: dataIndices(result),
    circuitTwoDeltaLogL: encodeNumbers(result.circuitTwoDeltaLogL),
    circuitWeights: circuitWeights && encodeNumbers(circuitWeights),
    robust: robust && encodeResult(robust),
  };
}

export function decodeModel(stored: Stored): Model {
  return stored.through(() => Model.fromJSON(stored.value));
}

function decodeEstimate(stored: Stored, target: Model): Estimate {
  const model = decodeModel(stored.get('model'));
  const n = numbersOf(model).length;
  const uncertainty = stored.optional('uncertainty', (part): ModelUncertainty => {
    const nonMarkovian = part.optional('nonMarkovian', (misfit) => ({
      excess: misfit.get('excess').number(),
      parameters: misfit.get('parameters').number(),
    }));
    const common = {
      confidence: part.get('confidence').number(),
      ...(nonMarkovian && { nonMarkovian }),
    };
    const method = part.get('method').choice(['hessian', 'bootstrap']);
    if (method === 'hessian')
      return {
        method,
        ...common,
        covariance: Matrix.wrap(n, n, part.get('covariance').numbers(n * n), false),
        ...part.optional('centre', (centre) => ({
          centre: centre.through(() => withNumbers(model, centre.numbers(n))),
        })),
      };
    return {
      method,
      ...common,
      models: part
        .get('models')
        .list((sample) => sample.through(() => withNumbers(model, sample.numbers(n)))),
    };
  });
  return stored.through(() => checkEstimate({ model, target, uncertainty }));
}

const VERDICTS = ['fits', 'misfit', 'untested'] as const;
const CAUSES = ['drift', 'leakage', 'family', 'search', 'unknown'] as const;

function decodeDiagnosis(stored: Stored): Diagnosis {
  return {
    cause: stored.get('cause').choice(CAUSES),
    text: stored.get('text').string(),
    ...stored.optional('twoDeltaLogL', (value) => ({ twoDeltaLogL: value.number() })),
  };
}

function decodeStatistics(stored: Stored): FitStatistics {
  return {
    circuits: stored.get('circuits').number(),
    twoDeltaLogL: stored.get('twoDeltaLogL').number(),
    dof: stored.get('dof').number(),
    nSigma: stored.optional('nSigma', (value) => value.number()) ?? NaN,
    calibratedNSigma: stored.optional('calibratedNSigma', (value) => value.number()) ?? NaN,
    verdict: stored.optional('verdict', (verdict) => verdict.choice(VERDICTS)) ?? 'untested',
    converged: stored.get('converged').boolean(),
    stop: decodeStop(stored),
  };
}

function decodeWildcard(stored: Stored): WildcardBudget {
  const definition = {
    reference: new Map(
      stored
        .get('reference')
        .list((pair) => [pair.get('0').string(), pair.get('1').number()] as const),
    ),
    alpha: stored.get('alpha').number(),
    referenceName: stored.get('referenceName').string(),
    idle: stored.optional('idle', (idle) => idle.string()),
  };
  return stored.through(() => new WildcardBudget(definition));
}

export function decodeResult(stored: Stored, data: DataSet, isRobust = false): GstResult {
  const target = decodeModel(stored.get('target'));
  const design = stored.get('design');
  const circuitList = (key: string): Circuit[] =>
    design.get(key).list((text) => text.through(() => Circuit.parse(text.string())));
  const texts = (key: string): string[] => stored.get(key).list((text) => text.string());
  const circuits = stored
    .get('circuits')
    .list(
      (index) => data.circuits[index.number()] ?? index.fail('the index of a circuit in the data'),
    );
  const decodeStage = (stage: Stored): GstStage => ({
    maxLength: stage.get('maxLength').number(),
    mode: stage.get('mode').choice(PARAMETERIZATIONS),
    ...decodeStatistics(stage),
    estimate: stage.optional('estimate', (estimate) => decodeEstimate(estimate, target)),
  });
  const estimate = decodeEstimate(stored, target);
  const result: GstResult = {
    ...estimate,
    ...(estimate.model.factored && decodeRates(stored, estimate.model.factored.terms.length)),
    method: stored.get('method').choice(['long-sequence', 'linear', 'model-test']),
    mode: stored.get('mode').choice(PARAMETERIZATIONS),
    objective: stored.optional('objective', (objective) =>
      objective.choice(['logl', 'chi2'] as const),
    ),
    gauge: stored.get('gauge').string(),
    gaugeStop: stored.optional('gaugeStop', (stop) => stop.choice(STOP_REASONS)) ?? 'converged',
    fit: decodeStatistics(stored.get('fit')),
    diagnosis: stored.optional('diagnosis', (list) => list.list(decodeDiagnosis)),
    stages: stored.get('stages').list(decodeStage),
    design: {
      prepFiducials: circuitList('prepFiducials'),
      measFiducials: circuitList('measFiducials'),
      germs: circuitList('germs'),
      maxLengths: design.get('maxLengths').list((length) => length.number()),
    },
    data,
    circuits,
    circuitTwoDeltaLogL: stored.get('circuitTwoDeltaLogL').numbers(circuits.length),
    circuitWeights: stored.optional('circuitWeights', (weights) =>
      weights.numbers(circuits.length),
    ),
    robust: stored.optional('robust', (robust) =>
      isRobust ? robust.fail('nothing') : decodeResult(robust, data, true),
    ),
    wildcard: stored.optional('wildcard', decodeWildcard),
    notes: texts('notes'),
    warnings: texts('warnings'),
  };
  const hasVerdict = stored.get('fit').get('verdict').value !== undefined;
  return hasVerdict ? result : stored.through(() => withVerdict(result));
}

/** A result, with its data, as the JSON text that {@link parseGstResult} reads. */
export function formatGstResult(result: GstResult): string {
  const data = Buffer.from(encodeDataSet(checkResult(result).data)).toString('base64');
  const version = result.model.factored ? VERSION : 2;
  return `${JSON.stringify({ format: FORMAT, version, ...encodeResult(result), data })}\n`;
}

/** The result in a text from {@link formatGstResult}. `file` is the name to use in messages. */
export function parseGstResult(text: string, options: { readonly file?: string } = {}): GstResult {
  const stored = Stored.open(text, FORMAT, VERSION, options.file);
  const data = stored.get('data');
  return decodeResult(
    stored,
    data.through(() => parseDataSet(Buffer.from(data.string(), 'base64'), { format: 'binary' })),
  );
}

/** Writes the file atomically: it is either the old one or the new one, whatever happens. */
export async function writeGstResult(path: string, result: GstResult): Promise<void> {
  await writeFileAtomic(path, formatGstResult(result));
}

/** The result in a file that {@link writeGstResult} or `gatescope gst --out` wrote. */
export async function readGstResult(path: string): Promise<GstResult> {
  return parseGstResult(await readText(path), { file: path });
}
