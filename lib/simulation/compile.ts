// From circuits to the sequences of operator indices that the native core evaluates.
import { END, type Layout, OPEN, type Sequences } from '../addon';
import type { Circuit, CircuitItem } from '../circuits';
import { GatescopeError, type Steps, describe, repeat, runSteps } from '../core';
import { type Model, areUnnamed, layoutOf } from '../models';

/** The most combinations of mid-circuit outcomes in one circuit. */
export const MAX_BRANCHES = 4096;
/** The most tokens that are allocated before they are known to be needed. */
const MOST_ROOM = 2 ** 26;

/** A circuit has one sequence for each combination of its instruments' outcomes. */
export interface CompiledCircuits extends Sequences {
  /** Each circuit's outcomes, in the order of its rows. */
  readonly outcomes: readonly (readonly string[])[];
  /** For each circuit, and then for the end: its first sequence, and its first row. */
  readonly firstSequence: readonly number[];
  readonly firstRow: readonly number[];
}

/** One of the ways a stretch of a circuit can go. */
interface Branch {
  readonly tokens: number[];
  /** The instruments' outcomes so far, each followed by a colon. */
  readonly outcome: string;
}

/** A list of tokens that grows outside the garbage-collected heap. */
class Tokens {
  length = 0;
  private values: Float64Array;

  constructor(capacity: number) {
    this.values = new Float64Array(capacity);
  }

  push(token: number): void {
    if (this.length === this.values.length) {
      const full = this.values;
      this.values = new Float64Array(2 * full.length + 8);
      this.values.set(full);
    }
    this.values[this.length++] = token;
  }

  view(): Float64Array {
    return this.values.subarray(0, this.length);
  }
}

class Compiler {
  sequenceCount = 0;
  /** The alternatives for each gate (one) and instrument (one per member). */
  private readonly operators = new Map<string, Branch[]>();
  private readonly layers = new Map<string, Branch[]>();
  /** The layers that are one gate, with its index. */
  private readonly singleGates = new Map<string, number>();
  private readonly preps: string[];
  private readonly povms: string[];
  private readonly effects: string[][];
  private checkedLines: readonly string[] | undefined;

  constructor(
    private readonly model: Model,
    readonly tokens: Tokens,
  ) {
    let index = 0;
    for (const label of model.gates.keys())
      this.operators.set(label, [{ tokens: [index++], outcome: '' }]);
    for (const [label, members] of model.instruments) {
      this.operators.set(
        label,
        [...members.keys()].map((member) => ({ tokens: [index++], outcome: `${member}:` })),
      );
    }
    this.preps = [...model.preps.keys()];
    this.povms = [...model.povms.keys()];
    this.effects = [...model.povms.values()].map((effects) => [...effects.keys()]);
  }

  /** Appends the circuit's sequences and returns its outcomes. */
  add(circuit: Circuit): readonly string[] {
    this.checkLines(circuit);
    let { items } = circuit.sequence;
    let prep = this.preps.indexOf(items[0] as string);
    if (prep >= 0) items = items.slice(1);
    else prep = this.defaultIndex(this.preps, 'rho0', 'begin');
    let povm = this.povms.indexOf(items[items.length - 1] as string);
    if (povm >= 0) items = items.slice(0, -1);
    else povm = this.defaultIndex(this.povms, 'Mdefault', 'end');

    const { tokens } = this;
    const start = tokens.length;
    tokens.push(prep);
    tokens.push(povm);
    if (this.emit(items, tokens)) {
      tokens.push(END);
      this.sequenceCount++;
      return this.effects[povm];
    }
    tokens.length = start;
    const branches = this.branch(items);
    for (const branch of branches) {
      tokens.push(prep);
      tokens.push(povm);
      for (const token of branch.tokens) tokens.push(token);
      tokens.push(END);
    }
    this.sequenceCount += branches.length;
    return branches.flatMap(({ outcome }) => this.effects[povm].map((effect) => outcome + effect));
  }

  /** Outcome bits follow the order of the lines, so a circuit on other lines would be misread. */
  private checkLines({ lines }: Circuit): void {
    if (lines === undefined || lines === this.checkedLines) return;
    const own = this.model.lines;
    if (!areUnnamed(lines) && !areUnnamed(own) && lines.join() !== own.join()) {
      throw new GatescopeError(
        'ERR_INVALID_ARGUMENT',
        `A circuit is on the lines (${lines.join()}), but the model is on (${own.join()})`,
      );
    }
    this.checkedLines = lines;
  }

  private defaultIndex(labels: string[], standard: string, where: string): number {
    const index = labels.length === 1 ? 0 : labels.indexOf(standard);
    if (index >= 0) return index;
    throw new GatescopeError(
      'ERR_INVALID_ARGUMENT',
      `Every circuit for this model must ${where} with one of ${labels.map(describe).join(', ')}`,
    );
  }

  private layer(layer: string): Branch[] {
    let branches = this.layers.get(layer);
    if (branches === undefined) {
      branches = this.model
        .layerGates(layer)
        .map((label) => this.operators.get(label)!)
        .reduce(follow);
      this.layers.set(layer, branches);
      const [{ tokens, outcome }] = branches;
      if (tokens.length === 1 && outcome === '') this.singleGates.set(layer, tokens[0]);
    }
    return branches;
  }

  /** Appends the items' tokens, or stops and returns false at the first instrument. */
  private emit(items: readonly CircuitItem[], tokens: Tokens): boolean {
    for (let i = 0; i < items.length; i++) {
      const item = items[i];
      if (typeof item === 'string') {
        const gate = this.singleGates.get(item);
        if (gate !== undefined) {
          tokens.push(gate);
          continue;
        }
        const only = this.layer(item)[0];
        if (only.outcome !== '') return false;
        for (let j = 0; j < only.tokens.length; j++) tokens.push(only.tokens[j]);
      } else {
        tokens.push(OPEN);
        if (!this.emit(item.items, tokens)) return false;
        tokens.push(END);
        tokens.push(item.power);
      }
    }
    return true;
  }

  private branch(items: readonly CircuitItem[]): Branch[] {
    let branches: Branch[] = [{ tokens: [], outcome: '' }];
    const tokens = new Tokens(8);
    for (const item of items) {
      tokens.length = 0;
      if (this.emit([item], tokens)) {
        for (const branch of branches) for (const token of tokens.view()) branch.tokens.push(token);
      } else if (typeof item === 'string') {
        branches = follow(branches, this.layer(item));
      } else {
        if (item.power > MAX_BRANCHES) throw tooManyBranches();
        const once = this.branch(item.items);
        for (let i = 0; i < item.power; i++) branches = follow(branches, once);
      }
    }
    return branches;
  }
}

function tooManyBranches(): GatescopeError {
  return new GatescopeError(
    'ERR_LIMIT',
    `A circuit's mid-circuit measurements have more than ${MAX_BRANCHES} combinations of outcomes`,
  );
}

function follow(first: Branch[], second: Branch[]): Branch[] {
  if (first.length * second.length > MAX_BRANCHES) throw tooManyBranches();
  return first.flatMap((a) =>
    second.map((b) => ({ tokens: a.tokens.concat(b.tokens), outcome: a.outcome + b.outcome })),
  );
}

export function* compileSteps(model: Model, circuits: readonly Circuit[]): Steps<CompiledCircuits> {
  // Room for circuits of single gates, each with a power or two.
  const room = circuits.reduce((total, { sequence }) => total + sequence.size + 7, 0);
  const compiler = new Compiler(model, new Tokens(Math.min(room, MOST_ROOM)));
  const firstSequence = [0];
  const firstRow = [0];
  const outcomes = yield* repeat(circuits.length, (i) => {
    const own = compiler.add(circuits[i]);
    firstSequence.push(compiler.sequenceCount);
    firstRow.push(firstRow[i] + own.length);
    return own;
  });
  const layout: Layout = layoutOf(model);
  return {
    layout,
    sequences: compiler.tokens.view(),
    outcomes,
    firstSequence,
    firstRow,
  };
}

export function compile(model: Model, circuits: readonly Circuit[]): CompiledCircuits {
  return runSteps(compileSteps(model, circuits));
}
