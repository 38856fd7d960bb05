import { type Counts, type Structure, structureJob } from '../../addon';
import { Circuit } from '../../circuits';
import { GatescopeError, type JobOptions, describe, runStepsLater } from '../../core';
import type { DataSet } from '../../data';
import { type Model, partsOf } from '../../models';
import { type CompiledCircuits, compileSteps, firstToken } from '../../simulation';

/** What the native jobs of one run share. */
export type Control = Pick<JobOptions, 'signal' | 'threads'>;

/** Some of an experiment's circuits, with their counts as the native core takes them. */
export interface Selection {
  /** Indices into the experiment's circuits. */
  readonly indices: readonly number[];
  readonly counts: Counts;
  /** The first row of each circuit, and last the number of rows. */
  readonly rowStarts: readonly number[];
}

/** The circuits of a data set that have shots, compiled for one model's labels. */
export class Experiment {
  private byHash: Map<bigint, number[]> | undefined;

  private constructor(
    readonly target: Model,
    readonly circuits: readonly Circuit[],
    private readonly compiled: CompiledCircuits,
    private readonly structure: Structure,
    private readonly seen: Float64Array,
    private readonly shots: Float64Array,
  ) {}

  /** `wanted` picks circuits by their index in the data; by default all. */
  static async create(
    data: DataSet,
    target: Model,
    control: Control,
    wanted?: (index: number) => boolean,
  ): Promise<Experiment> {
    const table = data.countTable();
    const width = data.outcomes.length;
    const rows: number[] = [];
    const totals: number[] = [];
    for (let row = 0; row < data.size; row++) {
      let total = 0;
      for (let column = 0; column < width; column++) total += table[row * width + column];
      if (total === 0 || (wanted && !wanted(row))) continue;
      rows.push(row);
      totals.push(total);
    }
    if (rows.length === 0) {
      throw new GatescopeError(
        'ERR_INSUFFICIENT_DATA',
        'The data holds no counts. Fill them in from the device, or with "gatescope simulate".',
      );
    }
    const all = data.circuits;
    const circuits = rows.map((row) => all[row]);
    const compiled = await runStepsLater(compileSteps(target, circuits), control);

    const seen = new Float64Array(compiled.firstRow[circuits.length]);
    const shots = new Float64Array(seen.length);
    let outcomes: readonly string[] | undefined;
    let places: number[] = [];
    for (let i = 0; i < rows.length; i++) {
      if (outcomes !== compiled.outcomes[i]) {
        const own = (outcomes = compiled.outcomes[i]);
        places = data.outcomes.map((outcome) => own.indexOf(outcome));
      }
      for (let row = compiled.firstRow[i]; row < compiled.firstRow[i + 1]; row++)
        shots[row] = totals[i];
      for (let column = 0; column < width; column++) {
        const count = table[rows[i] * width + column];
        if (places[column] >= 0) seen[compiled.firstRow[i] + places[column]] = count;
        else if (count > 0) throw unknownOutcome(circuits[i], data.outcomes[column], outcomes);
      }
    }
    const structure = await structureJob.async(compiled, control);
    return new Experiment(target, circuits, compiled, structure, seen, shots);
  }

  /** The indices of every run of a circuit. */
  find(circuit: Circuit): readonly number[] {
    if (this.byHash === undefined) {
      const byHash = (this.byHash = new Map<bigint, number[]>());
      this.circuits.forEach(
        ({ sequence: { hash } }, index) =>
          byHash.get(hash)?.push(index) ?? byHash.set(hash, [index]),
      );
    }
    return this.byHash.get(circuit.sequence.hash) ?? [];
  }

  outcomesOf(index: number): readonly string[] {
    return this.compiled.outcomes[index];
  }

  /** The length at which a GST design first holds the circuit. */
  depthOf(index: number): number {
    return this.structure.splits[4 * this.compiled.firstSequence[index] + 3];
  }

  /**
   * The circuits that serve as preparation fiducials (0), germs (1) or measurement fiducials (2),
   * each with the number of circuits that use it.
   */
  sharedParts(role: 0 | 1 | 2): { circuit: Circuit; uses: number }[] {
    const { splits, words } = this.structure;
    const uses = new Int32Array(words.length + 1);
    for (let i = 0; i < this.circuits.length; i++)
      uses[splits[4 * this.compiled.firstSequence[i] + role] + 1]++;
    const labels = partsOf(this.target)
      .filter((part) => part.isOperator)
      .map((part) => part.label);
    const parts = new Map<string, { circuit: Circuit; uses: number }>();
    words.forEach((word, i) => {
      if (uses[i + 1] === 0) return;
      const circuit = Circuit.fromLayers(Array.from(word, (op) => labels[op]));
      parts.set(circuit.key, { circuit, uses: uses[i + 1] + (parts.get(circuit.key)?.uses ?? 0) });
    });
    return [...parts.values()];
  }

  select(indices: readonly number[] = this.circuits.map((_, index) => index)): Selection {
    const { compiled, structure } = this;
    const { firstRow } = compiled;
    const rowStarts = new Array<number>(indices.length + 1).fill(0);
    const runs: Run[] = [];
    for (let i = 0, from = 0; i < indices.length; i++) {
      const end = indices[i] + 1;
      rowStarts[i + 1] = rowStarts[i] + firstRow[end] - firstRow[end - 1];
      if (i + 1 < indices.length && indices[i + 1] === end) continue;
      runs.push({ first: indices[from], end });
      from = i + 1;
    }
    const rowOf = (circuit: number): number => firstRow[circuit];
    const counts = {
      layout: compiled.layout,
      sequences: gather(structure.sequences, runs, (i) => firstToken(compiled, structure, i)),
      seen: gather(this.seen, runs, rowOf),
      shots: gather(this.shots, runs, rowOf),
    };
    return { indices, rowStarts, counts };
  }
}

/** Consecutive circuits. */
interface Run {
  readonly first: number;
  readonly end: number;
}

/** The parts of `values` that belong to the runs: a view if there is one run, else a copy. */
function gather(
  values: Float64Array,
  runs: readonly Run[],
  startOf: (circuit: number) => number,
): Float64Array {
  if (runs.length === 1) return values.subarray(startOf(runs[0].first), startOf(runs[0].end));
  const size = runs.reduce((total, { first, end }) => total + startOf(end) - startOf(first), 0);
  const result = new Float64Array(size);
  let at = 0;
  for (const { first, end } of runs) {
    for (let i = startOf(first), stop = startOf(end); i < stop; i++) result[at++] = values[i];
  }
  return result;
}

function unknownOutcome(
  circuit: Circuit,
  outcome: string,
  known: readonly string[],
): GatescopeError {
  return new GatescopeError(
    'ERR_INVALID_ARGUMENT',
    `The data has the outcome ${describe(outcome)} for ${describe(circuit.toString())}, where the model has ` +
      `only ${known.slice(0, 16).map(describe).join(', ')}. Give a target with that outcome, or merge outcomes in the data.`,
  );
}
