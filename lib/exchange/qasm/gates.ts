// From an ideal gate to the calls that make it. A call is used only if its unitary is the gate's.
import { type GateLabel, formatGate } from '../../circuits';
import { describe, option, range } from '../../core';
import type { Matrix } from '../../linalg';
import { principalGateName, refuse } from '../../models';
import { type Piece, unknownGate } from '../layers';
import {
  type Placed,
  angleAbout,
  argument,
  cartanForm,
  eulerAngles,
  isIdentity,
  isSameGate,
  principal,
  productOf,
  separate,
} from '../unitaries';
import { type Version, definitionOf, isIncluded, wellKnown } from './library';
import { type Call, formatCall, parseAngle, splitCall } from './syntax';

/** Names that say more than a unitary does: S is not called Rz(π/2), nor Rx(2π) an idle. */
const BY_NAME = new Map(
  Object.entries({
    Gp: 's',
    Gpdag: 'sdg',
    Gzr: 'rz',
    Grx: 'rx',
    Gry: 'ry',
    Gu3: 'u3',
    Gczr: 'cp',
  }),
);
const ONE_QUBIT = 'x y z h rx ry rz u3'.split(' ');
/** Without swap, for which Qiskit relabels the qubits even between barriers. */
const TWO_QUBITS = 'cx cz cy iswap ecr rxx ryy rzz rzx cp'.split(' ');

const RESERVED = new Set(
  (
    'q c pi tau euler sin cos tan exp ln log sqrt include qreg creg gate opaque barrier measure reset ' +
    'if else for in while def defcal cal box let break continue end return switch case default ' +
    'extern input output const mutable readonly qubit bit bool int uint float angle complex array ' +
    'void duration stretch durationof delay gphase inv pow ctrl negctrl true false pragma im'
  ).split(' '),
);

/** The angles with which a well-known gate would be this unitary, if any do. */
function anglesFor(name: string, unitary: Matrix): number[] {
  const count = wellKnown().signature(name)!.angles;
  if (count === 0) return [];
  if (/^r[xyz]+$/.test(name)) return [angleAbout(name.slice(1), unitary)];
  const last = unitary.rows - 1;
  if (count === 1)
    return [principal(argument(unitary.get(last, last)) - argument(unitary.get(0, 0)))];
  const [theta, phi, lambda] = eulerAngles(unitary);
  if (name !== 'r') return [theta, phi, lambda].slice(-count);
  // A half turn fixes only φ − λ.
  const isHalfTurn = Math.abs(theta - Math.PI) < 1e-6;
  return [theta, principal((isHalfTurn ? (phi - lambda) / 2 : phi) + Math.PI / 2)];
}

/** A well-known gate as this unitary, with its qubits in either order. */
function match(name: string, { unitary, positions }: Placed, given?: number[]): Call | undefined {
  const signature = wellKnown().signature(name);
  if (signature?.qubits !== positions.length) return undefined;
  const order = range(positions.length);
  for (const places of [order, order.toReversed()]) {
    const turned = productOf([{ unitary, positions: places }], places.length);
    const angles = given?.length === signature.angles ? given : anglesFor(name, turned);
    if (isSameGate(wellKnown().unitary(name, angles), turned))
      return { name, angles, positions: places.map((place) => positions[place]) };
  }
  return undefined;
}

/** Any two-qubit unitary as calls on the qubits 0 and 1. */
function synthesize(unitary: Matrix): Call[] {
  const local = (factors: Matrix[]): Call[] =>
    factors.map((factor, i) => ({ name: 'u3', angles: eulerAngles(factor), positions: [i] }));
  const turn = (name: string, angle: number, qubit: number): Call => ({
    name,
    angles: [angle],
    positions: [qubit],
  });
  const cx = (control: number): Call => ({
    name: 'cx',
    angles: [],
    positions: [control, 1 - control],
  });
  if (isSameGate(unitary, wellKnown().unitary('swap', []))) return [cx(0), cx(1), cx(0)];
  const { before, angles, after } = cartanForm(unitary);
  const [xx, yy, zz] = angles;
  const quarter = Math.PI / 2;
  // The three-CNOT circuit of Vatan and Williams, PRA 69, 032315.
  const middle = [
    [turn('rz', -quarter, 1), cx(1)],
    [turn('rz', quarter + zz, 0), turn('ry', -quarter - xx, 1), cx(0)],
    [turn('ry', quarter + yy, 1), cx(1), turn('rz', quarter, 0)],
  ];
  return [...local(before), ...middle.flat(), ...local(after)];
}

const numbersOf = ({ args }: GateLabel): number[] => args.map(Number);

/** Turns the gates of one export into calls, and keeps the declarations that they need. */
export class GateWriter {
  /** By name. A gate without a body has none in OpenQASM 3, where the device must know it. */
  readonly #declarations = new Map<string, { text: string; unitary?: Matrix }>();

  constructor(private readonly version: Version) {}

  /** What a program must declare before it calls this gate. */
  declaration(name: string): string | undefined {
    const text = this.#declarations.get(name)?.text;
    if (text?.startsWith('opaque') && this.version === 3) return undefined;
    return text ?? (isIncluded(name, this.version) ? undefined : definitionOf(name));
  }

  calls(piece: Piece, native: string | undefined): Call[] {
    const { gate, unitary, positions } = piece;
    if (native !== undefined) return [this.#nativeCall(piece, native)];
    if (unitary === undefined) throw unknownGate(piece);
    const named = this.#byName(gate, { unitary, positions });
    if (named !== undefined) return [named];
    return separate({ unitary, positions })
      .filter((part) => !isIdentity(part.unitary))
      .map((part) => this.#byUnitary(part) ?? this.#define(this.#freeName(gate, part), part, gate));
  }

  #spell(name: string): string {
    return name === 'cp' && this.version === 2 ? 'cu1' : name;
  }

  #byName(gate: GateLabel, placed: Placed): Call | undefined {
    const name =
      BY_NAME.get(principalGateName(gate.name)) ?? gate.name.slice(1).replace(/dag$/, 'dg');
    const isUsual = /^(sx|sxdg|t|tdg)$/.test(name) || [...BY_NAME.values()].includes(name);
    return isUsual ? match(this.#spell(name), placed, numbersOf(gate)) : undefined;
  }

  #byUnitary(placed: Placed): Call | undefined {
    for (const name of placed.positions.length === 1 ? ONE_QUBIT : TWO_QUBITS) {
      const call = match(this.#spell(name), placed);
      if (call !== undefined) return call;
    }
    return undefined;
  }

  #freeName({ name }: GateLabel, { unitary }: Placed): string {
    const stem = `g_${name.slice(1).replace(/\W/g, '')}`;
    for (let count = 1; ; count++) {
      const candidate = count === 1 ? stem : `${stem}_${count}`;
      const taken = this.#declarations.get(candidate);
      if (taken === undefined || (taken.unitary && isSameGate(taken.unitary, unitary)))
        return candidate;
    }
  }

  #define(name: string, { unitary, positions }: Placed, gate: GateLabel): Call {
    if (positions.length > 2) {
      throw refuse(
        `The gate ${describe(formatGate(gate))} entangles more than two qubits. Give its name on the device with ${option('native')}.`,
      );
    }
    const operands = ['a', 'b'].slice(0, positions.length);
    const call = this.#byUnitary({ unitary, positions: range(positions.length) });
    const calls = call && isIncluded(call.name, this.version) ? [call] : synthesize(unitary);
    const body = calls.map((each) => formatCall(each, operands)).join(' ');
    this.#declare(name, `gate ${name} ${operands.join(', ')} { ${body} }`, unitary);
    return { name, angles: [], positions };
  }

  #declare(name: string, text: string, unitary?: Matrix): void {
    const taken = this.#declarations.get(name);
    if (taken === undefined) return void this.#declarations.set(name, { text, unitary });
    if (taken.unitary && unitary ? isSameGate(taken.unitary, unitary) : taken.text === text) return;
    throw refuse(`The native name ${describe(name)} is given to two different gates`);
  }

  #nativeCall({ gate, unitary, positions }: Piece, native: string): Call {
    const label = describe(formatGate(gate));
    const { name, angles: written } = splitNative(native);
    const angles = written ?? numbersOf(gate);
    if (!angles.every(Number.isFinite)) throw refuse(`The arguments of ${label} are not numbers`);
    const signature = wellKnown().signature(name);
    if (signature !== undefined) {
      const fits = signature.qubits === positions.length && signature.angles === angles.length;
      const call = unitary
        ? (fits || written === undefined) && match(name, { unitary, positions }, angles)
        : fits && { name, angles, positions };
      if (call) return call;
      throw refuse(`OpenQASM's ${describe(native)} is not the gate ${label}`);
    }
    if (RESERVED.has(name) || isIncluded(name, 2) || isIncluded(name, 3))
      throw refuse(`${describe(name)} has another meaning in OpenQASM, so it cannot name ${label}`);
    if (unitary && angles.length === 0 && positions.length <= 2)
      return this.#define(name, { unitary, positions }, gate);
    const list = angles.length > 0 ? `(${angles.map((_, i) => `p${i}`).join(', ')})` : '';
    const rest = `${list} ${positions.map((_, i) => `a${i}`).join(', ')}`;
    const usual = written || !unitary ? undefined : this.#byName(gate, { unitary, positions });
    const isFamily = usual?.angles.join() === angles.join();
    this.#declare(
      name,
      isFamily ? `gate ${name}${rest} { ${usual.name}${rest}; }` : `opaque ${name}${rest};`,
    );
    return { name, angles, positions };
  }
}

/** `sx`, or with angles `gpi2(pi/2)`. */
function splitNative(native: string): { name: string; angles?: number[] } {
  if (!/^[a-z]\w{0,99}(\([\w .,()*/+-]{1,400}\))?$/.test(native)) {
    throw refuse(
      `${describe(native)} cannot name a gate in OpenQASM. Write a name such as sx or gpi2(pi/2), beginning with a small letter.`,
    );
  }
  const { name, angles } = splitCall(native);
  return { name, angles: angles.length > 0 ? angles.map((angle) => parseAngle(angle)) : undefined };
}
