import type { Matrix } from '../../linalg';
import { areUnnamed } from '../labels';
import type { Model } from '../model';
import { levelsOf } from '../register';
import { forPygsti } from './stored';

/** Right-aligned columns of the shortest numerals that read back exactly. */
function formatRows(matrix: Matrix): string {
  const rows = (matrix.cols === 1 ? matrix.transpose() : matrix)
    .toArray()
    .map((row) => row.map(String));
  const widths = rows[0].map((_, j) => Math.max(...rows.map((row) => row[j].length)));
  return rows.map((row) => row.map((cell, j) => cell.padStart(widths[j])).join(' ')).join('\n');
}

function formatBlocks(type: string, matrices: ReadonlyMap<string, Matrix>): string[] {
  return [...matrices].map(
    ([label, matrix]) =>
      `${type}: ${label}\nLiouville${matrix.cols === 1 ? 'Vec' : 'Mx'}\n${formatRows(matrix)}`,
  );
}

/** pyGSTi's current text format, at full precision. */
export function formatModelText(original: Model): string {
  const model = forPygsti(original);
  const { lines, dimension } = model;
  const tp = model.parameterization === 'full' ? '' : 'TP-';
  const groups = (type: string, childType: string, all: Model['povms']): string[] =>
    [...all].flatMap(([label, outcomes]) => [
      // pyGSTi's trace-preserving groups need two outcomes or more.
      `${outcomes.size > 1 ? tp : ''}${type}: ${label}`,
      ...formatBlocks(childType, outcomes),
      `END ${type}`,
    ]);
  const factors = lines.map((line) => `${line}(${levelsOf(model) ** 2})`);
  const footer = [
    ...(areUnnamed(lines) ? [] : [`STATESPACE: ${factors.join('*')}`]),
    `BASIS: ${model.basis} ${dimension ** 2}`,
    `GAUGEGROUP: ${tp === '' ? 'Full' : 'TP'}`,
  ];
  const sections = [
    ...formatBlocks(`${tp}PREP`, model.preps),
    ...groups('POVM', 'EFFECT', model.povms),
    ...[...model.gates].flatMap((gate) =>
      formatBlocks(`${model.fixedGates.includes(gate[0]) ? 'STATIC-' : tp}GATE`, new Map([gate])),
    ),
    ...groups('Instrument', 'IGATE', model.instruments),
    footer.join('\n'),
  ];
  return `${sections.join('\n\n')}\n`;
}
