const assert = require('node:assert/strict');
const fc = require('fast-check');
const { Circuit, GatescopeError, canonicalLayer, parseLayer, Random } = require('gatescope');
const { circuitText, holds } = require('./arbitrary');

const layersOf = (text) => [...Circuit.parse(text).layers()];
const same = (a, b) => Circuit.parse(a).equals(b);

describe('circuit syntax', () => {
  const cases = {
    '{}': [],
    '({})': [],
    '({})^5Gx(Gy)^0': ['Gx'],
    '[]^2': ['[]', '[]'],
    'GxGy^2': ['Gx', 'Gy', 'Gy'],
    '((Gx)^2Gy)^2': ['Gx', 'Gx', 'Gy', 'Gx', 'Gx', 'Gy'],
    'Gx * Gy|Gi': ['Gx', 'Gy', 'Gi'],
    'Gcnot:Q0:Q1Iz:Q0': ['Gcnot:Q0:Q1', 'Iz:Q0'],
    'Gu;1.0;-0.50;pi/2:00': ['Gu;1;-0.5;pi/2:0'],
    'Gx:0!1.50Gy:0!0': ['Gx:0!1.5', 'Gy:0'],
    'rho0{idle}Mdefault': ['rho0', '{idle}', 'Mdefault'],
  };
  for (const [text, layers] of Object.entries(cases)) {
    it(`reads ${text}`, () => assert.deepEqual(layersOf(text), layers));
  }

  it('reads line labels and the occurrence', () => {
    const circuit = Circuit.parse('Gx:Q0@(Q0, Q1)@2');
    assert.deepEqual([circuit.lines, circuit.occurrence], [['Q0', 'Q1'], 2]);
    assert.equal(Circuit.parse('Gx@(*)').lines, undefined);
    assert.equal(`${Circuit.parse('Gx').withOccurrence(3)}`, 'Gx@(*)@3');
  });

  it('takes a layer apart', () => {
    assert.deepEqual(parseLayer('[Gzr;0.25:Q0Gcnot:1:2]'), [
      { name: 'Gzr', args: ['0.25'], qubits: ['Q0'] },
      { name: 'Gcnot', args: [], qubits: ['1', '2'] },
    ]);
    assert.deepEqual(parseLayer('[]'), []);
    assert.equal(canonicalLayer('[Gy:1 Gx:0]'), '[Gx:0Gy:1]');
  });

  it('says what is wrong with bad text', () => {
    const faults = {
      '': /written \{\}/,
      '(Gx': /never closed/,
      'Gx)': /no "\("/,
      '[Gx': /never closed/,
      '(Gx)^': /whole number/,
      '(Gx)^-1': /whole number/,
      '(Gx)^2.5': /"\.5" is not a gate/,
      '(Gx)^2^3': /must follow a layer/,
      gx: /not a gate label/,
      'Gx:': /not a gate label/,
      'Gx 5': /not a gate label/,
      '[Gx:0Gy:0]': /qubit twice/,
      'Gx@(0,0)': /line twice/,
      'Gx@(0': /form @\(0,1\)/,
    };
    for (const [text, message] of Object.entries(faults)) {
      assert.throws(() => Circuit.parse(text), { code: 'ERR_PARSE', message }, text);
    }
    assert.throws(() => Circuit.from(7), { code: 'ERR_INVALID_ARGUMENT' });
    assert.throws(() => Circuit.fromLayers(['GxGy']), /not one layer/);
  });

  it('prints a circuit as it was written, and qubit names as they are', () => {
    for (const text of ['({})Gx(Gy)Gx@(0)', 'Gx:Q0Gcnot:A1:D2[Gy:T0Gx:L3]@(Q0,A1,D2,T0,L3)']) {
      assert.equal(`${Circuit.parse(text)}`, text);
    }
    assert.equal(`${Circuit.parse('Gx Gy').repeat(3).concat('rho0')}`, '(GxGy)^3(rho0)');
  });

  it('expands any nesting rightly, and reads what it prints', () =>
    holds([circuitText(3)], ({ text, layers }) => {
      const circuit = Circuit.parse(text);
      assert.deepEqual([...circuit.layers()], layers);
      assert.equal(circuit.length, layers.length);
      assert.deepEqual(circuit.distinctLayers(), [...new Set(layers)]);
      assert.deepEqual(layersOf(`${circuit}`), layers);
      assert.deepEqual(layersOf(`${circuit.concat('{}')}`), layers);
      assert.equal(Circuit.fromLayers(layers).key, circuit.key);
    }));

  it('either reads any text or refuses it with its own error', () => {
    const unit = fc.constantFrom(...'Gx Gy I M rho ( ) [ ] { } ^ 2 0 : ; @ , ! . * | é'.split(' '));
    const property = (text) => {
      let circuit;
      try {
        circuit = Circuit.parse(text);
      } catch (error) {
        return assert.ok(error instanceof GatescopeError, error.stack);
      }
      assert.ok(circuit.equals(`${circuit}`));
      assert.equal(Circuit.parse(`${circuit.concat('{}')}`).key, circuit.key);
    };
    holds([fc.string({ unit, maxLength: 8 })], property, 5000);
  });
});

describe('circuit equality', () => {
  it('does not depend on how powers are written', () => {
    assert.ok(same('(Gx)^2', 'GxGx'));
    assert.ok(same('Gx(GyGx)^4096', '(GxGy)^4096Gx'));
    assert.ok(same('((Gx)^1000000)^1000000', 'Gx(Gx)^999999999999'));
    assert.ok(same('(Gx(GyGx)^999999Gy)^1000000', '(GxGy)^1000000000000'));
    assert.ok(!same('Gx(GyGx)^4096', '(GxGy)^4096Gy'));
  });

  it('does not depend on the order inside a parallel layer', () => {
    assert.ok(same('[Gxpi2:0Gypi2:1]', '[Gypi2:1Gxpi2:0]'));
    assert.ok(!same('[Gxpi2:0Gypi2:1]', 'Gxpi2:0Gypi2:1'));
  });

  it('compares line labels only where both circuits have them', () => {
    assert.ok(same('{}', '{}@(0)') && same('Gx:0@(0,1)', 'Gx:0'));
    assert.ok(!same('{}@(0)', '{}@(1)') && !same('{}@(0,1)', '{}@(1,0)'));
    assert.ok(!same('Gx@(0)', 'Gx@(0)@1'));
  });

  it('gives every short circuit its own key', () => {
    const words = Array.from({ length: 2 ** 13 - 1 }, (_, n) => (n + 1).toString(2).slice(1));
    const keys = words.map((word) => Circuit.fromLayers([...word].map((bit) => `G${bit}`)).key);
    assert.equal(new Set(keys).size, words.length);
  });

  it('gives a long circuit the key of its layers joined one by one', () => {
    const random = new Random(1);
    for (const kinds of [2, 5, 3000]) {
      for (const length of [32, 33, 1023, 1024, 1025, 1056, 3000]) {
        const layers = Array.from({ length }, () => `G${random.integer(kinds)}`);
        assert.equal(Circuit.fromLayers(layers).key, Circuit.parse('{}').concat(...layers).key);
      }
    }
  });

  it('tells apart the circuits on which narrow polynomial hashes collide', () => {
    // The Thue-Morse word and its complement collide modulo 2^64 for every odd base.
    let [word, complement] = [Circuit.parse('Gx'), Circuit.parse('Gy')];
    for (let i = 0; i < 16; i++) {
      [word, complement] = [word.concat(complement), complement.concat(word)];
      assert.notEqual(word.key, complement.key);
    }
    // Modulo a prime p, anything to the power p - 1 hashes to zero.
    for (const power of [2 ** 31 - 2, 1e9 + 6, 998244352, 2 ** 32, 2 ** 49, 720720 ** 2]) {
      assert.ok(!same(`(Gx)^${power}`, `(Gy)^${power}`));
    }
  });
});

describe('building circuits', () => {
  it('concatenates and repeats without expanding', () => {
    const circuit = Circuit.parse('Gx:0@(0)').concat(Circuit.parse('GyGi@(1)').repeat(2 ** 40));
    assert.deepEqual(circuit.items, ['Gx:0', { items: ['Gy', 'Gi'], power: 2 ** 40 }]);
    assert.deepEqual([circuit.length, circuit.lines], [2 ** 41 + 1, ['0', '1']]);
    assert.ok(Object.isFrozen(circuit.items) && Object.isFrozen(circuit.items[1].items));
  });

  it('replaces layers inside powers', () => {
    const images = { Gx: 'GaGb', Gy: '{}', Gi: 'Gi' };
    const mapped = Circuit.parse('Gy(GxGy)^1000000Gi@(0)').mapLayers((layer) => images[layer]);
    assert.equal(`${mapped}`, '(GaGb)^1000000Gi@(0)');
  });

  it('refuses what is past the limits', () => {
    const nested = (depth) => `${'('.repeat(depth)}Gx${')'.repeat(depth)}`;
    assert.equal(Circuit.parse(nested(100)).length, 1);
    assert.equal(Circuit.parse('((Gx)^1000000)^1000000').length, 1e12);
    const texts = [nested(101), nested(1e6), '((Gx)^1000000000)^1000001', `Gx^${'9'.repeat(400)}`];
    for (const text of texts) assert.throws(() => Circuit.parse(text), { code: 'ERR_LIMIT' });
    const doubling = () => {
      for (let c = Circuit.parse('Gx'); ;) c = c.concat(c, c, c, 'Gy').repeat(2);
    };
    assert.throws(doubling, { code: 'ERR_LIMIT', message: /outside of repetitions/ });
  });
});

describe('circuits that arrive written out', () => {
  const groupsOf = (circuit) => circuit.items.filter((item) => typeof item !== 'string');

  it('become literals, one power of the germ, and literals', () => {
    const fiducials = ['', 'Gx', 'Gy', 'GxGx', 'GxGxGx', 'GyGyGy'];
    for (const germ of ['Gx', 'GxGy', 'GxGiGi', 'GxGxGiGy', 'GxGxGyGxGyGy']) {
      for (const power of [8, 85, 1365]) {
        for (const [prep, meas] of fiducials.flatMap((a) => fiducials.map((b) => [a, b]))) {
          const circuit = Circuit.parse(prep + germ.repeat(power) + meas);
          const groups = groupsOf(circuit);
          assert.ok(circuit.equals(`${prep}(${germ})^${power}${meas}`));
          assert.deepEqual([groups.length, groups[0].items.length], [1, germ.length / 2]);
          assert.ok(groups[0].power >= power && circuit.items.length <= 7);
        }
      }
    }
  });

  it('get back several powers, and powers inside powers', () => {
    const two = Circuit.parse(`${'GxGy'.repeat(300)}Gz${'Gi'.repeat(200)}`);
    assert.equal(`${two}`, '(GxGy)^300Gz(Gi)^200');
    assert.equal(`${Circuit.parse(`${'Ga'.repeat(100)}Gb`.repeat(50))}`, '((Ga)^100Gb)^50');
  });

  it('get back the shortest power that counts, among layers that never repeat', () => {
    const distinct = (name, length) => Array.from({ length }, (_, i) => `G${name}${i}`).join('');
    for (const [period, side] of [
      [4, 0],
      [4, 8],
      [10, 20],
      [24, 500],
    ]) {
      const [before, germ, after] = [
        distinct('a', side),
        distinct('b', period),
        distinct('c', side),
      ];
      assert.equal(groupsOf(Circuit.parse(before + germ + germ + after))[0].power, 2);
    }
  });

  it('keep their layers, whatever the pattern', () => {
    const word = fc.array(fc.constantFrom('Gx', 'Gy'), { maxLength: 7 });
    holds([fc.array(fc.tuple(word, fc.nat(40)), { maxLength: 6 })], (runs) => {
      const layers = runs.flatMap(([germ, power]) => Array(power).fill(germ).flat());
      assert.deepEqual(layersOf(layers.join('') || '{}'), layers);
    });
  });

  it('may have a million layers that nearly repeat at every scale', () => {
    let [shorter, fibonacci] = ['Gx', 'GxGy'];
    while (fibonacci.length < 2e6) [shorter, fibonacci] = [fibonacci, fibonacci + shorter];
    assert.equal(layersOf(fibonacci).join(''), fibonacci);
  });
});
