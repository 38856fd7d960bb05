// Advice for data whose gates or outcomes have no standard meaning.
import type { GateLabel } from '../circuits';
import { option } from '../core';
import { isPairName, standardGateNames, standardGateSize } from './standard-gates';

/** The most renamings that a message spells out. */
const MAX_SHOWN = 20;

/** The fewest insertions, deletions, replacements and swaps of neighbours that turn a into b. */
function editDistance(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_, j) => j)];
  for (let i = 1; i <= a.length; i++) {
    const [above, row] = [rows[i - 1], (rows[i] = [i])];
    for (let j = 1; j <= b.length; j++) {
      row[j] = Math.min(above[j] + 1, row[j - 1] + 1, above[j - 1] + +(a[i - 1] !== b[j - 1]));
      if (i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1])
        row[j] = Math.min(row[j], rows[i - 2][j - 2] + 1);
    }
  }
  return rows[a.length][b.length];
}

/** The standard name that is spelled most like the gate's and takes as many qubits and angles. */
export function nearestName({ name, args, qubits }: GateLabel): string | undefined {
  if (name.length > 40) return undefined;
  const stem = name.replace(/_/g, '').replace(/gate$/, '');
  const [best] = standardGateNames()
    .filter((known) => {
      const size = standardGateSize(known);
      if (size.angles !== args.length || /^Gc\d/.test(known)) return false;
      return qubits.length === 0 || (size.qubits === qubits.length && !isPairName(known));
    })
    .map((known) => ({ known, distance: editDistance(stem, known) }))
    .sort((a, b) => a.distance - b.distance || b.known.length - a.known.length);
  return best?.distance <= Math.max(1, Math.floor(stem.length / 3)) ? best.known : undefined;
}

/** Sentences that say how to give these gates standard names. */
export function gateAdvice(unknown: readonly GateLabel[]): string {
  const gates = [...new Map(unknown.map((gate) => [gate.name, gate])).values()].slice(0, MAX_SHOWN);
  const nearest = gates.flatMap((gate) => {
    const name = nearestName(gate);
    return name === undefined ? [] : [[gate.name, name] as const];
  });
  if (nearest.length === 0)
    return `If it is a standard gate, read the data with ${option('rename', { [gates[0].name.slice(0, 80)]: 'NEW' })}, where NEW is its standard name.`;
  const pairs = nearest.map(([old, name]) => `${name} to ${old}`).join(', ');
  return (
    `The nearest standard name is ${pairs}. ` +
    `Read the data with ${option('rename', Object.fromEntries(nearest))} if that is what is meant.`
  );
}

/** Sentences that say how to be rid of outcomes that a model lacks. `known` are the data's others. */
export function outcomeAdvice(extra: readonly string[], known: readonly string[]): string {
  const shown = extra.filter((label) => label.length <= 80).slice(0, MAX_SHOWN);
  if (shown.length === 0) return '';
  const rename = (to: (label: string) => string): string =>
    option('rename', Object.fromEntries(shown.map((label) => [label, to(label)])));
  const areLevels = known.length > 0 && shown.every((label) => /^\d*[2-9]\d*$/.test(label));
  const merge = areLevels
    ? `Read the data with ${rename((label) => label.replace(/[2-9]/g, '1'))} to count a higher level as 1.`
    : `Read the data with ${rename(() => 'NEW')} to rename outcomes, or merge them with others.`;
  if (known.length === 0) return merge;
  return `${merge} Use ${rename(() => '')} to drop those shots, which biases the rest.`;
}
