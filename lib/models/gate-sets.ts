// Standard gate sets. The lists equal those of pyGSTi's smq model packs, so that an experiment
// designed with either program can be analysed with the other.
import { Circuit } from '../circuits';
import { checkChoice, checkList, checkOptions, checkString, invalidArgument } from '../core';
import { checkLineNames } from './definition';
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

/**
 * Circuits are words, with a letter for each layer: x, y, z are π/2 rotations of the first qubit and
 * X, Y of the second, i is the idle, e the entangling gate, and - the empty circuit.
 */
interface Lists {
  readonly prep: string;
  readonly meas: string;
  readonly lite: string;
  readonly full: string;
}

const XYI: Lists = {
  prep: '- x y xx xxx yyy',
  meas: '- x y xx xxx yyy',
  lite: 'i x y xy xxy',
  full: 'i x y xy xxy xyy xyi xiy xii yii xyyi xxyxyy',
};

const XYZI: Lists = {
  ...XYI,
  lite: 'i x y z xz xy xxy xxz yyz xyz',
  full: 'i x y z xz xy xxy xxz yyz xyz xyi xiy xii yii ixz iyz xyyi xxyxyy',
};

const XZ: Lists = {
  prep: '- x xz xx xzz xzzz',
  meas: '- x zx xx zzx zzzx',
  lite: 'x z xz xxz',
  full: 'x z xz xzzz xxzzzxz',
};

const CNOT: Lists = {
  prep: '- X Y XX x xX xY xXX y yX yY yXX xx xxX xxY xxXX',
  meas: '- X Y XX x y xx xX xY yX yY',
  lite: 'i x y X Y e xy XY xxy XXY eXxx xXYxYy xYXyXX yYxyxe yxYxXxyY',
  full: `i x y X Y e xy XY Yy Xx Xy Yx Ye ye xe Xe iX iY iy ie xxy XXY xyy XYY Yxx Yxy XxY Xyx XyY
    XYy XYx Yyx Yex XXe xee Yye yee XYe Yee xyi xiy xii yii XYi XiY Xii Yii iXy iYy iyX eXxx yXxY
    XYxy XXXY xyyy yyYy yXXX xyXX eyex eXeY XxeY XYxe xyyi XYYi Yxii Xiix YyxxY xxYyY YXxXx yYyXX
    YxXYy YYxyx yeYYx xXYxYy xYXyXX yYxyxe xxyxyy XXYXYY yxXYxX yxXxXY xXYYxy XYYXxx yYxYYY yyyYyX
    YYxYXY YXyyXxY yxYxXxyY XXyxYxYy`,
};

const CPHASE: Lists = {
  ...CNOT,
  lite: 'x y X Y e xy XY xxy XXY XYe eXxx xXYxYy xYXyXX eXyeYx yxYxXxyY',
  full: `x y X Y e xy XY Yy Xx Xy Yx xe ye Xe Ye xxy XXY XYe xyy XYY Yxx Yxy XxY Xyx XyY XYy XYx Yyx
    xee Xxe Xee yee Yxe Yye Yee Xye eXxx yXxY XYxy XXXY xyyy yyYy yXXX xyXX eXeY Xxye YyxxY xxYyY
    YXxXx yYyXX YxXYy YYxyx XyXXe xXYxYy xYXyXX eXyeYx xxyxyy XXYXYY yxXYxX yxXxXY xXYYxy XYYXxx
    yYxYYY yyyYyX YYxYXY YXyyXxY yxYxXxyY XXyxYxYy`,
};

/** A set takes from its lists the circuits that use only its gates. */
const SETS: Record<string, { gates: string; lists: Lists; entangler?: string }> = {
  XY: { gates: 'xy', lists: XYI },
  XYI: { gates: 'ixy', lists: XYI },
  XYZI: { gates: 'ixyz', lists: XYZI },
  XZ: { gates: 'xz', lists: XZ },
  XYICNOT: { gates: 'iXYxye', lists: CNOT, entangler: 'Gcnot' },
  XYCNOT: { gates: 'XYxye', lists: CNOT, entangler: 'Gcnot' },
  XYCPHASE: { gates: 'XYxye', lists: CPHASE, entangler: 'Gcphase' },
  XYXX: { gates: 'XYxye', lists: CNOT, entangler: 'Gxx' },
};

/** The names that {@link standardGateSet} takes, such as `XYI`. */
export function standardGateSetNames(): string[] {
  return Object.keys(SETS);
}

/** The standard name for a spelling such as `xyi` or `smq1Q_XYI`, if it is one. */
export function resolveGateSetName(spelling: string): string | undefined {
  const match = /^(?:SMQ([12])Q_)?(\w+)$/.exec(checkString('name', spelling).trim().toUpperCase());
  if (match === null || !standardGateSetNames().includes(match[2])) return undefined;
  // smq2Q_XY is another gate set than smq1Q_XY.
  const count = SETS[match[2]].entangler === undefined ? '1' : '2';
  return (match[1] ?? count) === count ? match[2] : undefined;
}

/** The target, fiducials and germs of one of {@link standardGateSetNames}. */
export function standardGateSet(
  name: string,
  options: StandardGateSetOptions = {},
): StandardGateSet {
  const standardName = resolveGateSetName(name);
  if (standardName === undefined)
    throw invalidArgument('the gate set', `one of ${standardGateSetNames().join(', ')}`, name);
  const { gates, lists, entangler } = SETS[standardName];
  const count = entangler === undefined ? 1 : 2;
  const { qubits = [0, 1].slice(0, count), germs = 'lite' } = checkOptions('options', options, [
    'qubits',
    'germs',
  ]);
  const lines = checkLineNames('qubits', checkList('qubits', qubits).map(String));
  if (lines.length !== count || areUnnamed(lines))
    throw invalidArgument('qubits', `${count} name(s) for ${standardName}`, qubits);

  const layer = (letter: string): string => {
    if (letter === 'i') return IDLE;
    if (letter === 'e') return `${entangler}:${lines.join(':')}`;
    return `G${letter.toLowerCase()}pi2:${lines[letter === letter.toLowerCase() ? 0 : 1]}`;
  };
  const circuits = (words: string): Circuit[] =>
    words
      .split(/\s+/)
      .map((word) => (word === '-' ? [] : [...word]))
      .filter((letters) => letters.every((letter) => gates.includes(letter)))
      .map((letters) => Circuit.fromLayers(letters.map(layer), lines));
  const register = { lines, count, levels: 2 };
  return {
    name: standardName,
    target: new Model({
      ...idealSpam(count),
      gates: new Map([...gates].map(layer).map((label) => [label, idealLayer(label, register)])),
      lines,
      parameterization: 'tp',
    }),
    prepFiducials: circuits(lists.prep),
    measFiducials: circuits(lists.meas),
    germs: circuits(lists[checkChoice('germs', germs, ['lite', 'full'])]),
  };
}
