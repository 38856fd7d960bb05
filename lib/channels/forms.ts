// Conversions among the forms of a linear map from dimension `input` to dimension `output`.
// The Choi matrix has J[(i,a),(j,b)] = ⟨a|Φ(|i⟩⟨j|)|b⟩, which is S[(a,b),(i,j)] of the std superoperator.
import { GatescopeError } from '../core';
import {
  type HermitianEigensystem,
  Matrix,
  OPERATOR,
  allocate,
  checkSize,
  entriesAs,
  regroup,
} from '../linalg';

export function choiToStd(choi: Matrix, input: number, output: number): Matrix {
  const side = input * output;
  return regroup(
    choi,
    [
      [output, side],
      [output, 1],
    ],
    [
      [input, output * side],
      [input, output],
    ],
  );
}

export function stdToChoi(std: Matrix, input: number, output: number): Matrix {
  const width = input * input;
  return regroup(
    std,
    [
      [input, input],
      [output, output * width],
    ],
    [
      [input, 1],
      [output, width],
    ],
  );
}

/** J = Σ |K⟩⟩⟨⟨K|, where |K⟩⟩ lists K column by column. */
export function krausToChoi(operators: readonly Matrix[]): Matrix {
  const side = operators[0].rows * operators[0].cols;
  checkSize(side, side);
  const stack = allocate(
    operators.length,
    side,
    operators.some((k) => k.isComplex),
  );
  operators.forEach((k, i) => {
    const row = entriesAs(k.transpose(), stack.isComplex);
    stack.data.set(row, i * row.length);
  });
  const rows = Matrix.adopt(stack);
  return rows.transpose().mul(rows.conjugate()).hermitianPart();
}

function notCompletelyPositive(reason: string): GatescopeError {
  return new GatescopeError(
    'ERR_NUMERICAL',
    `The map has no Kraus operators, as it is not completely positive: its Choi matrix ${reason}`,
  );
}

/** The Choi matrix without its rounding asymmetry, as {@link eigensystemToKraus} needs it. */
export function hermitianChoi(choi: Matrix, tolerance: number): Matrix {
  if (!choi.isHermitian(tolerance * choi.norm('max')))
    throw notCompletelyPositive('is not Hermitian');
  return choi.hermitianPart();
}

/** The fewest Kraus operators, orthogonal and largest first, from the Choi matrix's eigensystem. */
export function eigensystemToKraus(
  { values, vectors }: HermitianEigensystem,
  input: number,
  tolerance: number,
): Matrix[] {
  const side = values.length;
  const output = side / input;
  const largest = values[side - 1];
  const noise = 4 * side * Number.EPSILON * largest;
  if (values[0] < -Math.max(tolerance * largest, noise)) {
    throw notCompletelyPositive(`has the eigenvalue ${values[0].toPrecision(3)}`);
  }
  const operators: Matrix[] = [];
  for (let k = side - 1; k >= 0 && values[k] > noise; k--) {
    const vector = vectors.block(0, k, side, 1).scale(Math.sqrt(values[k]));
    operators.push(vector.reshape(input, output).transpose().tagged(OPERATOR));
  }
  return operators.length > 0 ? operators : [Matrix.zeros(output, input)];
}
