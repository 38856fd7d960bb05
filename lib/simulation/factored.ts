// From circuits to the layers of a factored model.
import { END, type FactoredCircuits, OPEN } from '../addon';
import type { Circuit, CircuitItem } from '../circuits';
import { GatescopeError, type Steps, repeat, sameList } from '../core';
import { DEFAULT_POVM, DEFAULT_PREP, type Factored, type Model, areUnnamed } from '../models';

/** Circuits that suit every factored model with these gates, whatever its errors. */
export interface LayeredCircuits {
  /** The gates of each distinct layer. */
  readonly layers: readonly (readonly string[])[];
  readonly sequences: Float64Array;
}

/** The preparation and the readout come before the layers of the circuits. */
const FIRST_LAYER = 2;

export function* compileLayers(model: Model, circuits: readonly Circuit[]): Steps<LayeredCircuits> {
  const layers: string[][] = [];
  const indices = new Map<string, number>();
  const tokens: number[] = [];
  const emit = (items: readonly CircuitItem[]): void => {
    for (const item of items) {
      if (typeof item === 'string') {
        if (!indices.has(item)) indices.set(item, layers.push(model.layerGates(item)) - 1);
        tokens.push(FIRST_LAYER + indices.get(item)!);
      } else {
        tokens.push(OPEN);
        emit(item.items);
        tokens.push(END, item.power);
      }
    }
  };
  yield* repeat(circuits.length, (i) => {
    const { lines, sequence } = circuits[i];
    if (lines && !areUnnamed(lines) && !areUnnamed(model.lines) && !sameList(lines, model.lines)) {
      throw new GatescopeError(
        'ERR_INVALID_ARGUMENT',
        `A circuit is on the lines (${lines.join()}), but the model is on (${model.lines.join()})`,
      );
    }
    const { items } = sequence;
    tokens.push(0, 0);
    emit(
      items.slice(
        items[0] === DEFAULT_PREP ? 1 : 0,
        items.at(-1) === DEFAULT_POVM ? -1 : undefined,
      ),
    );
    tokens.push(END);
  });
  return { layers, sequences: new Float64Array(tokens) };
}

export function circuitsFor(
  factored: Factored,
  { layers, sequences }: LayeredCircuits,
): FactoredCircuits {
  return { register: factored.register(layers), sequences };
}
