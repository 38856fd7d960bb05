import { type BasisName, QuantumChannel, defaultBasis, defaultSuperoperator } from '../channels';
import {
  Circuit,
  type CircuitItem,
  type CircuitLike,
  canonicalLayer,
  formatGate,
  parseLayer,
} from '../circuits';
import {
  GatescopeError,
  checkChoice,
  checkInstance,
  checkOptions,
  checkString,
  describe,
  invalidArgument,
} from '../core';
import { Matrix } from '../linalg';
import {
  CheckedDefinition,
  DEFINITION_KEYS,
  type ModelDefinition,
  type Parameterization,
  checkDefinition,
  checkOperation,
  refuse,
} from './definition';
import { type ModelDistanceOptions, distanceBetween } from './distance';
import type { Factored } from './factored/factored';
import { factoredFromJson, factoredToJson } from './factored/json';
import { type ErrorRate, listsOf } from './factored/lists';
import { denseDefinition, layerMatrixOf, partsOfFactored } from './factored/matrices';
import { type ErrorRates, parametersOf, partsWith } from './family';
import {
  JSON_FORMAT,
  type ModelJson,
  definitionFromJson,
  jsonObject,
  modelToJson,
  ratesFromJson,
} from './json';
import { areUnnamed, isGlobalIdle, listLabels } from './labels';
import { type DepolarizeOptions, type RotateOptions, depolarized, rotated } from './noise';
import {
  type MemberKind,
  type Parts,
  elementCount,
  findTraceViolation,
  fromElements,
  mapParts,
  memberSize,
  members,
  operationLabels,
  toElements,
} from './parts';

function checkVector(name: string, value: ArrayLike<number>, length: number): Float64Array {
  const isList = Array.isArray(value) || ArrayBuffer.isView(value);
  if (!isList || value.length !== length) throw invalidArgument(name, `${length} numbers`, value);
  for (let i = 0; i < length; i++) {
    if (!Number.isFinite(value[i]))
      throw invalidArgument(`${name}[${i}]`, 'a finite number', value[i]);
  }
  return value instanceof Float64Array ? value : Float64Array.from(value);
}

class RatedDefinition extends CheckedDefinition {
  constructor(
    model: CheckedDefinition,
    readonly rates: ErrorRates,
  ) {
    super(model, model.dimension, model.lines, model.parameterization, model.fixedGates);
  }
}

class FactoredDefinition implements CheckedDefinition {
  declare readonly preps: Parts['preps'];
  declare readonly povms: Parts['povms'];
  declare readonly gates: Parts['gates'];
  declare readonly instruments: Parts['instruments'];
  readonly dimension: number;
  readonly lines: readonly string[];
  readonly parameterization: Parameterization;
  readonly fixedGates: readonly string[];

  constructor(readonly factored: Factored) {
    Object.assign(this, partsOfFactored(factored));
    this.dimension = factored.outcomes.length;
    this.lines = factored.lines;
    this.parameterization = factored.parameterization;
    this.fixedGates = Object.freeze([...factored.fixedGates]);
  }
}

const denseForms = new WeakMap<Model, Model>();

/**
 * A gate set: preparations, measurements, gates and instruments, as real vectors and matrices in
 * one basis. A circuit's outcome has probability Eᵀ·Gₙ⋯G₁·ρ. Models are immutable.
 *
 * A model with {@link errors} is factored: it holds small gates and the rates of their errors. It
 * forms matrices only when they are asked for, and only on up to three qubits.
 */
export class Model {
  /** The Hilbert-space dimension d. Vectors have length D = d². */
  readonly dimension: number;
  /** `pp` when d is a power of two, otherwise `gm`. */
  readonly basis: BasisName;
  /** The qubits in tensor order, which is the bit order of outcomes; `['*']` if they have no names. */
  readonly lines: readonly string[];
  readonly parameterization: Parameterization;
  readonly preps: ReadonlyMap<string, Matrix>;
  /** Each POVM's effects, by outcome. */
  readonly povms: ReadonlyMap<string, ReadonlyMap<string, Matrix>>;
  readonly gates: ReadonlyMap<string, Matrix>;
  /** Each mid-circuit measurement's superoperators, by outcome. */
  readonly instruments: ReadonlyMap<string, ReadonlyMap<string, Matrix>>;
  /** The gates that a fit leaves as they are. */
  readonly fixedGates: readonly string[];
  /** @internal What a constrained fit found. */
  declare readonly rates?: ErrorRates;
  /** @internal */
  declare readonly factored?: Factored;

  constructor(definition: ModelDefinition) {
    const isChecked =
      definition instanceof CheckedDefinition || definition instanceof FactoredDefinition;
    const checked = isChecked ? definition : checkDefinition(definition);
    this.dimension = checked.dimension;
    this.basis = defaultBasis(checked.dimension);
    this.lines = checked.lines;
    this.parameterization = checked.parameterization;
    this.preps = checked.preps;
    this.povms = checked.povms;
    this.gates = checked.gates;
    this.instruments = checked.instruments;
    this.fixedGates = checked.fixedGates;
    if (checked instanceof RatedDefinition) this.rates = checked.rates;
    if (checked instanceof FactoredDefinition) this.factored = checked.factored;
    Object.freeze(this);
  }

  /** @internal */
  static fromFactored(factored: Factored): Model {
    return new Model(new FactoredDefinition(factored));
  }

  static fromJSON(json: unknown): Model {
    const top = jsonObject('a model', json);
    if (top.format === JSON_FORMAT && top.version === 3)
      return Model.fromFactored(factoredFromJson(top));
    const model = new Model(definitionFromJson(json));
    const rates = ratesFromJson(json, model);
    if (rates === undefined) return model;
    const rated = model.withRates(rates);
    if (rated.withParameters(rates.parameters).frobeniusDistance(model) < 1e-6) return rated;
    throw new GatescopeError('ERR_PARSE', "The model's parameters do not give its gates");
  }

  toJSON(): ModelJson {
    return this.factored ? factoredToJson(this.factored) : modelToJson(this);
  }

  /** In a factored model, the errors of `prep`, `povm` and each gate, by names such as `H(Z:1)`. */
  get errors():
    ReadonlyMap<string, ReadonlyMap<string, ErrorRate & { readonly rate: number }>> | undefined {
    return this.factored && listsOf(this.factored);
  }

  /** @internal The same model as matrices. Whatever changes a factored model's matrices gives one. */
  toDense(): Model {
    if (this.factored === undefined) return this;
    if (!denseForms.has(this)) denseForms.set(this, new Model(denseDefinition(this.factored)));
    return denseForms.get(this)!;
  }

  /** A gate, or any layer that {@link layerGates} resolves, as a channel. */
  gate(label: string): QuantumChannel {
    return QuantumChannel.fromSuperoperator(this.layerMatrix(label), this.basis);
  }

  /** Preparations, then effects, then gates (row-major), then instrument members, each in Map order. */
  elements(): Float64Array {
    return toElements(this.toDense());
  }

  /** The model with these {@link elements}. It becomes `full` if they are not trace-preserving. */
  withElements(elements: ArrayLike<number>): Model {
    const own = this.toDense();
    return own.derive(fromElements(own, checkVector('elements', elements, elementCount(own))));
  }

  /** Where a member starts in {@link elements}. */
  elementOffset(kind: MemberKind, label: string): number {
    checkChoice('kind', kind, ['prep', 'povm', 'gate', 'instrument']);
    const all = members(this.toDense());
    let offset = 0;
    for (const member of all) {
      if (member.kind === kind && member.label === label) return offset;
      offset += memberSize(member);
    }
    const known = all.filter((member) => member.kind === kind).map((member) => member.label);
    throw refuse(`The model has no ${kind} ${describe(label)}; it has ${listLabels(known)}`);
  }

  /** The length of {@link parameters}, gauge directions included. */
  get parameterCount(): number {
    return this.parameters().length;
  }

  /**
   * For `full`, the elements. Otherwise those that trace preservation leaves free: all but entry 0
   * of a preparation, a POVM's last effect, and row 0 of a gate and of an instrument's last member.
   * In the estimate of a `cptp`, `h+s` or `s` fit, each gate has its error rates in their place.
   * A fixed gate has none. A factored model has the rates of its {@link errors} that are not held.
   */
  parameters(): Float64Array {
    return this.factored?.parameters.slice() ?? parametersOf(this);
  }

  /** The model of the same family, and in the same gauge, with these {@link parameters}. */
  withParameters(parameters: ArrayLike<number>): Model {
    const values = checkVector('parameters', parameters, this.parameterCount).slice();
    if (this.factored) return Model.fromFactored(this.factored.with({ parameters: values }));
    const model = this.derive(partsWith(this, values));
    if (this.rates === undefined) return model;
    return model.transform(this.rates.frame).withRates({ ...this.rates, parameters: values });
  }

  /** @internal The same model, known to have these rates. */
  withRates(rates: ErrorRates): Model {
    return new Model(new RatedDefinition(this, rates));
  }

  /** A model with some fields of the definition replaced, each as a whole. */
  with(changes: Partial<ModelDefinition>): Model {
    checkOptions('changes', changes, DEFINITION_KEYS);
    if (this.factored) return this.toDense().with(changes);
    const model = new Model({
      preps: changes.preps ?? this.preps,
      povms: changes.povms ?? this.povms,
      gates: changes.gates ?? this.gates,
      instruments: changes.instruments ?? this.instruments,
      lines: changes.lines ?? (areUnnamed(this.lines) ? undefined : this.lines),
      parameterization: changes.parameterization ?? this.parameterization,
      fixedGates: changes.fixedGates,
    });
    if (changes.fixedGates !== undefined || this.fixedGates.length === 0) return model;
    // A gate stays fixed under a new name, and with new numbers.
    const matrices = this.fixedGates.map((label) => this.gates.get(label));
    const fixedGates = [...model.gates]
      .filter(([label, gate]) =>
        this.gates.has(label) ? this.fixedGates.includes(label) : matrices.includes(gate),
      )
      .map(([label]) => label);
    return model.with({ fixedGates });
  }

  /**
   * The same model in another gauge: G → S⁻¹GS, ρ → S⁻¹ρ and Eᵀ → EᵀS. It becomes `full` if S
   * breaks trace preservation.
   */
  transform(gauge: Matrix): Model {
    if (this.factored) return this.toDense().transform(gauge);
    // A gauge is no gate: any invertible matrix of this size will do, whatever made it.
    const size = this.dimension ** 2;
    const isPlain =
      gauge instanceof Matrix &&
      gauge.rows === size &&
      (gauge.kind === 'unitary' || gauge.kind === 'operator');
    const given = checkOperation(
      'gauge',
      isPlain ? gauge.tagged(undefined) : gauge,
      this.dimension,
    );
    const s = given.tagged(defaultSuperoperator(size));
    const inverse = s.inverse();
    const transpose = s.transpose();
    const moved = this.derive(
      mapParts(this, (matrix, kind) => {
        if (kind === 'povm') return transpose.mul(matrix);
        return kind === 'prep' ? inverse.mul(matrix) : inverse.mul(matrix).mul(s);
      }),
    );
    if (this.rates === undefined || moved.parameterization === 'full') return moved;
    return moved.withRates({ ...this.rates, frame: this.rates.frame.mul(s) });
  }

  /** The model with depolarizing noise added. */
  depolarize(options: DepolarizeOptions): Model {
    return this.derive(depolarized(this.toDense(), this.dimension, options));
  }

  /** The model with a rotation after each gate. */
  rotate(options: RotateOptions): Model {
    return this.derive(rotated(this.toDense(), this.dimension, options));
  }

  /** √(Σ w‖A − B‖²) over the members of two models with the same labels. It depends on the gauge. */
  frobeniusDistance(other: Model, options: ModelDistanceOptions = {}): number {
    checkInstance('other', other, Model);
    if (other.dimension !== this.dimension)
      throw refuse(
        `The models have different dimensions: ${this.dimension} and ${other.dimension}`,
      );
    return distanceBetween(this, other, options);
  }

  /**
   * The labels of the gates (or instruments) whose product is this layer: the layer itself if the
   * model has it, else the members of a parallel layer, else the idle under another name.
   */
  layerGates(layer: string): string[] {
    const has = (label: string): boolean => this.gates.has(label) || this.instruments.has(label);
    if (has(checkString('layer', layer))) return [layer];
    const label = canonicalLayer(layer);
    if (has(label)) return [label];
    const parallel = parseLayer(label).map(formatGate);
    if (parallel.length > 1 && parallel.every(has)) return parallel;
    if (isGlobalIdle(label, this.lines)) {
      const idles = [...this.gates.keys()].filter((gate) => isGlobalIdle(gate, this.lines));
      if (idles.length === 1) return idles;
    }
    const known = listLabels(operationLabels(this));
    throw refuse(`The model has no gate for the layer ${describe(label)}; it has ${known}`);
  }

  /** The superoperator Gₙ⋯G₁ of a circuit without instruments. A power k takes O(log k) products. */
  product(circuit: CircuitLike): Matrix {
    const identity = Matrix.identity(this.dimension ** 2);
    const multiply = (items: readonly CircuitItem[]): Matrix =>
      items.reduce<Matrix>((earlier, item) => {
        const next =
          typeof item === 'string'
            ? this.layerMatrix(item)
            : multiply(item.items).power(item.power);
        return next.mul(earlier);
      }, identity);
    return multiply(Circuit.from(circuit).items).tagged(defaultSuperoperator(identity.rows));
  }

  private layerMatrix(layer: string): Matrix {
    if (this.factored) return layerMatrixOf(this.factored, this.layerGates(layer));
    return this.layerGates(layer)
      .map((label) => {
        const gate = this.gates.get(label);
        if (gate !== undefined) return gate;
        throw refuse(
          `${describe(label)} is an instrument, with one superoperator for each outcome`,
        );
      })
      .reduce((earlier, next) => next.mul(earlier));
  }

  /** A model with this one's labels and new numbers. */
  private derive(parts: Parts): Model {
    const keeps = this.parameterization !== 'full' && !findTraceViolation(parts, this.dimension);
    const tag = keeps ? this.parameterization : 'full';
    return new Model(
      new CheckedDefinition(parts, this.dimension, this.lines, tag, this.fixedGates),
    );
  }
}
