// Fiducials, germs and a reduced design, beside pyGSTi's greedy searches. Times are CPU seconds.
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { designGst, forecastGst, gstCircuits, standardGateSet } = require('gatescope');
const { cached } = require('../cache');

const MAX_LENGTHS = [1, 2, 4, 8, 16, 32, 64];
const LIMIT_SECONDS = 400;
const script = path.join(__dirname, '..', 'peers', 'design.py');

/**
 * The steps that pyGSTi finished within the limit, each with the seconds up to its end.
 * @param {string} python
 * @param {string} pack
 * @returns {{ step: string, seconds: number, germs?: string[], circuits?: string[] }[]}
 */
function runPeer(python, pack) {
  const request = { pack, fiducialLength: 4, maxLengths: MAX_LENGTHS, limitSeconds: LIMIT_SECONDS };
  return cached([fs.readFileSync(script, 'utf8'), request], () => {
    const run = spawnSync(python, [script], {
      input: JSON.stringify(request),
      env: { ...process.env, OPENBLAS_NUM_THREADS: '1' },
      encoding: 'utf8',
      maxBuffer: 1 << 28,
    });
    if (run.status !== 0 && run.signal !== 'SIGPROF')
      throw new Error(`pyGSTi failed:\n${run.error ?? run.stderr}`);
    return run.stdout
      .split('\n')
      .filter(Boolean)
      .map((line) => JSON.parse(line));
  });
}

/**
 * @param {import('gatescope').Model} target
 * @param {import('gatescope').DesignGstOptions} options
 */
async function timeDesign(target, options) {
  const start = process.cpuUsage();
  const design = await designGst(target, { ...options, threads: 1 });
  const { user, system } = process.cpuUsage(start);
  return { design, seconds: (user + system) / 1e6 };
}

/** @param {{ python: string, quick: boolean }} options */
async function run({ python, quick }) {
  const [name, pack, maxCircuits] = quick
    ? ['XYI', 'smq1Q_XYI', 120]
    : ['XYCPHASE', 'smq2Q_XYCPHASE', 1500];
  const { target } = standardGateSet(name);
  const whole = await timeDesign(target, { maxLengths: MAX_LENGTHS, optimize: true, maxCircuits });
  const parts = await timeDesign(target, { maxLengths: [1] });
  const [, search, reduction] = runPeer(python, pack);

  /** @param {readonly import('gatescope').CircuitLike[]} circuits */
  const unamplified = async (circuits) =>
    (await forecastGst(target, circuits)).unamplified?.count ?? Infinity;
  /** @param {readonly import('gatescope').CircuitLike[]} germs */
  const missedBy = (germs) =>
    unamplified(gstCircuits({ ...parts.design, germs, maxLengths: [64] }));
  if ((await missedBy(parts.design.germs)) + (await unamplified(whole.design.circuits)) > 0)
    throw new Error('The design leaves some errors unamplified');
  const peerGerms = search.germs ?? [];
  return [
    {
      work: `${name}, fiducials and germs`,
      peer: 'pyGSTi',
      peerSeconds: search.seconds,
      seconds: parts.seconds,
      agreement: `${parts.design.germs.length} germs miss 0 directions; its ${peerGerms.length} miss ${await missedBy(peerGerms)}`,
    },
    {
      work: `${name}, the same and a reduced design`,
      peer: 'pyGSTi, global reduction',
      peerSeconds: reduction?.seconds ?? LIMIT_SECONDS,
      unfinished: reduction === undefined,
      seconds: whole.seconds,
      agreement: reduction
        ? `${whole.design.circuits.length} circuits against its ${reduction.circuits?.length}`
        : 'the peer was stopped unfinished',
    },
  ];
}

module.exports = { run };
