// Entries of a text model are Python expressions such as 1/sqrt(2) or -1j*pi/4. They are parsed,
// never run.
import { GatescopeError, describe } from '../../core';
import type { Complex } from '../../linalg';

const NUMERAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
const TOKEN = /(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?[jJ]?|[a-z]+|\*\*|./gs;
/** Bounds the depth of the recursion too. */
const MAX_LENGTH = 400;

const real = (re: number): Complex => ({ re, im: 0 });

function multiply(a: Complex, b: Complex): Complex {
  return { re: a.re * b.re - a.im * b.im, im: a.re * b.im + a.im * b.re };
}

function divide(a: Complex, b: Complex): Complex {
  if (b.im === 0) return { re: a.re / b.re, im: a.im / b.re };
  return divide(multiply(a, { re: b.re, im: -b.im }), real(b.re ** 2 + b.im ** 2));
}

/** The principal value, for a real exponent. */
function raise(base: Complex, exponent: Complex): Complex {
  if (exponent.im !== 0) return real(NaN);
  if (base.im === 0 && (base.re >= 0 || Number.isInteger(exponent.re)))
    return real(exponent.re === 0.5 ? Math.sqrt(base.re) : base.re ** exponent.re);
  const size = Math.hypot(base.re, base.im) ** exponent.re;
  const angle = Math.atan2(base.im + 0, base.re) * exponent.re;
  return { re: size * Math.cos(angle), im: size * Math.sin(angle) };
}

/** NaN where the tokens are no expression. */
function evaluateTokens(tokens: string[]): Complex {
  let at = 0;
  const take = (token: string): boolean => tokens[at] === token && ++at > 0;
  const closed = (value: Complex): Complex => (take(')') ? value : real(NaN));
  let failed = false;

  function atom(): Complex {
    if (take('(')) return closed(sum());
    if (take('pi')) return real(Math.PI);
    if (take('sqrt') && take('(')) return raise(closed(sum()), real(0.5));
    const token = tokens[at++] ?? '';
    failed ||= !/^\.?\d/.test(token) || tokens[at - 2] === 'sqrt';
    return /j$/i.test(token) ? { re: 0, im: parseFloat(token) } : real(Number(token));
  }
  function factor(): Complex {
    if (take('-')) return multiply(real(-1), factor());
    if (take('+')) return factor();
    const base = atom();
    failed ||= Number.isNaN(base.re);
    return take('**') ? raise(base, factor()) : base;
  }
  function product(): Complex {
    for (let value = factor(); ;) {
      if (take('*')) value = multiply(value, factor());
      else if (take('/')) value = divide(value, factor());
      else return value;
    }
  }
  function sum(): Complex {
    let value = product();
    // The sign is left for `factor` to take.
    while (tokens[at] === '+' || tokens[at] === '-') {
      const term = product();
      value = { re: value.re + term.re, im: value.im + term.im };
    }
    return value;
  }
  const value = sum();
  return failed || at !== tokens.length ? real(NaN) : value;
}

/** The value of an expression in numbers, `j`, `pi`, `sqrt`, parentheses and + - * / **. */
export function evaluate(text: string): Complex {
  let value = real(NaN);
  if (text.length <= MAX_LENGTH)
    value = NUMERAL.test(text) ? real(Number(text)) : evaluateTokens(text.match(TOKEN) ?? []);
  if (Number.isFinite(value.re) && Number.isFinite(value.im)) return value;
  throw new GatescopeError(
    'ERR_PARSE',
    `${describe(text)} is not a finite number or an expression such as 1/sqrt(2) or -1j*pi/4`,
  );
}
