// What the stored result of a factored model has besides a dense one's fields.
import { type Stored, encodeNumbers } from '../../core';
import { Matrix } from '../../linalg';
import { Model } from '../../models';
import type { Sparse } from '../../reportables';
import type { GstResult } from '../result';

type Fields = Pick<GstResult, 'errors' | 'selection' | 'inseparable' | 'unselected'>;

export function encodeRates({ errors, selection, inseparable, unselected }: Fields): object {
  return {
    ...{ errors, selection, inseparable },
    unselected: unselected && {
      ...unselected,
      covariance: encodeNumbers(unselected.covariance.data),
    },
  };
}

function decodeDirections(stored: Stored, terms: number): Sparse[] {
  return stored.list((direction) => {
    let before = -1;
    const at = direction.get('at').list((index) => (before = index.integer(before + 1, terms - 1)));
    const by = direction.get('by').list((factor) => factor.number());
    return at.length === by.length ? { at, by } : direction.fail('a number for each index');
  });
}

function decodeUnselected(stored: Stored): Fields['unselected'] {
  const given = stored.get('centre');
  const centre = given.through(() => Model.fromJSON(given.value));
  const { terms, parameters } = centre.factored ?? given.fail('a model with lists of errors');
  const n = parameters.length;
  return {
    centre,
    covariance: Matrix.wrap(n, n, stored.get('covariance').numbers(n * n), false),
    inseparable: decodeDirections(stored.get('inseparable'), terms.length),
  };
}

/** For a model with so many errors. */
export function decodeRates(stored: Stored, terms: number): Fields {
  return {
    errors: stored.get('errors').choice(['local', 'pairs', 'select', 'listed'] as const),
    selection: stored.optional('selection', (part) => ({
      candidates: part.get('candidates').number(),
      chosen: part.get('chosen').number(),
      falseDiscoveryRate: part.get('falseDiscoveryRate').number(),
      larger: {
        twoDeltaLogL: part.get('larger').get('twoDeltaLogL').number(),
        dof: part.get('larger').get('dof').number(),
        nSigma: part.get('larger').get('nSigma').number(),
      },
    })),
    inseparable: stored.optional('inseparable', (list) => decodeDirections(list, terms)),
    unselected: stored.optional('unselected', decodeUnselected),
  };
}
