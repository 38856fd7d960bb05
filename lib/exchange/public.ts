export { type CollectOptions, collectResults } from './collect';
export { type ExportOptions, exportCircuits } from './export';
export type { Manifest, ManifestEntry } from './manifest';
export type { DeviceOptions } from './options';
export { parseQasm } from './qasm/read';
export { formatQasm } from './qasm/write';
