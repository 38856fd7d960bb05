// What other areas may use.
export { option, withFlags } from './advice';
export {
  checkChoice,
  checkFlag,
  checkFunction,
  checkInstance,
  checkInteger,
  checkIterable,
  checkList,
  checkNumber,
  checkOptions,
  checkString,
} from './checks';
export { type JobEvent, runJob } from './diagnostics';
export {
  type ErrorCode,
  GatescopeError,
  type SourceLocation,
  describe,
  invalidArgument,
  locate,
  printable,
  relocate,
} from './errors';
export {
  type Batch,
  type BatchProgress,
  type Executor,
  type ExecutorOptions,
  checkExecutor,
  runBatch,
} from './executor';
export { MAX_FILE_BYTES, readBytes, readPieces, readText, writeFileAtomic } from './files';
export {
  type Control,
  JOB_OPTIONS,
  type JobOptions,
  PROGRESS_MS,
  abortError,
  checkJobOptions,
  onAbort,
  pause,
  throttle,
  throwIfAborted,
} from './jobs';
export { type Labelled, entriesOf } from './labelled';
export { dot, range, sameList, sum } from './lists';
export { Random, type Seed, toRandom } from './random';
export {
  type StepProgress,
  type Steps,
  perform,
  repeat,
  runSteps,
  runStepsAsync,
  runStepsLater,
} from './steps';
export { Stored, encodeNumbers } from './stored';
export { LineSplitter, MAX_LINE_LENGTH, StreamDecoder, splitLines } from './text';
export { nextTurn } from './turns';
export { packageVersion } from './version';
export { type FileContent } from './files';
export { type Step } from './steps';
export { type DecodeOptions, decodeText } from './text';
export { isSliceOver } from './turns';
