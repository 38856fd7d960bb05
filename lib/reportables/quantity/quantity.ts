import {
  GatescopeError,
  checkFlag,
  checkFunction,
  checkInteger,
  checkNumber,
  checkOptions,
  checkString,
  invalidArgument,
} from '../../core';
import type { Complex, Matrix } from '../../linalg';
import { type QuantityJson, entriesFromJson, entriesToJson } from './json';
import { conciseNotation } from './notation';
import {
  type Entries,
  type QuantityValue,
  fromEntries,
  isFiniteEntries,
  sameShape,
  toEntries,
} from './values';

/** The real value of the same shape as `V`. */
export type RealQuantityValue<V> = V extends Matrix
  ? Matrix
  : V extends readonly unknown[]
    ? readonly number[]
    : number;

/** `V` once combined with a constant `C`: complex if either is. */
type Combined<V, C> = C extends number | readonly number[] | Matrix
  ? V
  : V extends number
    ? Complex
    : V extends readonly number[]
      ? readonly Complex[]
      : V;

/** `V` without literal types, so that the type of `new ReportableQty(1)` holds any number. */
type Widened<V> = V extends number ? number : V;

export interface QuantityOptions {
  /** Marks bars that were widened for non-Markovian noise. It affects only `render`. */
  readonly nonMarkovian?: boolean;
  /** For each complex entry, the correlation between the errors of its two parts; 0 by default. */
  readonly correlation?: number | readonly number[] | Matrix;
  /** For a real number that noise biases, both or neither: see {@link ReportableQty.corrected}. */
  readonly corrected?: number;
  readonly interval?: readonly [low: number, high: number];
}

export interface QuantityRenderOptions {
  /** Its two `%s` stand for the value and the bar; `%s +/- %s` by default. */
  readonly template?: string;
  /** Used instead for non-Markovian bars. */
  readonly nonMarkovianTemplate?: string;
}

/** An entry's image: each part as [value, derivative by re, derivative by im]. */
type Part = readonly [number, number, number];
type Image = readonly [re: Part, im?: Part];

function finiteEntries(name: string, value: unknown): Entries {
  const entries = toEntries(name, value);
  if (isFiniteEntries(entries)) return entries;
  throw invalidArgument(name, 'finite numbers', value);
}

/**
 * An immutable value with an optional error bar: a half-width for each entry, in the value's shape.
 * The bar of a complex entry holds the bars of its real and imaginary parts. Operations act on each
 * entry and carry the bars along to first order.
 */
export class ReportableQty<V extends QuantityValue = number> {
  readonly value: Widened<V>;
  readonly errorBar: Widened<V> | undefined;
  readonly nonMarkovian: boolean;
  /**
   * For a diamond or trace distance with an error bar: the estimate with the noise taken out. Noise
   * in any direction adds to a distance, so `value` is too high. Arithmetic drops this and `interval`.
   */
  declare readonly corrected?: number;
  /** Holds the true distance at the bar's confidence or more. */
  declare readonly interval?: readonly [low: number, high: number];
  readonly #value: Entries;
  readonly #bar: Entries | undefined;
  readonly #correlation: readonly number[] | undefined;

  constructor(value: V, errorBar?: NoInfer<Widened<V>>, options: QuantityOptions = {}) {
    const {
      nonMarkovian = false,
      correlation,
      corrected,
      interval,
    } = checkOptions('options', options, ['nonMarkovian', 'correlation', 'corrected', 'interval']);
    checkFlag('nonMarkovian', nonMarkovian);
    const entries = finiteEntries('value', value);
    if (errorBar !== undefined) {
      const bar = finiteEntries('errorBar', errorBar);
      if (!sameShape(bar, entries) || (!bar.im !== !entries.im && bar.shape.length < 2))
        throw invalidArgument('errorBar', 'the same shape and type as the value', errorBar);
      if (bar.re.some((x) => x < 0) || bar.im?.some((x) => x < 0 || (x > 0 && !entries.im)))
        throw invalidArgument('errorBar', 'a half-width of at least 0 for each part', errorBar);
      this.#bar = { ...bar, im: entries.im && (bar.im ?? bar.re.map(() => 0)) };
    }
    if (correlation !== undefined) {
      const given = finiteEntries('correlation', correlation);
      const inRange = !given.im && given.re.every((x) => Math.abs(x) <= 1);
      if (!this.#bar?.im || !sameShape(given, entries) || !inRange) {
        const expected = 'a number from -1 to 1 for each complex error bar';
        throw invalidArgument('correlation', expected, correlation);
      }
      if (given.re.some((x) => x !== 0)) this.#correlation = given.re;
    }
    if (corrected !== undefined || interval !== undefined) {
      if (typeof value !== 'number' || !Array.isArray(interval) || interval.length !== 2)
        throw invalidArgument('interval', 'two numbers, for a real value', interval);
      const [low, high] = interval.map((end) => checkNumber('interval', end));
      this.corrected = checkNumber('corrected', corrected, low, high);
      this.interval = Object.freeze([low, high] as const);
    }
    this.#value = entries;
    this.value = fromEntries(entries) as Widened<V>;
    this.errorBar = this.#bar && (fromEntries(this.#bar) as Widened<V>);
    this.nonMarkovian = nonMarkovian;
    Object.freeze(this);
  }

  /** A quantity as it is; a `{ value, errorBar }` pair or a bare value as a new quantity. */
  static from<V extends QuantityValue>(
    source: ReportableQty<V> | { readonly value: V; readonly errorBar?: V } | V,
    options?: QuantityOptions,
  ): ReportableQty<Widened<V>> {
    if (source instanceof ReportableQty) return source as ReportableQty<never>;
    const isPair = typeof source === 'object' && source !== null && 'value' in source;
    const { value, errorBar } = isPair
      ? checkOptions('source', source, ['value', 'errorBar'])
      : { value: source, errorBar: undefined };
    return new ReportableQty(value as never, errorBar as never, options);
  }

  /** The inverse of `toJSON`. */
  static fromJSON(json: unknown): ReportableQty<QuantityValue> {
    const known = [
      'value',
      'errorBar',
      'correlation',
      'nonMarkovian',
      'corrected',
      'interval',
    ] as const;
    const fields = checkOptions('json', json as QuantityJson, known);
    const read = (key: 'errorBar' | 'correlation'): Entries | undefined =>
      fields[key] === undefined ? undefined : entriesFromJson(key, fields[key]);
    const value = entriesFromJson('value', fields.value);
    return ReportableQty.assemble(
      value,
      read('errorBar'),
      read('correlation'),
      fields.nonMarkovian,
      { corrected: fields.corrected, interval: fields.interval },
    );
  }

  /** @internal */
  static assemble<V extends QuantityValue>(
    value: Entries,
    bar?: Entries,
    correlation?: Entries,
    nonMarkovian?: boolean,
    correction?: Pick<QuantityOptions, 'corrected' | 'interval'>,
  ): ReportableQty<V> {
    return new ReportableQty<V>(fromEntries(value) as V, bar && (fromEntries(bar) as Widened<V>), {
      correlation: correlation && (fromEntries(correlation) as QuantityOptions['correlation']),
      nonMarkovian,
      ...correction,
    });
  }

  /** The real scalar with the least value, with its own bar; the first of equals. */
  static min(...quantities: ReportableQty[]): ReportableQty {
    return realScalars(quantities).reduce((best, q) => (q.value < best.value ? q : best));
  }

  /** The real scalar with the greatest value, with its own bar; the first of equals. */
  static max(...quantities: ReportableQty[]): ReportableQty {
    return realScalars(quantities).reduce((best, q) => (q.value > best.value ? q : best));
  }

  get hasErrorBar(): boolean {
    return this.#bar !== undefined;
  }

  /** The number of entries. */
  get size(): number {
    return this.#value.re.length;
  }

  /** `[]`, `[length]` or `[rows, cols]`. */
  get shape(): number[] {
    return [...this.#value.shape];
  }

  /** One entry: `at(i)` of a list, `at(i, j)` of a matrix. */
  at(
    ...index: number[]
  ): ReportableQty<V extends readonly (infer E extends QuantityValue)[] ? E : number | Complex> {
    const { shape } = this.#value;
    if (index.length !== shape.length)
      throw invalidArgument('index', `${shape.length} numbers`, index);
    const flat = index.reduce(
      (at, i, k) => at * shape[k] + checkInteger('index', i, 0, shape[k] - 1),
      0,
    );
    return this.#rearrange((list) => [list[flat]], []);
  }

  /** The same entries, in row-major order, as a list or a matrix. */
  reshape(length: number): ReportableQty<readonly number[] | readonly Complex[]>;
  reshape(rows: number, cols: number): ReportableQty<Matrix>;
  reshape(...shape: number[]): ReportableQty<QuantityValue> {
    const size = shape.reduce((n, extent) => n * checkInteger('shape', extent, 1), 1);
    if (size !== this.size || shape.length < 1 || shape.length > 2)
      throw invalidArgument(
        'shape',
        `a length, or rows and columns, of ${this.size} entries`,
        shape.join('×'),
      );
    return this.#rearrange((list) => list, shape);
  }

  real(): ReportableQty<RealQuantityValue<V>> {
    return this.#map((x) => [[x, 1, 0]]);
  }

  imag(): ReportableQty<RealQuantityValue<V>> {
    return this.#map((_, y) => [[y, 0, 1]]);
  }

  /** Adds an exact constant: a scalar, or a value of the same shape. */
  add<C extends QuantityValue>(constant: C): ReportableQty<Combined<V, C>> {
    const c = this.#broadcast('constant', constant);
    return this.#map((x, y, i) => [
      [x + c.re[i], 1, 0],
      (c.im ?? this.#value.im) && [y + (c.im?.[i] ?? 0), 0, 1],
    ]);
  }

  /** Multiplies each entry by an exact constant: a scalar, or a value of the same shape. */
  scale<C extends QuantityValue>(factor: C): ReportableQty<Combined<V, C>> {
    const c = this.#broadcast('factor', factor);
    return this.#map((x, y, i) => {
      const [p, q] = [c.re[i], c.im?.[i] ?? 0];
      return [[p * x - q * y, p, -q], (c.im ?? this.#value.im) && [q * x + p * y, q, p]];
    });
  }

  /** The principal logarithm of each entry; complex if any entry is complex or negative. */
  log(): ReportableQty<V | Combined<V, Complex>> {
    const complex = this.#value.im !== undefined || this.#value.re.some((x) => x < 0);
    return this.#map((x, y) => {
      const r = Math.hypot(x, y);
      if (r === 0) throw new GatescopeError('ERR_NUMERICAL', 'Zero has no logarithm');
      const [p, q] = [x / r / r, y / r / r];
      return [[Math.log(r), p, q], complex ? [Math.atan2(y + 0, x), -q, p] : undefined];
    });
  }

  /** |entry − constant|. Where that is 0, the bar is the root sum of squares of the parts' bars. */
  absDiff(constant: QuantityValue): ReportableQty<RealQuantityValue<V>> {
    const c = this.#broadcast('constant', constant);
    return this.#map((x, y, i) => {
      const [u, v] = [x - c.re[i], y - (c.im?.[i] ?? 0)];
      const r = Math.hypot(u, v);
      if (r > 0) return [[r, u / r, v / r]];
      const [p, q] = [this.#bar?.re[i] ?? 0, this.#bar?.im?.[i] ?? 0];
      const whole = Math.hypot(p, q);
      return [p >= q ? [0, p && whole / p, 0] : [0, 0, whole / q]];
    });
  }

  /** |Re(entry − constant)| and |Im(entry − constant)|. */
  absDiffParts(constant: QuantityValue): Record<'re' | 'im', ReportableQty<RealQuantityValue<V>>> {
    const c = this.#broadcast('constant', constant);
    return {
      re: this.#map((x, _, i) => [[Math.abs(x - c.re[i]), 1, 0]]),
      im: this.#map((_, y, i) => [[Math.abs(y - (c.im?.[i] ?? 0)), 0, 1]]),
    };
  }

  /** 1 − Re(conj(constant) · entry). */
  infidelityDiff(constant: QuantityValue): ReportableQty<RealQuantityValue<V>> {
    const c = this.#broadcast('constant', constant);
    return this.#map((x, y, i) => {
      const [p, q] = [c.re[i], c.im?.[i] ?? 0];
      return [[1 - p * x - q * y, -p, -q]];
    });
  }

  /** Each real entry reduced to [0, modulus). A shift leaves the bar as it is. */
  mod(modulus: number): ReportableQty<Widened<V>> {
    if (checkNumber('modulus', modulus) <= 0)
      throw invalidArgument('modulus', 'a positive number', modulus);
    if (this.#value.im) throw invalidArgument('mod', 'a real quantity', 'a complex one');
    return this.#map((x) => [[x >= 0 ? x % modulus : ((x % modulus) + modulus) % modulus, 1, 0]]);
  }

  /**
   * A Hermitian matrix as a real one: entry (i, j) with i ≤ j keeps its real part, and its imaginary
   * part goes to (j, i).
   */
  hermitianToReal(): ReportableQty<Matrix> {
    const { shape, re, im } = this.#value;
    const n = shape[0];
    const mirror = (k: number): number => (k % n) * n + Math.floor(k / n);
    const tolerance =
      1e-8 * re.reduce((most, x, k) => Math.max(most, Math.hypot(x, im?.[k] ?? 0)), 0);
    const matches = (x: number, k: number): boolean =>
      Math.hypot(x - re[mirror(k)], im ? im[k] + im[mirror(k)] : 0) <= tolerance;
    if (shape.length !== 2 || shape[1] !== n || !re.every(matches))
      throw invalidArgument('hermitianToReal', 'a Hermitian matrix', this.value);
    const pack = (from: Entries): Entries => ({
      shape,
      re: from.re.map((x, k) => (k <= mirror(k) ? x : (from.im?.[mirror(k)] ?? 0))),
    });
    const bar = this.#bar && pack(this.#bar);
    return ReportableQty.assemble(pack(this.#value), bar, undefined, this.nonMarkovian);
  }

  /** The value and the bar, each through `format`, in a template; the value alone if it has no bar. */
  render(format: (part: Widened<V>) => string, options: QuantityRenderOptions = {}): string {
    checkFunction('format', format);
    const { template = '%s +/- %s', nonMarkovianTemplate = template } = checkOptions(
      'options',
      options,
      ['template', 'nonMarkovianTemplate'],
    );
    const chosen = checkString('template', this.nonMarkovian ? nonMarkovianTemplate : template);
    const pieces = chosen.split('%s');
    if (pieces.length !== 3) throw invalidArgument('template', 'text with two %s', chosen);
    if (this.errorBar === undefined) return format(this.value);
    return pieces[0] + format(this.value) + pieces[1] + format(this.errorBar) + pieces[2];
  }

  /** Such as `6.9(6)e-5`. `digits` counts the bar's significant digits, or with no bar the value's. */
  toString(digits?: number): string {
    if (digits !== undefined) checkInteger('digits', digits, 1, 15);
    const { shape, re, im } = this.#value;
    const cells = re.map((x, i) => {
      const real = conciseNotation(x, this.#bar?.re[i], digits);
      if (!im) return real;
      const imaginary = conciseNotation(Math.abs(im[i]), this.#bar?.im?.[i], digits);
      return `${real} ${im[i] < 0 ? '-' : '+'} ${imaginary}i`;
    });
    if (shape.length === 0) return cells[0];
    const list = (items: string[]): string => `[${items.join(', ')}]`;
    if (shape.length === 1) return list(cells);
    const [rows, cols] = shape;
    return list(
      Array.from({ length: rows }, (_, i) => list(cells.slice(i * cols, (i + 1) * cols))),
    );
  }

  /** `{ value, errorBar? }`, and `correlation` and `nonMarkovian` only where they are set. */
  toJSON(): QuantityJson<V> {
    const { shape } = this.#value;
    return {
      value: entriesToJson(this.#value),
      ...(this.#bar && { errorBar: entriesToJson(this.#bar) }),
      ...(this.#correlation && { correlation: entriesToJson({ shape, re: this.#correlation }) }),
      ...(this.nonMarkovian && { nonMarkovian: true }),
      ...(this.interval && { corrected: this.corrected, interval: [...this.interval] }),
    } as QuantityJson<V>;
  }

  #broadcast(name: string, constant: unknown): Entries {
    const c = finiteEntries(name, constant);
    if (sameShape(c, this.#value)) return c;
    if (c.shape.length > 0)
      throw invalidArgument(name, "a scalar or a value of the quantity's shape", constant);
    const repeat = ([x]: readonly number[]): number[] => this.#value.re.map(() => x);
    return { shape: this.#value.shape, re: repeat(c.re), im: c.im && repeat(c.im) };
  }

  #rearrange<W extends QuantityValue>(
    pick: (list: readonly number[]) => readonly number[],
    shape: number[],
  ): ReportableQty<W> {
    const move = ({ re, im }: Omit<Entries, 'shape'>): Entries => ({
      shape,
      re: pick(re),
      im: im && pick(im),
    });
    return ReportableQty.assemble(
      move(this.#value),
      this.#bar && move(this.#bar),
      this.#correlation && move({ re: this.#correlation }),
      this.nonMarkovian,
    );
  }

  #map<W extends QuantityValue>(f: (re: number, im: number, i: number) => Image): ReportableQty<W> {
    const { shape, re, im } = this.#value;
    const images = re.map((x, i) => f(x, im?.[i] ?? 0, i));
    const complex = images.some((image) => image[1] !== undefined);
    const collect = (read: (part: Part, i: number) => number): Entries => ({
      shape,
      re: images.map((image, i) => read(image[0], i)),
      im: complex ? images.map((image, i) => read(image[1]!, i)) : undefined,
    });
    const value = collect((part) => part[0]);
    const own = this.#bar;
    if (!own) return ReportableQty.assemble(value, undefined, undefined, this.nonMarkovian);

    // A part's error in terms of two independent unit errors.
    const error = ([, byRe, byIm]: Part, i: number): [number, number] => {
      const rho = this.#correlation?.[i] ?? 0;
      const fromIm = byIm * (own.im?.[i] ?? 0);
      return [byRe * own.re[i] + rho * fromIm, Math.sqrt(1 - rho * rho) * fromIm];
    };
    const bar = collect((part, i) => Math.hypot(...error(part, i)));
    const correlate = (image: Image, i: number): number => {
      const [u, v] = [error(image[0], i), error(image[1]!, i)];
      return correlationOf(u[0] * v[0] + u[1] * v[1], bar.re[i], bar.im![i]);
    };
    const correlation = complex ? { shape, re: images.map(correlate) } : undefined;
    return ReportableQty.assemble(value, bar, correlation, this.nonMarkovian);
  }
}

/** The correlation coefficient of two errors, kept in range against rounding. */
export function correlationOf(covariance: number, sigmaX: number, sigmaY: number): number {
  if (sigmaX === 0 || sigmaY === 0) return 0;
  return Math.max(-1, Math.min(1, covariance / sigmaX / sigmaY));
}

function realScalars(quantities: ReportableQty[]): ReportableQty[] {
  const isScalar = (q: unknown): boolean =>
    q instanceof ReportableQty && typeof q.value === 'number';
  if (quantities.length > 0 && quantities.every(isScalar)) return quantities;
  throw invalidArgument('quantities', 'one or more real scalar quantities', quantities);
}
