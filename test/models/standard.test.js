const assert = require('node:assert/strict');
const {
  Circuit,
  Matrix,
  readCircuits,
  standardGate,
  standardGateNames,
  standardGateSet,
  standardGateSetNames,
} = require('gatescope');
const facts = require('../fixtures/models/pygsti-standard.json');
const { assertClose } = require('../support/assert');
const { assertMatrix } = require('../support/matrices');
const { describeConformance, sharedPath } = require('../support/shared');

const texts = (circuits) => circuits.map((circuit) => [...circuit.layers()].join('') || '{}');
/** pyGSTi spells a layer's gates in their qubits' order. */
const canonical = (labels) => labels.split(' ').map((label) => texts([Circuit.parse(label)])[0]);
const rank = (rows) =>
  Matrix.from(rows)
    .svd()
    .singularValues.filter((value) => value > 1e-7).length;

/** The rank of sparse integer rows, by exact elimination modulo a prime. */
function exactRank(rows, width) {
  const prime = 32003;
  const basis = new Map();
  for (const entries of rows) {
    const row = new Int32Array(width);
    for (const [column, value] of entries) row[column] += value;
    for (let at = 0; at < width; at++) {
      if (row[at] === 0) continue;
      if (!basis.has(at)) {
        basis.set(at, row);
        break;
      }
      const other = basis.get(at);
      const [a, b] = [other[at], row[at]];
      for (let i = at; i < width; i++) row[i] = (a * row[i] - b * other[i]) % prime;
    }
  }
  return basis.size;
}

/**
 * How many directions in gate space the germs amplify. Long powers of a germ show only the sums of
 * its gates' errors along closed paths. Clifford gates permute the basis up to signs, so a path
 * follows a pair (i, j) of basis elements through the germ until it returns, and counts if it
 * returns with the sign +1.
 */
function amplifiedCount(model, germs) {
  const size = model.dimension ** 2;
  const labels = [...model.gates.keys()];
  const gates = labels.map((label) => model.gates.get(label).transpose().toArray());
  const rows = germs.flatMap((germ) => {
    const sequence = [...germ.layers()].map((layer) => labels.indexOf(layer));
    const seen = new Set();
    const paths = [];
    for (let start = 0; start < size * size; start++) {
      let [i, j, sign] = [Math.floor(start / size), start % size, 1];
      const path = [];
      while (!seen.has(i * size + j)) {
        seen.add(i * size + j);
        for (const g of sequence) {
          const [k, l] = [i, j].map((from) => gates[g][from].findIndex((x) => x !== 0));
          path.push([(g * size + k) * size + j, sign * gates[g][i][k]]);
          [i, j, sign] = [k, l, sign * gates[g][i][k] * gates[g][j][l]];
        }
      }
      if (sign === 1) paths.push(path);
    }
    return paths;
  });
  return exactRank(rows, labels.length * size * size);
}

describe('standardGate', () => {
  it("equals each of pyGSTi's standard gates", () => {
    for (const [name, [re, im]] of Object.entries(facts.gates)) {
      const expected = Matrix.fromFlat(re.length, re.length, re.flat(), im.flat());
      const count = { Gzr: 1, Gczr: 1, Gu3: 3 }[name] ?? 0;
      const gate = standardGate(name, facts.angles.slice(0, count));
      // The numbered Cliffords agree up to a global phase.
      const phase = /^Gc\d/.test(name) ? gate.adjoint().mul(expected).scale(0.5).trace() : 1;
      assertMatrix(gate.scale(phase), expected, 1e-13, name);
      assert.ok(gate.isUnitary(1e-14), name);
    }
  });

  it("knows laboratories' names, and their inverses", () => {
    const [r, i] = [Math.SQRT1_2, { re: 0, im: 1 }];
    const diagonal = (...entries) =>
      Matrix.from(entries.map((x, row) => entries.map((_, col) => (row === col ? x : 0))));
    const x = Matrix.fromFlat(2, 2, [0, 1, 1, 0]);
    const minusI = { re: 0, im: -r };
    assertMatrix(standardGate('Gcz'), diagonal(1, 1, 1, -1));
    assertMatrix(standardGate('Gs'), diagonal(1, i));
    assertMatrix(standardGate('Gcx'), standardGate('Gcnot'));
    assertMatrix(standardGate('Gsx'), Matrix.identity(2).scale(r).add(x.scale(minusI)));
    assertMatrix(standardGate('Gms'), Matrix.identity(4).scale(r).add(x.kron(x).scale(minusI)));
    assertMatrix(
      standardGate('Gcy').mul(standardGate('Gcx')),
      diagonal(1, 1, { re: 0, im: -1 }, i),
    );
    assertMatrix(standardGate('Gry', [Math.PI / 2]), standardGate('Gy90'));
    for (const stem of ['s', 't', 'sx', 'sy', 'sqrtx', 'iswap', 'sqrtiswap', 'ms'])
      for (const suffix of ['dg', 'dag'])
        assertMatrix(standardGate(`G${stem}${suffix}`), standardGate(`G${stem}`).adjoint());
  });

  it('knows the old two-qubit names', () => {
    assertMatrix(standardGate('Gix'), Matrix.identity(2).kron(standardGate('Gxpi2')));
    assertMatrix(standardGate('Gyx'), standardGate('Gypi2').kron(standardGate('Gxpi2')));
    assert.ok(standardGateNames().includes('Gii'));
  });

  it('takes arguments as numbers or as their text, and refuses what it does not know', () => {
    assertMatrix(standardGate('Gzr', [String(Math.PI / 2)]), standardGate('Gp'));
    assert.throws(() => standardGate('Gzr'), /takes 1 argument/);
    assert.throws(() => standardGate('Gzr', ['']), /finite number/);
    assert.throws(() => standardGate('constructor'), /not a standard gate/);
  });
});

describe('standardGateSet', () => {
  for (const [pack, lists] of Object.entries(facts.sets)) {
    it(`${pack} has pyGSTi's lists, with informationally complete fiducials`, () => {
      const { name, target, prepFiducials, measFiducials, germs } = standardGateSet(pack);
      assert.ok(standardGateSetNames().includes(name));
      assert.deepEqual([...target.gates.keys()], canonical(lists.gates));
      assert.deepEqual(texts(prepFiducials), lists.prep.split(' '));
      assert.deepEqual(texts(measFiducials), lists.meas.split(' '));
      assert.deepEqual(texts(germs), [...new Set(lists.lite.split(' '))]);
      assert.deepEqual(texts(standardGateSet(pack, { germs: 'full' }).germs), [
        ...new Set(lists.full.split(' ')),
      ]);

      const effects = [...target.povms.get('Mdefault').values()];
      const states = prepFiducials.map((f) =>
        target.product(f).mul(target.preps.get('rho0')).toArray().flat(),
      );
      const probes = measFiducials.flatMap((f) =>
        effects.map((e) => e.transpose().mul(target.product(f)).toArray()[0]),
      );
      assert.deepEqual(
        [rank(states), rank(probes)],
        [target.dimension ** 2, target.dimension ** 2],
      );
    });
  }

  // Larger sets take seconds each, and ZN and PI4_PI2_XZ have gates that are not Cliffords.
  for (const name of 'XY XYI XYZI XZ XYI1 XYICNOT XYCNOT XYCPHASE XYXX XYZZ 2Q_XY'.split(' ')) {
    const list = ['XYXX', 'XYZZ'].includes(name) ? 'full' : 'lite';
    it(`the ${list} germs of ${name} are amplificationally complete`, () => {
      const { target, germs } = standardGateSet(name, { germs: list });
      // Gauge directions that commute with every gate move none: two, or four without entangling.
      const [size, idle] = [target.dimension ** 4, name === '2Q_XY' ? 4 : 2];
      assert.equal(amplifiedCount(target, germs), target.gates.size * size - (size - idle));
    });
  }

  it('has one set for each of the packs, and condensed gates that are the simultaneous ones', () => {
    const names = Object.keys(facts.sets).map((pack) => standardGateSet(pack).name);
    assert.deepEqual(names.sort(), standardGateSetNames().sort());
    const { gates } = standardGateSet('XXYYII_condensed').target;
    assertMatrix(gates.get('Gyxpi2:0:1'), gates.get('Gypi2:0').mul(gates.get('Gxpi2:1')));
  });

  it('the lite germs of XYXX miss 73 directions, as the manual says', () => {
    const { target, germs } = standardGateSet('XYXX');
    assert.equal(amplifiedCount(target, germs), 1026 - 73);
  });

  it('names the qubits', () => {
    const { target, germs } = standardGateSet('xycnot', { qubits: ['Q3', 'A1'] });
    assert.deepEqual(target.lines, ['Q3', 'A1']);
    assert.equal(String(germs[4]), 'Gcnot:Q3:A1@(Q3,A1)');
    assertClose(target.elements(), standardGateSet('XYCNOT').target.elements(), 0);
  });

  it('refuses other names and wrong qubits', () => {
    assert.throws(() => standardGateSet('smq2Q_XZ'), /one of XY, XYI, XYZI, XZ, XYICNOT/);
    assert.throws(() => standardGateSet('XY', { qubits: [0, 1] }), /1 name/);
    assert.throws(() => standardGateSet('XYXX', { qubits: [0, 0] }), /distinct/);
  });
});

describeConformance('standard gate sets', () => {
  for (const [folder, name] of [
    ['sim-1q-xyi', 'XYI'],
    ['sim-2q-xyicnot', 'XYICNOT'],
  ]) {
    it(`${name} has the lists of ${folder}`, async () => {
      const set = standardGateSet(name);
      const files = {
        germs: 'germs',
        prepFiducials: 'prep-fiducials',
        measFiducials: 'meas-fiducials',
      };
      for (const [key, file] of Object.entries(files))
        assert.deepEqual(
          set[key].map(String),
          (await readCircuits(sharedPath('data', folder, `${file}.txt`))).map(String),
        );
    });
  }
});
