export { type InstructionSet, instructionSet } from './addon';
export {
  type Batch,
  type BatchProgress,
  type ErrorCode,
  type Executor,
  type ExecutorOptions,
  GatescopeError,
  type JobEvent,
  type JobOptions,
  type SourceLocation,
} from './core';
export * from './circuits/public';
export * from './linalg/public';
export * from './channels/public';
export * from './models/public';
export * from './networks/public';
export * from './data/public';
export * from './reportables/public';
export * from './sdp/public';
export * from './bell/public';
export * from './design/public';
export * from './exchange/public';
export * from './gst/public';
export * from './information/public';
export * from './drift/public';
