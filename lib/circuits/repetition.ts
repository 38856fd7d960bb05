// Finds the powers in layers that arrive written out.
import { type Layer, type Sequence, join, literal, power } from './sequence';

/** Shorter repetitions, such as those inside fiducials, are left as they are. */
const MIN_RUN = 8;
/** A repetition shorter than this counts only if it is a good part of the whole. */
const LONG_RUN = 48;
/** Comparisons allowed per layer at each level of the search, which keeps it O(n log n). */
const EFFORT = 16;

/** In [start, end), each layer equals the one `period` before it. */
interface Run {
  readonly start: number;
  readonly end: number;
  readonly period: number;
}

function repeats({ start, end, period }: Run): number {
  return Math.floor((end - start) / period);
}

function shortestRun(layers: readonly Layer[]): number {
  return Math.max(MIN_RUN, Math.min(LONG_RUN, layers.length / 3));
}

/** An open-addressed set of the rolling hashes of windows. */
const windows = new Int32Array(1 << 16);
const ROLL = 0x9e3779b1 | 0;

/**
 * False only if there is no run: in one, a window of half the shortest run's length occurs twice.
 * Random circuits seldom have that, and this one pass spares them the search.
 */
function mayHaveRun(layers: readonly Layer[]): boolean {
  if (layers.length < MIN_RUN) return false;
  const bits = 34 - Math.clz32(layers.length);
  if (2 ** bits > windows.length) return true;
  const mask = (1 << bits) - 1;
  windows.fill(0, 0, mask + 1);
  const width = Math.ceil(shortestRun(layers) / 2);
  let hash = 0;
  let oldest = 1;
  for (let i = 0; i < width - 1; i++) {
    hash = Math.imul(hash + layers[i].code, ROLL);
    oldest = Math.imul(oldest, ROLL);
  }
  for (let i = width - 1; i < layers.length; i++) {
    hash = (hash + layers[i].code) | 0;
    let slot = Math.imul(hash, ROLL) >>> (32 - bits);
    for (; windows[slot] !== 0; slot = (slot + 1) & mask) {
      if (windows[slot] === (hash | 1)) return true;
    }
    windows[slot] = hash | 1;
    hash = Math.imul(hash - Math.imul(layers[i + 1 - width].code, oldest), ROLL);
  }
  return false;
}

/** Of the runs through the middle of [low, high), the one that saves most layers. */
function centralRun(layers: readonly Layer[], low: number, high: number): Run | undefined {
  const size = high - low;
  const middle = low + (size >> 1);
  const shortest = shortestRun(layers);
  let best: Run | undefined;
  let saved = 0;
  let effort = EFFORT * size;
  // A longer period cannot save more than size - period.
  for (let period = 1; 2 * period <= size && saved < size - period && effort > 0; period++) {
    // A multiple of the best period would find the same run again.
    if (best && period % best.period === 0 && 2 * period <= best.end - best.start) continue;
    // The middle layer is repeated one period after it, or one period before it.
    for (let from = middle; from >= middle - period; from -= period) {
      if (from + period >= high || layers[from] !== layers[from + period]) continue;
      let start = from;
      let end = from + period;
      while (end < high && layers[end] === layers[end - period]) end++;
      while (start > low && layers[start - 1] === layers[start - 1 + period]) start--;
      effort -= end - start - period;
      const count = Math.floor((end - start) / period);
      if (count * period >= shortest && (count - 1) * period > saved) {
        best = { start, end, period };
        saved = (count - 1) * period;
      }
      if (count > 1 && start <= middle - period) break;
    }
  }
  return best;
}

/**
 * Where to begin the whole periods of a run. Fiducials that continue the pattern leave a choice;
 * taking the alphabetically first makes circuits with one germ agree more often.
 */
function alignedStart(layers: readonly Layer[], run: Run): number {
  const slack = Math.min(LONG_RUN, (run.end - run.start) % run.period);
  let best = run.start;
  for (let start = best + 1; start <= run.start + slack; start++) {
    let i = 0;
    while (i < run.period - 1 && layers[start + i] === layers[best + i]) i++;
    if (layers[start + i].label < layers[best + i].label) best = start;
  }
  return best;
}

/** Appends the runs of [low, high) in order, cut to whole periods. */
function collectRuns(layers: readonly Layer[], low: number, high: number, runs: Run[]): void {
  if (high - low < LONG_RUN && (high - low < MIN_RUN || high - low < layers.length)) return;
  const run = centralRun(layers, low, high);
  if (run === undefined) {
    const middle = (low + high) >> 1;
    collectRuns(layers, low, middle, runs);
    return collectRuns(layers, middle, high, runs);
  }
  const start = alignedStart(layers, run);
  const end = start + repeats(run) * run.period;
  collectRuns(layers, low, start, runs);
  runs.push({ start, end, period: run.period });
  collectRuns(layers, end, high, runs);
}

/** The layers with their long repetitions as powers: `fiducial (germ)^k fiducial` for GST. */
export function compress(layers: readonly Layer[]): Sequence {
  const runs: Run[] = [];
  if (mayHaveRun(layers)) collectRuns(layers, 0, layers.length, runs);
  if (runs.length === 0) return literal(layers, 0, layers.length);
  const parts: Sequence[] = [];
  let at = 0;
  for (const run of runs) {
    const { start, period } = run;
    const body =
      period < LONG_RUN
        ? literal(layers, start, start + period)
        : compress(layers.slice(start, start + period));
    parts.push(literal(layers, at, start), power(body, repeats(run)));
    at = run.end;
  }
  parts.push(literal(layers, at, layers.length));
  return join(parts);
}
