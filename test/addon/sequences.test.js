// Well-formed streams of sequences that the library would never send: empty groups, powers of 0
// and 1, and lengths that overflow.
const assert = require('node:assert/strict');
const fc = require('fast-check');
const { standardGateSet } = require('gatescope');
const {
  END,
  OPEN,
  differentiateJob,
  sequencesOf,
  simulateJob,
  structureJob,
} = require('../../dist/addon/gst');
const { assertClose } = require('../support/assert');
const { fuzz } = require('../support/fuzz');

const layout = {
  dimension: 2,
  preps: 1,
  povms: Int32Array.of(2),
  gates: 3,
  instruments: Int32Array.of(),
  fixed: [],
};

/** Three rotations of the cube, as where they send the axes. Their products are exact. */
const CUBE = [
  [2, 3, 1],
  [1, 3, -2],
  [-3, 2, 1],
];
const NONE = [1, 2, 3];
const then = (first, second) => first.map((axis) => Math.sign(axis) * second[Math.abs(axis) - 1]);
/** Every rotation's order divides 12. */
const rotationOf = (item) =>
  typeof item === 'number'
    ? CUBE[item]
    : Array(item.power % 12)
        .fill(item.body.map(rotationOf).reduce(then, NONE))
        .reduce(then, NONE);
const tokensOf = (item) =>
  typeof item === 'number' ? [item] : [OPEN, ...item.body.flatMap(tokensOf), END, item.power];

const superoperator = (rotation) => {
  const matrix = [1, ...Array(15).fill(0)];
  rotation.forEach((axis, from) => (matrix[4 * Math.abs(axis) + from + 1] = Math.sign(axis)));
  return matrix;
};
const spam = standardGateSet('xyi').target.elements().subarray(0, 12);
const elements = Float64Array.from([...spam, ...CUBE.flatMap(superoperator)]);

const power = fc.oneof(
  fc.nat(5),
  fc.constantFrom(17, 2049, 2 ** 31, 2 ** 32 + 1, 1e15, 2 ** 53 - 1),
);
const items = (depth) =>
  fc.array(
    depth === 0 ? fc.nat(2) : fc.oneof(fc.nat(2), fc.record({ body: items(depth - 1), power })),
    { maxLength: 4 },
  );

describe('native sequences', () => {
  it('gives the probabilities of any nesting of powers, before and after factoring', () => {
    const check = (circuits) => {
      const sequences = Float64Array.from(
        circuits.flatMap((c) => [0, 0, ...c.flatMap(tokensOf), END]),
      );
      const expected = circuits.flatMap((body) => {
        const [, , z] = rotationOf({ body, power: 1 });
        const height = Math.abs(z) === 3 ? Math.sign(z) : 0;
        return [(1 + height) / 2, (1 - height) / 2];
      });
      const factored = sequencesOf(structureJob.sync({ layout, sequences }));
      for (const stream of [sequences, factored]) {
        const request = { layout, sequences: stream };
        assertClose(simulateJob.sync({ ...request, elements }), expected, 1e-14);
        assert.equal(
          differentiateJob.sync({ ...request, mode: 'full', parameters: elements, order: 1 })
            .length,
          expected.length * elements.length,
        );
      }
    };
    return fuzz(fc.array(items(3), { minLength: 1, maxLength: 6 }), check, 300);
  });

  it('refuses nesting that would overflow the stack', () => {
    const sequences = new Float64Array(1e6).fill(OPEN).fill(0, 0, 2);
    assert.throws(() => structureJob.sync({ layout, sequences }), { message: /nested at most/ });
  });
});
