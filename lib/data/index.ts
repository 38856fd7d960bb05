// What other areas may use: the public surface, and these.
export * from './public';
export { OLD_OUTCOMES, READ_OPTIONS } from './files/reading';
export { Renaming } from './files/rename';
export { NO_AUX, MAX_NESTING, checkNesting, checkAux } from './aux-data';
export { missingCircuit } from './dataset';
export { fromDense, checkDenseSize, toDense } from './dense';
export {
  BIT_ORDERS,
  MAX_OUTCOME_WIDTH,
  outcomeLabel,
  distinctOutcomes,
  unknownOutcome,
  toPygstiOrder,
} from './outcomes';
export { entryRecords, auxRecords } from './records';
export { groupOutcomes, digitsAt, renamedOutcomes } from './relabel';
export { TIME_MODES } from './row';
export { FREEDOM_METHODS, rowFreedom } from './statistics';
export {
  MAX_CIRCUITS,
  MAX_ENTRIES,
  MAX_OUTCOMES,
  MAX_TEXT,
  MAX_COUNT,
  type Entries,
  type Table,
  COLLISION_ACTIONS,
  checkLimit,
  Collector,
  rowEntries,
  timeSteps,
  summedCounts,
  allEqual,
} from './table';
export {
  collectorLike,
  gatherRows,
  mergeOutcomes,
  filterEntries,
  collapseTimes,
  splitTimes,
} from './transform';
export { isBinary, binaryParts, readBinary } from './files/binary';
export {
  type Delimiter,
  splitCells,
  togglesQuote,
  unwrap,
  commentOf,
  isBlank,
} from './files/cells';
export { ColumnRows } from './files/column-rows';
export {
  type OutcomeColumn,
  type Columns,
  roleOf,
  cellOutcome,
  headedOutcome,
  readColumns,
} from './files/columns';
export { meaningsOfDate } from './files/dates';
export { type Layout, directiveOf, findLayout } from './files/layout';
export {
  type Literal,
  type DictEntry,
  Dict,
  LiteralParser,
  plain,
  parseAux,
  formatAux,
} from './files/literal';
export { restoreZeros } from './files/lost-zeros';
export { NumberReader } from './files/numbers';
export { readJson } from './files/qiskit';
export { checkReadOptions, malformed, checkCount, relabelled, Reading } from './files/reading';
export { TextReader } from './files/text-reader';
