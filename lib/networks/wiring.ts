// Which systems a link product joins, and what comes out.
import type { Systems } from '../channels';
import { GatescopeError, describe } from '../core';

/** A label for each system of each operand, and the labels of the result's systems. */
export interface Wiring {
  readonly operands: readonly (readonly string[])[];
  readonly output: readonly string[];
}

interface Use {
  readonly operand: number;
  readonly dimension: number;
  readonly isInput: boolean;
}

const refuse = (message: string): GatescopeError =>
  new GatescopeError('ERR_INVALID_ARGUMENT', message);

/** The labels that appear just once, in order of appearance. */
export function openLabels(operands: Wiring['operands']): string[] {
  const counts = new Map<string, number>();
  for (const label of operands.flat()) counts.set(label, (counts.get(label) ?? 0) + 1);
  return [...counts.keys()].filter((label) => counts.get(label) === 1);
}

/** Reads einsum notation. Without "->", the result has the open letters in code point order. */
export function parseSubscripts(subscripts: string): Wiring {
  const text = subscripts.normalize().replace(/\s/g, '');
  if (!/^[\p{L},]*(->\p{L}*)?$/u.test(text)) {
    throw refuse(
      `Expected letters, commas and at most one "->" for subscripts but received ${describe(subscripts)}`,
    );
  }
  const [left, right] = text.split('->');
  const operands = left.split(',').map((term) => [...term]);
  return { operands, output: right === undefined ? openLabels(operands).sort() : [...right] };
}

/** Why a label is no physical wire, if it is not. */
function doubtAbout(uses: readonly Use[], isKept: boolean): string | undefined {
  if (uses[0].dimension === 1) return undefined;
  if (uses.length > 2) return `appears ${uses.length} times, but a wire has two ends`;
  if (uses.length === 2 && isKept) return 'is both joined and kept in the result';
  if (uses.length === 2 && uses[0].isInput === uses[1].isInput)
    return `joins two ${uses[0].isInput ? 'inputs' : 'outputs'}`;
  if (uses.length === 2 || isKept) return undefined;
  return 'is summed entry by entry, which is no partial trace; to discard a system, join it to traceOperation';
}

export interface Resolved {
  /** Every label's dimension, in order of appearance. */
  readonly dimensions: ReadonlyMap<string, number>;
  readonly systems: Systems;
  readonly warnings: readonly string[];
}

/** Checks a wiring against its operands' systems. */
export function resolveWiring(wiring: Wiring, operands: readonly Systems[]): Resolved {
  if (wiring.operands.length !== operands.length) {
    throw refuse(
      `The subscripts are for ${wiring.operands.length} operands, but there are ${operands.length}`,
    );
  }
  const uses = new Map<string, Use[]>();
  operands.forEach(({ partition, inputs }, operand) => {
    const labels = wiring.operands[operand];
    if (labels.length !== partition.length) {
      throw refuse(
        `Operand ${operand} has ${partition.length} systems, but its subscripts are ${describe(labels.join(''))}`,
      );
    }
    labels.forEach((label, i) => {
      const list = uses.get(label) ?? [];
      if (list.length > 0 && list[0].dimension !== partition[i]) {
        throw refuse(
          `Index ${describe(label)} has dimension ${list[0].dimension} in operand ` +
            `${list[0].operand} but ${partition[i]} in operand ${operand}`,
        );
      }
      uses.set(label, [...list, { operand, dimension: partition[i], isInput: inputs[i] }]);
    });
  });
  const kept = wiring.output.map((label, i) => {
    const first = uses.get(label)?.[0];
    if (first && wiring.output.indexOf(label) === i) return first;
    throw refuse(
      `Index ${describe(label)} ${first ? 'appears twice in the result' : 'of the result is in no operand'}`,
    );
  });
  return {
    dimensions: new Map([...uses].map(([label, [first]]) => [label, first.dimension])),
    systems: {
      partition: Object.freeze(kept.map((use) => use.dimension)),
      inputs: Object.freeze(kept.map((use) => use.isInput)),
    },
    warnings: [...uses].flatMap(([label, list]) => {
      const doubt = doubtAbout(list, wiring.output.includes(label));
      return doubt === undefined ? [] : [`Index ${describe(label)} ${doubt}`];
    }),
  };
}
