// What pyGSTi's text and JSON models share: named bases, and the rules for labels.
import { basisElements, defaultBasis, operatorToVector } from '../../channels';
import { GatescopeError, type SourceLocation, describe } from '../../core';
import { Matrix } from '../../linalg';
import { refuse } from '../definition';
import { areUnnamed, listLabels, qubitsOf } from '../labels';
import { Model } from '../model';
import { type Member, type Parts, findTraceViolation, members } from '../parts';
import { MAX_QUBITS } from '../register';

export function parseError(message: string, where?: SourceLocation): GatescopeError {
  return new GatescopeError('ERR_PARSE', message, where);
}

/** Runs `read`, and reports its failure as a fault of this file or line. */
export function located<T>(where: SourceLocation, read: () => T): T {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof GatescopeError) || error.file !== undefined || error.line !== undefined)
      throw error;
    const code = ['ERR_INVALID_ARGUMENT', 'ERR_NUMERICAL'].includes(error.code)
      ? 'ERR_PARSE'
      : error.code;
    throw new GatescopeError(code, error.message, where);
  }
}

/** pyGSTi's `qt` basis: two-qubit Pauli products on the symmetric subspace, made orthonormal. */
function qutritElements(): Matrix[] {
  const symmetric = Matrix.from([
    [1, 0, 0, 0],
    [0, Math.SQRT1_2, Math.SQRT1_2, 0],
    [0, 0, 0, 1],
  ]);
  const paulis = basisElements('pp', 4);
  // II, XX, YY, then YZ, IX, IY, IZ, XY, XZ.
  const [ii, xx, yy, ...rest] = [0, 5, 10, 11, 1, 2, 3, 6, 7].map((index) =>
    symmetric.mul(paulis[index]).mul(symmetric.transpose()),
  );
  const elements = [ii, xx.add(yy).sub(ii.scale(2 / 3)), xx.sub(yy), ...rest];
  return elements.map((element) => element.scale(1 / element.norm('frobenius')));
}

function namedElements(name: string, d: number): Matrix[] {
  if (name === 'gm' || name === 'std' || (name === 'pp' && defaultBasis(d) === 'pp'))
    return basisElements(name, d);
  if (name === 'qt' && d === 3) return qutritElements();
  throw parseError(
    `There is no basis ${describe(name)} of dimension ${d}; pp, gm, qt and std are read`,
  );
}

/** Converts a vector or superoperator from a file's basis, such as `gm` or `pp*pp`, to the default. */
export function basisConverter(name: string, d: number): (stored: Matrix) => Matrix {
  const basis = defaultBasis(d);
  const factors = name.split('*');
  const size = Math.round(d ** (1 / factors.length));
  if (size ** factors.length !== d)
    throw parseError(`The basis ${describe(name)} does not fit dimension ${d}`);
  const isPauli = (factor: string): boolean => factor === 'pp' || (factor === 'gm' && size === 2);
  if (name === basis || (basis === 'pp' && factors.every(isPauli))) return (stored) => stored;
  const elements = factors
    .map((factor) => namedElements(factor, size))
    .reduce((left, right) => left.flatMap((a) => right.map((b) => a.kron(b))));
  const rows = elements.map(
    (element) => operatorToVector(element, basis).transpose().toComplexArray()[0],
  );
  const change = Matrix.from(rows).transpose();
  return (stored) =>
    stored.cols === 1 ? change.mul(stored) : change.mul(stored).mul(change.adjoint());
}

/**
 * The model of a file. A lone state-space label yields to the qubit names in the gates' labels.
 * Gates marked static are fixed, unless all are: pyGSTi saves many an ideal model so.
 */
export function storedModel(
  parts: Parts,
  declared: readonly string[] | undefined,
  tp: boolean,
  staticGates: readonly string[],
): Model {
  const named = qubitsOf([...parts.gates.keys(), ...parts.instruments.keys()]);
  const yields = declared?.length === 1 && (named.length === 1 || areUnnamed(declared));
  const fixedGates = staticGates.length < parts.gates.size ? staticGates : [];
  const model = new Model({ ...parts, lines: yields ? undefined : declared, fixedGates });
  // A static gate does not say whether it is trace-preserving.
  const unsure = staticGates.length > 0 && findTraceViolation(model, model.dimension);
  return tp && !unsure ? model.with({ parameterization: 'tp' }) : model;
}

const PREFIXES = { prep: 'rho', povm: 'M', gate: 'G', instrument: 'I' };

export function checkPrefixes(all: readonly Pick<Member, 'kind' | 'label'>[]): void {
  const odd = all.filter(
    ({ kind, label }) => !label.startsWith(PREFIXES[kind]) && !/^[[{]/.test(label),
  );
  if (odd.length > 0) {
    throw refuse(
      `pyGSTi cannot read the labels ${listLabels(odd.map(({ label }) => label))}: its preparations ` +
        'begin with rho, POVMs with M, gates with G and instruments with I. Rename them, or use the format json',
    );
  }
}

/** The model as pyGSTi accepts it: dense, with its prefixes, and trace-preserving to 1e-9 if tagged so. */
export function forPygsti(given: Model): Model {
  const count = given.factored?.qubits.length ?? 0;
  if (count > MAX_QUBITS) {
    throw new GatescopeError(
      'ERR_LIMIT',
      `This format needs whole matrices, which a model of ${count} qubits does not form. ` +
        'Use the format json, or pygsti-json if the qubits have names',
    );
  }
  const model = given.toDense();
  checkPrefixes(members(model));
  const exact =
    model.parameterization === 'full' || !findTraceViolation(model, model.dimension, 1e-9);
  if (exact) return model;
  const free = model.with({ fixedGates: [] });
  return free.withParameters(free.parameters()).with({ fixedGates: model.fixedGates });
}
