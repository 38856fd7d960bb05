// What other areas may use: the public surface, and these.
export * from './public';
export { collectLayers } from './circuit';
export { canonicalLines, formatGate } from './labels';
export { MAX_LABEL_LENGTH, syntaxError } from './labels';
export { memoize } from './memo';
export { compress } from './repetition';
export {
  MAX_LENGTH,
  MAX_ITEMS,
  MAX_DEPTH,
  type Layer,
  type Sequence,
  EMPTY,
  layerOf,
  literal,
  append,
  join,
  power,
} from './sequence';
export {
  readLayer,
  SHORT_TEXT,
  parseLayers,
  type Suffix,
  parseSuffix,
  formatSuffix,
  formatItems,
} from './syntax';
