// The gates that OpenQASM programs call by name, and their unitaries.
import { GatescopeError, describe } from '../../core';
import type { Matrix } from '../../linalg';
import { standardGate } from '../../models';
import { productOf } from '../unitaries';
import { type Statement, malformed, parseAngle, scan, splitCall } from './syntax';

export type Version = 2 | 3;

/** Each body calls only gates that both qelib1.inc and stdgates.inc have. */
const SOURCE = `
gate u3(theta, phi, lambda) a { U(theta, phi, lambda) a; }
gate u(theta, phi, lambda) a { u3(theta, phi, lambda) a; }
gate u2(phi, lambda) a { u3(pi/2, phi, lambda) a; }
gate u1(theta) a { u3(0, 0, theta) a; }
gate p(theta) a { u1(theta) a; }
gate phase(theta) a { u1(theta) a; }
gate id a { u1(0) a; }
gate rx(theta) a { u3(theta, -pi/2, pi/2) a; }
gate ry(theta) a { u3(theta, 0, 0) a; }
gate rz(theta) a { u1(theta) a; }
gate r(theta, phi) a { u3(theta, phi - pi/2, pi/2 - phi) a; }
gate x a { rx(pi) a; }
gate y a { ry(pi) a; }
gate z a { rz(pi) a; }
gate h a { u2(0, pi) a; }
gate s a { rz(pi/2) a; }
gate sdg a { rz(-pi/2) a; }
gate t a { rz(pi/4) a; }
gate tdg a { rz(-pi/4) a; }
gate sx a { sdg a; h a; sdg a; }
gate sxdg a { s a; h a; s a; }
gate cx a, b { CX a, b; }
gate cy a, b { sdg b; cx a, b; s b; }
gate cz a, b { h b; cx a, b; h b; }
gate cp(theta) a, b { u1(theta/2) a; cx a, b; u1(-theta/2) b; cx a, b; u1(theta/2) b; }
gate cu1(theta) a, b { u1(theta/2) a; cx a, b; u1(-theta/2) b; cx a, b; u1(theta/2) b; }
gate cphase(theta) a, b { u1(theta/2) a; cx a, b; u1(-theta/2) b; cx a, b; u1(theta/2) b; }
gate swap a, b { cx a, b; cx b, a; cx a, b; }
gate iswap a, b { s a; s b; h a; cx a, b; cx b, a; h b; }
gate ecr a, b { s a; rx(pi/2) b; cx a, b; x a; }
gate rxx(theta) a, b { cx a, b; rx(theta) a; cx a, b; }
gate ryy(theta) a, b { cy a, b; ry(theta) a; cy a, b; }
gate rzz(theta) a, b { cx a, b; rz(theta) b; cx a, b; }
gate rzx(theta) a, b { cz a, b; rx(theta) b; cz a, b; }`;

const COMMON = 'U CX u3 u2 u1 id rx ry rz x y z h s sdg t tdg cx cy cz ch ccx crz';
const INCLUDED = {
  2: `${COMMON} cu1 cu3`,
  3: `${COMMON} p phase sx cp cphase swap crx cry cu cswap`,
};

/** Whether the standard include file of this version declares the gate. */
export function isIncluded(name: string, version: Version): boolean {
  return INCLUDED[version].split(' ').includes(name);
}

/** The text that defines a well-known gate. */
export function definitionOf(name: string): string | undefined {
  return SOURCE.split('\n').find((line) => /^gate (\w+)/.exec(line)?.[1] === name);
}

interface Definition {
  readonly angles: readonly string[];
  readonly operands: readonly string[];
  readonly body: readonly Statement[];
}

/** The most calls that one gate may expand to, which also bounds the depth of the expansion. */
const MAX_CALLS = 1000;

/** The well-known gates, and those that a program defines. */
export class Library {
  readonly #definitions = new Map<string, Definition>();
  readonly #unitaries = new Map<string, Matrix>();
  #calls = 0;

  constructor(private readonly parent?: Library) {}

  define({ text, body = [] }: Statement): void {
    const { name, angles, operands } = splitCall(text.slice('gate '.length));
    if (this.#definitions.has(name)) throw malformed(`The gate ${describe(name)} is defined twice`);
    this.#definitions.set(name, { angles, operands, body });
  }

  unitary(name: string, angles: readonly number[]): Matrix {
    this.#calls = 0;
    return this.#expand(name, angles);
  }

  /** How many angles and qubits a well-known gate takes. */
  signature(name: string): { angles: number; qubits: number } | undefined {
    const found = this.#definitions.get(name);
    return found && { angles: found.angles.length, qubits: found.operands.length };
  }

  #expand(name: string, angles: readonly number[]): Matrix {
    if (++this.#calls > MAX_CALLS)
      throw new GatescopeError('ERR_LIMIT', `A gate may expand to ${MAX_CALLS} others at most`);
    const key = `${name}(${angles.join()})`;
    if (!this.#unitaries.has(key)) {
      if (this.#unitaries.size > 10_000) this.#unitaries.clear();
      this.#unitaries.set(key, this.#compute(name, angles));
    }
    return this.#unitaries.get(key)!;
  }

  #compute(name: string, angles: readonly number[]): Matrix {
    const definition = this.#definitions.get(name);
    if (definition === undefined) {
      if (this.parent) return this.parent.unitary(name, angles);
      if (name === 'U' && angles.length === 3) return standardGate('Gu3', angles);
      if (name === 'CX' && angles.length === 0) return standardGate('Gcnot');
      throw malformed(`${describe(name)} is neither a standard gate nor defined in the program`);
    }
    const { operands, body } = definition;
    if (angles.length !== definition.angles.length)
      throw malformed(`The gate ${describe(name)} takes ${definition.angles.length} angle(s)`);
    if (operands.length < 1 || operands.length > 2)
      throw malformed(`The gate ${describe(name)} is not on one qubit or two`);
    const scope = new Map(definition.angles.map((angle, i) => [angle, angles[i]]));
    const gates = body
      .filter(({ text }) => !/^(gphase|barrier)\b/.test(text))
      .map(({ text }) => {
        const call = splitCall(text);
        const values = call.angles.map((angle) => parseAngle(angle, scope));
        const unitary = this.#expand(call.name, values);
        const positions = call.operands.map((operand) => operands.indexOf(operand));
        const isDistinct = new Set(positions).size === positions.length;
        if (positions.includes(-1) || !isDistinct || unitary.rows !== 2 ** positions.length)
          throw malformed(`${describe(text)} has the wrong qubits in the gate ${describe(name)}`);
        return { unitary, positions };
      });
    return productOf(gates, operands.length);
  }
}

let known: Library | undefined;

export function wellKnown(): Library {
  if (known === undefined) {
    known = new Library();
    for (const statement of scan(SOURCE).statements) known.define(statement);
  }
  return known;
}
