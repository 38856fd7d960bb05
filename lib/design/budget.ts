// What an experiment may cost in shots and in time, and the shots that this leaves each circuit.
import { type Circuit, type CircuitItem, canonicalLayer } from '../circuits';
import {
  GatescopeError,
  type Labelled,
  checkInteger,
  checkNumber,
  dot,
  entriesOf,
  option,
  sum,
} from '../core';
import { type Model, isSpamLabel, listLabels, namesOf, operationLabels } from '../models';

/** With several limits the tightest holds. With none, each circuit has 1000 shots. */
export interface BudgetOptions {
  /** For each circuit, on average. */
  readonly shots?: number;
  /** For all circuits together. */
  readonly totalShots?: number;
  /** Of device time. It needs `durations` and `resetTime`. */
  readonly seconds?: number;
  /** Seconds for each gate, by its label or its name. A fixed gate takes none unless it is listed. */
  readonly durations?: Labelled<number>;
  /** The seconds that it takes to measure and reset, once in each shot. */
  readonly resetTime?: number;
}

export const BUDGET_OPTIONS = ['shots', 'totalShots', 'seconds', 'durations', 'resetTime'] as const;

const DEFAULT_SHOTS = 1000;

const refuse = (message: string): Error => new GatescopeError('ERR_INVALID_ARGUMENT', message);

const tooFewShots = (count: number): Error =>
  refuse(`The budget does not allow one shot for each of the ${count} circuits`);

function durationsByLabel(target: Model, durations: Labelled<number>): Map<string, number> {
  const given = new Map(
    entriesOf('durations', durations).map(([key, seconds]) => [
      canonicalLayer(key),
      checkNumber(`the duration of ${key}`, seconds, 0),
    ]),
  );
  const labels = operationLabels(target);
  const unknown = [...given.keys()].filter((key) => !labels.flatMap(namesOf).includes(key));
  if (unknown.length > 0)
    throw refuse(
      `The durations name ${listLabels(unknown)}, but the gates are ${listLabels(labels)}`,
    );
  return new Map(
    labels.map((label) => {
      const key = namesOf(label).find((name) => given.has(name));
      if (key !== undefined) return [label, given.get(key)!];
      if (target.fixedGates.includes(label)) return [label, 0];
      throw refuse(`The gate ${label} has no duration. Add it to ${option('durations')}.`);
    }),
  );
}

export class Budget {
  private readonly durations: Map<string, number> | undefined;

  constructor(
    private readonly target: Model,
    private readonly options: BudgetOptions,
  ) {
    const { shots, totalShots, seconds, durations, resetTime } = options;
    if (shots !== undefined) checkInteger('shots', shots, 1);
    if (totalShots !== undefined) checkInteger('totalShots', totalShots, 1);
    if (seconds !== undefined) checkNumber('seconds', seconds, 0);
    if ((seconds ?? durations ?? resetTime) === undefined) return;
    if (durations === undefined || resetTime === undefined)
      throw refuse(`Device time needs both ${option('durations')} and ${option('resetTime')}`);
    checkNumber('resetTime', resetTime, 1e-12);
    this.durations = durationsByLabel(target, durations);
  }

  get isLimited(): boolean {
    const { shots, totalShots, seconds } = this.options;
    return (shots ?? totalShots ?? seconds) !== undefined;
  }

  /** About how many shots each of this many circuits would get. */
  shotsEach(count: number): number {
    const { seconds = Infinity, resetTime = 1 } = this.options;
    return Math.min(this.mostShots(count), seconds / resetTime) / count;
  }

  /** What a shot of each circuit takes from the budget: its time, if time is limited. */
  costs(circuits: readonly Circuit[]): Float64Array {
    const isTimed = this.options.seconds !== undefined;
    return Float64Array.from(circuits, (circuit) => (isTimed ? this.duration(circuit) : 1));
  }

  /** The device time, if the durations are known. */
  seconds(circuits: readonly Circuit[], shots: readonly number[]): number | undefined {
    return this.durations && sum(circuits.map((circuit, i) => shots[i] * this.duration(circuit)));
  }

  /** The most whole shots in these proportions that the budget allows. */
  shots(circuits: readonly Circuit[], shares: readonly number[] = circuits.map(() => 1)): number[] {
    const scale = Math.min(
      this.mostShots(circuits.length) / sum(shares),
      (this.options.seconds ?? Infinity) / dot(shares, this.costs(circuits)),
    );
    const whole = shares.map((share) => Math.floor(share * scale * (1 + 1e-14)));
    if (!whole.includes(0)) return whole;
    throw tooFewShots(circuits.length);
  }

  /** Refuses what is plainly too small a budget, before any circuit is chosen. */
  checkCount(count: number): void {
    if (this.shotsEach(count) < 1) throw tooFewShots(count);
  }

  private mostShots(count: number): number {
    const { shots = this.isLimited ? Infinity : DEFAULT_SHOTS, totalShots } = this.options;
    return Math.min(shots * count, totalShots ?? Infinity);
  }

  private duration(circuit: Circuit): number {
    const ofLayer = (layer: string): number =>
      this.durations!.get(layer) ??
      (isSpamLabel(layer)
        ? 0
        : Math.max(...this.target.layerGates(layer).map((gate) => this.durations!.get(gate)!)));
    const ofItem = (item: CircuitItem): number =>
      typeof item === 'string' ? ofLayer(item) : item.power * sum(item.items.map(ofItem));
    return this.options.resetTime! + sum(circuit.items.map(ofItem));
  }
}
