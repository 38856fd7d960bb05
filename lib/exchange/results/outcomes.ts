// From the spelling that results have for a shot to its outcome, with the first qubit on the left.
import { describe, option, sum } from '../../core';
import { type BitOrder, malformed, qubitOutcomes } from '../../data';
import type { Manifest, ManifestEntry } from '../manifest';
import type { Tally } from './tally';

/** Outcomes that were never seen are recorded as 0 for circuits of up to this many bits. */
const MAX_LISTED_BITS = 6;

const reverse = (text: string): string => [...text].reverse().join('');

/**
 * Reads the tallies of one file. Whether `10` is two bits or ten, and whether rows hold bits or
 * bytes, is decided for the file as a whole.
 */
export class OutcomeReader {
  readonly #areKeysDecimal: boolean;
  /** Whether any integer is above 1, which shows that there is more than one bit. */
  readonly #isWide: boolean;
  readonly #highestDigit: number;

  constructor(
    private readonly manifest: Manifest,
    private readonly bitOrder: BitOrder | undefined,
    tallies: readonly (readonly [ManifestEntry, Tally])[],
  ) {
    // A qubit that has leaked may be read as 2.
    this.#highestDigit = Math.max(
      2,
      ...[...manifest.outcomes.join('').replace(/\D/g, '')].map(Number),
    );
    let [mayBeDecimal, hasOddKey, isWide] = [true, false, false];
    for (const [entry, { spelling, counts }] of tallies) {
      const width = this.#widthOf(entry);
      for (const key of counts.keys()) {
        isWide ||= !/^(0x|0b)?0*[01]$/.test(key);
        if (spelling !== 'keys') continue;
        mayBeDecimal &&= /^(0|[1-9]\d*)$/.test(key);
        hasOddKey ||= /[2-9]/.test(key) && !this.#areDigits(key, width);
      }
    }
    this.#areKeysDecimal = mayBeDecimal && hasOddKey;
    // A few circuits may well give nothing but 0 and 1.
    this.#isWide = isWide || tallies.length < 12;
  }

  /** A circuit's counts by outcome. */
  read(entry: ManifestEntry, tally: Tally): Map<string, number> {
    const width = this.#widthOf(entry);
    if (tally.bits !== undefined && tally.bits !== width)
      throw this.#wrongWidth(`${tally.bits} bit(s)`, entry);
    const { outcomes, to } = this.manifest;
    const areWords = to === 'json' && outcomes.some((outcome) => /\D/.test(outcome));
    const possible = areWords || width > MAX_LISTED_BITS ? [] : qubitOutcomes(width);
    const isPlain = !entry.measurements && width === this.manifest.lines.length;
    const listed = isPlain ? outcomes.filter((label) => areWords || label.length === width) : [];
    const counts = new Map(
      [...possible.map((digits) => this.#label(digits, entry)), ...listed].map((label) => [
        label,
        0,
      ]),
    );
    const seen = new Set<string>();
    for (const [key, count] of tally.counts) {
      if (areWords && !outcomes.includes(key.split(':').at(-1)!))
        throw malformed(`The design has no outcome ${describe(key)}`);
      const label = areWords ? key : this.#label(this.#digits(key.trim(), tally, entry), entry);
      if (seen.has(label)) throw malformed(`The outcome ${describe(key)} is given twice`);
      seen.add(label);
      counts.set(label, count);
    }
    return counts;
  }

  #finalWidth({ circuit }: ManifestEntry): number {
    return (circuit.lines ?? this.manifest.lines).length;
  }

  #widthOf(entry: ManifestEntry): number {
    return this.#finalWidth(entry) + sum(entry.measurements ?? []);
  }

  #areDigits(text: string, width: number): boolean {
    return (
      text.length === width && [...text].every((d) => /\d/.test(d) && +d <= this.#highestDigit)
    );
  }

  #wrongWidth(found: string, entry: ManifestEntry): Error {
    return malformed(
      `These results have ${found}, but the circuit ${describe(entry.circuit.toString())} has ` +
        `${this.#widthOf(entry)} bit(s). They are of another design, or measurements were added.`,
    );
  }

  /** A shot's digits in the order of the classical bits. */
  #digits(key: string, { spelling, bits }: Tally, entry: ManifestEntry): string {
    const width = this.#widthOf(entry);
    const cells = key.split(',');
    const isRow = (spelling === 'rows' || spelling === 'flags') && cells.length === width;
    let text = isRow ? cells.join('') : key.replaceAll(' ', '');
    let value: bigint | undefined;
    if (spelling === 'bytes' || (spelling === 'rows' && !isRow)) {
      if (cells.length !== Math.ceil(width / 8) || cells.some((cell) => Number(cell) > 255))
        throw this.#wrongWidth(`rows of ${cells.length}`, entry);
      value = cells.reduce((total, cell) => 256n * total + BigInt(cell), 0n);
    } else if (
      /^(0x[\da-f]+|0b[01]+)$/i.test(key) ||
      (/^\d+$/.test(key) &&
        (spelling === 'integers' || (spelling === 'keys' && this.#areKeysDecimal)))
    )
      value = BigInt(key);
    if (value !== undefined) {
      if (width > 1 && bits === undefined && !this.#isWide)
        throw this.#wrongWidth('only the values 0 and 1', entry);
      text = value.toString(2).padStart(width, '0');
    }
    if (!this.#areDigits(text, width))
      throw this.#wrongWidth(`the outcome ${describe(key)}`, entry);
    if (width === 1) return text;
    const isDoubtful = spelling === 'flags' || (this.manifest.to === 'json' && !isRow);
    if (isDoubtful && this.bitOrder === undefined) {
      throw malformed(
        `These results do not show which bit is the first qubit's. Give ${option('bitOrder', 'qiskit')} ` +
          `if it is the last, or ${option('bitOrder', 'pygsti')} if it is the first.`,
      );
    }
    return (this.bitOrder ?? (isRow ? 'pygsti' : 'qiskit')) === 'qiskit' ? reverse(text) : text;
  }

  /** The final measurement has the first classical bits, and is the last part of an outcome. */
  #label(digits: string, entry: ManifestEntry): string {
    const final = this.#finalWidth(entry);
    let at = final;
    const parts = (entry.measurements ?? []).map(
      (width) => this.manifest.prefix + digits.slice(at, (at += width)),
    );
    return [...parts, digits.slice(0, final)].join(':');
  }
}
