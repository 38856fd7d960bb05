import { type FamilyMember, type Sequences, differentiateJob, simulateJob } from '../addon';
import { Circuit, type CircuitLike } from '../circuits';
import {
  GatescopeError,
  JOB_OPTIONS,
  type JobOptions,
  checkInstance,
  checkList,
  checkOptions,
  invalidArgument,
  runJob,
} from '../core';
import { Matrix } from '../linalg';
import { Model, alignModel, familyMember, layoutOf } from '../models';
import { type CompiledCircuits, compile } from './compile';

function checkFinite(values: Float64Array): Float64Array {
  if (values.every(Number.isFinite)) return values;
  throw new GatescopeError(
    'ERR_NUMERICAL',
    'A probability overflows: the model has a gate that grows without bound when repeated',
  );
}

/**
 * The outcome probabilities of a list of circuits, and their exact derivatives by
 * `model.parameters()`. Results are flat arrays with one row for each outcome of each circuit.
 * Each method takes another model with the same labels in place of the first.
 */
export class ForwardSimulator {
  readonly model: Model;
  readonly circuits: readonly Circuit[];
  readonly #compiled: CompiledCircuits;

  constructor(model: Model, circuits: Iterable<CircuitLike>) {
    this.model = checkInstance('model', model, Model);
    this.circuits = Object.freeze(
      checkList('circuits', circuits).map((circuit) => Circuit.from(circuit)),
    );
    this.#compiled = compile(model, this.circuits);
  }

  /** Each circuit's outcomes, in the order of its rows. */
  get outcomes(): readonly (readonly string[])[] {
    return this.#compiled.outcomes;
  }

  /** The first row of each circuit, and last the number of rows. */
  get rowStarts(): readonly number[] {
    return this.#compiled.firstRow;
  }

  /** One number a row. They are not clipped: a model that is not CP can give negative ones. */
  probabilities(model = this.model): Float64Array {
    return checkFinite(simulateJob.sync(this.#forValues(model)));
  }

  /** n numbers a row, where n is `model.parameterCount`. */
  derivatives(model = this.model): Float64Array {
    return checkFinite(differentiateJob.sync(this.#forDerivatives(model, 1)));
  }

  /** n × n numbers a row. */
  hessians(model = this.model): Float64Array {
    return checkFinite(differentiateJob.sync(this.#forDerivatives(model, 2)));
  }

  probabilitiesAsync(model = this.model, options: JobOptions = {}): Promise<Float64Array> {
    return this.#run(model, 0, options);
  }

  derivativesAsync(model = this.model, options: JobOptions = {}): Promise<Float64Array> {
    return this.#run(model, 1, options);
  }

  hessiansAsync(model = this.model, options: JobOptions = {}): Promise<Float64Array> {
    return this.#run(model, 2, options);
  }

  #run(model: Model, order: number, options: JobOptions): Promise<Float64Array> {
    return runJob(
      `ForwardSimulator.${['probabilities', 'derivatives', 'hessians'][order]}Async`,
      options,
      async (options) => {
        const { signal, threads } = checkOptions('options', options, JOB_OPTIONS);
        return checkFinite(
          await (order === 0
            ? simulateJob.async(this.#forValues(model), { signal, threads })
            : differentiateJob.async(this.#forDerivatives(model, order), { signal, threads })),
        );
      },
    );
  }

  #forValues(model: Model): Sequences & { elements: Float64Array } {
    const { layout, sequences } = this.#compiled;
    return { layout, sequences, elements: alignModel('model', model, this.model).elements() };
  }

  #forDerivatives(model: Model, order: number): Sequences & FamilyMember & { order: number } {
    const aligned = alignModel('model', model, this.model);
    if (model.rates && !aligned.rates)
      throw invalidArgument('model', "one with the simulator's labels, in the same order", model);
    const { sequences } = this.#compiled;
    return { layout: layoutOf(aligned), sequences, ...familyMember(aligned), order };
  }
}

function byOutcome<T>(
  simulator: ForwardSimulator,
  values: Float64Array,
  wrap: (row: Float64Array) => T,
): Map<string, T> {
  const [outcomes] = simulator.outcomes;
  const width = values.length / outcomes.length;
  return new Map(
    outcomes.map((outcome, i) => [outcome, wrap(values.slice(i * width, (i + 1) * width))]),
  );
}

/** The probability of each outcome of one circuit. */
export function probabilities(model: Model, circuit: CircuitLike): Map<string, number> {
  const simulator = new ForwardSimulator(model, [circuit]);
  return byOutcome(simulator, simulator.probabilities(), (row) => row[0]);
}

/** The gradient of each outcome's probability by `model.parameters()`. */
export function probabilityDerivatives(
  model: Model,
  circuit: CircuitLike,
): Map<string, Float64Array> {
  const simulator = new ForwardSimulator(model, [circuit]);
  return byOutcome(simulator, simulator.derivatives(), (row) => row);
}

/** The Hessian of each outcome's probability by `model.parameters()`. */
export function probabilityHessians(model: Model, circuit: CircuitLike): Map<string, Matrix> {
  const simulator = new ForwardSimulator(model, [circuit]);
  const n = model.parameterCount;
  return byOutcome(simulator, simulator.hessians(), (row) => Matrix.wrap(n, n, row, false));
}
