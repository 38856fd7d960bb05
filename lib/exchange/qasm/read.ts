// OpenQASM programs as circuits.
import { Circuit, canonicalLayer } from '../../circuits';
import {
  GatescopeError,
  checkOptions,
  checkString,
  decodeText,
  describe,
  relocate,
} from '../../core';
import { IDLE, UNNAMED_LINE, Z_INSTRUMENT } from '../../models';
import { standardLabel } from './labels';
import { type Action, Interpreter, type Operation } from './operations';
import { formatCall, malformed, scan } from './syntax';

const areApart = (actions: readonly Action[]): boolean => {
  const qubits = actions.flatMap((action) => action.qubits);
  return new Set(qubits).size === qubits.length;
};

/** The same for layers that do the same, whichever bits they measure into. */
function keyOf(actions: readonly Action[]): string {
  const one = (action: Action): string =>
    action.kind === 'gate'
      ? formatCall({ ...action, positions: [...action.qubits.keys()] }, action.qubits)
      : `${action.kind} ${action.kind === 'delay' ? action.duration : ''} ${action.qubits[0]};`;
  return actions.map(one).join(' ');
}

function actionsIn(operations: readonly Operation[]): Action[] {
  return operations.flatMap((operation) => {
    if (operation.kind === 'barrier') return [];
    return operation.kind === 'loop' ? actionsIn(operation.body) : operation.actions;
  });
}

/** Takes the last measurement of each qubit off the end of a program. */
function takeFinal(operations: Operation[]): Action[] {
  let final: Action[] = [];
  const measured = new Set<string>();
  for (
    let last;
    (last = operations.at(-1)) !== undefined && last.kind !== 'loop';
    operations.pop()
  ) {
    if (last.kind === 'barrier') continue;
    if (last.actions.some(({ kind, qubits }) => kind !== 'measure' || measured.has(qubits[0])))
      break;
    for (const { qubits } of last.actions) measured.add(qubits[0]);
    final = [...last.actions, ...final];
  }
  return final;
}

class CircuitReader {
  readonly #program: Interpreter;
  /** Each qubit's line, in the order of the bits of an outcome. */
  readonly #lines = new Map<string, string>();
  /** The labels that the comments of an exported program give to its layers. */
  readonly #labels = new Map<string, string>();
  #duration: string | undefined;

  constructor(private readonly file: string | undefined) {
    this.#program = new Interpreter(file);
  }

  read(text: string): Circuit {
    const { statements, comments } = scan(text, this.file);
    if (statements.length === 0)
      throw malformed('There is no OpenQASM program', undefined, this.file);
    const operations = this.#program.run(statements);
    const before = operations.slice();
    const final = takeFinal(before);
    if (operations[before.length]?.kind === 'barrier') before.push({ kind: 'barrier' });
    const areNamed = this.#findLines(final, actionsIn(before), comments);
    for (const comment of comments) this.#readLabel(comment);
    return this.#sequence(before).withLines(areNamed ? this.#lines.values() : undefined);
  }

  #findLines(final: Action[], actions: readonly Action[], comments: readonly string[]): boolean {
    const declared = this.#program.qubits.members;
    const numberOf = (qubit: string): number => declared.get(qubit) ?? Number(qubit.slice(1));
    const bitOf = (action: Action): number =>
      (action.kind === 'measure' ? action.bit : undefined) ?? numberOf(action.qubits[0]);
    if (new Set(final.map(bitOf)).size < final.length)
      throw malformed('Two qubits are measured into one bit', final[0].line, this.file);
    const used = [...declared.keys(), ...actions.flatMap(({ qubits }) => qubits)];
    const qubits =
      final.length > 0
        ? final.sort((a, b) => bitOf(a) - bitOf(b)).map((action) => action.qubits[0])
        : [...new Set(used)].sort((a, b) => numberOf(a) - numberOf(b));
    const listed = comments.find((comment) => comment.startsWith('lines ')) ?? '';
    const names = new Map(
      Array.from(listed.matchAll(/ (\w+|\*) = ([\w$[\]]+)/g), ([, line, qubit]) => [qubit, line]),
    );
    const given = qubits.map((qubit) => names.get(qubit));
    const areNamed = !given.includes(UNNAMED_LINE);
    const areGiven = areNamed && !given.includes(undefined);
    qubits.forEach((qubit, i) =>
      this.#lines.set(qubit, areGiven ? given[i]! : String(areNamed ? numberOf(qubit) : i)),
    );
    for (const { qubits, line } of actions) {
      const lost = qubits.find((qubit) => !this.#lines.has(qubit));
      if (lost !== undefined)
        throw malformed(`The qubit ${describe(lost)} is not measured at the end`, line, this.file);
    }
    return areNamed;
  }

  #readLabel(comment: string): void {
    const [, label, text] = /^layer (\S+) = (.+)$/.exec(comment) ?? [];
    if (label === undefined) return;
    try {
      const key = keyOf(actionsIn(this.#program.run(scan(text).statements)));
      if (!this.#labels.has(key)) this.#labels.set(key, canonicalLayer(label));
    } catch (error) {
      // Then it is a comment like any other.
      if (!(error instanceof GatescopeError)) throw error;
    }
  }

  /** What stands before a barrier is one layer if it can be, and otherwise each statement is. */
  #sequence(operations: readonly Operation[]): Circuit {
    const parts: Circuit[] = [];
    let layers: string[] = [];
    let stretch: (readonly Action[])[] = [];
    const close = (atBarrier: boolean): void => {
      const all = stretch.flat();
      const groups = atBarrier && all.length > 0 && areApart(all) ? [all] : stretch;
      for (const group of groups)
        for (const layer of areApart(group) ? [group] : group.map((action) => [action]))
          layers.push(this.#label(layer));
      stretch = [];
    };
    for (const operation of operations) {
      if (operation.kind === 'actions') stretch.push(operation.actions);
      else close(operation.kind === 'barrier');
      if (operation.kind !== 'loop') continue;
      parts.push(
        Circuit.fromLayers(layers),
        this.#sequence(operation.body).repeat(operation.count),
      );
      layers = [];
    }
    close(false);
    return [...parts, Circuit.fromLayers(layers)].reduce((a, b) => a.concat(b));
  }

  #label(actions: readonly Action[]): string {
    const key = keyOf(actions);
    try {
      for (const action of actions) {
        if (action.kind === 'delay' && action.duration !== (this.#duration ??= action.duration))
          throw malformed('Delays of different lengths cannot all be the one idle gate');
      }
      if (!this.#labels.has(key)) this.#labels.set(key, this.#standardLayer(actions));
    } catch (error) {
      throw relocate(error, { file: this.file, line: actions[0].line });
    }
    return this.#labels.get(key)!;
  }

  #standardLayer(actions: readonly Action[]): string {
    const [gates, idle, measured]: string[][] = [[], [], []];
    for (const action of actions) {
      const lines = action.qubits.map((qubit) => this.#lines.get(qubit)!);
      if (action.kind !== 'gate') {
        (action.kind === 'delay' ? idle : measured).push(...lines);
        continue;
      }
      const unitary = this.#program.library.unitary(action.name, action.angles);
      if (unitary.rows !== 2 ** lines.length || !areApart([action]))
        throw malformed(
          `${describe(action.name)} takes ${Math.log2(unitary.rows)} different qubit(s)`,
        );
      const label = standardLabel(action, unitary, lines);
      if (label === undefined) idle.push(...lines);
      else gates.push(label);
    }
    if (idle.length === this.#lines.size) return IDLE;
    if (measured.length > 0) gates.push([Z_INSTRUMENT, ...measured].join(':'));
    return `[${[...gates, ...idle.map((line) => `Gi:${line}`)].join('')}]`;
  }
}

/**
 * The circuit of an OpenQASM 2 or 3 program, from its text or bytes. An exported program comes back
 * under its own labels, and any other under the standard ones. `file` is the name to use in messages.
 */
export function parseQasm(
  content: string | Uint8Array,
  options: { readonly file?: string } = {},
): Circuit {
  const { file } = checkOptions('options', options, ['file']);
  const text = content instanceof Uint8Array ? decodeText(content, { file }) : content;
  try {
    return new CircuitReader(file).read(checkString('content', text));
  } catch (error) {
    throw typeof text === 'string' ? relocate(error, { file }) : error;
  }
}
