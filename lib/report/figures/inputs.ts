// The data and the settings that a result came from.
import type { Circuit } from '../../circuits';
import type { DataSet } from '../../data';
import type { GstResult } from '../../gst';
import type { FigureCell, FigureData } from '../description';
import { shorten } from '../text';
import { barsNote } from './context';

const MODES = {
  full: 'unconstrained',
  tp: 'trace-preserving',
  cptp: 'completely positive and trace-preserving',
  'h+s': 'Hamiltonian and stochastic errors',
  s: 'stochastic errors',
};
const METHODS = {
  'long-sequence': 'long-sequence GST',
  linear: 'linear GST',
  'model-test': 'a test of a given model',
};
const MAX_TEXT = 4000;

export function dataOverview(data: DataSet): FigureData {
  const longest = data.circuits.reduce((most, { length }) => Math.max(most, length), 0);
  const totals = data.totals();
  const rows: [string, string][] = [
    ['circuits', `${data.size}`],
    ['shots', `${data.shots}`],
    ['longest circuit', `${longest} layers`],
    ['gates', data.gateLabels().join(' ')],
    [
      'counts by outcome',
      data.outcomes.map((outcome) => `${outcome}:\u00a0${totals[outcome]}`).join(', '),
    ],
    ['comment', data.comment],
  ];
  return {
    title: 'The data',
    columns: ['item', 'value'],
    rows: rows.flatMap(([item, value]) => (value ? [[item, shorten(value, MAX_TEXT)]] : [])),
  };
}

export function settings(result: GstResult): FigureData {
  const { method, mode, objective, gauge, design, notes, model, errors } = result;
  const listed = (circuits: readonly Circuit[]): string =>
    shorten(
      circuits.map((circuit) => circuit.withLines(undefined).toString()).join(', '),
      MAX_TEXT,
    ) || 'not known';
  const rows: FigureCell[][] = [
    ['method', METHODS[method]],
    ['model', `${MODES[mode]}, of dimension ${model.dimension}`],
    ...(objective ? [['objective', objective === 'logl' ? 'the likelihood' : 'χ²']] : []),
    ['gauge', gauge],
    ['uncertainty', barsNote(result)],
    ...(errors
      ? [['errors', `${errors}, with ${model.parameterCount} parameters`]]
      : [
          ['preparation fiducials', listed(design.prepFiducials)],
          ['measurement fiducials', listed(design.measFiducials)],
          ['germs', listed(design.germs)],
        ]),
    ['lengths', design.maxLengths.join(', ') || 'none'],
    ...notes.map((note) => ['note', note]),
  ];
  return { title: 'The analysis', columns: ['setting', 'value'], rows };
}
