import { type GaugeGoal, type Layout, compileSequences, sequencesOf } from '../addon';
import { type Stored, encodeNumbers } from '../core';
import {
  type BootstrapInput,
  GAUGE_GROUPS,
  GAUGE_METRICS,
  type Refit,
  type Resampling,
  refitSample,
} from '../gst';
import { PARAMETERIZATIONS } from '../models';
import { type Codec, decodeRandom } from './codec';

// The addon checks that the sizes of all these agree, and that every number is finite.

function decodeLayout(stored: Stored): Layout {
  const count = (part: Stored): number => part.integer(0, 2 ** 31 - 1);
  return {
    dimension: count(stored.get('dimension')),
    preps: count(stored.get('preps')),
    povms: Int32Array.from(stored.get('povms').list(count)),
    gates: count(stored.get('gates')),
    instruments: Int32Array.from(stored.get('instruments').list(count)),
    fixed:
      stored.optional('fixed', (gates) =>
        gates.list((one) => ({
          gate: count(one.get('gate')),
          elements: one.get('elements').numbers(),
        })),
      ) ?? [],
  };
}

function decodeGoal(stored: Stored): GaugeGoal {
  return {
    group: stored.get('group').choice(GAUGE_GROUPS),
    target: stored.get('target').numbers(),
    weights: stored.get('weights').numbers(),
    gateMetric: stored.get('gateMetric').choice(GAUGE_METRICS),
    spamMetric: stored.get('spamMetric').choice(GAUGE_METRICS),
    spamPenalty: stored.get('spamPenalty').number(),
  };
}

export function encodeResampling({ rowStarts, shots, chances }: Resampling): object {
  return {
    rowStarts: Array.from(rowStarts),
    shots: encodeNumbers(shots),
    chances: encodeNumbers(chances),
  };
}

export function encodeRefit({ elements, converged }: Refit): object {
  return { elements: encodeNumbers(elements), converged };
}

export function decodeRefit(stored: Stored, size: number): Refit {
  return {
    elements: stored.get('elements').numbers(size),
    converged: stored.get('converged').boolean(),
  };
}

export function decodeResampling(stored: Stored): Resampling {
  const shots = stored.get('shots').numbers();
  let previous = -1;
  const starts = stored.get('rowStarts');
  const rowStarts = starts.list((start) => (previous = start.integer(previous + 1, shots.length)));
  if (rowStarts[0] !== 0 || previous !== shots.length) starts.fail('a start for each circuit');
  return { shots, rowStarts, chances: stored.get('chances').numbers(shots.length) };
}

function decodeInput(stored: Stored): BootstrapInput {
  const mode = stored.get('mode').choice(PARAMETERIZATIONS);
  const layout = decodeLayout(stored.get('layout'));
  const sequences = stored.get('sequences').numbers();
  return {
    layout,
    circuits: stored.through(() => compileSequences({ layout, sequences })),
    resampling: decodeResampling(stored),
    random: decodeRandom(stored.get('seed')),
    family: { mode, target: stored.get('target').numbers(), basis: stored.get('basis').numbers() },
    settings: {
      mode,
      objective: stored.get('objective').choice(['logl', 'chi2']),
      maxIterations: stored.get('maxIterations').number(),
    },
    goals: stored.get('goals').list(decodeGoal),
    start: stored.get('start').numbers(),
  };
}

export const bootstrapCodec: Codec<BootstrapInput, Refit> = {
  encodeInput: ({ layout, circuits, resampling, random, family, settings, goals, start }) => ({
    layout: {
      ...layout,
      povms: [...layout.povms],
      instruments: [...layout.instruments],
      fixed: layout.fixed.map(({ gate, elements }) => ({
        gate,
        elements: encodeNumbers(elements),
      })),
    },
    sequences: encodeNumbers(sequencesOf({ circuits })),
    ...encodeResampling(resampling),
    seed: random.key,
    ...settings,
    target: encodeNumbers(family.target),
    basis: encodeNumbers(family.basis),
    goals: goals.map((goal) => ({
      ...goal,
      target: encodeNumbers(goal.target),
      weights: encodeNumbers(goal.weights),
    })),
    start: encodeNumbers(start),
  }),

  open: (stored) => {
    const input = decodeInput(stored);
    return async (index, _, job) => encodeRefit(await refitSample(input, index, job));
  },

  decodeResult: (stored, { start }) => decodeRefit(stored, start.length),
};
