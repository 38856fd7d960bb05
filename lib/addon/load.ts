import { closeSync, existsSync, fstatSync, openSync, readSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, dirname, join } from 'node:path';
import { GatescopeError, checkChoice } from '../core';
import { explainLoadFailure } from './advice';

/** An instruction set that the native core is compiled for. */
export type InstructionSet = 'avx512' | 'avx2' | 'baseline';

interface Binary {
  readonly instructionSet: InstructionSet;
  readonly functions: Readonly<Record<string, (...args: unknown[]) => unknown>>;
}

const root = join(__dirname, '..', '..');
let binary: Binary | undefined;

/** Linux maps a truncated library without complaint, and kills the process that then reads it. */
function checkWhole(file: string): void {
  const descriptor = openSync(file, 'r');
  try {
    const header = Buffer.alloc(64);
    readSync(descriptor, header, 0, header.length, 0);
    if (header.toString('latin1', 0, 6) !== '\x7fELF\x02\x01') return;
    // The table of sections comes last.
    const end = Number(header.readBigUInt64LE(40)) + header.readUInt16LE(60) * 64;
    if (fstatSync(descriptor).size < end) throw new Error(`${file}: file too short`);
  } finally {
    closeSync(descriptor);
  }
}

/**
 * node-gyp-build finds the CPU probe, which names the sets that can run here. Their binaries are
 * beside it, in a folder with its tags: `isa.musl` for `gatescope.musl.node`.
 */
function openBest(): Binary {
  const load = createRequire(__filename);
  const open = (file: string): unknown => {
    checkWhole(file);
    return load(file);
  };
  const probe = (load('node-gyp-build') as { path(root: string): string }).path(root);
  const supported = (open(probe) as { instructionSets: InstructionSet[] }).instructionSets;
  const forced = process.env.GATESCOPE_ISA;
  const candidates = forced ? [checkChoice('GATESCOPE_ISA', forced, supported)] : supported;
  const folder = join(dirname(probe), basename(probe, '.node').replace('gatescope', 'isa'));
  for (const instructionSet of candidates) {
    const file = join(folder, `gatescope_${instructionSet}.node`);
    if (existsSync(file)) return { instructionSet, functions: open(file) as Binary['functions'] };
  }
  throw new Error(
    `${folder} holds no binary for ${forced ? `GATESCOPE_ISA=${forced}` : `this CPU, which runs ${supported.join(' or ')}`}`,
  );
}

/** The native core, loaded on first use. */
export function loadBinary(): Binary {
  try {
    return (binary ??= openBest());
  } catch (cause) {
    throw new GatescopeError('ERR_ADDON', explainLoadFailure(cause as Error, root), { cause });
  }
}

/** The instruction set of the binary in use: the best that is built and that this CPU runs. */
export function instructionSet(): InstructionSet {
  return loadBinary().instructionSet;
}
