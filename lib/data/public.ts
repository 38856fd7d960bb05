export type { Labelled } from '../core';
export type { AuxData, AuxValue } from './aux-data';
export {
  type AddDataOptions,
  type AddShotsOptions,
  DataSetBuilder,
  type DataSetBuilderOptions,
  type SeriesData,
  type Shot,
} from './builder';
export { DataSet, type MissingOptions } from './dataset';
export { type BitOrder, type OutcomeLike, qubitOutcomes } from './outcomes';
export { parseDataSet, readDataSet } from './files/read';
export type { DataFormat, ReadDataSetOptions } from './files/reading';
export type { AuxRecord, AuxRecordOptions, DataRecord } from './records';
export { type DataEntry, DataRow, type TimeMode } from './row';
export type { FreedomMethod } from './statistics';
export type { CollisionAction } from './table';
export {
  type FormatDataSetOptions,
  type WriteDataSetOptions,
  encodeDataSet,
  formatDataSet,
  formatEmptyDataSet,
  writeDataSet,
} from './files/write';
