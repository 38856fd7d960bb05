import { existsSync } from 'node:fs';
import { type Counts, type Fit, STOP_REASONS, type StopReason } from '../../addon';
import { GatescopeError, Stored, encodeNumbers, readText, writeFileAtomic } from '../../core';

const FORMAT = 'gatescope-checkpoint';
const VERSION = 2;

/** Identifies a run's circuits, counts and settings, so that a checkpoint of another is refused. */
export interface RunIdentity {
  readonly settings: string;
  readonly target: Float64Array;
  /** Of each stage. Sequences are left out, since how they are factored may change between releases. */
  readonly stages: readonly { circuits: readonly string[]; seen: Counts['seen'] }[];
}

async function fingerprint({ settings, stages }: RunIdentity): Promise<string> {
  const { createHash } = await import('node:crypto');
  const hash = createHash('sha256').update(settings);
  for (const { circuits, seen } of stages)
    hash.update(circuits.join('\n')).update(encodeNumbers(seen));
  return hash.digest('hex');
}

/** Version 1 of checkpoints and results says only whether a search converged. */
export function decodeStop(stored: Stored): StopReason {
  return (
    stored.optional('stop', (stop) => stop.choice(STOP_REASONS)) ??
    (stored.get('converged').boolean() ? 'converged' : 'iteration-limit')
  );
}

/** The stages finished so far, kept in a file if there is one. */
export class Checkpoint {
  readonly records: Fit[] = [];

  private constructor(
    private readonly file?: { path: string; run: string; target: Float64Array },
  ) {}

  static async open(
    path: string | undefined,
    resume: boolean,
    identify: () => RunIdentity,
  ): Promise<Checkpoint> {
    if (path === undefined) return new Checkpoint();
    const identity = identify();
    const { target } = identity;
    const run = await fingerprint(identity);
    const checkpoint = new Checkpoint({ path, run, target });
    if (!resume || !existsSync(path)) return checkpoint;

    const stored = Stored.open(await readText(path), FORMAT, VERSION, path);
    const sameTarget = (): boolean =>
      stored
        .get('target')
        .numbers(target.length)
        .every((value, i) => Math.abs(value - target[i]) < 1e-12);
    if (stored.get('run').string() !== run || !sameTarget()) {
      throw new GatescopeError(
        'ERR_INVALID_ARGUMENT',
        'This checkpoint is of other data or settings. Use the same ones, or start afresh without resuming.',
        { file: path },
      );
    }
    stored.get('stages').list((stage) =>
      checkpoint.records.push({
        elements: stage.get('elements').numbers(target.length),
        twoDeltaLogL: stage.get('twoDeltaLogL').number(),
        stop: decodeStop(stage),
        parameters: stage.optional('parameters', (values) => values.numbers()),
        relaxed: stage.optional('relaxed', (values) => values.numbers(target.length)),
      }),
    );
    return checkpoint;
  }

  async add(record: Fit): Promise<void> {
    this.records.push(record);
    if (this.file === undefined) return;
    const { path, run, target } = this.file;
    const stages = this.records.map((stage) => ({
      ...stage,
      elements: encodeNumbers(stage.elements),
      parameters: stage.parameters && encodeNumbers(stage.parameters),
      relaxed: stage.relaxed && encodeNumbers(stage.relaxed),
    }));
    await writeFileAtomic(
      path,
      `${JSON.stringify({ format: FORMAT, version: VERSION, run, target: encodeNumbers(target), stages })}\n`,
    );
  }
}
