// Rank tests of fiducials and germs by plain Kronecker products, apart from the code that finds them.
const { Matrix } = require('gatescope');

const rankOf = (gram) => gram.eighValues().filter((value) => value > 1e-7).length;
const gramOf = (rows) => rows.transpose().mul(rows);

/** The dimensions that the fiducials prepare, and that they measure. */
function fiducialRanks({ target, prepFiducials, measFiducials }) {
  const [[prep], [effects]] = [target.preps.values(), target.povms.values()];
  const states = prepFiducials.map((fiducial) => target.product(fiducial).mul(prep).data);
  const seen = measFiducials.flatMap((fiducial) =>
    [...effects.values()].map((effect) => effect.transpose().mul(target.product(fiducial)).data),
  );
  return [states, seen].map((rows) => rankOf(gramOf(Matrix.from(rows))));
}

/**
 * The rank of the germs' derivatives by the trace-preserving parameters of the gates that are not
 * fixed, projected on the matrices that each germ leaves alone under conjugation.
 */
function amplifiedRank({ target, germs }) {
  const size = target.dimension ** 2;
  const area = size * size;
  const labels = [...target.gates.keys()].filter((label) => !target.fixedGates.includes(label));
  const rows = germs.flatMap((germ) => {
    const whole = target.product(germ);
    const { values, vectors } = gramOf(whole.kron(whole).sub(Matrix.identity(area))).eigh();
    const kept = vectors
      .block(0, 0, area, values.filter((value) => value < 1e-9).length)
      .transpose();
    const blocks = new Map(labels.map((label) => [label, Matrix.zeros(kept.rows, area)]));
    let before = Matrix.identity(size);
    for (const layer of germ.layers()) {
      const upTo = target.gates.get(layer).mul(before);
      const change = whole.mul(upTo.transpose()).kron(before.transpose());
      if (blocks.has(layer)) blocks.set(layer, blocks.get(layer).add(kept.mul(change)));
      before = upTo;
    }
    const parts = [...blocks.values()].map((block) => block.toArray());
    return parts[0].map((_, row) => parts.flatMap((part) => part[row].slice(size)));
  });
  return rankOf(gramOf(Matrix.from(rows)));
}

module.exports = { amplifiedRank, fiducialRanks };
