import {
  Circuit,
  type CircuitItem,
  type CircuitLike,
  formatGate,
  parseLayer,
} from '../../circuits';
import {
  GatescopeError,
  type Labelled,
  checkNumber,
  checkOptions,
  checkString,
  describe,
  entriesOf,
} from '../../core';

/** What a {@link WildcardBudget} is made from. */
export interface WildcardDefinition {
  /** The reference value of each gate or layer, and under `SPAM` of preparation and measurement. */
  readonly reference: Labelled<number>;
  /** The factor on every reference value; by default 0. */
  readonly alpha?: number;
  /** What the reference values are, such as `half diamond distance`. */
  readonly referenceName?: string;
  /** A one-qubit idle's name. If given, each line that a layer leaves alone is charged for it. */
  readonly idle?: string;
}

export const SPAM = 'SPAM';

/**
 * Error that a model leaves unexplained (Blume-Kohout et al., arXiv:2012.12231). Each use of a
 * gate may move a circuit's outcome distribution by `alpha` times the gate's reference value, in
 * total variation distance.
 */
export class WildcardBudget {
  readonly reference: ReadonlyMap<string, number>;
  readonly alpha: number;
  readonly referenceName: string;
  readonly idle: string | undefined;

  constructor(definition: WildcardDefinition) {
    const {
      reference,
      alpha = 0,
      referenceName = 'reference',
      idle,
    } = checkOptions('definition', definition, ['reference', 'alpha', 'referenceName', 'idle']);
    this.reference = new Map(
      entriesOf('reference', reference).map(([label, value]) => [
        label,
        checkNumber(`the reference of ${label}`, value, 0),
      ]),
    );
    this.alpha = checkNumber('alpha', alpha, 0);
    this.referenceName = checkString('referenceName', referenceName);
    this.idle = idle === undefined ? undefined : checkString('idle', idle);
  }

  /** The error allowed for each use of a gate, and under `SPAM` once for each circuit. */
  get budgets(): Map<string, number> {
    return new Map([...this.reference].map(([label, value]) => [label, this.alpha * value]));
  }

  /** The same reference with another factor. */
  withAlpha(alpha: number): WildcardBudget {
    return new WildcardBudget({
      reference: this.reference,
      alpha,
      referenceName: this.referenceName,
      idle: this.idle,
    });
  }

  /** The total variation distance allowed for a circuit. */
  circuitBudget(circuit: CircuitLike): number {
    const { items, lines = [] } = Circuit.from(circuit);
    const total = (list: readonly CircuitItem[]): number =>
      list.reduce(
        (sum: number, item) =>
          sum +
          (typeof item === 'string' ? this.#layer(item, lines) : item.power * total(item.items)),
        0,
      );
    return this.alpha * (total(items) + (this.reference.get(SPAM) ?? 0));
  }

  toJSON(): { reference: [string, number][]; alpha: number; referenceName: string; idle?: string } {
    return {
      reference: [...this.reference],
      alpha: this.alpha,
      referenceName: this.referenceName,
      idle: this.idle,
    };
  }

  #layer(layer: string, lines: readonly string[]): number {
    const whole = this.reference.get(layer);
    if (whole !== undefined && this.idle === undefined) return whole;
    const gates = parseLayer(layer);
    if (whole !== undefined && gates.every(({ qubits }) => qubits.length === 0)) return whole;
    const resting =
      this.idle === undefined
        ? []
        : lines.filter((line) => !gates.some(({ qubits }) => qubits.includes(line)));
    const labels = [
      ...(whole === undefined ? gates.map(formatGate) : [layer]),
      ...resting.map((line) => `${this.idle}:${line}`),
    ];
    return (labels.length > 0 ? labels : [layer]).reduce((sum, label) => {
      const value = this.reference.get(label);
      if (value !== undefined) return sum + value;
      throw new GatescopeError(
        'ERR_INVALID_ARGUMENT',
        `The wildcard budget has no reference value for ${describe(label)}`,
      );
    }, 0);
  }
}
