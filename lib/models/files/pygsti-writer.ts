// A model as the JSON of pyGSTi's ExplicitOpModel, parameterized as `full` or `full TP`.
import { parseLayer } from '../../circuits';
import { sameList } from '../../core';
import type { Matrix } from '../../linalg';
import { refuse } from '../definition';
import type { JsonObject } from '../json';
import { listLabels } from '../labels';
import type { Model } from '../model';
import type { Outcomes } from '../parts';
import { levelsOf } from '../register';
import { forPygsti } from './stored';

/** A node's number, and its places in the model's parameter vector. */
export interface Node {
  readonly id: number;
  readonly indices: readonly number[];
}

const MODULES = {
  FullState: 'states.fullstate',
  TPState: 'states.tpstate',
  FullPOVMEffect: 'povms.fulleffect',
  ComplementPOVMEffect: 'povms.complementeffect',
  UnconstrainedPOVM: 'povms.unconstrainedpovm',
  TPPOVM: 'povms.tppovm',
  FullArbitraryOp: 'operations.fullarbitraryop',
  StaticArbitraryOp: 'operations.staticarbitraryop',
  FullTPOp: 'operations.fulltpop',
  Instrument: 'instruments.instrument',
  TPInstrument: 'instruments.tpinstrument',
  TPInstrumentOp: 'instruments.tpinstrumentop',
  ComputationalBasisState: 'states.computationalstate',
  ComposedState: 'states.composedstate',
  ComputationalBasisPOVM: 'povms.computationalpovm',
  ComposedPOVM: 'povms.composedpovm',
  ComposedOp: 'operations.composedop',
  EmbeddedOp: 'operations.embeddedop',
  ExpErrorgenOp: 'operations.experrorgenop',
  LindbladErrorgen: 'operations.lindbladerrorgen',
  ComposedErrorgen: 'operations.composederrorgen',
  EmbeddedErrorgen: 'operations.embeddederrorgen',
};

export const EVOTYPE = 'densitymx';

export function tagged(module: string, name: string, fields: JsonObject): JsonObject {
  return { module: `pygsti.${module}`, class: name, version: 0, ...fields };
}

export const lineValue = (line: string): string | number =>
  /^\d{1,15}$/.test(line) ? Number(line) : line;

export class MemberGraph {
  readonly nodes: JsonObject[] = [];
  private parameterCount = 0;

  constructor(
    private readonly stateSpace: JsonObject,
    private readonly basis: JsonObject,
    private readonly d: number,
  ) {}

  /** A node with `count` parameters of its own, or with those of its inputs. */
  add(name: keyof typeof MODULES, source: number | Node[], fields: JsonObject = {}): Node {
    const inputs = typeof source === 'number' ? [] : source;
    const indices =
      typeof source === 'number'
        ? Array.from({ length: source }, () => this.parameterCount++)
        : [...new Set(inputs.flatMap((input) => input.indices))].sort((a, b) => a - b);
    const position = new Map(indices.map((index, i) => [index, i]));
    const node = tagged(`modelmembers.${MODULES[name]}`, name, {
      submembers: inputs.map(({ id }) => id),
      state_space: this.stateSpace,
      evotype: EVOTYPE,
      model_parameter_indices: indices,
      relative_submember_parameter_indices: inputs.map((input) =>
        input.indices.map((i) => position.get(i)),
      ),
      parameter_labels: null,
      parameter_bounds: null,
      ...fields,
    });
    return { id: this.nodes.push(node) - 1, indices };
  }

  state({ data }: Matrix, tp: boolean): Node {
    const fields = { dense_superket_vector: [...data], basis: this.basis };
    return tp
      ? this.add('TPState', data.length - 1, fields)
      : this.add('FullState', data.length, fields);
  }

  operation(matrix: Matrix, tp: boolean, isFixed = false): Node {
    const fields = { dense_matrix: matrix.toArray(), basis: this.basis };
    if (isFixed) return this.add('StaticArbitraryOp', 0, fields);
    const count = matrix.data.length;
    return tp
      ? this.add('FullTPOp', count - matrix.cols, fields)
      : this.add('FullArbitraryOp', count, fields);
  }

  povm(effects: Outcomes, tp: boolean): Node {
    const fields = { effect_labels: [...effects.keys()] };
    const effect = (vector: Matrix): Node =>
      this.add('FullPOVMEffect', [this.state(vector, false)]);
    const vectors = [...effects.values()];
    if (!tp || effects.size < 2) return this.add('UnconstrainedPOVM', vectors.map(effect), fields);
    const free = vectors.slice(0, -1).map(effect);
    const identity = Array.from({ length: this.d ** 2 }, (_, i) =>
      i === 0 ? Math.sqrt(this.d) : 0,
    );
    const last = this.add('ComplementPOVMEffect', free, { identity_vector: identity });
    return this.add('TPPOVM', [...free, last], fields);
  }

  /** A TPInstrument's parameters are the members' sum, and each member but the last minus that sum. */
  instrument(outcomes: Outcomes, tp: boolean): Node {
    const fields = { member_labels: [...outcomes.keys()] };
    const matrices = [...outcomes.values()];
    if (!tp || outcomes.size < 2)
      return this.add(
        'Instrument',
        matrices.map((matrix) => this.operation(matrix, false)),
        fields,
      );
    const sum = matrices.reduce((a, b) => a.add(b));
    const total = this.operation(sum, true);
    const differences: Node[] = [];
    const members = matrices.map((matrix, index) => {
      const isLast = index === matrices.length - 1;
      if (!isLast) differences.push(this.operation(matrix.sub(sum), false));
      return this.add(
        'TPInstrumentOp',
        [total, ...(isLast ? differences : differences.slice(-1))],
        {
          dense_matrix: matrix.toArray(),
          basis: this.basis,
          instrument_member_index: index,
          number_of_instrument_elements: matrices.length,
        },
      );
    });
    return this.add('TPInstrument', members, fields);
  }

  /** Makes a node one of the model's `preps`, `povms`, `operations` or `instruments`. */
  name({ id }: Node, type: string, label: string): void {
    Object.assign(this.nodes[id], { memberdict_types: [type], memberdict_labels: [label] });
  }
}

export function modelToPygsti(original: Model): JsonObject {
  const model = forPygsti(original);
  const partial = [...model.instruments.keys()].filter((label) => {
    const qubits = parseLayer(label).flatMap((gate) => gate.qubits);
    return qubits.length > 0 && !sameList(qubits, model.lines);
  });
  if (partial.length > 0) {
    throw refuse(
      `pyGSTi's explicit models hold only instruments labelled with the whole register, unlike ${listLabels(partial)}. ` +
        'Rename them, or use the format json',
    );
  }
  const tp = model.parameterization !== 'full';
  const stateSpace = tagged('baseobjs.statespace', 'ExplicitStateSpace', {
    labels: [model.lines.map(lineValue)],
    unitary_space_dimensions: [model.lines.map(() => levelsOf(model))],
    types: [model.lines.map(() => 'Q')],
  });
  const basis = tagged('baseobjs.basis', 'BuiltinBasis', {
    name: model.basis,
    sparse: false,
    state_space: stateSpace,
  });
  const graph = new MemberGraph(stateSpace, basis, model.dimension);
  for (const [label, prep] of model.preps) graph.name(graph.state(prep, tp), 'preps', label);
  for (const [label, povm] of model.povms) graph.name(graph.povm(povm, tp), 'povms', label);
  for (const [label, gate] of model.gates)
    graph.name(graph.operation(gate, tp, model.fixedGates.includes(label)), 'operations', label);
  for (const [label, instrument] of model.instruments)
    graph.name(graph.instrument(instrument, tp), 'instruments', label);

  const type = tp ? 'full TP' : 'full';
  return tagged('models.explicitmodel', 'ExplicitOpModel', {
    state_space: stateSpace,
    parameter_labels: null,
    parameter_bounds: null,
    basis,
    default_gate_type: type,
    default_prep_type: [type],
    default_povm_type: [type],
    default_instrument_type: type,
    prep_prefix: 'rho',
    effect_prefix: 'E',
    gate_prefix: 'G',
    povm_prefix: 'M',
    instrument_prefix: 'I',
    evotype: EVOTYPE,
    simulator: tagged('forwardsims.matrixforwardsim', 'MatrixForwardSimulator', {
      mode: 'time_independent',
    }),
    default_gauge_group: tagged('models.gaugegroup', tp ? 'TPGaugeGroup' : 'FullGaugeGroup', {
      state_space_dimension: model.dimension ** 2,
      evotype: EVOTYPE,
      basis,
    }),
    parameter_interposer: null,
    fogi_store: null,
    modelmembers: { ...graph.nodes },
  });
}
