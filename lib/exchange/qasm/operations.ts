// What an OpenQASM program does, in order: gates, delays, measurements, barriers and loops.
import { describe, range, relocate } from '../../core';
import { Library, wellKnown } from './library';
import { type Statement, malformed, parseAngle, splitCall, splitList } from './syntax';

/** Qubits are spelled as in the program: `q[0]` or `$3`. */
export type Action = { readonly qubits: readonly string[]; readonly line: number } & (
  | { readonly kind: 'gate'; readonly name: string; readonly angles: readonly number[] }
  | { readonly kind: 'delay'; readonly duration: string }
  | { readonly kind: 'measure'; readonly bit?: number }
);

/** One statement on a whole register is several actions at once. */
export type Operation =
  | { readonly kind: 'actions'; readonly actions: readonly Action[] }
  | { readonly kind: 'barrier' }
  | { readonly kind: 'loop'; readonly count: number; readonly body: readonly Operation[] };

const MAX_BITS = 100_000;
const UNSUPPORTED =
  /^(if|else|while|def|defcal|cal|box|let|input|output|const|switch|extern|ctrl|negctrl|inv|pow|for|int|uint|float|angle|bool|duration|stretch)\b/;

/** Registers of one kind, with their members numbered in the order of declaration. */
class Registers {
  readonly members = new Map<string, number>();
  readonly #whole = new Map<string, string[]>();

  declare(name: string, size: number): void {
    if (this.#whole.has(name)) throw malformed(`${describe(name)} is declared twice`);
    if (this.members.size + size > MAX_BITS)
      throw malformed(`A program may have ${MAX_BITS} qubits and as many bits at most`);
    const members = range(size).map((i) => `${name}[${i}]`);
    this.#whole.set(name, members);
    for (const member of members) this.members.set(member, this.members.size);
  }

  resolve(operand: string): readonly string[] {
    const name = operand.replaceAll(' ', '');
    const found = this.members.has(name) ? [name] : this.#whole.get(name);
    if (found === undefined) throw malformed(`${describe(operand)} has not been declared`);
    return found;
  }
}

export class Interpreter {
  readonly library = new Library(wellKnown());
  readonly qubits = new Registers();
  readonly #bits = new Registers();
  #hasBegun = false;

  constructor(private readonly file: string | undefined) {}

  run(statements: readonly Statement[]): Operation[] {
    return statements.flatMap((statement) => {
      try {
        return this.#interpret(statement) ?? [];
      } catch (error) {
        throw relocate(error, { file: this.file, line: statement.line });
      }
    });
  }

  #qubits(operand: string): readonly string[] {
    return /^\$\d{1,5}$/.test(operand) ? [operand] : this.qubits.resolve(operand);
  }

  #declares(text: string): boolean {
    const old = /^([qc])reg (\w+) ?\[ ?(\d+) ?\]$/.exec(text);
    const match = /^(qubit|bit)(?: ?\[ ?(\d+) ?\] ?| )(\w+)$/.exec(text);
    const [kind, name, size] = old ? old.slice(1) : match ? [match[1], match[3], match[2]] : [];
    if (kind === undefined) return false;
    (kind.startsWith('q') ? this.qubits : this.#bits).declare(name, Number(size ?? 1));
    return true;
  }

  #interpret(statement: Statement): Operation | undefined {
    const { text, body, line } = statement;
    if (body && text.startsWith('gate ')) return void this.library.define(statement);
    const loop =
      /^for (?:u?int ?(?:\[\d+\])? ?)?\w+ in ?\[ ?(-?\d+) ?:(?: ?(-?\d+) ?:)? ?(-?\d+) ?\]$/.exec(
        text,
      );
    if (body && loop && Number(loop[2]) !== 0) {
      const steps = Math.floor((Number(loop[3]) - Number(loop[1])) / Number(loop[2] ?? 1));
      return { kind: 'loop', count: Math.max(0, steps + 1), body: this.run(body) };
    }
    if (body || UNSUPPORTED.test(text) || (this.#hasBegun && /^reset\b/.test(text)))
      throw malformed(`${describe(text)} has no counterpart in a circuit of fixed gates`);
    const isInclude = /^include ?"(qelib1|stdgates)\.inc"$/.test(text);
    if (isInclude || /^(OPENQASM [23](\.\d+)?$|(opaque|gphase|reset)\b)/.test(text))
      return undefined;
    if (/^(include|OPENQASM)\b/.test(text))
      throw malformed(
        `${describe(text)} cannot be read: only versions 2 and 3 with their standard gates can`,
      );
    if (this.#declares(text)) return undefined;
    if (/^barrier\b/.test(text)) {
      for (const operand of splitList(text.slice('barrier'.length))) this.#qubits(operand);
      return { kind: 'barrier' };
    }
    this.#hasBegun = true;
    return { kind: 'actions', actions: this.#measurements(text, line) ?? this.#calls(text, line) };
  }

  #measurements(text: string, line: number): Action[] | undefined {
    const match = /^(?:([^=]+)= ?)?measure ([^-]+)(?:->(.+))?$/.exec(text);
    if (match === null) return undefined;
    const qubits = this.#qubits(match[2].trim());
    const target = (match[1] ?? match[3]) as string | undefined;
    const bits = target === undefined ? undefined : this.#bits.resolve(target);
    if (bits && bits.length !== qubits.length)
      throw malformed(`${describe(text)} does not have a bit for each qubit`);
    return qubits.map((qubit, i) => {
      const bit = bits && this.#bits.members.get(bits[i]);
      return { kind: 'measure', qubits: [qubit], bit, line };
    });
  }

  #calls(text: string, line: number): Action[] {
    const delay = /^delay ?[[(]([^\])]+)[\])](.+)$/.exec(text);
    if (delay !== null) {
      const duration = delay[1].replaceAll(' ', '').replace(/^[\d.]+/, (n) => String(Number(n)));
      const qubits = splitList(delay[2]).flatMap((operand) => this.#qubits(operand));
      return qubits.map((qubit) => ({ kind: 'delay', duration, qubits: [qubit], line }));
    }
    const call = splitCall(text);
    const angles = call.angles.map((angle) => parseAngle(angle));
    const operands = call.operands.map((operand) => this.#qubits(operand));
    const count = Math.max(...operands.map(({ length }) => length));
    if (count < 1 || operands.some(({ length }) => length !== 1 && length !== count))
      throw malformed(`${describe(text)} has no qubits, or registers of different sizes`);
    return range(count).map((i) => {
      const qubits = operands.map((members) => members[members.length === 1 ? 0 : i]);
      return { kind: 'gate', name: call.name, angles, qubits, line };
    });
  }
}
