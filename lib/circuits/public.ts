export { Circuit, type CircuitLike } from './circuit';
export { type GateLabel, canonicalLayer, parseLayer } from './labels';
export { formatCircuits, parseCircuits, readCircuits, writeCircuits } from './lists';
export type { CircuitItem } from './sequence';
