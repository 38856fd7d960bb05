// The four ways in which the literature writes a Choi matrix.
import { checkFlag, checkInteger, checkOptions } from '../core';
import {
  Matrix,
  checkKind,
  checkSquare,
  partialTrace,
  permuteSystems,
  warnOfReading,
  wrongKind,
  wrongShape,
} from '../linalg';
import { RESEMBLANCE } from './state-reading';

/** Either one implies the other. With neither, the two are equal. */
export interface ChannelDimensions {
  readonly inputDimension?: number;
  readonly outputDimension?: number;
}

export interface ChoiOptions extends ChannelDimensions {
  /** Whether the matrix is Σ Φ(|i⟩⟨j|) ⊗ |i⟩⟨j|, with the output first; by default it is not. */
  readonly outputFirst?: boolean;
  /** Whether it was divided by the input dimension, to have trace 1; by default it was not. */
  readonly normalized?: boolean;
}

type Layout = Required<Pick<ChoiOptions, 'outputFirst' | 'normalized'>>;

function keepsTraceIn(m: Matrix, input: number, output: number, layout: Layout): boolean {
  const scale = layout.normalized ? input : 1;
  if (Math.abs((m.trace().re * scale) / input - 1) > RESEMBLANCE) return false;
  const marginal = layout.outputFirst
    ? partialTrace(m, [output, input], 0)
    : partialTrace(m, [input, output], 1);
  return marginal.scale(scale).equals(Matrix.identity(input), RESEMBLANCE);
}

/** The conventions under which a matrix is a channel. */
export function choiLayouts(m: Matrix, input: number, output: number): Layout[] {
  // Nearly every superoperator fails here, at no cost.
  const trace = m.trace().re;
  if (Math.min(Math.abs(trace - 1), Math.abs(trace / input - 1)) > RESEMBLANCE) return [];
  if (!m.isHermitian(RESEMBLANCE)) return [];
  const layouts = [false, true]
    .flatMap((outputFirst) => [false, true].map((normalized) => ({ outputFirst, normalized })))
    .filter((layout) => keepsTraceIn(m, input, output, layout));
  return layouts.length > 0 && m.isPositiveSemidefinite(RESEMBLANCE) ? layouts : [];
}

function doubtOfLayout(
  m: Matrix,
  input: number,
  output: number,
  given: ChoiOptions,
): string | undefined {
  const { outputFirst = false, normalized = false } = given;
  if (keepsTraceIn(m, input, output, { outputFirst, normalized })) return undefined;
  const other = choiLayouts(m, input, output).find(
    (layout) =>
      layout.outputFirst === (given.outputFirst ?? layout.outputFirst) &&
      layout.normalized === (given.normalized ?? layout.normalized),
  );
  if (!other) return undefined;
  const spell = (layout: Layout): string =>
    `the ${layout.outputFirst ? 'output' : 'input'} first and trace ${layout.normalized ? 1 : input}`;
  return (
    `read a Choi matrix with ${spell({ outputFirst, normalized })}. It is no channel that way, ` +
    `but is one with ${spell(other)}. For that, pass { outputFirst: ${other.outputFirst}, ` +
    `normalized: ${other.normalized} }; to keep this reading, pass { outputFirst: ${outputFirst}, ` +
    `normalized: ${normalized} }.`
  );
}

/** A user's Choi matrix with the input first and not normalized, and its input dimension. */
export function readChoi(choi: Matrix, options: ChoiOptions): [choi: Matrix, input: number] {
  const { rows: side, tag } = checkSquare('choi', choi);
  checkKind('choi', choi, 'a Choi matrix', ['choi', 'operator', 'unitary']);
  const {
    inputDimension,
    outputDimension,
    outputFirst = false,
    normalized = false,
  } = checkOptions('options', options, [
    'inputDimension',
    'outputDimension',
    'outputFirst',
    'normalized',
  ]);
  if (inputDimension !== undefined) checkInteger('inputDimension', inputDimension, 1);
  if (outputDimension !== undefined) checkInteger('outputDimension', outputDimension, 1);
  checkFlag('outputFirst', outputFirst);
  checkFlag('normalized', normalized);
  const known = tag?.inputDimension;
  const input =
    inputDimension ?? (outputDimension ? side / outputDimension : (known ?? Math.sqrt(side)));
  const output = outputDimension ?? side / input;
  if (!Number.isInteger(input) || !Number.isInteger(output) || input * output !== side)
    throw wrongShape('choi', 'a side of inputDimension × outputDimension', choi);
  if (known === undefined)
    warnOfReading('QuantumChannel.fromChoi', () => doubtOfLayout(choi, input, output, options));
  else if (outputFirst || normalized) {
    const advice = 'It has the input first and is not normalized, so leave out those options';
    throw wrongKind('choi', 'a matrix in another convention', tag!, advice);
  }
  const ordered = outputFirst ? permuteSystems(choi, [output, input], [1, 0]) : choi;
  return [normalized ? ordered.scale(input) : ordered, input];
}
