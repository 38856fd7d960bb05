import { invalidArgument } from '../core';
import { GATE_METRICS } from './gates/gate-metrics';
import { MODEL_METRICS } from './gates/model-metrics';
import type { MetricTable } from './quantity/definition';
import { CHANNEL_METRICS, STATE_METRICS } from './spam/spam-metrics';

/** What a metric can be applied to. */
export type MetricSubject = 'gate' | 'circuit' | 'prep' | 'povm' | 'instrument' | 'model';

/** What a built-in metric is called, means and applies to. */
export interface MetricInfo {
  readonly name: string;
  /** A second name that selects it, such as `inf`. */
  readonly abbreviation?: string;
  readonly title: string;
  readonly description: string;
  /** Whether a change of the estimate's gauge, with the target fixed, leaves it alone. */
  readonly gaugeInvariant: boolean;
  readonly appliesTo: readonly MetricSubject[];
}

function describeAll<T>(table: MetricTable<T>, subjects: MetricSubject[]): MetricInfo[] {
  return Object.entries(table).map(
    ([name, { abbreviation, title, description, gaugeInvariant }]) => ({
      name,
      ...(abbreviation !== undefined && { abbreviation }),
      title,
      description,
      gaugeInvariant: gaugeInvariant ?? false,
      appliesTo: CHANNEL_METRICS.some((other) => other === name)
        ? [...subjects, 'povm', 'instrument']
        : [...subjects],
    }),
  );
}

/** Every built-in metric. */
export function listMetrics(): MetricInfo[] {
  return [
    ...describeAll(GATE_METRICS, ['gate', 'circuit']),
    ...describeAll(STATE_METRICS, ['prep']),
    ...describeAll(MODEL_METRICS, ['model']),
  ];
}

/** A built-in metric, by its name or abbreviation. */
export function metricInfo(name: string): MetricInfo {
  const all = listMetrics();
  const found = all.find((info) => name === info.name || name === (info.abbreviation ?? info.name));
  if (found) return found;
  throw invalidArgument('name', `one of ${all.map((info) => info.name).join(', ')}`, name);
}
