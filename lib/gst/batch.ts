// Many data sets fitted with the same options. Files are read here, so that a task is only data.
import { localExecutor } from '../addon';
import {
  type BatchProgress,
  type Control,
  type ErrorCode,
  GatescopeError,
  type JobOptions,
  PROGRESS_MS,
  checkExecutor,
  checkJobOptions,
  checkList,
  checkOptions,
  pause,
  runBatch,
  runJob,
  throttle,
} from '../core';
import type { DataSet } from '../data';
import type { Model } from '../models';
import { runGst } from './drivers';
import { loadDesign, loadModel, loadSource } from './experiment/inputs';
import type { GivenDesign } from './experiment/stages';
import { checkFitOptions } from './fit/setup';
import { type DesignOptions, GST_OPTIONS, type GstOptions } from './options';
import type { GstResult } from './result';
import { planErrorBars } from './uncertainty/error-bars';

/** Those of `runGst`, for every data set. */
export interface GstBatchOptions
  extends Omit<GstOptions, 'checkpoint' | 'resume' | 'onProgress'>, JobOptions<BatchProgress> {}

/** The result for one data set, or the error that `runGst` would throw for it. */
export type GstBatchEntry =
  | { readonly result: GstResult; readonly error?: undefined }
  | { readonly result?: undefined; readonly error: GatescopeError };

/** A design that names no file. */
export type LoadedDesign = GivenDesign & { readonly target?: Model };

export type FitSettings = Omit<GstBatchOptions, Exclude<keyof DesignOptions, 'fix'> | 'executor'>;

export interface FitTask {
  readonly data: DataSet;
  /** That of an experiment folder, in place of the shared one. */
  readonly design?: LoadedDesign;
}

export interface FitInput {
  readonly settings: FitSettings;
  readonly design: LoadedDesign;
  readonly tasks: readonly FitTask[];
}

const OPTIONS = GST_OPTIONS.filter((key) => key !== 'checkpoint' && key !== 'resume');
/** Failures that say nothing about a data set, and so stop the whole batch. */
const FATAL: readonly ErrorCode[] = ['ERR_ABORTED', 'ERR_OUT_OF_MEMORY', 'ERR_ADDON'];

function toEntry(error: unknown): GstBatchEntry {
  if (error instanceof GatescopeError && !FATAL.includes(error.code)) return { error };
  throw error;
}

async function loadWholeDesign(options: DesignOptions): Promise<LoadedDesign> {
  const design = await loadDesign(options);
  if (options.target === undefined) return design;
  return { ...design, target: await loadModel('target', options.target) };
}

export function fitTask(
  shared: Omit<FitInput, 'tasks'>,
  { data, design = shared.design }: FitTask,
  control: Control,
): Promise<GstBatchEntry> {
  return runGst(data, { ...shared.settings, ...design, ...control }).then(
    (result) => ({ result }),
    toEntry,
  );
}

async function fitAll(
  sources: Iterable<DataSet | string>,
  options: GstBatchOptions,
): Promise<GstBatchEntry[]> {
  const {
    executor = localExecutor,
    signal,
    threads,
    onProgress,
    dataOptions,
    ...rest
  } = checkOptions('options', options, OPTIONS);
  const list = checkList('data', sources);
  checkJobOptions(options);
  checkExecutor(executor);
  checkFitOptions(rest);
  planErrorBars(rest);
  const design = await loadWholeDesign(rest);
  // The keys of a design replace those of the options that it was loaded from.
  const settings = Object.fromEntries(
    Object.entries(rest).filter(([key]) => !(key in design) && key !== 'target'),
  ) as FitSettings;

  const entries = new Array<GstBatchEntry>(list.length);
  const places: number[] = [];
  const tasks: FitTask[] = [];
  const reading = { ...design, dataOptions, signal };
  for (const [place, source] of list.entries()) {
    await pause(signal);
    try {
      const { data, options: own } = await loadSource(source, reading);
      tasks.push({ data, design: own === reading ? undefined : await loadWholeDesign(own) });
      places.push(place);
    } catch (error) {
      entries[place] = toEntry(error);
    }
  }

  const input: FitInput = { settings, design, tasks };
  const report = throttle(PROGRESS_MS, onProgress);
  const total = list.length;
  let done = total - tasks.length;
  report({ done, total });
  await runBatch<GstBatchEntry>(
    executor,
    {
      count: tasks.length,
      tasks: { kind: 'fit', input },
      compute: (index, job) => fitTask(input, tasks[index], job),
      collect: (index, entry) => {
        entries[places[index]] = entry;
        report({ done: ++done, total }, done === total);
      },
    },
    { signal, threads },
  );
  return entries;
}

/**
 * `runGst` on each data set, file or experiment folder, with the same options and seed. The entries
 * are in the same order. One that cannot be read or fitted does not stop the others.
 */
export function runGstBatch(
  data: Iterable<DataSet | string>,
  options: GstBatchOptions = {},
): Promise<GstBatchEntry[]> {
  return runJob('runGstBatch', options, (options) => fitAll(data, options));
}
