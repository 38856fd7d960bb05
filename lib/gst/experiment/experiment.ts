import { type Structure, selectSequences, structureJob } from '../../addon';
import { Circuit } from '../../circuits';
import { type Control, GatescopeError, describe, option, runStepsLater } from '../../core';
import type { DataSet } from '../../data';
import { type Model, partsOf } from '../../models';
import { type CompiledCircuits, compileSteps } from '../../simulation';
import type { Selection } from './selection';

/** The circuits of a data set that have shots, compiled for one model's labels. */
export class Experiment {
  private byHash: Map<bigint, number[]> | undefined;

  private constructor(
    readonly target: Model,
    readonly circuits: readonly Circuit[],
    private readonly compiled: Omit<CompiledCircuits, 'sequences' | 'layout'>,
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
    if (rows.length === 0) throw noCounts();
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
    const { firstRow, firstSequence } = compiled;
    const index = { outcomes: compiled.outcomes, firstRow, firstSequence };
    return new Experiment(target, circuits, index, structure, seen, shots);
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

  /** Whether most circuits share their fiducials and germ powers with others. */
  get hasGerms(): boolean {
    return this.structure.words.length > 0;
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

  /** A circuit's counts, in the order of its outcomes. */
  seenIn(index: number): Float64Array {
    const { firstRow } = this.compiled;
    return this.seen.subarray(firstRow[index], firstRow[index + 1]);
  }

  /** These circuits, by ascending index. Keep the selection: jobs on it share their plan. */
  select(indices: readonly number[] = this.circuits.map((_, index) => index)): Selection {
    const { firstRow, firstSequence } = this.compiled;
    const { circuits } = this.structure;
    if (indices.length === this.circuits.length) {
      const counts = { circuits, seen: this.seen, shots: this.shots };
      return { indices, rowStarts: new Int32Array(firstRow), counts };
    }
    const rowStarts = new Int32Array(indices.length + 1);
    const sequences: number[] = [];
    for (let i = 0; i < indices.length; i++) {
      const index = indices[i];
      rowStarts[i + 1] = rowStarts[i] + firstRow[index + 1] - firstRow[index];
      for (let s = firstSequence[index]; s < firstSequence[index + 1]; s++) sequences.push(s);
    }
    const seen = new Float64Array(rowStarts[indices.length]);
    const shots = new Float64Array(seen.length);
    for (let i = 0; i < indices.length; i++) {
      for (let to = rowStarts[i], from = firstRow[indices[i]]; to < rowStarts[i + 1]; to++) {
        seen[to] = this.seen[from];
        shots[to] = this.shots[from++];
      }
    }
    const own = selectSequences({ circuits, indices: new Int32Array(sequences) });
    return { indices, rowStarts, counts: { circuits: own, seen, shots } };
  }
}

export function noCounts(): GatescopeError {
  return new GatescopeError(
    'ERR_INSUFFICIENT_DATA',
    'The data holds no counts. Fill them in from the device, or with "gatescope simulate".',
  );
}

export function unknownOutcome(
  circuit: Circuit,
  outcome: string,
  known: readonly string[],
): GatescopeError {
  return new GatescopeError(
    'ERR_INVALID_ARGUMENT',
    `The data has the outcome ${describe(outcome)} for ${describe(circuit.toString())}, where the model has ` +
      `only ${known.slice(0, 16).map(describe).join(', ')}. Give a target with that outcome. ` +
      `To merge it with another, read the data with ${option('rename', { [outcome.slice(0, 80)]: 'NEW' })}.`,
  );
}
