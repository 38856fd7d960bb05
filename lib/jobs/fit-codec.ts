// No text from a task reaches an option that could be a path, so a task cannot name a file.
import { Circuit } from '../circuits';
import { type Stored, entriesOf, toRandom } from '../core';
import { DataSet, encodeDataSet, parseDataSet } from '../data';
import {
  type FitInput,
  type FitSettings,
  type FitTask,
  type Gauge,
  type GaugeStep,
  type GstBatchEntry,
  type LoadedDesign,
  decodeModel,
  decodeResult,
  encodeResult,
  fitTask,
} from '../gst';
import { type Codec, decodeError, decodeRandom, encodeError } from './codec';

/** The options that are JSON as they are. `runGst` checks them. */
const PLAIN = [
  'mode',
  'fix',
  'objective',
  'everyLength',
  'badFit',
  'allowUndetermined',
  'maxIterations',
  'confidence',
  'hessian',
  'bootstrap',
  'bootstrapMethod',
] as const;

/** With every key, so that the compiler asks for any option that is added to a fit. */
type Whole<T> = { [Key in keyof Required<T>]: T[Key] };

type Unencoded = Exclude<keyof FitSettings, (typeof PLAIN)[number]>;

function decodeGauge(stored: Stored): Gauge {
  const step = (part: Stored): GaugeStep => ({
    ...(part.value as GaugeStep),
    target: part.optional('target', decodeModel),
  });
  if (typeof stored.value === 'string') return stored.value as Gauge;
  return Array.isArray(stored.value) ? stored.list(step) : step(stored);
}

function decodeSettings(stored: Stored): FitSettings {
  const rest: Whole<Pick<FitSettings, Unencoded>> = {
    // `runGst` checks lists of errors.
    errors: stored.get('errors').value as FitSettings['errors'],
    gauge: stored.optional('gauge', decodeGauge),
    start: stored.optional('start', (start) =>
      typeof start.value === 'string'
        ? start.choice(['linear', 'target'] as const)
        : decodeModel(start),
    ),
    seed: stored.optional('seed', decodeRandom),
  };
  return { ...Object.fromEntries(PLAIN.map((key) => [key, stored.get(key).value])), ...rest };
}

function encodeErrors(errors: FitSettings['errors']): unknown {
  if (typeof errors !== 'object') return errors;
  const plain = (list: object): object =>
    list instanceof Map ? Object.fromEntries(list as Map<string, unknown>) : list;
  return Object.fromEntries(entriesOf('errors', errors).map(([gate, list]) => [gate, plain(list)]));
}

function encodeDesign({ germLimits, ...design }: LoadedDesign): object {
  return { ...design, germLimits: germLimits && entriesOf('germLimits', germLimits) };
}

function decodeDesign(stored: Stored): Whole<LoadedDesign> {
  const circuits = (list: Stored): Circuit[] =>
    list.list((text) => text.through(() => Circuit.parse(text.string())));
  return {
    target: stored.optional('target', decodeModel),
    prepFiducials: stored.optional('prepFiducials', circuits),
    measFiducials: stored.optional('measFiducials', circuits),
    germs: stored.optional('germs', circuits),
    germPowers: stored.get('germPowers').value as LoadedDesign['germPowers'],
    germLimits: stored.optional(
      'germLimits',
      (pairs) => new Map(pairs.list((pair) => [pair.get('0').string(), pair.get('1').number()])),
    ),
    maxLengths: stored.optional('maxLengths', (list) => list.list((length) => length.number())),
    circuitLists: stored.optional('circuitLists', (lists) => lists.list(circuits)),
    allowMissing: stored.optional('allowMissing', (flag) => flag.boolean()),
  };
}

function decodeTask(stored: Stored): FitTask {
  const data = stored.get('data');
  const { table } = data.through(() =>
    parseDataSet(Buffer.from(data.string(), 'base64'), { format: 'binary' }),
  );
  const warnings = stored.get('warnings').list((text) => text.string());
  return { data: new DataSet(table, warnings), design: stored.optional('design', decodeDesign) };
}

export const fitCodec: Codec<FitInput, GstBatchEntry> = {
  encodeInput: ({ settings, design }) => ({
    settings: {
      ...settings,
      errors: encodeErrors(settings.errors),
      seed: settings.bootstrap === undefined ? undefined : toRandom('seed', settings.seed ?? 0).key,
    },
    design: encodeDesign(design),
  }),

  encodeTask: ({ tasks }, index) => {
    const { data, design } = tasks[index];
    const encoded = Buffer.from(encodeDataSet(data)).toString('base64');
    return { data: encoded, warnings: data.warnings, design: design && encodeDesign(design) };
  },

  open: (stored) => {
    const settings = decodeSettings(stored.get('settings'));
    const design = decodeDesign(stored.get('design'));
    return async (_, task, job) => {
      const { result, error } = await fitTask({ settings, design }, decodeTask(task), job);
      return result ? { result: encodeResult(result) } : { error: encodeError(error) };
    };
  },

  decodeResult: (stored, { tasks }, index) => {
    const error = stored.optional('error', decodeError);
    return error ? { error } : { result: decodeResult(stored.get('result'), tasks[index].data) };
  },
};
