// Which powers of a circuit stay loops, and how long the circuit is with the others written out.
import { type Circuit, type CircuitItem, collectLayers, parseLayer } from '../circuits';
import { GatescopeError, describe, option, sum } from '../core';
import { isMeasurement } from './layers';
import type { Device } from './options';

type Power = Exclude<CircuitItem, string>;

/** The most layers written for one circuit. */
const MAX_WRITTEN = 1_000_000;
/** A power of fewer layers is written out. */
const MIN_LOOP = 8;
const MAX_MEASUREMENTS = 1000;

function count(
  items: readonly CircuitItem[],
  weigh: (layer: string) => number,
  isOnce: (power: Power) => boolean = () => false,
): number {
  const one = (item: CircuitItem): number =>
    typeof item === 'string'
      ? weigh(item)
      : count(item.items, weigh, isOnce) * (isOnce(item) ? 1 : item.power);
  return sum(items.map(one));
}

const measures = (layer: string): boolean =>
  layer.includes('I') && parseLayer(layer).some(isMeasurement);

/** A power with a measurement in it is no loop, since each outcome needs a bit of its own. */
export function isLoop(power: Power, { loops }: Device): boolean {
  return (
    loops &&
    count([power], () => 1) >= MIN_LOOP &&
    ![...collectLayers(power.items, new Set())].some(measures)
  );
}

/** The number of layers that a file will hold. It fails if they are too many. */
export function writtenLength(circuit: Circuit, device: Device): number {
  const refuse = (reason: string): never => {
    throw new GatescopeError('ERR_LIMIT', `The circuit ${describe(circuit.toString())} ${reason}`);
  };
  if (count(circuit.items, (layer) => Number(measures(layer))) > MAX_MEASUREMENTS)
    refuse(`has more than ${MAX_MEASUREMENTS} measurements`);
  const length = count(
    circuit.items,
    () => 1,
    (power) => isLoop(power, device),
  );
  if (length > MAX_WRITTEN)
    refuse(
      `has more than ${MAX_WRITTEN} layers to write. Keep its powers with ${option('loops')}.`,
    );
  return length;
}

/** The number of qubits in each of a circuit's mid-circuit measurements, in turn. */
export function measurementsOf(circuit: Circuit, { layers }: Device): number[] {
  const within = (items: readonly CircuitItem[]): number[] =>
    items.flatMap((item) => {
      if (typeof item !== 'string') {
        const once = within(item.items);
        return once.length === 0 ? [] : new Array<number[]>(item.power).fill(once).flat();
      }
      const pieces = measures(item) ? layers.piecesOf(circuit, item) : [];
      return pieces.flatMap(({ kind, positions }) => (kind === 'measure' ? positions.length : []));
    });
  return within(circuit.items);
}
