// Outcome labels.
import { GatescopeError, checkInteger, checkList, describe, invalidArgument } from '../core';

/** An outcome: `'01'`, or for several measurements in one circuit `'p0:01'` or `['p0', '01']`. */
export type OutcomeLike = string | readonly string[];

/** Which end of a bit string is the first qubit: the left for pyGSTi, the right for Qiskit. */
export type BitOrder = 'pygsti' | 'qiskit';

export const BIT_ORDERS: readonly BitOrder[] = ['pygsti', 'qiskit'];

/** The most characters that a bit string is padded to. */
export const MAX_OUTCOME_WIDTH = 10_000;

/** The label of an outcome, checked to be one that every file format can hold. */
export function outcomeLabel(outcome: OutcomeLike): string {
  const label: unknown = Array.isArray(outcome) ? outcome.join(':') : outcome;
  if (typeof label !== 'string') throw invalidArgument('outcome', "a label such as '01'", outcome);
  if (/^:|::|:$|^$|[\s,;#=@"\p{Cc}\p{Cf}\p{Cs}]/u.test(label)) {
    throw new GatescopeError(
      'ERR_INVALID_ARGUMENT',
      `${describe(label)} cannot label an outcome: no part may be empty or hold a space or , ; # = @ "`,
    );
  }
  return label;
}

export function distinctOutcomes(name: string, outcomes: Iterable<OutcomeLike>): string[] {
  const labels = new Set<string>();
  for (const label of checkList(name, outcomes).map(outcomeLabel)) {
    if (labels.has(label)) {
      const message = `The outcome ${describe(label)} is given twice`;
      throw new GatescopeError('ERR_INVALID_ARGUMENT', message);
    }
    labels.add(label);
  }
  return [...labels];
}

export function unknownOutcome(label: string, outcomes: readonly string[]): GatescopeError {
  const known = outcomes.slice(0, 8).join(', ') + (outcomes.length > 8 ? ', ...' : '');
  const message = `There is no outcome ${describe(label)}; the outcomes are ${known}`;
  return new GatescopeError('ERR_INVALID_ARGUMENT', message);
}

/** Every bit string of up to 20 qubits, in ascending order: `00`, `01`, `10`, `11`. */
export function qubitOutcomes(qubits: number): string[] {
  checkInteger('qubits', qubits, 1, 20);
  return Array.from({ length: 2 ** qubits }, (_, i) => i.toString(2).padStart(qubits, '0'));
}

/** Each part of a label that is a string of digits, with its first qubit moved to the left. */
export function toPygstiOrder(label: string, order: BitOrder | undefined): string {
  if (order !== 'qiskit') return label;
  const reverse = (part: string): string =>
    /^\d+$/.test(part) ? [...part].reverse().join('') : part;
  return label.split(':').map(reverse).join(':');
}
