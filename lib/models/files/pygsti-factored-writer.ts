// A factored model as the JSON of pyGSTi's LocalNoiseModel or, with crosstalk, CloudNoiseModel.
import { QuantumChannel } from '../../channels';
import { parseLayer } from '../../circuits';
import { range, sameList } from '../../core';
import { Matrix } from '../../linalg';
import { refuse } from '../definition';
import { type Factored, bitStrings } from '../factored/factored';
import { type ErrorTerm, POVM, PREP, lettersOf, supportOf } from '../factored/terms';
import type { JsonObject } from '../json';
import { DEFAULT_POVM, DEFAULT_PREP, IDLE, areUnnamed, listLabels } from '../labels';
import { conjugation } from '../register';
import { isPygstiGate, standardGate } from '../standard-gates';
import { EVOTYPE, MemberGraph, type Node, lineValue, tagged } from './pygsti-writer';
import { checkPrefixes } from './stored';

type Rated = ErrorTerm & { readonly rate: number };

const IMPLIED_IDLE = '{idle}';

function qubitSpace(labels: readonly (string | number)[]): JsonObject {
  return tagged('baseobjs.statespace', 'QubitSpace', {
    qudit_labels: labels,
    qudit_udims: labels.map(() => 2),
    qubit_labels: labels,
  });
}

function basisOn(name: 'pp' | 'PP', qubits: number): JsonObject {
  const fields = { name, sparse: false, state_space: qubitSpace(range(qubits)) };
  return tagged('baseobjs.basis', 'BuiltinBasis', fields);
}

/** Whether pyGSTi's noise models can have its labels. They need named qubits, and bits as outcomes. */
export function suitsNoiseModel({ lines, outcomes, qubits }: Factored): boolean {
  return !areUnnamed(lines) && sameList(outcomes, bitStrings(qubits.length));
}

class RateGraph {
  readonly graph: MemberGraph;
  readonly labels: (string | number)[];
  private readonly count: number;
  private readonly terms: Rated[];

  constructor(private readonly model: Factored) {
    const rates = model.rates();
    this.count = model.qubits.length;
    this.labels = model.lines.map(lineValue);
    this.terms = model.terms.map((term, i) => ({ ...term, rate: rates[i] }));
    this.graph = new MemberGraph(
      qubitSpace(this.labels),
      basisOn('pp', this.count),
      2 ** this.count,
    );
  }

  /** The ideal gate on the whole register, and if `noisy` its errors after it. */
  gate(label: string, noisy: boolean): Node {
    const { places, ideal } = this.model.gates.get(label)!;
    const matrix =
      ideal &&
      this.graph.add('StaticArbitraryOp', 0, {
        ...this.on(places),
        dense_matrix: ideal.toArray(),
        basis: basisOn('pp', places.length),
      });
    const factors = matrix ? [this.embedded('EmbeddedOp', matrix, places)] : [];
    return this.graph.add('ComposedOp', [...factors, ...(noisy ? this.errorMaps(label) : [])]);
  }

  /** The sum of a gate's errors. */
  cloud(label: string): Node {
    const parts = this.generators(label).map(({ node, places }) =>
      this.embedded('EmbeddedErrorgen', node, places),
    );
    return this.graph.add('ComposedErrorgen', parts);
  }

  addSpam(): void {
    const { graph, count } = this;
    const basis = basisOn('pp', count);
    const noisy = (owner: string, ideal: Node): Node[] => [
      graph.add('ComposedOp', this.errorMaps(owner)),
      ideal,
    ];
    const zeros = graph.add('ComputationalBasisState', 0, { zvals: range(count).fill(0), basis });
    graph.name(graph.add('ComposedState', noisy(PREP, zeros)), 'prep_blks|layers', DEFAULT_PREP);
    const bits = graph.add('ComputationalBasisPOVM', 0, { nqubits: count, qubit_filter: null });
    const povm = graph.add('ComposedPOVM', noisy(POVM, bits), { matrix_basis: basis });
    graph.name(povm, 'povm_blks|layers', DEFAULT_POVM);
  }

  private on(places: readonly number[]): JsonObject {
    return { state_space: qubitSpace(range(places.length)) };
  }

  private embedded(
    type: 'EmbeddedOp' | 'EmbeddedErrorgen',
    node: Node,
    places: readonly number[],
  ): Node {
    return this.graph.add(type, [node], { target_labels: places.map((i) => this.labels[i]) });
  }

  private errorMaps(owner: string): Node[] {
    return this.generators(owner).map(({ node, places }) =>
      this.embedded('EmbeddedOp', this.graph.add('ExpErrorgenOp', [node], this.on(places)), places),
    );
  }

  /** One for each block of native/gst/factored/program.h, in their order. */
  private generators(owner: string): { node: Node; places: readonly number[] }[] {
    const within = (inner: readonly number[], outer: readonly number[]): boolean =>
      inner.every((place) => outer.includes(place));
    const maskOf = (places: readonly number[]): number =>
      places.reduce((mask, place) => mask | (1 << (this.count - 1 - place)), 0);
    const terms = this.terms.filter(({ gate }) => gate === owner);
    const gate = this.model.gates.get(owner);
    const supports = terms.map((term) => supportOf(term, this.count));
    const all = [
      ...(gate?.ideal ? [gate.places] : []),
      ...supports.toSorted((a, b) => maskOf(b) - maskOf(a)),
    ];
    const sites = all.filter((site, i) =>
      all.every((other, j) => !within(site, other) || (within(other, site) && i <= j)),
    );
    return sites.flatMap((places) => {
      const own = terms.filter(
        (_, i) => sites.find((site) => within(supports[i], site)) === places,
      );
      return own.length > 0 ? [{ node: this.generator(own, places), places }] : [];
    });
  }

  private generator(terms: readonly Rated[], places: readonly number[]): Node {
    const wordsOf = (term: Rated): string[] => lettersOf(term, places, this.count).split(',');
    const turns = terms.filter(({ type }) => type === 'H');
    const others = terms.filter(({ type }) => type !== 'H');
    const block = (type: string, own: readonly Rated[]): JsonObject =>
      tagged('modelmembers.operations.lindbladcoefficients', 'LindbladCoefficientBlock', {
        block_type: type,
        parameterization_mode: 'elements',
        basis_element_labels: [...new Set(own.flatMap(wordsOf))],
        basis: basisOn('PP', places.length),
        block_data: own.map(({ rate }) => rate),
        ...(type === 'other_unconstrained' && {
          error_generator_labels: own.map((term) => [term.type, wordsOf(term)]),
        }),
      });
    const isDiagonal = others.every(({ type }) => type === 'S');
    const rest = block(isDiagonal ? 'other_diagonal' : 'other_unconstrained', others);
    return this.graph.add('LindbladErrorgen', terms.length, {
      ...this.on(places),
      rep_type: 'dense',
      matrix_basis: basisOn('pp', places.length),
      coefficient_blocks: [
        ...(turns.length > 0 ? [block('ham', turns)] : []),
        ...(others.length > 0 ? [rest] : []),
      ],
      paramvals: [...turns, ...others].map(({ rate }) => rate),
    });
  }
}

/** As Python writes complex numbers. A gate that is not unitary has none. */
function unitaryText(ideal: Matrix): string[][] | undefined {
  if (!ideal.isUnitary(1e-9)) return undefined;
  const [unitary] = QuantumChannel.fromSuperoperator(ideal, 'pp').kraus();
  return unitary
    .toComplexArray()
    .map((row) => row.map(({ re, im }) => `(${re}${im < 0 ? '' : '+'}${im}j)`));
}

/** It lists the unitary gates that name their qubits and have no arguments. Probabilities do not depend on it. */
function processorSpec({ gates }: Factored, labels: (string | number)[]): JsonObject {
  const unitaries: Record<string, string[][]> = {};
  const availability: Record<string, (string | number)[][]> = {};
  const matrices = new Map<string, Matrix>();
  for (const [label, { places, ideal }] of gates) {
    const [{ name = '', args = [], qubits = [] } = {}] = parseLayer(label);
    if (args.length > 0 || qubits.length !== places.length || places.length > 3) continue;
    const matrix = ideal ?? Matrix.identity(4 ** places.length);
    const isSame = (other: Matrix): boolean =>
      other.rows === matrix.rows && other.tagged(undefined).equals(matrix.tagged(undefined), 1e-9);
    if (!matrices.has(name)) {
      const text = unitaryText(matrix);
      if (text === undefined) continue;
      if (!(isPygstiGate(name) && isSame(conjugation(standardGate(name))))) unitaries[name] = text;
      matrices.set(name, matrix);
    }
    if (isSame(matrices.get(name)!)) (availability[name] ??= []).push(places.map((i) => labels[i]));
  }
  return tagged('processors.processorspec', 'QubitProcessorSpec', {
    gate_names: [...matrices.keys()],
    nonstd_gate_unitaries: unitaries,
    availability,
    prep_names: [DEFAULT_PREP],
    nonstd_preps: {},
    povm_names: [DEFAULT_POVM],
    nonstd_povms: {},
    instrument_names: [],
    nonstd_instruments: [],
    geometry: tagged('baseobjs.qubitgraph', 'QubitGraph', {
      node_names: labels,
      directed: true,
      direction_names: null,
      edges: [],
    }),
    aux_info: {},
    qubit_labels: labels,
    symplectic_reps: {},
  });
}

export function factoredToPygsti(model: Factored): JsonObject {
  const gates = [...model.gates.keys()].filter((label) => label !== IDLE);
  checkPrefixes(gates.map((label) => ({ kind: 'gate', label })));
  const isNoisy = (label: string): boolean => model.terms.some(({ gate }) => gate === label);
  const spills = (label: string): boolean =>
    model.reach(label).length > model.gates.get(label)!.places.length;
  // Only a cloud model can give errors to the empty layer alone.
  const isCloud = isNoisy(IDLE) || gates.some(spills);
  const odd = gates.filter((label) => isNoisy(label) && parseLayer(label)[0].args.length > 0);
  if (isCloud && odd.length > 0) {
    throw refuse(
      `pyGSTi's cloud noise cannot tell gates apart by their arguments, as in ${listLabels(odd)}. Rename them, or use the format json`,
    );
  }

  const rates = new RateGraph(model);
  const { graph, labels } = rates;
  rates.addSpam();
  for (const label of isCloud ? [...model.gates.keys()].filter(isNoisy) : [])
    graph.name(
      rates.cloud(label),
      'operation_blks|cloudnoise',
      label === IDLE ? IMPLIED_IDLE : label,
    );
  for (const label of gates)
    graph.name(rates.gate(label, !isCloud), 'operation_blks|layers', label);

  const module = isCloud ? 'models.cloudnoisemodel' : 'models.localnoisemodel';
  const composition = isCloud && { error_composition_mode: 'errorgens' };
  return tagged(module, isCloud ? 'CloudNoiseModel' : 'LocalNoiseModel', {
    state_space: qubitSpace(labels),
    parameter_labels: null,
    parameter_bounds: null,
    basis: basisOn('pp', labels.length),
    evotype: EVOTYPE,
    layer_rules: tagged(module, isCloud ? 'CloudNoiseLayerRules' : '_SimpleCompLayerRules', {
      ...composition,
      [isCloud ? 'implied_global_idle_label' : 'global_idle_layer_label']: isNoisy(IDLE)
        ? IMPLIED_IDLE
        : null,
      single_qubit_idle_layer_labels: null,
      implicit_idle_mode: isNoisy(IDLE) ? 'only_global' : 'none',
      qubit_labels: labels,
    }),
    simulator: tagged('forwardsims.mapforwardsim', 'MapForwardSimulator', {
      max_cache_size: null,
      derivative_epsilon: 1e-7,
      hessian_epsilon: 1e-5,
    }),
    processor_spec: processorSpec(model, labels),
    ...composition,
    modelmembers: { ...graph.nodes },
  });
}
