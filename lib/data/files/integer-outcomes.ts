// Outcomes written as integers (3, 0x3, 0b11) in place of bit strings.
import { describe, option } from '../../core';
import { MAX_OUTCOME_WIDTH } from '../outcomes';
import { type Reading, malformed } from './reading';

export function isPrefixed(label: string): boolean {
  return /^0(x[\da-f]+|b[01]+)$/i.test(label);
}

/** Whether none of the labels has a leading zero, and one has a digit that no bit string has. */
export function couldBeIntegers(labels: readonly string[]): boolean {
  return labels.every((o) => /^(0|[1-9]\d*)$/.test(o)) && labels.some((o) => /[2-9]/.test(o));
}

/** Whether such labels are integers of this many bits, and not the digits of qutrits. */
export function fitBits(labels: readonly string[], width: number): boolean {
  return width > 1 && labels.every((label) => label.length < width && Number(label) < 2 ** width);
}

export function toBits(label: string, width: unknown): string {
  if (!Number.isInteger(width) || !(Number(width) >= 1 && Number(width) <= MAX_OUTCOME_WIDTH)) {
    throw malformed(
      `The file does not say how many bits ${describe(label)} has. Give that with ${option('outcomeWidth')}.`,
    );
  }
  const bits = BigInt(label).toString(2).padStart(Number(width), '0');
  if (bits.length === width) return bits;
  throw malformed(`${describe(label)} has more than ${Number(width)} bits`);
}

/** Programs disagree on the order of bits, so the caller must state it. */
export function requireBitOrder(label: string, shown: string, { options }: Reading): string {
  if (options.bitOrder !== undefined || !/(^|:)\d\d+($|:)/.test(label)) return label;
  throw malformed(
    `Which bit of ${describe(shown)} is the first qubit's? Use ${option('bitOrder', 'qiskit')} ` +
      `if it is the rightmost, or ${option('bitOrder', 'pygsti')} if it is the leftmost.`,
  );
}
