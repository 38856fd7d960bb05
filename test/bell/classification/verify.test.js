const assert = require('node:assert/strict');
const g = require('gatescope');
const stored = require('../../fixtures/bell/certificates-v1.json');
const { dot, horodecki } = require('../support');

/** Why a stored certificate is refused once `change` has been at it and its state. */
function refusal(name, change) {
  const copy = structuredClone(stored[name]);
  change(copy.certificate, copy);
  const result = g.verifyBellCertificate(copy.coords, copy.certificate);
  assert.equal(result.proven, false);
  return result.reason;
}

describe('verifyBellCertificate', () => {
  it('reads the certificates of version 1', () => {
    const classes = { decomposition: 'SEP', npt: 'NPT', realignment: 'BOUND', extension: 'BOUND' };
    for (const [name, expected] of Object.entries(classes)) {
      const { coords, certificate } = stored[name];
      assert.deepEqual(g.verifyBellCertificate(coords, certificate), {
        proven: true,
        class: expected,
        exact: true,
      });
    }
    assert.match(
      refusal('search', () => {}),
      /local search/,
    );
  });

  it('takes a decomposition written by hand, and says that it lies on the boundary', () => {
    const zero = [1, 0].map((re) => ({ re, im: 0 }));
    const certificate = {
      version: 1,
      kind: 'decomposition',
      noise: 0,
      terms: [{ weight: 1, a: zero, b: zero }],
    };
    assert.deepEqual(g.verifyBellCertificate([0.5, 0.5, 0, 0], certificate), {
      proven: true,
      class: 'SEP',
      exact: false,
    });
    assert.equal(
      g.verifyBellCertificate([0.5 + 1e-11, 0.5 - 1e-11, 0, 0], certificate).proven,
      false,
    );
  });

  it('refuses a decomposition of another state, or with a negative weight', () => {
    assert.match(
      refusal('decomposition', (_, all) => (all.coords = horodecki(3.5))),
      /add up/,
    );
    assert.match(
      refusal('decomposition', (c) => c.terms.pop()),
      /add up/,
    );
    assert.match(
      refusal('decomposition', (c) => (c.terms[0].weight *= -1)),
      /negative/,
    );
  });

  it('refuses a negative direction that is not one', () => {
    assert.match(
      refusal('npt', (_, all) => (all.coords = horodecki(4))),
      /not negative/,
    );
    assert.match(
      refusal('npt', (c) => c.vector.fill({ re: 0, im: 0 })),
      /not negative/,
    );
  });

  it('refuses a bound that is too low, or that the state keeps', () => {
    for (const name of ['realignment', 'extension']) {
      const { upper } = g.boundWitness(stored[name].certificate.witness);
      assert.match(
        refusal(name, (c) => (c.bound = upper - 1e-9)),
        /does not follow/,
      );
      assert.match(
        refusal(name, (c) => (c.witness[4] += 1e-3)),
        /does not follow/,
      );
      assert.match(
        refusal(name, (c, all) => (c.bound = dot(c.witness, all.coords))),
        /does not exceed/,
      );
    }
  });

  it('refuses to call an NPT state bound', () => {
    assert.match(
      refusal('realignment', (_, all) => (all.coords = horodecki(4.0000001))),
      /not PPT/,
    );
  });

  it('refuses damaged squares', () => {
    const changes = [
      (support) => support.blocks.pop(),
      (support) => (support.blocks[0].squares.at(-1)[0].re += 1e-3),
      (support) => (support.blocks[0].conjugated = 1),
      (support) => support.blocks[0].monomials.reverse(),
    ];
    for (const change of changes)
      assert.match(
        refusal('extension', (c) => change(c.support)),
        /does not follow/,
      );
  });

  it('refuses a permutation that is no symmetry, though the squares fit it', () => {
    const { coords, certificate } = structuredClone(stored.extension);
    const swap = (x) => (x < 2 ? 1 - x : x);
    certificate.witness = certificate.witness.map((_, x, w) => w[swap(x)]);
    certificate.support.symmetry = certificate.support.symmetry.map(swap);
    const { extensionBound } = require('../../../dist/bell/classification/squares');
    assert.equal(
      extensionBound(Math.sqrt(coords.length), certificate.witness, certificate.support),
      Infinity,
    );
  });

  it('does not take a search for a proof by another name', () => {
    assert.match(
      refusal('search', (c) => (c.support = { kind: 'realignment' })),
      /does not follow/,
    );
  });

  it('throws on what is not a certificate', () => {
    const { coords, certificate } = stored.decomposition;
    const [term] = certificate.terms;
    const damaged = [
      null,
      { ...certificate, version: 2 },
      { ...certificate, kind: 'trust me' },
      { ...certificate, terms: [null] },
      { ...certificate, terms: [{ ...term, weight: NaN }] },
      { ...certificate, terms: [{ ...term, a: term.a.slice(1) }] },
      { ...stored.extension.certificate, support: { kind: 'oracle' } },
    ];
    for (const bad of damaged)
      assert.throws(() => g.verifyBellCertificate(coords, bad), { code: 'ERR_INVALID_ARGUMENT' });
  });
});
