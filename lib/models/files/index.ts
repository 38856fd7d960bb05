// Reading and writing models in every format.
import {
  GatescopeError,
  checkChoice,
  checkFlag,
  checkInstance,
  checkOptions,
  checkString,
  printable,
  readText,
  writeFileAtomic,
} from '../../core';
import { JSON_FORMAT, type JsonObject, jsonObject } from '../json';
import { Model } from '../model';
import { MAX_QUBITS } from '../register';
import { factoredFromPygsti } from './pygsti-factored-reader';
import { factoredToPygsti, suitsNoiseModel } from './pygsti-factored-writer';
import { readLines } from './pygsti-members';
import { modelFromPygsti } from './pygsti-reader';
import { modelToPygsti } from './pygsti-writer';
import { located, parseError } from './stored';
import { rememberRates } from './stored-rates';
import { parseModelText } from './text-reader';
import { formatModelText } from './text-writer';

/** Gatescope's own JSON, or one of the two formats that pyGSTi reads. */
export type ModelFormat = 'json' | 'pygsti-json' | 'pygsti-text';

function parseJson(text: string, file: string | undefined): unknown {
  try {
    return JSON.parse(text);
  } catch {
    // Python writes these three words, which are not JSON. They fail later if they matter.
    const strict = text.replace(/"(?:[^"\\\n]|\\.){0,1000}"|-?Infinity|NaN/g, (token) =>
      token.startsWith('"') ? token : 'null'.padEnd(token.length),
    );
    try {
      return JSON.parse(strict);
    } catch (error) {
      const { message } = error as Error;
      const position = /position (\d+)/.exec(message)?.[1];
      const line =
        position === undefined ? undefined : strict.slice(0, Number(position)).split('\n').length;
      throw parseError(`This is not valid JSON: ${printable(message)}`, { file, line });
    }
  }
}

function fromPygsti(json: JsonObject, rates: boolean): Model {
  const isNoiseModel = json.class === 'LocalNoiseModel' || json.class === 'CloudNoiseModel';
  if (
    rates ||
    (isNoiseModel && readLines('state_space', json.state_space).lines.length > MAX_QUBITS)
  )
    return Model.fromFactored(factoredFromPygsti(json));
  const model = modelFromPygsti(json);
  if (!isNoiseModel) return model;
  rememberRates(model, () => {
    try {
      return factoredFromPygsti(json);
    } catch (error) {
      if (error instanceof GatescopeError) return undefined;
      throw error;
    }
  });
  return model;
}

function fromText(content: string, file: string | undefined, rates: boolean): Model {
  if (!/^\s*[{[]/.test(content)) return parseModelText(content, file);
  const json = jsonObject('a model', parseJson(content, file));
  if (typeof json.module === 'string' && json.module.startsWith('pygsti.'))
    return fromPygsti(json, rates);
  if (json.format === JSON_FORMAT) return Model.fromJSON(json);
  throw parseError(
    `This JSON is neither a Gatescope model (with "format": "${JSON_FORMAT}") nor one of pyGSTi's`,
  );
}

/**
 * A model from the text of a file in any format, which is recognized from the content. With `rates`
 * it must have `errors`: pyGSTi's noise models are then read so on any number of qubits.
 */
export function parseModel(
  text: string,
  options: { readonly file?: string; readonly rates?: boolean } = {},
): Model {
  const { file, rates = false } = checkOptions('options', options, ['file', 'rates']);
  checkFlag('rates', rates);
  const content = checkString('text', text).replace(/^\ufeff+/, '');
  return located({ file }, () => {
    const model = fromText(content, file, rates);
    if (rates && !model.factored) throw parseError('This model has matrices, and no error rates');
    return model;
  });
}

/**
 * Reads a model file in any format. `encoding` names its code page, such as `windows-1252`, and
 * `rates` is as for {@link parseModel}.
 */
export async function readModel(
  path: string,
  options: { readonly encoding?: string; readonly rates?: boolean } = {},
): Promise<Model> {
  const { encoding, rates } = checkOptions('options', options, ['encoding', 'rates']);
  const warnings: string[] = [];
  const text = await readText(path, { encoding, onWarning: (warning) => warnings.push(warning) });
  const model = parseModel(text, { file: path, rates });
  // A guessed code page does no harm in comments, but it would garble labels.
  if (warnings.length === 0 || /^[ -~]*$/.test(JSON.stringify(model))) return model;
  throw parseError(
    'The labels are not UTF-8; save the file as UTF-8. Or name its code page, as in `readModel(path, { encoding })`.',
    { file: path },
  );
}

/** Indented, with each list of numbers on one line. */
function formatJson(value: unknown): string {
  const oneLine = (list: string): string => list.replace(/\s/g, '').replaceAll(',', ', ');
  return `${JSON.stringify(value, null, 2).replace(/\[\n[-+\d\s.,e]+\]/g, oneLine)}\n`;
}

/** NumPy would make an integer array of a matrix written without decimal points. */
function withFloats(json: string): string {
  return json.replace(/"(?:dense_\w+|identity_vector|block_data|paramvals)": [^"}]+/g, (field) =>
    field.replace(/(?<=[[ ])-?\d+(?=[,\]])/g, '$&.0'),
  );
}

/** The text of a model file, at full precision; by default Gatescope's JSON. */
export function formatModel(model: Model, options: { readonly format?: ModelFormat } = {}): string {
  checkInstance('model', model, Model);
  const { format = 'json' } = checkOptions('options', options, ['format']);
  checkChoice('format', format, ['json', 'pygsti-json', 'pygsti-text']);
  if (format === 'pygsti-text') return formatModelText(model);
  if (format === 'json') return formatJson(model);
  const { factored } = model;
  const isImplicit = factored && suitsNoiseModel(factored);
  return withFloats(formatJson(isImplicit ? factoredToPygsti(factored) : modelToPygsti(model)));
}

function formatOfName(path: string): ModelFormat {
  if (/\.txt(\.gz)?$/i.test(path)) return 'pygsti-text';
  return /\.pygsti\.json(\.gz)?$/i.test(path) ? 'pygsti-json' : 'json';
}

/** Writes a model atomically. By default `.txt` and `.pygsti.json` choose pyGSTi's formats. */
export async function writeModel(
  path: string,
  model: Model,
  options: { readonly format?: ModelFormat } = {},
): Promise<void> {
  const { format = formatOfName(checkString('path', path)) } = checkOptions('options', options, [
    'format',
  ]);
  await writeFileAtomic(path, formatModel(model, { format }));
}
