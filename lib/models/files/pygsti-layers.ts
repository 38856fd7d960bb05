// pyGSTi's implicit models, which build each layer from its gates by rules, as explicit gates.
import { canonicalLayer, parseLayer } from '../../circuits';
import { GatescopeError, checkChoice, describe } from '../../core';
import { Matrix } from '../../linalg';
import { type JsonObject, jsonObject, jsonString } from '../json';
import { IDLE, compareLines, qubitsOf, simultaneous } from '../labels';
import { MAX_QUBITS } from '../register';
import type { StateSpace } from './pygsti-members';
import { parseError } from './stored';

/** The `layers` and `cloudnoise` blocks of a model, by label. */
export interface LayerParts {
  readonly layers: ReadonlyMap<string, Matrix>;
  readonly clouds: ReadonlyMap<string, Matrix>;
}

type Rule = (gates: readonly string[]) => Matrix;

const IDLE_MODES = ['none', 'only_global', 'add_global', 'pad_1Q'] as const;

/** How layers get idles: the global idle's label, and if layers are padded, each line's. */
export function idleRules(json: JsonObject): {
  mode: (typeof IDLE_MODES)[number];
  idle: string | undefined;
  pads: Map<string, string>;
} {
  const rules = jsonObject('layer_rules', json.layer_rules);
  const mode = checkChoice('implicit_idle_mode', rules.implicit_idle_mode ?? 'none', IDLE_MODES);
  const labelOf = (value: unknown): string => canonicalLayer(jsonString('an idle label', value));
  const key =
    json.class === 'CloudNoiseModel' ? 'implied_global_idle_label' : 'global_idle_layer_label';
  const named = rules[key] ?? null;
  const pads = (mode === 'pad_1Q' ? rules.single_qubit_idle_layer_labels : null) ?? {};
  return {
    mode,
    idle: named === null ? undefined : labelOf(named),
    pads: new Map(
      Object.entries(jsonObject('the idle labels', pads)).map(([line, label]) => [
        line,
        labelOf(label),
      ]),
    ),
  };
}

function layerRule(json: JsonObject, { layers, clouds }: LayerParts, space: StateSpace): Rule {
  const rules = jsonObject('layer_rules', json.layer_rules);
  const isCloud = json.class === 'CloudNoiseModel';
  const { mode, idle, pads } = idleRules(json);
  const find = (from: ReadonlyMap<string, Matrix>, label: string): Matrix => {
    if (from.has(label)) return from.get(label)!;
    throw parseError(`The layer rules need ${describe(label)}, which the model lacks`);
  };
  const lowest = (label: string): string => qubitsOf([label])[0] ?? '';
  const padded = (gates: readonly string[]): readonly string[] => {
    if (pads.size === 0 || gates.some((gate) => lowest(gate) === '')) return gates;
    const resting = space.lines.filter((line) => !qubitsOf(gates).includes(line));
    const idles = resting.map((line) => jsonString('an idle label', pads.get(line)));
    return [...gates, ...idles].sort((a, b) => compareLines(lowest(a), lowest(b)));
  };
  const identity = Matrix.identity(space.d ** 2);
  const inTurn = (maps: readonly Matrix[]): Matrix =>
    maps.reduce((earlier, next) => next.mul(earlier), identity);
  const idlesIf = (applies: boolean, from: ReadonlyMap<string, Matrix>): Matrix[] =>
    idle !== undefined && (mode === 'add_global' || (mode === 'only_global' && applies))
      ? [find(from, idle)]
      : [];

  // With only_global, pyGSTi's local rule also puts the idle before simultaneous gates.
  if (!isCloud) {
    return (gates) =>
      inTurn([
        ...idlesIf(gates.length !== 1, layers),
        ...padded(gates).map((label) => find(layers, label)),
      ]);
  }
  const composition = checkChoice('error_composition_mode', rules.error_composition_mode, [
    'gates',
    'errorgens',
  ]);
  return (gates) => {
    const ideal = gates.filter((label) => label !== idle).map((label) => find(layers, label));
    const errors = [
      ...idlesIf(gates.length === 0, clouds),
      ...padded(gates).flatMap((label) => clouds.get(label) ?? []),
    ];
    if (composition === 'gates' || errors.length === 0) return inTurn([...ideal, ...errors]);
    return inTurn([...ideal, errors.reduce((a, b) => a.add(b)).exp()]);
  };
}

/** The idle, each gate, and each layer of simultaneous gates that is not just their product. */
export function explicitGates(
  json: JsonObject,
  parts: LayerParts,
  space: StateSpace,
): Map<string, Matrix> {
  if (space.d > 2 ** MAX_QUBITS)
    throw new GatescopeError('ERR_LIMIT', `Implicit models are read up to ${MAX_QUBITS} qubits`);
  const rule = layerRule(json, parts, space);
  // A name in braces is an idle that circuits imply and never spell.
  const labels = [...parts.layers.keys()]
    .filter((label) => parseLayer(label).length === 1 && !label.startsWith('{'))
    .sort();
  const gates = new Map([
    [IDLE, rule([])],
    ...labels.map((label) => [label, rule([label])] as const),
  ]);
  for (const set of simultaneous(labels)) {
    const layer = rule(set);
    const product = set.map((label) => gates.get(label)!).reduce((a, b) => b.mul(a));
    if (!layer.equals(product, 1e-14)) gates.set(`[${set.join('')}]`, layer);
  }
  return gates;
}
