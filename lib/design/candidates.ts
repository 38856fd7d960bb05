// The circuits from which an optimized design is chosen, drawn at random.
import type { Circuit } from '../circuits';
import { type Random, type Steps, range } from '../core';
import type { Model } from '../models';
import { onLines, unitaryGates } from './gates';
import { linearCores } from './periodic';

export interface Parts {
  readonly prepFiducials: readonly Circuit[];
  readonly measFiducials: readonly Circuit[];
  readonly germs: readonly Circuit[];
}

/** The shares of the germs that are single gates, and that are of the complete set. The rest are random. */
const GERM_SHARES = { single: 0.15, complete: 0.35 };
/** For each parameter. A fit recognizes a germ, and saves work on it, if circuits share it. */
const RANDOM_GERMS = 0.1;
const LONGEST_RANDOM_GERM = 6;
/** Circuits without repetition are slow to fit, and are kept to this length. */
const LONGEST_IRREGULAR = 128;
/** A kind of circuit is exhausted after this many draws in a row that were known. */
const PATIENCE = 200;

export class Candidates {
  /** Each once. */
  readonly circuits: Circuit[] = [];
  private readonly seen = new Set<string>();
  private readonly gates: string[];
  private readonly singles: Circuit[];
  private readonly others: Circuit[];
  private readonly cores: Circuit[];

  constructor(
    private readonly target: Model,
    private readonly parts: Parts,
    private readonly random: Random,
  ) {
    this.gates = [...unitaryGates(target).keys()];
    this.singles = this.gates
      .filter((label) => !target.fixedGates.includes(label))
      .map((label) => onLines(target, [label]));
    this.cores = linearCores(target);
    this.others = range(this.gates.length && Math.ceil(target.parameterCount * RANDOM_GERMS)).map(
      () => this.word(2 + random.integer(LONGEST_RANDOM_GERM - 1)),
    );
  }

  /** Adds up to `count` new circuits, and gives their number. */
  *add(count: number, draw: () => Circuit): Steps<number> {
    const start = this.circuits.length;
    for (let known = 0; this.circuits.length < start + count && known < PATIENCE;) {
      const circuit = draw();
      known = this.seen.has(circuit.key) ? known + 1 : 0;
      if (known === 0) this.circuits.push(circuit);
      this.seen.add(circuit.key);
      if (this.circuits.length % 64 === 0) yield;
    }
    return this.circuits.length - start;
  }

  /** A germ's power between fiducials. At length 1, any gate or instrument, or nothing. */
  periodic(length: number): Circuit {
    const prep = this.pick(this.parts.prepFiducials);
    const measure = this.pick(this.parts.measFiducials);
    if (length === 1 || this.singles.length === 0)
      return prep.concat(this.pick(this.cores), measure);
    const germ = this.germ(length);
    return prep.concat(germ.repeat(Math.floor(length / germ.length)), measure);
  }

  /** Each instrument, and each gate that is not unitary, between every pair of fiducials. */
  unrepeatable(): Circuit[] {
    const { prepFiducials, measFiducials } = this.parts;
    return this.cores
      .filter((core) => core.distinctLayers().some((label) => !this.gates.includes(label)))
      .flatMap((core) =>
        prepFiducials.flatMap((prep) => measFiducials.map((measure) => prep.concat(core, measure))),
      );
  }

  /** Gates in no order. Errors that depend on a gate's neighbours show in these as a misfit. */
  irregular(length: number): Circuit {
    if (this.gates.length === 0) return this.periodic(1);
    return this.word(Math.min(length, LONGEST_IRREGULAR));
  }

  private pick<T>(items: readonly T[]): T {
    return items[this.random.integer(items.length)];
  }

  private germ(longest: number): Circuit {
    const kind = this.random.uniform();
    const isComplete = kind < GERM_SHARES.single + GERM_SHARES.complete;
    const germ = this.pick(isComplete ? this.parts.germs : this.others);
    return kind < GERM_SHARES.single || germ.length > longest ? this.pick(this.singles) : germ;
  }

  private word(length: number): Circuit {
    return onLines(
      this.target,
      range(length).map(() => this.pick(this.gates)),
    );
  }
}
