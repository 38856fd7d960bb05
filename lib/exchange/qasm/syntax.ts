// The spelling of OpenQASM 2 and 3: statements, gate calls and angles.
import { GatescopeError, describe, splitLines } from '../../core';
import { evaluate } from '../../models';

/** A gate with its angles, on qubits given by their places. */
export interface Call {
  readonly name: string;
  readonly angles: readonly number[];
  readonly positions: readonly number[];
}

/** A statement without its `;`, or the head of a block without its `{`. */
export interface Statement {
  readonly text: string;
  readonly line: number;
  readonly body?: Statement[];
}

const MAX_STATEMENT = 2000;
const MAX_NESTING = 100;

export function malformed(message: string, line?: number, file?: string): GatescopeError {
  return new GatescopeError('ERR_PARSE', message, { line, file });
}

/** A program's statements, with single spaces, and the text of its `//` comments. */
export function scan(
  program: string,
  file?: string,
): { statements: Statement[]; comments: string[] } {
  const open: Statement[][] = [[]];
  const comments: string[] = [];
  let [pending, start, isInComment] = ['', 1, false];
  for (const [index, whole] of splitLines(program, file).entries()) {
    const parts = whole.split(/(\/\/|\/\*|\*\/|[;{}])/);
    for (const [at, part] of parts.entries()) {
      if (isInComment || part === '/*') isInComment = part !== '*/';
      else if (part === '//') {
        comments.push(
          parts
            .slice(at + 1)
            .join('')
            .trim(),
        );
        break;
      } else if (part === ';' || part === '{') {
        const body = part === '{' ? [] : undefined;
        const text = pending.trim().replace(/\s+/g, ' ');
        if (text !== '' || body) open.at(-1)!.push({ text, line: start, body });
        if (body && open.push(body) > MAX_NESTING)
          throw malformed(`Blocks may be nested ${MAX_NESTING} deep at most`, start, file);
        pending = '';
      } else if (part === '}') {
        if (pending !== '') throw malformed('This statement lacks its ";"', start, file);
        if (open.length === 1) throw malformed('This "}" closes nothing', index + 1, file);
        open.pop();
      } else if (part.trim() !== '') {
        if (pending === '') start = index + 1;
        pending += `${part.trim()} `;
        if (pending.length > MAX_STATEMENT)
          throw malformed(`A statement may have ${MAX_STATEMENT} characters at most`, start, file);
      }
    }
  }
  if (pending !== '' || isInComment || open.length > 1)
    throw malformed('The program is cut short, or lacks a ";" or "}"', start, file);
  return { statements: open[0], comments };
}

/** The items between the commas that lie outside parentheses. */
export function splitList(text: string): string[] {
  const items = [''];
  let depth = 0;
  for (const character of text) {
    depth += Number(character === '(') - Number(character === ')');
    if (character === ',' && depth === 0) items.push('');
    else items[items.length - 1] += character;
  }
  return text.trim() === '' ? [] : items.map((item) => item.trim());
}

/** The parts of `rx(pi/2) q[0]`, or of the head of a definition. */
export function splitCall(text: string): { name: string; angles: string[]; operands: string[] } {
  const match = /^([\p{L}_][\p{L}\d_]*) ?(?:\((.*)\))?([^()@=]*)$/u.exec(text);
  if (match === null) throw malformed(`${describe(text)} is not a gate on some qubits`);
  return { name: match[1], angles: splitList(match[2] ?? ''), operands: splitList(match[3]) };
}

const CONSTANTS = new Map([
  ['π', Math.PI],
  ['τ', 2 * Math.PI],
  ['tau', 2 * Math.PI],
]);

export function parseAngle(text: string, scope: ReadonlyMap<string, number> = CONSTANTS): number {
  const filled = text.replace(/(?<![\d.])[\p{L}_][\p{L}\d_]*/gu, (name) => {
    const value = scope.get(name) ?? CONSTANTS.get(name);
    return value === undefined ? name : `(${value})`;
  });
  if (/j|[\w.] [\w.]/i.test(filled)) throw malformed(`${describe(text)} is not an angle`);
  const { re, im } = evaluate(filled.replaceAll(' ', '').replaceAll('^', '**'));
  if (im !== 0) throw malformed(`${describe(text)} is not a real angle`);
  return re;
}

/** As a simple fraction of π where it is one. OpenQASM 2 wants a point before an exponent. */
export function formatAngle(angle: number): string {
  for (const parts of [1, 2, 3, 4, 6, 8, 16]) {
    const count = Math.round((angle * parts) / Math.PI);
    if (Math.abs(angle - (count * Math.PI) / parts) > 1e-12 || Math.abs(count) > 1000) continue;
    if (count === 0) return '0';
    return `${count}*pi/${parts}`.replace(/^(-?)1\*/, '$1').replace(/\/1$/, '');
  }
  return String(angle).replace(/^(-?\d)e/, '$1.0e');
}

export function formatCall({ name, angles, positions }: Call, qubits: readonly string[]): string {
  const list = angles.length > 0 ? `(${angles.map(formatAngle).join(', ')})` : '';
  return `${name}${list} ${positions.map((position) => qubits[position]).join(', ')};`;
}
