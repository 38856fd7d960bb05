// What other areas may use: the public surface, and these.
export * from './public';
export { collectLayers } from './circuit';
export { canonicalLines, formatGate } from './labels';
