import { type NativeJob, differentiateJob, factoredSimulateJob, simulateJob } from '../addon';
import { Circuit, type CircuitLike } from '../circuits';
import {
  type Control,
  GatescopeError,
  JOB_OPTIONS,
  type JobOptions,
  checkInstance,
  checkList,
  checkOptions,
  invalidArgument,
  range,
  runJob,
  runSteps,
  sameList,
} from '../core';
import { Matrix } from '../linalg';
import { Model, alignModel, familyMember, layoutOf } from '../models';
import { type CompiledCircuits, compile } from './compile';
import { type LayeredCircuits, circuitsFor, compileLayers } from './factored';

type Rows = Pick<CompiledCircuits, 'outcomes' | 'firstRow'>;

/** A native job with its request. */
interface Call {
  sync(): Float64Array;
  async(control: Control): Promise<Float64Array>;
}

function callOf<Request>(job: NativeJob<Request, Float64Array>, request: Request): Call {
  return { sync: () => job.sync(request), async: (control) => job.async(request, control) };
}

function compileFor(
  model: Model,
  circuits: readonly Circuit[],
): CompiledCircuits | (LayeredCircuits & Rows) {
  if (model.factored === undefined) return compile(model, circuits);
  const { outcomes } = model.factored;
  return {
    ...runSteps(compileLayers(model, circuits)),
    outcomes: circuits.map(() => outcomes),
    firstRow: range(circuits.length + 1).map((i) => i * outcomes.length),
  };
}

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
  readonly #compiled: CompiledCircuits | (LayeredCircuits & Rows);

  constructor(model: Model, circuits: Iterable<CircuitLike>) {
    this.model = checkInstance('model', model, Model);
    this.circuits = Object.freeze(
      checkList('circuits', circuits).map((circuit) => Circuit.from(circuit)),
    );
    this.#compiled = compileFor(model, this.circuits);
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
    return checkFinite(this.#call(model, 0).sync());
  }

  /** n numbers a row, where n is `model.parameterCount`. */
  derivatives(model = this.model): Float64Array {
    return checkFinite(this.#call(model, 1).sync());
  }

  /** n × n numbers a row. A factored model has none. */
  hessians(model = this.model): Float64Array {
    return checkFinite(this.#call(model, 2).sync());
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
        return checkFinite(await this.#call(model, order).async({ signal, threads }));
      },
    );
  }

  #call(model: Model, order: number): Call {
    const compiled = this.#compiled;
    const { factored } = checkInstance('model', model, Model);
    if ('layout' in compiled && factored === undefined) {
      const aligned = alignModel('model', model, this.model);
      const { layout, sequences } = compiled;
      if (order === 0)
        return callOf(simulateJob, { layout, sequences, elements: aligned.elements() });
      if (model.rates && !aligned.rates)
        throw invalidArgument('model', "one with the simulator's labels, in the same order", model);
      const member = familyMember(aligned);
      return callOf(differentiateJob, { layout: layoutOf(aligned), sequences, ...member, order });
    }
    if ('layers' in compiled && factored?.gates === this.model.factored!.gates) {
      if (order === 2)
        throw new GatescopeError(
          'ERR_LIMIT',
          'A model with lists of errors has only first derivatives',
        );
      const { parameters } = factored;
      return callOf(factoredSimulateJob, { ...circuitsFor(factored, compiled), parameters, order });
    }
    const other = new ForwardSimulator(model, this.circuits);
    if (!other.outcomes.every((own, i) => sameList(own, this.outcomes[i])))
      throw invalidArgument('model', "one with the simulator's outcomes, in the same order", model);
    return other.#call(model, order);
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
