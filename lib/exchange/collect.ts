// A device's results, joined to the manifest of an export.
import { join, resolve } from 'node:path';
import {
  GatescopeError,
  JOB_OPTIONS,
  type JobOptions,
  type StepProgress,
  type Steps,
  checkChoice,
  checkFlag,
  checkJobOptions,
  checkList,
  checkOptions,
  checkString,
  describe,
  invalidArgument,
  option,
  runJob,
  runStepsLater,
  throwIfAborted,
} from '../core';
import { BIT_ORDERS, type BitOrder, DataSet, DataSetBuilder, qubitOutcomes } from '../data';
import { MANIFEST_FILE, type Manifest, type ManifestEntry, readManifest } from './manifest';
import { type Resemblance, resemblance } from './resemblance';
import { readResults } from './results/file';
import { type Job, type Time, at, findJobs, toTime } from './results/jobs';
import { placeResults } from './results/match';
import { OutcomeReader } from './results/outcomes';

/** The options of {@link collectResults}. */
export interface CollectOptions extends JobOptions<StepProgress> {
  /**
   * Whether the first qubit is the last bit (`qiskit`) or the first (`pygsti`). By default it is
   * the last of a string or an integer, as in Qiskit, and the first of a row of bits, as in Cirq.
   */
  readonly bitOrder?: BitOrder;
  /** Accepts results without names that stop before the end of the manifest. */
  readonly partial?: boolean;
  /** When each job ran, as numbers or ISO dates, in place of the times in the results. */
  readonly times?: Iterable<number | string>;
  /** Whether to refuse counts that look like another design's or order's, as by default. */
  readonly check?: boolean;
}

/** The counts of one circuit in one job. */
interface Run {
  readonly entry: ManifestEntry;
  readonly job: Job;
  readonly counts: ReadonlyMap<string, number>;
  readonly time: Time | undefined;
}

function refuseRepeats(what: string, keys: readonly (string | undefined)[]): void {
  const seen = new Set<string | undefined>();
  for (const key of keys) {
    if (key !== undefined && seen.has(key)) {
      const message = `The ${what} ${describe(key)} is given twice, which would count its shots twice`;
      throw new GatescopeError('ERR_INVALID_ARGUMENT', message);
    }
    seen.add(key);
  }
}

function* readRuns(
  manifest: Manifest,
  jobs: readonly Job[],
  options: CollectOptions,
): Steps<Run[]> {
  const times = options.times && checkList('times', options.times).map(toTime);
  if (times && times.length !== jobs.length)
    throw invalidArgument('times', `${jobs.length} times, one for each job,`, times);
  const places = placeResults(jobs, manifest.circuits, options.partial ?? false);
  const found = jobs.flatMap((job, j) =>
    job.results.flatMap(({ tally, path, time }, i) => {
      const entry = manifest.circuits[places[j][i]];
      return tally ? [{ job, entry, tally, path, time: times?.[j] ?? time ?? job.time }] : [];
    }),
  );
  const runs: Run[] = [];
  for (const file of new Set(jobs.map((job) => job.file))) {
    const own = found.filter(({ job }) => job.file === file);
    const tallies = own.map(({ entry, tally }) => [entry, tally] as const);
    const reader = new OutcomeReader(manifest, options.bitOrder, tallies);
    for (const { job, entry, tally, path, time } of own) {
      runs.push({ job, entry, time, counts: at(file, path, () => reader.read(entry, tally)) });
      yield;
    }
  }
  if (runs.length > 0) return runs;
  throw new GatescopeError('ERR_INSUFFICIENT_DATA', 'The results hold no shots', {
    file: jobs[0].file,
  });
}

function groupBy<Key>(runs: readonly Run[], keyOf: (run: Run) => Key): Map<Key, Run[]> {
  const groups = new Map<Key, Run[]>();
  for (const run of runs) {
    const key = keyOf(run);
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key)!.push(run);
  }
  return groups;
}

function judge(runs: readonly Run[], { lines }: Manifest): Resemblance {
  const known = runs.filter(({ entry }) => entry.ideal?.length === 2 ** lines.length);
  const outcomes = known.length > 0 ? qubitOutcomes(lines.length) : [];
  return resemblance(
    known.map(({ entry, counts }) => ({
      ideal: entry.ideal!,
      counts: outcomes.map((outcome) => counts.get(outcome) ?? 0),
    })),
  );
}

const DOUBTS = {
  reversed: `The counts fit the circuits only with the qubits in the other order. Say which bit is the first qubit's with ${option('bitOrder')}.`,
  foreign:
    'The counts of the short circuits do not follow their ideal gates, as if they were of another design or in another order. Check that the results are in the order of the manifest, with none left out.',
  inverted: 'The counts look as if 0 and 1 were swapped in the readout of a qubit.',
  flat: 'The counts hardly depend on the circuit, as if the gates did nothing.',
};

/** Looks at all the counts, at each job's, and at the last quarter, where a result left out shows. */
function checkResemblance(runs: readonly Run[], manifest: Manifest, check: boolean): string[] {
  const groups = [...groupBy(runs, ({ job }) => job).values()];
  const warnings = new Set<string>();
  for (const group of [...groups, runs, runs.slice(Math.floor(0.75 * runs.length))]) {
    const verdict = judge(group, manifest);
    if (verdict === 'plausible') continue;
    if (check && (verdict === 'reversed' || verdict === 'foreign')) {
      const message = `${DOUBTS[verdict]} If they are right as they are, give ${option('check', false)}.`;
      throw new GatescopeError('ERR_PARSE', message, { file: group[0].job.file });
    }
    warnings.add(DOUBTS[verdict]);
  }
  return [...warnings];
}

/** What is missing, and what seems to be there twice. */
function checkCoverage(rows: ReadonlyMap<ManifestEntry, Run[]>, { circuits }: Manifest): string[] {
  const warnings: string[] = [];
  const missing = circuits.filter((entry) => !rows.has(entry));
  if (missing.length > 0) {
    warnings.push(
      `${missing.length} of ${circuits.length} circuits have no counts and are left out, such as ${describe(missing[0].circuit.toString())}.`,
    );
  }
  const text = ({ counts }: Run): string => [...counts.values()].join();
  const isRandom = ({ counts }: Run): boolean =>
    [...counts.values()].filter((n) => n > 9).length > 1;
  const repeated = [...rows.values()].filter((runs) => runs.length > 1 && runs.some(isRandom));
  const hasTwins = (runs: Run[]): boolean => new Set(runs.map(text)).size < runs.length;
  if (repeated.length >= 12 && repeated.every((runs) => hasTwins(runs) && runs.length < 5))
    warnings.push(
      'Two passes have the very same counts. If one is a copy, the error bars will be too small.',
    );
  return warnings;
}

function assemble(runs: readonly Run[], manifest: Manifest, check: boolean): DataSet {
  const rows = groupBy(runs, ({ entry }) => entry);
  const warnings = [...checkResemblance(runs, manifest, check), ...checkCoverage(rows, manifest)];
  const kinds = new Set(runs.map(({ time }) => time?.isDate));
  if (kinds.size > 1)
    warnings.push('The results do not all have times of one kind, so passes are numbered instead.');
  const earliest = runs.reduce((least, { time }) => Math.min(least, time?.value ?? 0), Infinity);
  const isDated = kinds.size === 1 && kinds.has(true);
  const timeOf = ({ time }: Run, pass: number): number => {
    if (kinds.size > 1 || time === undefined) return pass;
    return isDated ? Math.round(1000 * (time.value - earliest)) / 1000 : time.value;
  };
  const origin = isDated
    ? `Times are seconds since ${new Date(1000 * earliest).toISOString()}`
    : '';
  const builder = new DataSetBuilder({
    comment: [manifest.comment, origin].filter(Boolean).join('\n'),
  });
  for (const [{ circuit, aux }, own] of [...rows].sort(([a], [b]) => a.index - b.index)) {
    const steps = own.map((run, pass) => ({ time: timeOf(run, pass), counts: run.counts }));
    builder.addCountsByTime(
      circuit,
      steps.sort((a, b) => a.time - b.time),
      { aux },
    );
  }
  const data = builder.build();
  const leaked = data.outcomes.filter(
    (label) => /2[^:]*$/.test(label) && !manifest.outcomes.includes(label.split(':').at(-1)!),
  );
  if (leaked.length > 0)
    warnings.push(
      `The results have the outcome ${describe(leaked[0])}, which the design lacks. It is kept, as leakage.`,
    );
  return new DataSet(data.table, warnings);
}

/**
 * The data set of an exported design, from the results of running it. `results` has an item for
 * each file of results: its path, or its content as plain values. Doubts are in `warnings`.
 */
export function collectResults(
  folder: string,
  results: string | Iterable<string | object>,
  options: CollectOptions = {},
): Promise<DataSet> {
  return runJob('collectResults', options, async (options) => {
    checkOptions('options', options, ['bitOrder', 'partial', 'times', 'check', ...JOB_OPTIONS]);
    checkJobOptions(options);
    if (options.bitOrder !== undefined) checkChoice('bitOrder', options.bitOrder, BIT_ORDERS);
    checkFlag('partial', options.partial ?? false);
    const check = checkFlag('check', options.check ?? true);
    const sources = typeof results === 'string' ? [results] : checkList('results', results);
    if (sources.length === 0) throw invalidArgument('results', 'at least one file', results);
    const files = sources.map((source) => (typeof source === 'string' ? source : undefined));
    refuseRepeats(
      'file',
      files.map((file) => file && resolve(file)),
    );
    const isManifest = checkString('folder', folder).endsWith(MANIFEST_FILE);
    const manifest = await readManifest(isManifest ? folder : join(folder, MANIFEST_FILE));
    const contents: unknown[] = [];
    for (const [i, file] of files.entries()) {
      throwIfAborted(options.signal);
      contents.push(file === undefined ? sources[i] : await readResults(file));
    }
    function* steps(): Steps<DataSet> {
      let jobs: Job[] = [];
      for (const [i, file] of files.entries())
        jobs = jobs.concat(yield* findJobs(contents[i], file));
      refuseRepeats(
        'job',
        jobs.map(({ id }) => id),
      );
      return assemble(yield* readRuns(manifest, jobs, options), manifest, check);
    }
    return runStepsLater(steps(), options);
  });
}
