const assert = require('node:assert/strict');
const fs = require('node:fs');
const fc = require('fast-check');
const {
  GatescopeError,
  Matrix,
  Model,
  Random,
  buildModel,
  formatModel,
  parseModel,
  readModel,
  standardGateSet,
  writeModel,
} = require('gatescope');
const { assertClose } = require('../support/assert');
const { scratchFolder } = require('../support/scratch');
const { describeConformance, sharedPath } = require('../support/shared');
const { assertSameModel, bare, fixture, typed } = require('./file-support');
const { assertProbabilities, instrumentModel, probabilities } = require('./support');

const FORMATS = ['json', 'pygsti-json', 'pygsti-text'];

describe('JSON models', () => {
  it('reads version 1', () => {
    const model = parseModel(fixture('v1.model.json'));
    assert.deepEqual([model.lines, model.parameterization], [['Q0'], 'tp']);
    assertProbabilities(probabilities(model, 'Gxpi2:Q0Iz:Q0'), {
      'p0:0': 0.4375,
      'p0:1': 0.0625,
      'p1:0': 0.0625,
      'p1:1': 0.4375,
    });
  });

  it('refuses other versions, other documents and damage', () => {
    const bad = (text, message) =>
      assert.throws(() => parseModel(text, { file: 'm.json' }), { code: 'ERR_PARSE', message });
    const ours = fixture('v1.model.json');
    bad(ours.replace('"version": 1', '"version": 4'), /^m.json: .*version 4/);
    bad(ours.replace('"pp"', '"std"'), /Expected "pp" for basis/);
    bad(
      ours.replace('[1, 0, 0, 0]', '[1, 0, NaN, 0]'),
      /finite number for gates\[0\].matrix\[0\]\[2\]/,
    );
    bad(ours.replace('"instruments"', '"instrument"'), /a list for instruments/);
    bad(ours.slice(0, 300), /not valid JSON/);
    bad('{"gates": {}}', /neither a Gatescope model/);
    const theirs = formatModel(instrumentModel(), { format: 'pygsti-json' });
    bad(
      theirs.replace('FullTPOp', 'EigenvalueParamDenseOp'),
      /"EigenvalueParamDenseOp" is not read.*set_all_parameterizations/,
    );
    bad(theirs.replace('ExplicitOpModel', 'OplessModel'), /the models read are/);
  });

  it("reads pyGSTi's Lindblad errors, embedded on one qubit", () => {
    const { target } = standardGateSet('XYCNOT');
    const json = JSON.parse(formatModel(target, { format: 'pygsti-json' }));
    const nodes = Object.values(json.modelmembers);
    const block = (type, labels, data) => ({
      block_type: type,
      basis: { name: 'PP' },
      basis_element_labels: labels,
      block_data: data,
    });
    // The jump operator (X + iY)/2 = |0⟩⟨1| at the rate 0.4, and a rotation by 0.2 about Z.
    const blocks = [
      block('ham', ['Z'], [0.1]),
      block(
        'other',
        ['X', 'Y'],
        [
          ['(0.1+0j)', '0.1j'],
          ['-0.1j', '(0.1+0j)'],
        ],
      ),
    ];
    const [one, n] = [{ qubit_labels: [0] }, nodes.length];
    nodes.push(
      { class: 'LindbladErrorgen', submembers: [], state_space: one, coefficient_blocks: blocks },
      { class: 'ExpErrorgenOp', submembers: [n], state_space: one },
      {
        ...{ class: 'EmbeddedOp', submembers: [n + 1], target_labels: [1] },
        ...{ memberdict_types: ['operations'], memberdict_labels: ['Gdecay:1'] },
      },
    );
    const text = JSON.stringify({ ...json, modelmembers: { ...nodes } });
    const model = parseModel(text);
    const [decay, kept] = [Math.exp(-0.4), Math.exp(-0.2)];
    const [c, s] = [kept * Math.cos(0.2), kept * Math.sin(0.2)];
    const expected = [
      [1, 0, 0, 0],
      [0, c, -s, 0],
      [0, s, c, 0],
      [1 - decay, 0, 0, decay],
    ];
    assertClose(model.gates.get('Gdecay:1').block(4, 4, 4, 4).toArray(), expected, 1e-14);
    assert.equal(model.parameterization, 'tp');
    for (const [from, to, message] of [
      ['"target_labels":[1]', '"target_labels":[7]', /lines of its space/],
      ['"block_data":[0.1]', '"block_data":[0.1,0]', /rates for 1 operators/],
      ['"-0.1j"', '"0.1j"', /is complex/],
      ['"name":"PP"', '"name":"std"', /only in PP and pp/],
    ])
      assert.throws(() => parseModel(text.replace(from, to)), { code: 'ERR_PARSE', message });
  });

  it('refuses to write for pyGSTi what it cannot hold', () => {
    const model = instrumentModel();
    const renamed = model.with({ preps: { start: model.preps.get('rho0') } });
    assert.throws(
      () => formatModel(renamed, { format: 'pygsti-text' }),
      /cannot read the labels start/,
    );
    assert.throws(
      () => formatModel(buildModel({ qubits: 2, gates: ['Iz'] }), { format: 'pygsti-json' }),
      /unlike Iz:0, Iz:1/,
    );
  });
});

describe('model files', () => {
  const at = scratchFolder();

  it('takes the format from the name unless it is given', async () => {
    const model = instrumentModel();
    const cases = [
      ['a.json', 'json'],
      ['a.pygsti.json', 'pygsti-json'],
      ['a.txt', 'pygsti-text'],
      ['b.txt', 'json', { format: 'json' }],
    ];
    for (const [name, format, options] of cases) {
      await writeModel(at(name), model, options);
      assert.equal(fs.readFileSync(at(name), 'utf8'), formatModel(model, { format }));
      assertSameModel(await readModel(at(name)), model, 1e-15);
    }
  });

  it('guesses a code page for comments, but not for labels', async () => {
    const file = at('latin.txt');
    fs.writeFileSync(file, `# 5 µs\n${typed}`, 'latin1');
    assertSameModel(await readModel(file), parseModel(typed));
    fs.writeFileSync(file, typed.replace('EFFECT: 0', 'EFFECT: éteint'), 'latin1');
    await assert.rejects(readModel(file), /labels are not UTF-8/);
    const model = await readModel(file, { encoding: 'windows-1252' });
    assert.ok(model.povms.get('Mdefault').has('éteint'));
  });

  it('reads UTF-16, and names a missing file', async () => {
    fs.writeFileSync(at('wide.txt'), `\ufeff${typed}`, 'utf16le');
    assertSameModel(await readModel(at('wide.txt')), parseModel(typed));
    await assert.rejects(readModel(at('none.txt')), {
      code: 'ERR_FILE',
      message: /none.txt/,
    });
  });
});

describe('properties of model files', () => {
  const outcomes = fc.uniqueArray(fc.stringMatching(/^[01a-zé_=[\]"\\-]{1,4}$/), {
    minLength: 2,
    maxLength: 4,
  });
  const registers = [
    [2, ['*']],
    [2, ['0']],
    [3, ['T0']],
    [4, ['*']],
    [4, ['Q1', 'A0']],
    [4, ['7', '3']],
  ];
  const models = fc
    .record({
      register: fc.constantFrom(...registers),
      effects: outcomes,
      members: outcomes,
      tp: fc.boolean(),
      seed: fc.nat(),
      scale: fc.constantFrom(1, 1e-300, 1e-9),
    })
    .map(({ register: [d, lines], effects, members, tp, seed, scale }) => {
      const random = new Random(seed);
      // To be trace-preserving, each matrix starts with `first`, or with its share of it.
      const fill = (labels, cols, first, shared) =>
        new Map(
          labels.map((label) => {
            const share = first / (shared ? labels.length : 1);
            const exact = Matrix.fromFunction(d * d, cols, (i, j) => (i + j === 0 ? share : 0));
            return [label, exact];
          }),
        );
      const on = (qubits) => (lines[0] === '*' ? '' : `:${qubits.join(':')}`);
      const model = new Model({
        preps: fill(['rho1', 'rho0'], 1, d ** -0.5),
        povms: { Mz: fill(effects, 1, d ** 0.5, true), Mx: fill(members, 1, d ** 0.5, true) },
        gates: fill(
          [
            `Gzr;-0.25${on([lines[0]])}`,
            '[]',
            `[${lines.map((line) => `Gy${on([line])}`).join('')}]`,
          ],
          d * d,
          1,
        ),
        instruments: { [`Iz${on(lines)}`]: fill(members, d * d, 1, true) },
        lines,
        parameterization: tp ? 'tp' : 'full',
      });
      return model.withParameters(model.parameters().map(() => scale * random.normal()));
    });

  for (const format of FORMATS) {
    it(`${format} reads back as it was written`, () => {
      // pyGSTi's JSON leaves a trace-preserving POVM's last effect to be computed.
      const tolerance = format === 'pygsti-json' ? 2e-15 : 0;
      const check = (model) =>
        assertSameModel(parseModel(formatModel(model, { format })), model, tolerance);
      fc.assert(fc.property(models, check), { seed: 1, numRuns: 40 });
    });
  }

  function assertReadOrRefused(text) {
    try {
      assert.ok(parseModel(text, { file: 'm' }).elements().every(Number.isFinite));
    } catch (error) {
      if (!(error instanceof GatescopeError && error.file === 'm')) throw error;
    }
  }

  it('damaged text gives a finite model or an error that names the file', () => {
    const samples = [
      typed,
      bare,
      ...FORMATS.map((format) => formatModel(instrumentModel(), { format })),
    ];
    const pieces = fc.constantFrom(
      '',
      '\n',
      ':',
      '"',
      '[',
      ']',
      '{}',
      'null',
      '-',
      '9e999',
      '0',
      'j',
      'END',
      ' ',
      '*',
      '#',
    );
    const check = (tokens, at, length, piece) =>
      assertReadOrRefused(tokens.toSpliced(at % tokens.length, length, piece).join(''));
    const texts = fc.constantFrom(...samples.map((sample) => sample.split(/\b/)));
    fc.assert(fc.property(texts, fc.noBias(fc.nat()), fc.nat(4), pieces, check), {
      seed: 2,
      numRuns: 1500,
    });
  });

  it('so does any JSON value in place of any field', () => {
    const samples = FORMATS.slice(0, 2).map((format) => formatModel(instrumentModel(), { format }));
    const check = (sample, route, value) => {
      const json = JSON.parse(sample);
      let node = json;
      for (const [depth, step] of route.entries()) {
        const keys = Object.keys(node);
        const key =
          depth === 0 && step % 2 && 'modelmembers' in node
            ? 'modelmembers'
            : keys[step % keys.length];
        if (depth === route.length - 1 || typeof node[key] !== 'object' || node[key] === null) {
          node[key] = value;
          break;
        }
        node = node[key];
      }
      assertReadOrRefused(JSON.stringify(json));
    };
    const route = fc.array(fc.noBias(fc.nat()), { minLength: 1, maxLength: 5 });
    fc.assert(
      fc.property(fc.constantFrom(...samples), route, fc.jsonValue({ maxDepth: 2 }), check),
      { seed: 3, numRuns: 800 },
    );
  });
});

describeConformance('model files', () => {
  const read = (...parts) => readModel(sharedPath('data', ...parts));

  it('reads each generation of the text format', async () => {
    const [old, remainder, newer] = await Promise.all(
      ['old', 'remainder', 'newer'].map((name) => read('formats', `${name}.model.txt`)),
    );
    assertProbabilities(probabilities(old, 'GxGiGx'), { 1: 1 }, 1e-7);
    const plus =
      0.70710678 * 0.70105651 -
      0.009918254 * 0.011459017 +
      0.012088925 * 0.0014099223 -
      0.70310763 * 0.70514324;
    assertProbabilities(probabilities(remainder, '{}'), { 0: 1 - plus, 1: plus }, 1e-7);
    assertClose(probabilities(newer, 'GyGyGi')[1], (1 + 0.999 * 0.99 ** 3) / 2, 1e-7);
  });

  for (const [folder, name] of [
    ['sim-1q-xyi', 'XYI'],
    ['sim-2q-xyicnot', 'XYICNOT'],
  ]) {
    it(`reads the targets of ${folder}`, async () => {
      const expected = standardGateSet(name).target.with({ parameterization: 'full' });
      assertSameModel(await read(folder, 'target.txt'), expected, 1e-8);
      assertSameModel(await read(folder, 'target.pygsti.json'), expected, 1e-14);
    });
  }

  it("reads pyGSTi's trace-preserving estimate, close to the true model", async () => {
    const estimate = await read('sim-1q-xyi', 'estimate.pygsti.json');
    const truth = JSON.parse(
      fs.readFileSync(sharedPath('data', 'sim-1q-xyi', 'truth.json'), 'utf8'),
    );
    assert.deepEqual([estimate.parameterization, estimate.parameterCount], ['tp', 43]);
    for (const [label, gate] of Object.entries(truth.gates))
      assertClose(estimate.gates.get(label).trace().re, Matrix.from(gate).trace().re, 5e-4);
  });
});
