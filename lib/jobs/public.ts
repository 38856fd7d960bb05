export { localExecutor } from '../addon';
export type { Batch, Executor } from '../core';
export type { QueueOptions } from './link';
export { type QueueExecutor, connectQueue } from './queue';
export { type QueueWorker, type QueueWorkerOptions, startWorker } from './worker';
