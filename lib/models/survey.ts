// What a data set's labels say about the device.
import { collectLayers } from '../circuits';
import { GatescopeError, checkInstance } from '../core';
import { DataSet } from '../data';
import { refuse } from './definition';
import { UNNAMED_LINE, areUnnamed, isSpamLabel, listLabels, qubitsOf } from './labels';

export interface Survey {
  /** The distinct layers of gates and instruments, in order of first use. */
  readonly layers: readonly string[];
  /** The preparations and POVMs that circuits name at their ends. */
  readonly spamLabels: readonly string[];
  /** The circuits' line labels; else the qubits that the gates name, sorted; else `['*']`. */
  readonly lines: readonly string[];
  /** The outcomes of the final measurement. */
  readonly outcomes: readonly string[];
  /** The outcomes of mid-circuit measurements. */
  readonly midOutcomes: readonly string[];
}

/** The most distinct layers for which a target is inferred or adapted. */
const MAX_LAYERS = 4096;

export function surveyData(data: DataSet): Survey {
  checkInstance('data', data, DataSet);
  if (data.size === 0)
    throw new GatescopeError('ERR_INSUFFICIENT_DATA', 'The data set has no circuits');
  const layers = new Set<string>();
  const registers = new Map<string, readonly string[]>();
  let previous: readonly string[] | undefined;
  for (const { sequence, lines } of data.circuits) {
    collectLayers(sequence.items, layers);
    if (lines !== previous && lines && !areUnnamed(lines)) registers.set(lines.join(), lines);
    previous = lines;
    if (layers.size > MAX_LAYERS) {
      const message = `The data has more than ${MAX_LAYERS} distinct layers, too many to give each a gate`;
      throw new GatescopeError('ERR_LIMIT', message);
    }
  }
  if (registers.size > 1) {
    throw refuse(
      `The circuits are on differing lines: ${listLabels([...registers.keys()].map((key) => `@(${key})`))}. ` +
        'A model describes one register in one bit order, so analyse each group on its own, or ' +
        'give every circuit the same line labels',
    );
  }
  const [lines = qubitsOf(layers)] = registers.values();
  const parts = data.outcomes.map((outcome) => outcome.split(':'));
  return {
    layers: [...layers].filter((layer) => !isSpamLabel(layer)),
    spamLabels: [...layers].filter(isSpamLabel),
    lines: lines.length > 0 ? lines : [UNNAMED_LINE],
    outcomes: [...new Set(parts.map((part) => part.at(-1)!))],
    midOutcomes: [...new Set(parts.flatMap((part) => part.slice(0, -1)))],
  };
}
