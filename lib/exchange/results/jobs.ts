// The jobs in a file of results, each with its circuits' results in turn.
import { GatescopeError, type Steps, describe, relocate } from '../../core';
import { malformed, meaningsOfDate } from '../../data';
import { type Tally, field, isFields, isOneResult, tallyOf, unwrap } from './tally';

/** A number in the user's unit, or a date in seconds since 1970. */
export interface Time {
  readonly value: number;
  readonly isDate: boolean;
}

export interface Result {
  /** Where it is in its file, such as `results[3]`. */
  readonly path: string;
  /** Absent for a circuit that failed or did not run. */
  readonly tally?: Tally;
  /** What it calls its circuit. */
  readonly names: readonly string[];
  /** Its key, if it stands in a dictionary, whose order means nothing. */
  readonly key?: string;
  readonly time?: Time;
}

export interface Job {
  readonly file: string | undefined;
  readonly id?: string;
  readonly time?: Time;
  /** The place in the manifest of its first circuit. */
  readonly start?: number;
  readonly results: Result[];
}

/** A date without a time zone is taken as UTC, so that the machine's zone does not matter. */
export function toTime(value: unknown): Time {
  if (typeof value === 'string' && /^-?\d+(\.\d+)?$/.test(value.trim())) value = Number(value);
  if (typeof value === 'number' && Number.isFinite(value)) return { value, isDate: false };
  const meanings = typeof value === 'string' ? meaningsOfDate(value.trim()) : [];
  if (meanings.length === 1) return { value: meanings[0], isDate: true };
  throw malformed(
    meanings.length === 0
      ? `The time ${describe(value)} is neither a number nor a date like 2025-03-30T14:05:00`
      : `The date ${describe(value)} is ambiguous: either the day or the month comes first. Write it like 2025-03-30T14:05:00.`,
  );
}

function timeOf(value: unknown): Time | undefined {
  const execution = field(field(field(value, 'metadata'), 'execution'), 'execution_spans');
  const spans = field(execution, 'spans') ?? execution;
  const started = Array.isArray(spans) ? field(unwrap(spans[0]), 'start') : undefined;
  const time = field(value, 'time', 'timestamp', 'date') ?? started;
  return time === undefined ? undefined : toTime(time);
}

function namesOf(value: unknown): string[] {
  const header = field(value, 'header');
  const metadata = field(value, 'metadata');
  return [value, header, field(header, 'metadata'), metadata, field(metadata, 'circuit_metadata')]
    .flatMap((holder) => ['file', 'circuit', 'name'].map((key) => field(holder, key)))
    .filter((name) => typeof name === 'string');
}

/** Says where in a file a fault is. */
export function at<T>(file: string | undefined, path: string, work: () => T): T {
  try {
    return work();
  } catch (cause) {
    if (!(cause instanceof GatescopeError) || cause.file !== undefined) throw cause;
    const message =
      path === '' || cause.message.startsWith('In ')
        ? cause.message
        : `In ${path}: ${cause.message}`;
    throw new GatescopeError(cause.code, message, { file, cause });
  }
}

const LISTS = ['results', 'pub_results', 'jobs', 'passes', 'counts', 'data', 'circuits'];
const MAX_DEPTH = 8;

/** What Python's `zip(names, counts)` gives. */
const isNamedPair = (value: unknown): value is [string, unknown] =>
  Array.isArray(value) && value.length === 2 && typeof value[0] === 'string' && isFields(value[1]);

class JobFinder {
  readonly jobs: Job[] = [];
  /** How many jobs had been found when each list was opened. */
  readonly #opened = new Map<Job, number>();

  constructor(private readonly file: string | undefined) {}

  /** Takes the result of one circuit into `job`, and a list of several as a job of its own. */
  *add(given: unknown, path: string, job: Job, depth: number, name?: string): Steps<void> {
    if (depth > MAX_DEPTH) throw malformed('The results are nested too deeply');
    const value = at(this.file, path, () => unwrap(given));
    if (depth > 0 && isNamedPair(value))
      return yield* this.add(value[1], path, job, depth + 1, value[0]);
    const key = LISTS.find((list) => field(value, list) !== undefined);
    const isList =
      key === 'results' || key === 'pub_results' ? !isFields(field(value, key)) : false;
    const isOne = !isList && !(depth === 0 && Array.isArray(value)) && isOneResult(value);
    if (isOne) {
      if (job.results.length === 0) this.jobs.push(job);
      if (this.jobs.at(-1) !== job)
        throw malformed(`Before ${path} stands a list of results among single ones`);
      job.results.push(at(this.file, path, () => resultOf(value, path, name)));
      yield;
      return;
    }
    const own = at(this.file, path, () => this.#open(value, job));
    const [list, inside] =
      key === undefined ? [value, path] : [field(value, key), `${path}.${key}`];
    const prefix = inside.replace(/^\./, '');
    if (Array.isArray(list)) {
      const names = key === 'counts' ? field(value, 'circuits', 'files') : undefined;
      if (Array.isArray(names) && names.length !== list.length)
        throw malformed(`There are ${names.length} circuits for ${list.length} sets of counts`);
      for (const [i, item] of list.entries()) {
        const label: unknown = Array.isArray(names) ? names[i] : undefined;
        yield* this.add(
          item,
          `${prefix}[${i}]`,
          own,
          depth + 1,
          typeof label === 'string' ? label : undefined,
        );
      }
    } else if (key !== undefined) yield* this.add(list, prefix, own, depth + 1);
    else {
      const entries = Object.entries(list as object);
      const areIndices = entries.every(([label], i) => label === String(i));
      for (const [label, item] of entries) {
        const place = `${prefix}[${describe(label)}]`;
        yield* this.add(item, place, own, depth + 1, areIndices ? undefined : label);
      }
    }
  }

  #open(value: unknown, outer: Job): Job {
    const [id, start] = [field(value, 'job_id'), field(value, 'start')];
    if (start !== undefined && !(Number.isSafeInteger(start) && (start as number) >= 0))
      throw malformed(`The start of a job is ${describe(start)}, not a place in the manifest`);
    const isFirst = this.jobs.length === this.#opened.get(outer);
    const job: Job = {
      file: this.file,
      id: typeof id === 'string' && id !== '' ? id : undefined,
      time: timeOf(value) ?? outer.time,
      start: (start as number | undefined) ?? (isFirst ? outer.start : undefined),
      results: [],
    };
    this.#opened.set(job, this.jobs.length);
    return job;
  }
}

function resultOf(value: unknown, path: string, key: string | undefined): Result {
  const names = [...(key === undefined ? [] : [key]), ...namesOf(value)];
  if (value === null || field(value, 'success') === false) return { path, names };
  const tally = tallyOf(value);
  const hasShots = [...tally.counts.values()].some((count) => count > 0);
  return { path, names, key, tally: hasShots ? tally : undefined, time: timeOf(value) };
}

/** The jobs of one file, in the order in which they stand there. */
export function* findJobs(content: unknown, file: string | undefined): Steps<Job[]> {
  const finder = new JobFinder(file);
  try {
    yield* finder.add(content, '', { file, results: [] }, 0);
    if (finder.jobs.length === 0) throw malformed('There are no results in it');
  } catch (error) {
    throw relocate(error, { file });
  }
  return finder.jobs;
}
