import { checkOptions } from '../core';
import { Matrix } from '../linalg';
import { type MutualHypothesisTest, mutualHypothesisTest } from './hypothesis';
import { type SmoothMaxMutualInformation, smoothMaxMutual } from './max-mutual';
import {
  type InformationBounds,
  type InformationJobOptions,
  type InformationOptions,
  type Measure,
  converged,
  measureLater,
  measureNow,
} from './solving';
import {
  type BipartiteDimensions,
  type BipartiteState,
  checkEpsilon,
  checkLimit,
  complementRoot,
  gram,
  rootOf,
  toBipartite,
} from './states';

const MAX_DIMENSION_WITH_EVE = 256;

/** The two ε of {@link smoothPrivateInformation}. */
export interface PrivateInformationErrors {
  /** The ε of the hypothesis-testing mutual information with Bob: a probability. */
  readonly bob: number;
  /** The ε of the smooth max-mutual information with Eve: a purified distance. */
  readonly eve: number;
}

/** The private information, with the two terms whose difference it is. */
export interface SmoothPrivateInformation extends InformationBounds {
  readonly bob: MutualHypothesisTest;
  readonly eve: SmoothMaxMutualInformation;
}

/** The state root · root† after its first system, of dimension `a`, is measured. */
function measured(root: Matrix, a: number): BipartiteState {
  const [whole, b] = [gram(root), root.rows / a];
  const dephased = Matrix.fromFunction(a * b, a * b, (i, j) =>
    Math.floor(i / b) === Math.floor(j / b) ? whole.get(i, j) : 0,
  );
  return toBipartite(dephased, [a, b]);
}

const privateInformation = (
  rho: Matrix,
  dims: BipartiteDimensions,
  epsilon: PrivateInformationErrors,
): Measure<SmoothPrivateInformation> =>
  function* (stopping) {
    const state = toBipartite(rho, dims);
    checkOptions('epsilon', epsilon, ['bob', 'eve']);
    const [forBob, forEve] = (['bob', 'eve'] as const).map((key) =>
      checkEpsilon(`epsilon.${key}`, epsilon[key]),
    );
    const [a] = state.dims;
    checkLimit('dimension of A times the rank', a * state.values.length, MAX_DIMENSION_WITH_EVE);
    const half = { ...stopping, tolerance: stopping.tolerance / 2 };
    const eve = yield* smoothMaxMutual(measured(complementRoot(state), a), forEve, half);
    const bob = yield* mutualHypothesisTest(measured(rootOf(state), a), forBob, half);
    const bounds = converged(bob.lower - eve.upper, bob.upper - eve.lower, stopping);
    return { ...bounds, value: bob.value - eve.value, bob, eve };
  };

/**
 * I_H(X:B) − I_max(X:E), where X is A measured in the computational basis and E purifies ρ. It
 * bounds the secret key that one copy of ρ gives.
 */
export function smoothPrivateInformation(
  rho: Matrix,
  dims: BipartiteDimensions,
  epsilon: PrivateInformationErrors,
  options: InformationOptions = {},
): SmoothPrivateInformation {
  return measureNow(privateInformation(rho, dims, epsilon), options);
}

/** {@link smoothPrivateInformation} off the event loop. */
export function smoothPrivateInformationAsync(
  rho: Matrix,
  dims: BipartiteDimensions,
  epsilon: PrivateInformationErrors,
  options: InformationJobOptions = {},
): Promise<SmoothPrivateInformation> {
  return measureLater(
    'smoothPrivateInformationAsync',
    privateInformation(rho, dims, epsilon),
    options,
  );
}
