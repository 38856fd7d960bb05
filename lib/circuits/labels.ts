// The spelling of gates, layers and line labels.
import { GatescopeError, checkString, describe } from '../core';

/** One gate of a layer: `Gzr;0.25:Q0` is `{ name: 'Gzr', args: ['0.25'], qubits: ['Q0'] }`. */
export interface GateLabel {
  name: string;
  args: string[];
  qubits: string[];
  /** The number after `!`, where the label has one. */
  time?: number;
}

// G, I and M begin a gate, an instrument and a measurement, so they occur nowhere else in a label.
const NAME = String.raw`G[a-z\d_]+|(?:I|M|rho)[a-z\d_]*|\{[a-z\d_]+\}`;
const ARGUMENT = String.raw`[a-z\d_Q./-]+`;
const QUBIT = String.raw`[A-FHJ-LN-Z]+[a-z\d_]*|[a-z\d_]+`;
const GATE = new RegExp(
  String.raw`(${NAME})((?:;${ARGUMENT})*)((?::(?:${QUBIT}))*)(?:!(\d+\.?\d*|\.\d+))?`,
  'y',
);
const DECIMAL = /^-?(\d+(\.\d*)?|\.\d+)(e-?\d+)?$/;

/** The most characters in the label of one layer. */
export const MAX_LABEL_LENGTH = 100_000;

export function syntaxError(message: string): GatescopeError {
  return new GatescopeError('ERR_PARSE', message);
}

/** `1.50` and `1.5` are one argument. */
function canonicalArgument(text: string): string {
  const value = DECIMAL.test(text) ? Number(text) : NaN;
  return Number.isFinite(value) ? String(value).replace('+', '') : text;
}

/** `00` and `0` are one qubit. */
function canonicalQubit(text: string): string {
  return /^0\d+$/.test(text) ? text.replace(/^0+(?=\d)/, '') : text;
}

export function formatGate({ name, args, qubits, time }: GateLabel): string {
  const stamp = time?.toLocaleString('en-US', { useGrouping: false, maximumSignificantDigits: 21 });
  return [[name, ...args].join(';'), ...qubits].join(':') + (time ? `!${stamp}` : '');
}

function parseGates(text: string): GateLabel[] {
  const gates: GateLabel[] = [];
  for (let at = 0; at < text.length;) {
    GATE.lastIndex = at;
    const match = GATE.exec(text);
    if (match === null || (at > 0 && match[1].startsWith('rho'))) {
      throw syntaxError(`${describe(text)} is not a gate label such as Gx, Gxpi2:0 or Gzr;0.25:Q0`);
    }
    at += match[0].length;
    const gate: GateLabel = {
      name: match[1],
      args: match[2].split(';').slice(1).map(canonicalArgument),
      qubits: match[3].split(':').slice(1).map(canonicalQubit),
    };
    if (Number(match[4]) > 0) gate.time = Number(match[4]);
    if (gate.time === Infinity) throw syntaxError(`The time in ${describe(text)} is too large`);
    gates.push(gate);
  }
  return gates;
}

/** The gates of a layer such as `Gx`, `[]` or `[Gxpi2:0Gypi2:1]`. The idle `[]` has none. */
export function parseLayer(layer: string): GateLabel[] {
  if (checkString('layer', layer).length > MAX_LABEL_LENGTH) {
    throw new GatescopeError(
      'ERR_LIMIT',
      `A layer may have ${MAX_LABEL_LENGTH} characters at most`,
    );
  }
  const parallel = layer.startsWith('[') && layer.endsWith(']');
  const gates = parallel
    ? layer
        .slice(1, -1)
        .split(/[\s*]+/)
        .flatMap(parseGates)
    : parseGates(layer);
  if (!parallel && gates.length !== 1) {
    throw syntaxError(`${describe(layer)} is not one layer; simultaneous gates go in [ ]`);
  }
  const qubits = gates.flatMap((gate) => gate.qubits);
  if (new Set(qubits).size < qubits.length) {
    throw syntaxError(`The layer ${describe(layer)} uses a qubit twice`);
  }
  if (gates.length > 1 && gates.some((gate) => gate.name.startsWith('rho'))) {
    throw syntaxError(`The preparation in ${describe(layer)} must be a layer of its own`);
  }
  return gates;
}

/** The one spelling that circuits use for a layer: `[Gy:1Gx:0]` is `[Gx:0Gy:1]`, `[Gx]` is `Gx`. */
export function canonicalLayer(layer: string): string {
  const gates = parseLayer(layer).map(formatGate).sort();
  return gates.length === 1 ? gates[0] : `[${gates.join('')}]`;
}

/** Checked, frozen line labels. None at all, or the placeholder `*`, is `undefined`. */
export function canonicalLines(labels: readonly string[]): readonly string[] | undefined {
  if (labels.length === 0 || (labels.length === 1 && labels[0] === '*')) return undefined;
  const lines = labels.map((label) => {
    if (/^\w+$/.test(label)) return canonicalQubit(label);
    throw syntaxError(`${describe(label)} is not a line label such as 0 or Q1`);
  });
  if (new Set(lines).size < lines.length) {
    throw syntaxError(`The line labels ${describe(lines.join(','))} name a line twice`);
  }
  return Object.freeze(lines);
}
