import { Circuit, type CircuitLike } from '../circuits';
import {
  GatescopeError,
  type JobOptions,
  type Labelled,
  type StepProgress,
  type Steps,
  checkChoice,
  checkInstance,
  checkInteger,
  checkList,
  entriesOf,
  invalidArgument,
  runSteps,
  runStepsAsync,
} from '../core';
import { Model, operationLabels } from '../models';

/** How a design repeats its germs. */
export interface GermOptions {
  /**
   * What a length L makes of a germ: as many `whole` repetitions as fit in L layers (the default),
   * its repetitions `truncated` to L layers, or the power with the `exponent` L.
   */
  readonly germPowers?: 'whole' | 'truncated' | 'exponent';
  /** For some germs, by their text, the greatest length at which they are used. */
  readonly germLimits?: Labelled<number>;
}

/** A GST experiment. A standard gate set with `maxLengths` added is one. */
export interface GstDesign extends GermOptions {
  readonly target: Model;
  readonly prepFiducials: Iterable<CircuitLike>;
  readonly measFiducials: Iterable<CircuitLike>;
  readonly germs: Iterable<CircuitLike>;
  /** Ascending. Each adds a power of every germ. */
  readonly maxLengths: Iterable<number>;
}

export const MAX_DESIGN_CIRCUITS = 2_000_000;

export function checkCircuits(name: string, circuits: Iterable<CircuitLike>): Circuit[] {
  const list = checkList(name, circuits).map((circuit) => Circuit.from(circuit));
  if (list.length === 0) throw invalidArgument(name, 'at least one circuit', list);
  return list;
}

export function checkMaxLengths(maxLengths: Iterable<number>): number[] {
  const lengths = checkList('maxLengths', maxLengths).map((length) =>
    checkInteger('maxLengths', length, 1, 2 ** 40),
  );
  if (lengths.length > 0 && lengths.every((length, i) => i === 0 || length > lengths[i - 1]))
    return lengths;
  throw invalidArgument('maxLengths', 'ascending lengths such as 1,2,4', lengths.join());
}

/** What linear GST puts between fiducials: nothing, and each gate and instrument. */
export function linearCores(target: Model): Circuit[] {
  const layers = operationLabels(target);
  return [Circuit.fromLayers([]), ...layers.map((layer) => Circuit.fromLayers([layer]))];
}

function germPower(germ: Circuit, length: number, rule: GermOptions['germPowers']): Circuit {
  if (rule === 'exponent') return germ.repeat(length);
  const whole = germ.repeat(Math.floor(length / germ.length));
  if (rule === 'whole') return whole;
  const rest: string[] = [];
  for (const layer of germ.layers()) {
    if (whole.length + rest.length === length) break;
    rest.push(layer);
  }
  return whole.concat(Circuit.fromLayers(rest));
}

/** The limits by each germ's key. */
function checkGermLimits(germs: readonly Circuit[], limits: Labelled<number>): Map<string, number> {
  return new Map(
    entriesOf('germLimits', limits).map(([text, limit]) => {
      const { key } = Circuit.from(text);
      if (!germs.some((germ) => germ.key === key))
        throw invalidArgument('germLimits', 'germs of the design', text);
      return [key, checkInteger(`the limit of the germ ${text}`, limit)];
    }),
  );
}

/** The circuits that each maximum length adds to those before it. */
export function* newCircuitsByLength(design: GstDesign): Steps<Circuit[][]> {
  if (typeof design !== 'object' || design === null)
    throw invalidArgument('design', 'an object', design);
  const cores = linearCores(checkInstance('target', design.target, Model));
  const preps = checkCircuits('prepFiducials', design.prepFiducials);
  const measures = checkCircuits('measFiducials', design.measFiducials);
  const germs = checkCircuits('germs', design.germs);
  const lengths = checkMaxLengths(design.maxLengths);
  if (germs.some((germ) => germ.length === 0))
    throw invalidArgument('germs', 'circuits of at least one layer', '{}');
  const rule = checkChoice('germPowers', design.germPowers ?? 'whole', [
    'whole',
    'truncated',
    'exponent',
  ]);
  const limits = checkGermLimits(germs, design.germLimits ?? {});
  const most = preps.length * measures.length * (cores.length + germs.length * lengths.length);
  if (most > MAX_DESIGN_CIRCUITS) {
    throw new GatescopeError(
      'ERR_LIMIT',
      `This design has up to ${most} circuits; the limit is ${MAX_DESIGN_CIRCUITS}`,
    );
  }

  const seen = new Set<string>();
  const stages: Circuit[][] = [];
  for (const [stage, maxLength] of lengths.entries()) {
    const powers = germs
      .filter(({ key }) => maxLength <= (limits.get(key) ?? Infinity))
      .map((germ) => germPower(germ, maxLength, rule));
    const added: Circuit[] = [];
    for (const core of stage === 0 ? [...cores, ...powers] : powers) {
      for (const prep of preps) {
        const start = prep.concat(core);
        for (const measure of measures) {
          const circuit = start.concat(measure);
          if (!seen.has(circuit.key)) added.push(circuit);
          seen.add(circuit.key);
        }
      }
      yield;
    }
    stages.push(added);
  }
  return stages;
}

/** The circuits of a design, each once, by length: `prep fiducial, germ power, measure fiducial`. */
export function gstCircuits(design: GstDesign): Circuit[] {
  return runSteps(newCircuitsByLength(design)).flat();
}

/** {@link gstCircuits} in slices that leave the event loop free. */
export async function gstCircuitsAsync(
  design: GstDesign,
  options: JobOptions<StepProgress> = {},
): Promise<Circuit[]> {
  return (
    await runStepsAsync('gstCircuitsAsync', options, [], () => newCircuitsByLength(design))
  ).flat();
}
