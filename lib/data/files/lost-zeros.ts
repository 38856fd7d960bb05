// A spreadsheet turns the outcome 01 into the number 1. This puts the zeros back where it is safe.
import { type Circuit, parseLayer } from '../../circuits';
import { describe, option } from '../../core';
import type { Table } from '../table';
import { couldBeIntegers, fitBits, isPrefixed, requireBitOrder, toBits } from './integer-outcomes';
import { type Reading, malformed, relabelled } from './reading';

/** The numbers of qubits that the circuits state, or failing that, the number their gates name. */
function qubitCounts(circuits: readonly Circuit[]): { counts: Set<number>; stated: boolean } {
  const counts = new Set(circuits.flatMap(({ lines }) => lines?.length ?? []));
  if (counts.size > 0) return { counts, stated: true };
  const layers = new Set(circuits.flatMap((circuit) => circuit.distinctLayers()));
  const qubits = new Set([...layers].flatMap(parseLayer).flatMap((gate) => gate.qubits));
  return { counts: new Set(qubits.size > 0 ? [qubits.size] : []), stated: false };
}

/** The width that the outcomes must have had, or `undefined` if they have lost nothing. */
function originalWidth({ outcomes, index }: Table, wide: boolean): number | undefined {
  // One outcome that still has a leading zero shows that they were all kept as text.
  if (outcomes.length === 0 || !outcomes.every((o) => /^(0|[1-9]\d*)$/.test(o))) return undefined;
  const longest = outcomes.reduce((n, label) => Math.max(n, label.length), 0);
  const even = outcomes.every((label) => label.length === longest);
  const bits = outcomes.every((label) => /^[01]+$/.test(label));
  const trits = outcomes.every((label) => /^[012]+$/.test(label));
  const complete = trits && outcomes.length === (bits ? 2 : 3) ** longest;
  // Other digits make them plain numbers; a full row of headings leaves no outcome unseen.
  if (!trits || (wide && even && complete)) return undefined;
  const { counts, stated } = qubitCounts(index.circuits);
  const agrees = counts.size === 1 && counts.has(longest);
  if (even && (agrees || counts.size === 0)) return undefined;
  if (!even && (agrees || (complete && (counts.size === 0 || (wide && !stated))))) return longest;
  const shortest = outcomes.reduce((a, b) => (b.length < a.length ? b : a));
  throw malformed(
    `The outcome ${describe(shortest)} may have lost leading zeros in a spreadsheet, and the ` +
      `circuits do not settle how many. Give the number of digits with ${option('outcomeWidth')}.`,
  );
}

/** `wide` says that the outcomes head columns, as against filling one. */
export function restoreZeros(table: Table, wide: boolean, reading: Reading): Table {
  const given = reading.options.outcomeWidth;
  const { outcomes, index } = table;
  const areIntegers = given !== undefined && couldBeIntegers(outcomes) && fitBits(outcomes, given);
  if (areIntegers || (outcomes.length > 0 && outcomes.every(isPrefixed))) {
    const { counts, stated } = qubitCounts(index.circuits);
    const bits = given ?? (stated && counts.size === 1 ? [...counts][0] : undefined);
    return relabelled(table, (label) => requireBitOrder(toBits(label, bits), label, reading));
  }
  const width = given ?? originalWidth(table, wide);
  if (width === undefined) return table;
  if (given === undefined) {
    const message = `Leading zeros were put back, to give each outcome ${width} digits`;
    reading.warn('zeros', message, 0);
  }
  return relabelled(table, (label) => (/^\d+$/.test(label) ? label.padStart(width, '0') : label));
}
