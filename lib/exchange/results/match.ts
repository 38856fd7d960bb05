// Which circuit of the manifest each result belongs to.
import { basename } from 'node:path';
import { Circuit } from '../../circuits';
import { GatescopeError, describe, option, sum } from '../../core';
import { malformed } from '../../data';
import type { ManifestEntry } from '../manifest';
import { type Job, type Result, at } from './jobs';

/** The name of an exported file, alone or within a path or a longer name. */
const STEM = /(?<![a-z\d])c\d+-([\da-f]{8})(?![a-z\d])/;

const keyOf = ({ key, occurrence }: Circuit): string => `${key} ${occurrence}`;

function asCircuit(name: string): Circuit | undefined {
  try {
    return Circuit.parse(name);
  } catch (error) {
    if (error instanceof GatescopeError) return undefined;
    throw error;
  }
}

function unlisted(name: string): GatescopeError {
  return malformed(
    `${describe(name)} is not in the manifest, as a file or as a circuit. These results may be of another design.`,
  );
}

class Finder {
  readonly #byFingerprint = new Map<string, number[]>();
  readonly #byCircuit = new Map<string, number[]>();

  constructor(private readonly entries: readonly ManifestEntry[]) {
    const add = (map: Map<string, number[]>, key: string, place: number): unknown =>
      map.set(key, [...(map.get(key) ?? []), place]);
    entries.forEach(({ file, circuit }, place) => {
      add(this.#byFingerprint, STEM.exec(file)?.[1] ?? file, place);
      add(this.#byCircuit, keyOf(circuit), place);
    });
  }

  /** The place that a result's names give it. Names such as Qiskit's `circuit-41` give none. */
  find({ names, key }: Result): number | undefined {
    const places = new Set(names.flatMap((name) => this.#place(name) ?? []));
    if (places.size > 1)
      throw malformed(`The names ${describe(names.join(', '))} are of different circuits`);
    if (places.size === 0 && key !== undefined) throw unlisted(key);
    return [...places][0];
  }

  #place(name: string): number | undefined {
    const { entries } = this;
    const stem = STEM.exec(name);
    const circuit = stem || !/^[G([{]|@|:|^rho/.test(name) ? undefined : asCircuit(name);
    if (stem === null && circuit === undefined) return undefined;
    let places = circuit
      ? this.#byCircuit
          .get(keyOf(circuit))
          ?.filter((place) => entries[place].circuit.equals(circuit))
      : this.#byFingerprint.get(stem![1]);
    if (stem && places && places.length > 1)
      places = places.filter((place) => entries[place].file.startsWith(stem[0]));
    if (places?.length === 1) return places[0];
    if (!places?.length) throw unlisted(name);
    throw malformed(`${describe(name)} could be several circuits of the manifest`);
  }
}

/**
 * The place in the manifest of each result of each job. Results without names take the places in
 * turn, from job to job and from one pass to the next.
 */
export function placeResults(
  jobs: readonly Job[],
  entries: readonly ManifestEntry[],
  partial: boolean,
): number[][] {
  const finder = new Finder(entries);
  const { length: size } = entries;
  const named = jobs.map(({ file, results }) => {
    // A file of one result may be called after its circuit's.
    const own = results.length === 1 ? (STEM.exec(basename(file ?? '')) ?? []).slice(0, 1) : [];
    return results.map((result) =>
      at(file, result.path, () => finder.find({ ...result, names: [...result.names, ...own] })),
    );
  });
  const total = sum(jobs.map(({ results }) => results.length));
  const incomplete = (file: string | undefined): Error =>
    new GatescopeError(
      'ERR_PARSE',
      `There are ${total} results for the ${size} circuits of the manifest, which is no whole number of passes, and they do not name their circuits. ` +
        `If the run stopped early, and none is missing before that, give ${option('partial', true)}.`,
      { file },
    );
  let next = 0;
  let isOpen = false;
  const places = jobs.map(({ file, results, start }, j) => {
    const known = named[j];
    if (known.some((place) => place !== undefined)) {
      const stray = results.find(({ tally }, i) => tally && known[i] === undefined);
      at(file, stray?.path ?? '', () => {
        if (stray)
          throw malformed('This result does not name a circuit of the manifest, as the others do');
      });
      next = ((known.at(-1) ?? -1) + 1) % size;
      return known.map((place) => place ?? -1);
    }
    if (start !== undefined && start + results.length > size) {
      const message = `A job of ${results.length} results cannot start at ${start} of ${size} circuits`;
      throw new GatescopeError('ERR_PARSE', message, { file });
    }
    // A job of whole passes does not continue one that broke off.
    if (start === undefined && next > 0 && results.length % size === 0) {
      if (isOpen && !partial) throw incomplete(file);
      next = 0;
    }
    const first = start ?? next;
    next = (first + results.length) % size;
    isOpen = start === undefined && next > 0;
    return results.map((_, i) => (first + i) % size);
  });
  if (isOpen && !partial) throw incomplete(jobs.at(-1)!.file);
  return places;
}
