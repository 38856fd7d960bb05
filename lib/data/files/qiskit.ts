// Count dictionaries in JSON, as Qiskit gives them.
import { Circuit, type CircuitLike } from '../../circuits';
import { checkList, describe, option, relocate } from '../../core';
import { checkAux } from '../aux-data';
import type { DataSet } from '../dataset';
import { recordZeros } from '../transform';
import { couldBeIntegers, fitBits, isPrefixed, requireBitOrder, toBits } from './integer-outcomes';
import { Dict, type DictEntry, type Literal, LiteralParser, plain } from './literal';
import { type Reading, checkCount, malformed } from './reading';

const SHAPES =
  'Expected {"Gx": {"0": 5, "1": 7}}, [{"circuit": "Gx", "counts": {...}}], a list of counts, ' +
  "or Qiskit's Result.to_dict()";

function child(parent: Literal | undefined, key: string): Literal | undefined {
  return parent instanceof Dict ? parent.get(key) : undefined;
}

function isCounts(value: Literal): value is Dict {
  return value instanceof Dict && value.entries.every((entry) => typeof entry.value !== 'object');
}

/** The counts of one circuit, and what the file says about it. */
interface Experiment {
  readonly counts: Literal | undefined;
  readonly circuit?: Literal;
  readonly width?: Literal;
  readonly aux?: readonly DictEntry[];
  readonly at?: number;
}

function experimentOf(item: Literal): Experiment {
  if (Array.isArray(item) && item.length === 2) return { circuit: item[0], counts: item[1] };
  if (!(item instanceof Dict)) return { counts: item };
  const at = item.entries[0]?.at;
  const header = item.get('header');
  if (child(item.get('data'), 'counts') !== undefined) {
    const circuit = child(child(header, 'metadata'), 'circuit') ?? child(header, 'name');
    const width = child(header, 'memory_slots');
    return { counts: child(item.get('data'), 'counts'), circuit, width, at };
  }
  if (item.get('counts') === undefined) return { counts: item, at };
  const key = item.get('circuit') === undefined ? 'name' : 'circuit';
  const aux = item.entries.filter((entry) => ![key, 'counts'].includes(entry.key.toLowerCase()));
  return { counts: item.get('counts'), circuit: item.get(key), aux, at };
}

function experimentsOf(root: Literal): Experiment[] {
  if (Array.isArray(root)) return root.map(experimentOf);
  if (!(root instanceof Dict)) throw malformed(SHAPES);
  const [circuits, counts] = [root.get('circuits'), root.get('counts')];
  if (Array.isArray(circuits) && Array.isArray(counts)) {
    if (circuits.length !== counts.length) {
      throw malformed(`There are ${circuits.length} circuits for ${counts.length} sets of counts`);
    }
    return counts.map((item, i) => ({ ...experimentOf(item), circuit: circuits[i] }));
  }
  const inner = root.get('results') ?? root.get('data') ?? circuits;
  if (inner !== undefined) return experimentsOf(inner);
  if (counts !== undefined && !isCounts(counts)) return experimentsOf(counts);
  if (counts !== undefined || (root.entries.length > 0 && isCounts(root))) {
    return [experimentOf(root)];
  }
  return root.entries.map(({ key, value, at }) => ({ ...experimentOf(value), circuit: key, at }));
}

class JsonReader {
  /** The line count up to an index, kept so that moving on through the text is linear. */
  private scanned = 0;
  /** The file's distinct keys, if they could be Qiskit's `int_outcomes()`. */
  private integers: string[] | undefined;
  private readonly fitting = new Map<number, boolean>();

  constructor(
    private readonly text: string,
    private readonly reading: Reading,
  ) {
    reading.line = 1;
  }

  moveTo(at: number | undefined): void {
    if (at === undefined) return;
    const { text, reading } = this;
    while (this.scanned < at) if (text[this.scanned++] === '\n') reading.line++;
    while (this.scanned > at) if (text[--this.scanned] === '\n') reading.line--;
  }

  /** Several values, one after another, are JSON Lines. */
  experiments(): Experiment[] {
    const parser = new LiteralParser(this.text);
    const values: Literal[] = [];
    try {
      for (let value; (value = parser.next()) !== undefined;) values.push(value);
    } catch (error) {
      this.moveTo(parser.at);
      throw error;
    }
    const experiments = values.flatMap(experimentsOf);
    const keys = new Set<string>();
    for (const { counts } of experiments)
      if (counts instanceof Dict) for (const { key } of counts.entries) keys.add(key.trim());
    if (couldBeIntegers([...keys])) this.integers = [...keys];
    return experiments;
  }

  add(experiment: Experiment, given: Circuit | undefined): void {
    const { reading } = this;
    const { counts, aux = [] } = experiment;
    this.moveTo(experiment.at);
    if (!(counts instanceof Dict)) throw malformed(SHAPES);
    const circuit = given ?? this.namedCircuit(experiment.circuit);
    const row = reading.open(circuit);
    const time = reading.data.nextTime(row);
    const width = reading.options.outcomeWidth ?? experiment.width ?? circuit.lines?.length;
    const seen = new Set<string>();
    for (const { key, value, at } of counts.entries) {
      this.moveTo(at);
      const label = this.label(key, width);
      if (label === '' && reading.options.rename !== undefined) continue;
      if (seen.has(label)) throw malformed(`The outcome ${describe(key)} is given twice`);
      seen.add(label);
      const count = typeof value === 'string' && /^-?\d+(\.\d+)?$/.test(value) ? +value : value;
      if (typeof count !== 'number') {
        throw malformed(`The count of ${describe(key)} is ${describe(plain(value))}, not a number`);
      }
      reading.data.push(row, reading.data.outcome(label), time, checkCount(count, value));
    }
    if (aux.length > 0) reading.data.annotate(row, checkAux(plain(new Dict(aux))));
  }

  private namedCircuit(name: Literal | undefined): Circuit {
    if (typeof name === 'string' && !/^circuit-?\d/.test(name)) return Circuit.parse(name);
    throw malformed(
      `The counts do not name their circuits. List those with ${option('circuits')}.`,
    );
  }

  /** Whether decimal keys stand for bit strings of this width, as against levels such as 2. */
  private areIntegers(width: Literal | undefined): boolean {
    const { integers, fitting, reading } = this;
    if (integers === undefined) return false;
    const bits = typeof width === 'number' ? width : 0;
    let fits = fitting.get(bits);
    if (fits !== undefined) return fits;
    const { bitOrder, outcomeWidth } = reading.options;
    fits = fitBits(integers, bits) && (bitOrder ?? outcomeWidth) !== undefined;
    const isUneven = integers.some((key) => key.length !== integers[0].length);
    const doubt = `If they are integers that stand for bit strings, use ${option('outcomeWidth')} and ${option('bitOrder')}.`;
    const isDigits =
      bits === 1 || (outcomeWidth !== undefined && integers.every((key) => /^[012]+$/.test(key)));
    if (!fits && !isDigits && (isUneven || outcomeWidth !== undefined))
      throw malformed(
        `The outcomes are not ${bits > 0 ? `of ${bits} bits or digits` : 'all of one length'}. ${doubt}`,
      );
    if (!fits && !isDigits && integers[0].length === 1 && (bits > 1 || integers.includes('3')))
      reading.warn(
        'integers',
        `The outcomes ${integers.toSorted().join(', ')} were read as levels. ${doubt}`,
      );
    fitting.set(bits, fits);
    return fits;
  }

  /** Registers run together, as Qiskit numbers their bits; integers become bits. */
  private label(key: string, width: Literal | undefined): string {
    const { reading } = this;
    const { bitOrder, outcomeWidth } = reading.options;
    let label = reading.presentOutcome(key.trim().replace(/(?<=\d) (?=\d)/g, ''));
    if (isPrefixed(label) || this.areIntegers(width)) label = toBits(label, width);
    else if (
      this.integers !== undefined &&
      width === 1 &&
      label.length > 1 &&
      bitOrder === 'qiskit'
    )
      throw malformed(`${describe(key)} has more than one digit, but its circuit has one line`);
    else if (outcomeWidth !== undefined && /^\d+$/.test(label))
      label = label.padStart(outcomeWidth, '0');
    return requireBitOrder(label, key, reading);
  }
}

export function readJson(text: string, reading: Reading): DataSet {
  const listed: Iterable<CircuitLike> | undefined = reading.options.circuits;
  const circuits = listed && checkList('circuits', listed).map((item) => Circuit.from(item));
  const reader = new JsonReader(text, reading);
  try {
    const experiments = reader.experiments();
    if (circuits !== undefined && circuits.length !== experiments.length) {
      const sizes = `${experiments.length} sets of counts for ${circuits.length} circuits`;
      throw malformed(`There are ${sizes}`);
    }
    experiments.forEach((experiment, i) => reader.add(experiment, circuits?.[i]));
  } catch (error) {
    throw relocate(error, { file: reading.file, line: reading.line });
  }
  return reading.finish(recordZeros(reading.data.table()));
}
