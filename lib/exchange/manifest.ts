// manifest.json: the circuits of an export, in the order in which they are to run.
import { Circuit } from '../circuits';
import { Stored, readText } from '../core';
import { type AuxData, checkAux } from '../data';

export const MANIFEST_FILE = 'manifest.json';
export const EXPORT_FORMATS = ['qasm2', 'qasm3', 'json'] as const;
const FORMAT = 'gatescope-manifest';
const VERSION = 1;

/** One exported circuit. */
export interface ManifestEntry {
  readonly circuit: Circuit;
  /** Relative to the folder. The name holds the place in the run and a fingerprint of the circuit. */
  readonly file: string;
  /** Its place in the design, before shuffling. */
  readonly index: number;
  /** The number of qubits in each mid-circuit measurement, in turn. */
  readonly measurements?: readonly number[];
  /** The shots that the design asks for, if it does. */
  readonly shots?: number;
  /** For a short circuit, the probabilities of ideal gates, by which `collectResults` checks results. */
  readonly ideal?: readonly number[];
  /** The design's auxiliary data. */
  readonly aux?: AuxData;
}

/** What joins a device's results to a design. */
export interface Manifest {
  readonly to: 'qasm2' | 'qasm3' | 'json';
  /** The lines of the circuits, `*` if unnamed, and the device's qubit for each. */
  readonly lines: readonly string[];
  readonly qubits: readonly number[];
  /** The design's outcomes of the final measurement, if it lists them. */
  readonly outcomes: readonly string[];
  /** What stands before the bits of a mid-circuit outcome: `p` as in `p0:01`, or nothing. */
  readonly prefix: string;
  /** The design's comment. */
  readonly comment: string;
  /** In the order in which to run them. */
  readonly circuits: readonly ManifestEntry[];
}

/** With a line for each circuit. */
export function formatManifest({ circuits, ...rest }: Manifest): string {
  const head = JSON.stringify({ format: FORMAT, version: VERSION, ...rest }, null, 2);
  const rows = circuits.map((entry) => `    ${JSON.stringify(entry)}`);
  return `${head.slice(0, -2)},\n  "circuits": [\n${rows.join(',\n')}\n  ]\n}\n`;
}

function readEntry(stored: Stored): ManifestEntry {
  const text = stored.get('circuit').string();
  return {
    circuit: stored.through(() => Circuit.parse(text)),
    file: stored.get('file').string(),
    index: stored.get('index').integer(0, Number.MAX_SAFE_INTEGER),
    measurements: stored.optional('measurements', (all) => all.list((n) => n.integer(1, 1000))),
    shots: stored.optional('shots', (shots) => shots.number()),
    ideal: stored.optional('ideal', (all) => all.list((p) => p.number())),
    aux: stored.optional('aux', (aux) => aux.through(() => checkAux(aux.value))),
  };
}

export async function readManifest(file: string): Promise<Manifest> {
  const top = Stored.open(await readText(file), FORMAT, VERSION, file);
  const strings = (key: string): string[] => top.get(key).list((item) => item.string());
  const manifest = {
    to: top.get('to').choice(EXPORT_FORMATS),
    lines: strings('lines'),
    qubits: top.get('qubits').list((qubit) => qubit.number()),
    outcomes: strings('outcomes'),
    prefix: top.get('prefix').choice(['p', '']),
    comment: top.get('comment').string(),
    circuits: top.get('circuits').list(readEntry),
  };
  for (const key of ['lines', 'circuits'] as const)
    if (manifest[key].length === 0) top.get(key).fail('at least one item');
  return manifest;
}
