// Standard gate sets. The lists equal those of pyGSTi's smq model packs, so that an experiment
// designed with either program can be analysed with the other.
import { Circuit, canonicalLayer } from '../circuits';
import { checkChoice, checkList, checkOptions, checkString, invalidArgument } from '../core';
import type { Matrix } from '../linalg';
import { checkLineNames } from './definition';
import {
  CNOT,
  CPHASE,
  type Lists,
  ONE_OF_TWO,
  PI4_PI2_XZ,
  XXII,
  XXYYII,
  XYI,
  XYZI,
  XYZICNOT,
  XZ,
  ZN,
} from './gate-set-lists';
import { idealLayer } from './ideal';
import { IDLE, areUnnamed } from './labels';
import { Model } from './model';
import { idealSpam } from './register';

/** A target with the circuits from which a GST experiment on it is made. */
export interface StandardGateSet {
  readonly name: string;
  readonly target: Model;
  readonly prepFiducials: readonly Circuit[];
  readonly measFiducials: readonly Circuit[];
  readonly germs: readonly Circuit[];
}

export interface StandardGateSetOptions {
  /** The qubits' names; by default 0 and 1. */
  readonly qubits?: readonly (string | number)[];
  /** `lite` (the default) amplifies every error, except in XYXX, which needs the longer `full` list. */
  readonly germs?: 'lite' | 'full';
}

interface Pack {
  /** The letters of its gates. It takes from its lists the circuits that use only those. */
  readonly gates: string;
  readonly lists: Lists;
  /** The default names of the qubits in pyGSTi's smq2Q packs, of which XYI1 and XYI2 use one. */
  readonly qubits?: readonly number[];
  readonly entangler?: string;
  /** Whether simultaneous rotations have one name, as Gxypi2:0:1 for [Gxpi2:0Gypi2:1]. */
  readonly isCondensed?: boolean;
}

const pair = (gates: string, lists: Lists, entangler?: string): Pack => ({
  gates,
  lists,
  entangler,
  qubits: [0, 1],
});

const SETS: Readonly<Record<string, Pack>> = {
  XY: { gates: 'xy', lists: XYI },
  XYI: { gates: 'ixy', lists: XYI },
  XYZI: { gates: 'ixyz', lists: XYZI },
  XZ: { gates: 'xz', lists: XZ },
  XYICNOT: pair('iXYxye', CNOT, 'Gcnot'),
  XYCNOT: pair('XYxye', CNOT, 'Gcnot'),
  XYCPHASE: pair('XYxye', CPHASE, 'Gcphase'),
  XYXX: pair('XYxye', CNOT, 'Gxx'),
  ZN: { gates: 'zn', lists: ZN },
  PI4_PI2_XZ: { gates: 'qz', lists: PI4_PI2_XZ },
  XYI1: { gates: 'ixy', lists: ONE_OF_TWO, qubits: [0] },
  XYI2: { gates: 'ixy', lists: ONE_OF_TWO, qubits: [1] },
  '2Q_XY': pair('XYxy', CNOT),
  '2Q_XYI': pair('iXYxy', CNOT),
  XYICPHASE: pair('iXYxye', CPHASE, 'Gcphase'),
  XYZICNOT: pair('iXYZxyze', XYZICNOT, 'Gcnot'),
  XYZZ: pair('XYxye', CNOT, 'Gzz'),
  XXII: pair('iXYxya', XXII),
  XXII_CONDENSED: { ...pair('iXYxya', XXII), isCondensed: true },
  XXYYII: pair('iXYxyabcd', XXYYII),
  XXYYII_CONDENSED: { ...pair('iXYxyabcd', XXYYII), isCondensed: true },
};

const SIMULTANEOUS: Readonly<Record<string, string>> = { a: 'xx', b: 'yy', c: 'xy', d: 'yx' };
const NAMED: Readonly<Record<string, string>> = { n: 'Gn', q: 'Gxpi4' };

function labelOf(
  letter: string,
  { entangler, isCondensed }: Pack,
  lines: readonly string[],
): string {
  if (letter === 'i') return IDLE;
  if (letter === 'e') return `${entangler}:${lines.join(':')}`;
  const axes = SIMULTANEOUS[letter];
  if (axes !== undefined)
    return isCondensed
      ? `G${axes}pi2:${lines.join(':')}`
      : canonicalLayer(`[G${axes[0]}pi2:${lines[0]}G${axes[1]}pi2:${lines[1]}]`);
  const lower = letter.toLowerCase();
  return `${NAMED[letter] ?? `G${lower}pi2`}:${lines[letter === lower ? 0 : 1]}`;
}

/** The names that {@link standardGateSet} takes, such as `XYI`. */
export function standardGateSetNames(): string[] {
  return Object.keys(SETS);
}

/** The standard name for a spelling such as `xyi` or `smq1Q_XYI`, if it is one. */
export function resolveGateSetName(spelling: string): string | undefined {
  const text = checkString('name', spelling).trim().toUpperCase();
  const [, count, name] = /^(?:(?:SMQ)?([12])Q_)?(\w+)$/.exec(text) ?? [];
  // smq2Q_XY is another gate set than smq1Q_XY.
  const found = [`${count}Q_${name}`, name].find((key) => Object.hasOwn(SETS, key));
  if (found === undefined || count === undefined) return found;
  return (count === '2') === (SETS[found].qubits !== undefined) ? found : undefined;
}

/** The target, fiducials and germs of one of {@link standardGateSetNames}. */
export function standardGateSet(
  name: string,
  options: StandardGateSetOptions = {},
): StandardGateSet {
  const standardName = resolveGateSetName(name);
  if (standardName === undefined)
    throw invalidArgument('the gate set', `one of ${standardGateSetNames().join(', ')}`, name);
  const pack = SETS[standardName];
  const { gates, lists, qubits: usual = [0] } = pack;
  const count = usual.length;
  const { qubits = usual, germs = 'lite' } = checkOptions('options', options, ['qubits', 'germs']);
  const lines = checkLineNames('qubits', checkList('qubits', qubits).map(String));
  if (lines.length !== count || areUnnamed(lines))
    throw invalidArgument('qubits', `${count} name(s) for ${standardName}`, qubits);

  const register = { lines, count, levels: 2 };
  const layer = (letter: string): string => labelOf(letter, pack, lines);
  const ideal = (letter: string): Matrix =>
    idealLayer(labelOf(letter, { ...pack, isCondensed: false }, lines), register);
  const circuits = (words: string): Circuit[] =>
    [...new Set(words.split(/\s+/))]
      .map((word) => (word === '-' ? [] : [...word]))
      .filter((letters) => letters.every((letter) => gates.includes(letter)))
      .map((letters) => Circuit.fromLayers(letters.map(layer), lines));
  return {
    name: standardName,
    target: new Model({
      ...idealSpam(count),
      gates: new Map([...gates].map((letter) => [layer(letter), ideal(letter)])),
      lines,
      parameterization: 'tp',
    }),
    prepFiducials: circuits(lists.prep),
    measFiducials: circuits(lists.meas),
    germs: circuits(lists[checkChoice('germs', germs, ['lite', 'full'])]),
  };
}
