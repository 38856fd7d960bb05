// Labels of gates and lines.
import { type GateLabel, canonicalLayer, formatGate, parseLayer } from '../circuits';
import { GatescopeError, printable } from '../core';

export const IDLE = '[]';
export const DEFAULT_PREP = 'rho0';
export const DEFAULT_POVM = 'Mdefault';
/** The one line of a model whose qubits have no names. */
export const UNNAMED_LINE = '*';

export function areUnnamed(lines: readonly string[]): boolean {
  return lines.length === 1 && lines[0] === UNNAMED_LINE;
}

export function formatLayer(gates: readonly GateLabel[]): string {
  return canonicalLayer(`[${gates.map(formatGate).join('')}]`);
}

/** Whether a layer of a circuit is a preparation or a final measurement, which its name shows. */
export function isSpamLabel(layer: string): boolean {
  return /^(rho|M)/.test(layer);
}

export function isIdleName(name: string): boolean {
  return name === 'Gi' || name === 'Gii' || name === 'Giii' || name === 'Gidle';
}

/** Whether the label stands for idling the whole register. */
export function isGlobalIdle(layer: string, lines: readonly string[]): boolean {
  const gates = parseLayer(layer);
  if (!gates.every(({ name, args }) => isIdleName(name) && args.length === 0)) return false;
  const qubits = gates.flatMap((gate) => gate.qubits);
  return qubits.length === 0 || lines.every((line) => qubits.includes(line));
}

/** Integers by value and other names by character, which is pyGSTi's default order of lines. */
export function compareLines(a: string, b: string): number {
  if (/^\d+$/.test(a) && /^\d+$/.test(b)) return Number(a) - Number(b);
  return a < b ? -1 : a > b ? 1 : 0;
}

/** The qubits that these layers name, in the default order. */
export function qubitsOf(layers: Iterable<string>): string[] {
  const qubits = new Set<string>();
  for (const layer of layers)
    for (const gate of parseLayer(layer)) for (const qubit of gate.qubits) qubits.add(qubit);
  return [...qubits].sort(compareLines);
}

/** The most combinations of simultaneous gates. */
const MAX_LAYERS = 4096;

/** Every set of gates on different qubits, each in the order of `labels`. */
export function simultaneous(labels: readonly string[]): string[][] {
  const sets: string[][] = [[]];
  for (const label of labels) {
    const own = qubitsOf([label]);
    const free = sets.filter((set) => !qubitsOf(set).some((qubit) => own.includes(qubit)));
    if (own.length > 0) sets.push(...free.map((set) => [...set, label]));
    if (sets.length > MAX_LAYERS)
      throw new GatescopeError('ERR_LIMIT', `The model has over ${MAX_LAYERS} kinds of layer`);
  }
  return sets.filter((set) => set.length > 1);
}

/** Labels for a message, cut short when there are many. */
export function listLabels(labels: Iterable<string>): string {
  const all = [...labels];
  if (all.length === 0) return 'none';
  const shown = all
    .slice(0, 20)
    .map((label) => printable(label.slice(0, 80)))
    .join(', ');
  return all.length > 20 ? `${shown} and ${all.length - 20} more` : shown;
}
