// How often verdicts, error bars and intervals are right, over simulated devices:
//   npm run calibrate -- [--qubits 1,2] [--shots 20,100] [--modes tp,cptp] [--designs full,thinned]
//                        [--runs N] [--minutes M] [--by-kind] [--log FILE]
// It makes one run in each cell in turn, until it has N of each or the time is up. With --log it
// keeps the runs in that file, and a later call goes on from them.
const fs = require('node:fs');
const { parseArgs } = require('node:util');
const { runGst } = require('gatescope');
const { driftingData } = require('./devices');
const { rates, trial } = require('./trial');

const { values: flags } = parseArgs({
  options: {
    qubits: { type: 'string', default: '1,2' },
    shots: { type: 'string', default: '20,100,1000,10000' },
    modes: { type: 'string', default: 'tp,cptp,h+s' },
    designs: { type: 'string', default: 'full,thinned' },
    runs: { type: 'string', default: '200' },
    minutes: { type: 'string', default: '60' },
    'by-kind': { type: 'boolean', default: false },
    log: { type: 'string' },
  },
});

/** @typedef {import('./trial').Trial} Trial */

/** @type {import('./trial').Cell[]} */
const cells = flags.qubits.split(',').flatMap((qubits) =>
  flags.modes.split(',').flatMap((mode) =>
    flags.designs.split(',').flatMap((design) =>
      flags.shots.split(',').map((shots) => ({
        qubits: Number(qubits),
        mode: /** @type {import('./trial').Cell['mode']} */ (mode),
        thinned: design === 'thinned',
        shots: Number(shots),
      })),
    ),
  ),
);

/** @type {(cell: import('./trial').Cell) => string} */
const nameOf = ({ qubits, mode, thinned, shots }) =>
  [qubits, mode, thinned ? 'thinned' : 'full', shots].join(' | ');

/** @returns {Map<string, Trial | string>} Each logged run, or its error, by cell and number. */
function readLog() {
  if (!flags.log || !fs.existsSync(flags.log)) return new Map();
  const lines = fs.readFileSync(flags.log, 'utf8').trim().split('\n');
  return new Map(lines.map((line) => JSON.parse(line)));
}

/** @type {(name: string, outcomes: (Trial | string)[]) => string} */
function row(name, outcomes) {
  const found = rates(outcomes.filter((one) => typeof one !== 'string'));
  /** @type {(value: number, digits: number) => string} */
  const show = (value, digits) => (Number.isFinite(value) ? value.toFixed(digits) : '');
  // A run that was refused has not converged.
  const reached = (found.reached * found.runs) / outcomes.length;
  const held = [found.infidelity, found.angle, found.preparation, found.measurement, found.diamond];
  const figures = [
    outcomes.length,
    ...[reached, found.misfit].map((share) => show(100 * share, 1)),
    `${show(found.mean, 2)} ± ${show(found.spread, 2)}`,
    ...held.map((share) => show(100 * share, 0)),
    ...[found.ratio, found.plainRatio].map((ratio) => show(ratio, 2)),
    found.resolved,
  ];
  return `| ${name} | ${figures.join(' | ')} |`;
}

async function main() {
  const done = readLog();
  const end = Date.now() + 60_000 * Number(flags.minutes);
  for (let run = 0; run < Number(flags.runs); run++) {
    for (const cell of cells) {
      const key = `${nameOf(cell)} #${run}`;
      if (done.has(key) || Date.now() >= end) continue;
      const outcome = await trial(cell, run).catch((error) => {
        console.error(`${key}: ${error.message}`);
        return String(error.message);
      });
      done.set(key, outcome);
      if (flags.log) fs.appendFileSync(flags.log, `${JSON.stringify([key, outcome])}\n`);
    }
  }

  /** @type {(name: string) => (Trial | string)[]} */
  const outcomesOf = (name) =>
    [...done].filter(([key]) => key.startsWith(`${name} #`)).map(([, one]) => one);
  const columns =
    'qubits | mode | design | shots | runs | reached % | misfit % | calibratedNSigma | infidelity % | angle % | preparation % | measurement % | diamond % | corrected / true | plain / true | resolved gates';
  console.log(`| ${columns} |\n|${' --- |'.repeat(columns.split('|').length)}`);
  for (const name of cells.map(nameOf)) {
    const outcomes = outcomesOf(name);
    console.log(row(name, outcomes));
    const trials = flags['by-kind'] ? outcomes.filter((one) => typeof one !== 'string') : [];
    for (const kind of new Set(trials.map((one) => one.kind)))
      console.log(
        row(
          `| | | ${kind}`,
          trials.filter((one) => one.kind === kind),
        ),
      );
  }

  for (const cell of cells.filter(
    (one) => one.qubits === 2 && one.shots === 1000 && !one.thinned,
  )) {
    // The errors of a nearly perfect device are below what these shots resolve.
    const gates = outcomesOf(nameOf(cell)).flatMap((one) =>
      typeof one === 'string' || one.kind === 'nearly perfect' ? [] : one.bounded,
    );
    console.log(
      `\n${nameOf(cell)}: ${gates.filter(Boolean).length} of ${gates.length} intervals of imperfect gates start above 0 and end within the plain value plus its bar.`,
    );
  }

  if (!cells.some(({ qubits, shots }) => qubits === 1 && shots === 100)) return;
  let caught = 0;
  for (let seed = 0; seed < Number(flags.runs); seed++)
    caught += Number((await runGst(driftingData(seed), { threads: 1 })).fit.verdict === 'misfit');
  console.log(`\nA wandering angle was called a misfit in ${caught} of ${flags.runs} runs.`);
}

main();
