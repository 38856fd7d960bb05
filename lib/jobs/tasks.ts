// The three JSON documents that pass between a caller and its workers: the input that a batch's
// tasks share, a task, and its outcome. docs/clusters.md describes them.
import { type Batch, GatescopeError, type JobOptions, Stored } from '../core';
import { bootstrapCodec } from './bootstrap-codec';
import { type Codec, decodeError, encodeError, exactJson } from './codec';
import { fitCodec } from './fit-codec';
import { ratesCodec } from './rates-codec';
import { surveyCodec } from './survey-codec';

const VERSION = 2;
const INPUT = 'gatescope-input';
const TASK = 'gatescope-task';
const OUTCOME = 'gatescope-outcome';

const CODECS = { bootstrap: bootstrapCodec, rates: ratesCodec, fit: fitCodec, survey: surveyCodec };
const KINDS = Object.keys(CODECS) as (keyof typeof CODECS)[];

/** A task's failures that do not come from its numbers, and so are no outcome. */
const NO_OUTCOME = ['ERR_PARSE', 'ERR_ABORTED', 'ERR_OUT_OF_MEMORY', 'ERR_ADDON'];

function codecOf<Result>({ tasks }: Batch<Result>): Codec<unknown, Result> {
  return CODECS[tasks.kind] as Codec<unknown, unknown> as Codec<unknown, Result>;
}

export function encodeInput<Result>(batch: Batch<Result>): string {
  const { kind, input } = batch.tasks;
  return exactJson({
    format: INPUT,
    version: VERSION,
    kind,
    input: codecOf(batch).encodeInput(input),
  });
}

export function encodeTask<Result>(batch: Batch<Result>, index: number): string {
  const task = codecOf(batch).encodeTask?.(batch.tasks.input, index);
  return exactJson({ format: TASK, version: VERSION, index, task });
}

/** Runs a task's document, and gives its index and the document of its outcome. */
export type TaskRunner = (
  task: string,
  job: JobOptions,
) => Promise<{ index: number; outcome: string }>;

/** A document that is not as it should be throws `ERR_PARSE`, here or in the runner. */
export function openInput(text: string): TaskRunner {
  const stored = Stored.open(text, INPUT, VERSION, undefined);
  const run = CODECS[stored.get('kind').choice(KINDS)].open(stored.get('input'));
  return async (taskText, job) => {
    const task = Stored.open(taskText, TASK, VERSION, undefined);
    const index = task.get('index').integer(0, Number.MAX_SAFE_INTEGER);
    let outcome: object;
    try {
      outcome = { result: await run(index, task.get('task'), job) };
    } catch (error) {
      if (!(error instanceof GatescopeError) || NO_OUTCOME.includes(error.code)) throw error;
      outcome = { error: encodeError(error) };
    }
    return { index, outcome: exactJson({ format: OUTCOME, version: VERSION, index, ...outcome }) };
  };
}

/** The result of a task. If it failed, this throws what it would have thrown here. */
export function decodeOutcome<Result>(batch: Batch<Result>, index: number, text: string): Result {
  let error: GatescopeError | undefined;
  try {
    const stored = Stored.open(text, OUTCOME, VERSION, undefined);
    stored.get('index').integer(index, index);
    error = stored.optional('error', decodeError);
    if (!error) return codecOf(batch).decodeResult(stored.get('result'), batch.tasks.input, index);
  } catch (cause) {
    if (!(cause instanceof GatescopeError)) throw cause;
    const message = `The outcome of task ${index} is damaged: ${cause.message}`;
    throw new GatescopeError('ERR_QUEUE', message, { cause });
  }
  throw error;
}
