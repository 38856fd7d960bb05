// How often what is said of lists of errors is right, over simulated registers:
//   node bench/calibration/rates.js [--runs N] [--only TEXT]
// A cell gets N runs, or a fifth of them on four qubits or more. TEXT picks cells by their first columns.
const { parseArgs } = require('node:util');
const { pooled, rateTrial, selectionTrial } = require('./rate-trial');

const { values: flags } = parseArgs({
  options: { runs: { type: 'string', default: '50' }, only: { type: 'string', default: '' } },
});

/** @type {import('./rate-trial').RateCell[]} */
const FITS = [
  { qubits: 2, errors: 'pairs', mode: 'h+s', circuits: 300, shots: 50 },
  { qubits: 2, errors: 'pairs', mode: 'tp', circuits: 1000, shots: 1000 },
  { qubits: 2, errors: 'local', mode: 'cptp', circuits: 1000, shots: 1000 },
  { qubits: 3, errors: 'local', mode: 'h+s', circuits: 300, shots: 1000 },
  { qubits: 3, errors: 'local', mode: 'h+s', circuits: 300, shots: 1000, spam: 0 },
  { qubits: 3, errors: 'local', mode: 'h+s', circuits: 300, shots: 1000, spam: 0.08 },
  { qubits: 3, errors: 'pairs', mode: 'h+s', circuits: 600, shots: 100 },
  { qubits: 3, errors: 'pairs', mode: 'h+s', circuits: 600, shots: 10000 },
  { qubits: 4, errors: 'pairs', mode: 'h+s', circuits: 1000, shots: 200 },
];

/** @type {Parameters<typeof selectionTrial>[0][]} */
const SELECTIONS = [
  { qubits: 2, mode: 'h+s', circuits: 500, shots: 1000 },
  { qubits: 3, mode: 'h+s', circuits: 600, shots: 100 },
  { qubits: 3, mode: 'h+s', circuits: 600, shots: 1000 },
  { qubits: 3, mode: 'tp', circuits: 1000, shots: 1000 },
  { qubits: 4, mode: 'h+s', circuits: 1000, shots: 1000 },
];

/** @type {(share: number) => string} */
const percent = (share) => (100 * share).toFixed(1);

/**
 * @template {{ qubits: number }} Cell
 * @template Trial
 * @param {string} columns
 * @param {Cell[]} cells
 * @param {(cell: Cell) => unknown[]} name
 * @param {(cell: Cell, run: number) => Promise<Trial>} trial
 * @param {(trials: Trial[]) => unknown[]} figures
 */
async function printTable(columns, cells, name, trial, figures) {
  console.log(`\n| ${columns} |\n|${' --- |'.repeat(columns.split('|').length)}`);
  for (const cell of cells.filter((one) => name(one).join(' ').startsWith(flags.only))) {
    const trials = [];
    const runs = Math.ceil(Number(flags.runs) / (cell.qubits > 3 ? 5 : 1));
    for (let run = 0; run < runs; run++) trials.push(await trial(cell, run));
    console.log(`| ${[...name(cell), runs, ...figures(trials)].join(' | ')} |`);
  }
}

async function main() {
  await printTable(
    'errors | qubits | mode | circuits | shots | readout error | runs | reached % | misfit % | mean calibratedNSigma | H terms % | other terms % | infidelity % | diamond % | corrected / true',
    FITS,
    (cell) => [
      cell.errors,
      cell.qubits,
      cell.mode,
      cell.circuits,
      cell.shots,
      `${160 * (cell.spam ?? 0.01)}%`,
    ],
    rateTrial,
    (trials) => {
      const { mean, median } = pooled(trials);
      const held = /** @type {const} */ (['coherent', 'others', 'infidelity', 'diamond']);
      return [
        ...[mean('reached'), mean('misfit')].map(percent),
        mean('calibrated').toFixed(2),
        ...held.map((key) => percent(mean(key))),
        median('ratios').toFixed(2),
      ];
    },
  );
  await printTable(
    'errors | qubits | mode | circuits | shots | runs | above 5σ | found % | discoveries | false % | misfit % | larger model better %',
    SELECTIONS,
    (cell) => ['select', cell.qubits, cell.mode, cell.circuits, cell.shots],
    selectionTrial,
    (trials) => {
      const { mean, count } = pooled(trials);
      return [
        count('found'),
        percent(mean('found')),
        count('false'),
        ...[mean('false'), mean('misfit'), mean('doubted')].map(percent),
      ];
    },
  );
}

main();
