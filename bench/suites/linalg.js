// Dense algebra beside OpenBLAS, through NumPy and SciPy: the kernels of a fit, from a program built
// of the addon's sources, and the Matrix methods, called from JavaScript. The peer chooses its own
// kernel, and is taken at the better of one thread and all.
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { Matrix, Random } = require('gatescope');
const { KERNEL_SOURCES } = require('../kernels');
const { peakFlops, runProgram } = require('../programs');
const { bestTime } = require('../timing');

const ACCURACY = 1e-13;

/** @typedef {{ kind: string, work: string, prefix: string, n: number, seconds: number }} Case */

/** @type {(file: string, m: Matrix) => void} Complex doubles, by rows. */
function write(file, m) {
  const entries = m.toComplexArray().flat();
  fs.writeFileSync(file, Float64Array.from(entries.flatMap(({ re, im }) => [re, im])));
}

/** @type {(prefix: string, n: number, rows: number, repeats: number) => Case[]} */
function fitKernels(prefix, n, rows, repeats) {
  const random = new Random(n);
  const jacobian = new Float64Array(n * rows).map(() => random.normal());
  fs.writeFileSync(`${prefix}-jacobian`, jacobian);
  const threads = os.availableParallelism();
  const [gram, factor] = runProgram('normal_equations', KERNEL_SOURCES, [
    prefix,
    n,
    rows,
    threads,
    repeats,
  ]);
  const peak = threads * peakFlops();
  /** @type {(kind: string, name: string, flops: number, seconds: number) => Case} */
  const item = (kind, name, flops, seconds) => {
    const share = `${Math.round((100 * flops) / seconds / peak)}% of ${Math.round(peak / 1e9)} Gflop/s`;
    return { kind, work: `${name}, ${n} parameters (${share})`, prefix, n, seconds };
  };
  return [
    item('gram', `JᵀJ of ${rows} rows`, n * n * rows, gram),
    item('factor', 'Cholesky', n ** 3 / 3, factor),
  ];
}

/** @type {(prefix: string, n: number, budget: number) => Case[]} */
function methods(prefix, n, budget) {
  const random = new Random(n);
  const draw = () =>
    Matrix.fromFunction(n, n, () => ({ re: random.normal(), im: random.normal() }));
  const a = draw();
  const h = draw().hermitianPart();
  const { values, vectors } = h.eigh();
  const { u, singularValues, v } = a.svd();
  const matrices = { a, h, product: a.mul(h), vectors, u, v };
  const lists = { values: Matrix.column(values), singular: Matrix.column(singularValues) };
  for (const [name, m] of Object.entries({ ...matrices, ...lists })) write(`${prefix}-${name}`, m);
  /** @type {(kind: string, name: string, call: () => unknown) => Case} */
  const item = (kind, name, call) => {
    return { kind, work: `${name}, ${n} × ${n}`, prefix, n, seconds: bestTime(call, budget) };
  };
  return [
    item('product', 'complex product', () => a.mul(h)),
    item('eigh', 'Hermitian eigendecomposition', () => h.eigh()),
    item('svd', 'complex SVD', () => a.svd()),
  ];
}

/** @param {{ python: string, quick: boolean }} options */
async function run({ python, quick }) {
  const budget = quick ? 0.1 : 0.4;
  const repeats = quick ? 3 : 8;
  const sizes = quick ? [4, 32] : [4, 8, 16, 32, 64, 128, 256];
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'gatescope-linalg-'));
  try {
    const n = quick ? 400 : 1500;
    const bySize = sizes.map((size) => methods(path.join(folder, `${size}`), size, budget));
    const cases = [
      ...fitKernels(path.join(folder, 'fit'), n, 2 * n, repeats),
      ...bySize[0].flatMap((_, kind) => bySize.map((items) => items[kind])),
    ];
    const script = path.join(__dirname, '..', 'peers', 'linalg.py');
    const env = Object.fromEntries(
      Object.entries(process.env).filter(([name]) => !/^(OPENBLAS|OMP|GOTO)_/.test(name)),
    );
    const input = JSON.stringify({ budget, repeats, threads: os.availableParallelism(), cases });
    /** @type {{ peer: string, seconds: number, error: number }[]} */
    const results = JSON.parse(execFileSync(python, [script], { input, env, encoding: 'utf8' }));
    return cases.map(({ work, seconds }, i) => {
      const { peer, seconds: peerSeconds, error } = results[i];
      if (!(error <= ACCURACY)) throw new Error(`${peer} differs by ${error} on the ${work}`);
      return { work, peer, peerSeconds, seconds, agreement: `within ${error.toExponential(0)}` };
    });
  } finally {
    fs.rmSync(folder, { recursive: true });
  }
}

module.exports = { run };
