// Checked maps from one list of outcomes to another.
import { GatescopeError, checkInteger, checkList, describe, invalidArgument } from '../core';
import { type OutcomeLike, distinctOutcomes, outcomeLabel, unknownOutcome } from './outcomes';

function badOutcome(label: string, problem: string): GatescopeError {
  return new GatescopeError('ERR_INVALID_ARGUMENT', `The outcome ${describe(label)} ${problem}`);
}

/** The groups' names, sorted, and for each old outcome the index of its group. */
export function groupOutcomes(
  old: readonly string[],
  groups: readonly (readonly [string, Iterable<OutcomeLike>])[],
): { outcomes: string[]; targets: number[] } {
  const sorted = groups.toSorted(([a], [b]) => (a < b ? -1 : 1));
  const groupOf = new Map<string, number>();
  sorted.forEach(([, members], group) => {
    for (const label of checkList('a group', members).map(outcomeLabel)) {
      if (groupOf.has(label))
        throw badOutcome(label, 'is listed twice, which would count it twice');
      groupOf.set(label, group);
    }
  });
  const targets = old.map((label) => {
    const group = groupOf.get(label);
    if (group === undefined) throw badOutcome(label, 'is in no group, so its counts would be lost');
    return group;
  });
  return { outcomes: sorted.map(([name]) => outcomeLabel(name)), targets };
}

/** The outcomes, grouped by the digits at some places of their last part. */
export function digitsAt(old: readonly string[], places: readonly number[]): Map<string, string[]> {
  if (places.length === 0 || new Set(places).size < places.length) {
    throw invalidArgument('places', 'one or more distinct places', places);
  }
  const groups = new Map<string, string[]>();
  for (const label of old) {
    const start = label.lastIndexOf(':') + 1;
    const digits = label.slice(start);
    if (!/^\d+$/.test(digits)) throw badOutcome(label, 'does not have a digit for each qubit');
    const kept = places.map((place) => digits[checkInteger('places', place, 0, digits.length - 1)]);
    const name = label.slice(0, start) + kept.join('');
    if (!groups.has(name)) groups.set(name, []);
    groups.get(name)!.push(label);
  }
  return groups;
}

export function renamedOutcomes(
  old: readonly string[],
  pairs: readonly (readonly [string, string])[],
): string[] {
  const known = new Set(old);
  for (const [label] of pairs) if (!known.has(label)) throw unknownOutcome(label, old);
  const names = new Map(pairs);
  return distinctOutcomes(
    'names',
    old.map((label) => names.get(label) ?? label),
  );
}
