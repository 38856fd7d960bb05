const assert = require('node:assert/strict');
const { createHash } = require('node:crypto');
const fs = require('node:fs');
const path = require('node:path');
const fc = require('fast-check');
const g = require('gatescope');
const { contentsOf, countsOf } = require('../data/support');
const { fuzz } = require('../support/fuzz');
const { applyChanges, damagedJson, damagedText, jsonChanges, readOrRefuse } = require('./damage');
const samples = require('./samples');

const file = 'input';
const fixture = (name) => fs.readFileSync(path.join(__dirname, '..', 'fixtures', name), 'utf8');

describe('fuzzing the circuit parser', () => {
  it('gives circuits that survive being written, or a clear refusal', () =>
    fuzz(
      damagedText(samples.circuits),
      async (text) => {
        const circuit = await readOrRefuse(() => g.Circuit.parse(text));
        if (!circuit) return;
        const again = g.Circuit.parse(`${circuit}`);
        assert.ok(again.equals(circuit), `written as ${circuit}`);
        assert.deepEqual([again.length, again.lines], [circuit.length, circuit.lines]);
        if (circuit.length > 500) return;
        const layers = [...circuit.layers()];
        assert.equal(layers.length, circuit.length);
        const plain = g.Circuit.fromLayers(layers, circuit.lines).withOccurrence(
          circuit.occurrence,
        );
        assert.ok(plain.equals(circuit), `written out as ${plain}`);
      },
      1500,
    ));

  it('reads lists of them, or names the line', () =>
    fuzz(
      damagedText([`Circuits\n# comment\n${samples.circuits.join('\n')}\n`]),
      async (text) => {
        const where = { file, text, wholeFile: /^$/ };
        const list = await readOrRefuse(() => g.parseCircuits(text, { file }), where);
        if (!list) return;
        const keys = (circuits) => circuits.map((circuit) => circuit.key);
        assert.deepEqual(keys(g.parseCircuits(g.formatCircuits(list))), keys(list));
      },
      300,
    ));
});

describe('fuzzing the data readers', () => {
  const options = fc.record(
    {
      bitOrder: fc.constantFrom('qiskit', 'pygsti'),
      collision: fc.constantFrom('aggregate', 'overwrite', 'keep-separate'),
      decimal: fc.constantFrom('point', 'comma'),
    },
    { requiredKeys: [] },
  );

  async function check(content, given) {
    const data = await readOrRefuse(() => g.parseDataSet(content, { file, ...given }), {
      file,
      ...(typeof content === 'string' && {
        text: content,
        wholeFile: /no circuits and no counts|outcomeWidth/,
      }),
    });
    if (!data) return;
    for (const row of data) {
      for (const { count, time } of row) assert.ok(count >= 0 && Number.isFinite(count + time));
    }
    assert.deepEqual(contentsOf(g.parseDataSet(g.encodeDataSet(data))), contentsOf(data));
    const text = g.formatDataSet(data);
    assert.deepEqual(countsOf(g.parseDataSet(text)), countsOf(data), `written as\n${text}`);
  }

  for (const format of ['text', 'csv', 'json']) {
    it(`reads ${format} into data that survives being written, or names the line`, () =>
      fuzz(
        fc.tuple(damagedText(samples[format], samples.words), options),
        (c) => check(...c),
        700,
      ));
  }

  it('reads JSON of any shape', () =>
    fuzz(
      fc.tuple(damagedJson(samples.json.slice(0, 4).map((text) => JSON.parse(text))), options),
      (c) => check(...c),
      500,
    ));

  const overwritten = (originals) =>
    fc
      .tuple(
        fc.constantFrom(...originals),
        fc.array(fc.tuple(fc.noBias(fc.nat(1e4)), fc.nat(255)), { maxLength: 3 }),
      )
      .map(([original, changes]) => {
        const bytes = Buffer.from(original);
        for (const [at, byte] of changes) bytes[at % bytes.length] = byte;
        return bytes;
      });

  it('reads damaged bytes in any encoding', () => {
    const encoded = [...samples.text, ...samples.csv].flatMap((text) =>
      ['utf8', 'utf16le'].map((encoding) => Buffer.from(`\ufeff${text}`, encoding)),
    );
    return fuzz(overwritten(encoded), check, 300);
  });

  it('reads binary files that another program got wrong, with a right digest', () => {
    const sealed = (body) => Buffer.concat([body, createHash('sha256').update(body).digest()]);
    const bodies = samples.text.map((text) =>
      g.encodeDataSet(g.parseDataSet(text)).subarray(0, -32),
    );
    const redescribed = bodies.map((body) => {
      const start = body.length - body.readUInt32LE(24);
      const description = JSON.parse(body.subarray(start));
      return jsonChanges(description).map((changes) => {
        const json = Buffer.from(JSON.stringify(applyChanges(description, changes)) ?? '');
        const bytes = Buffer.concat([body.subarray(0, start), json]);
        bytes.writeUInt32LE(json.length, 24);
        return bytes;
      });
    });
    return fuzz(fc.oneof(overwritten(bodies), fc.oneof(...redescribed)).map(sealed), check, 700);
  });
});

describe('fuzzing the model readers', () => {
  async function check(text) {
    const model = await readOrRefuse(() => g.parseModel(text, { file }), { file, text });
    if (!model) return;
    assert.ok(model.elements().every(Number.isFinite));
    const written = g.formatModel(model);
    assert.equal(g.formatModel(g.parseModel(written)), written);
  }
  const half = g.Matrix.identity(4).scale(0.5);
  const measured = g
    .standardGateSet('xyi')
    .target.with({ instruments: { Iz: { p0: half, p1: half } } });
  const written = (format) => g.formatModel(measured, { format });

  it("reads pyGSTi's text into models that survive being written, or refuses", () => {
    const texts = ['bare', 'typed'].map((name) => fixture(`models/${name}.model.txt`));
    return fuzz(
      damagedText([...texts, written('pygsti-text')], ['pp*pp', 'qt', 'std']),
      check,
      700,
    );
  });

  it('does the same with both kinds of JSON', () => {
    const stored = ['v1.model', 'pygsti-noisy'].map((name) => fixture(`models/${name}.json`));
    const texts = [...stored, written('json'), written('pygsti-json')];
    for (const text of texts) g.parseModel(text);
    return fuzz(damagedJson(texts.map((text) => JSON.parse(text))), check, 700);
  });

  it("does the same with pyGSTi's noise models as rates", () => {
    const documents = [{ 'H(X)': 0.01 }, { 'S(Z:3)': 0.01, 'A(X,Y)': 1e-3 }].map((own) => {
      const model = g.buildModel({ qubits: 4, gates: ['Gxpi2:0'], rates: { Gxpi2: own } });
      return JSON.parse(g.formatModel(model, { format: 'pygsti-json' }));
    });
    const survives = async (text) => {
      const model = await readOrRefuse(() => g.parseModel(text, { file }), { file, text });
      if (model) assert.deepEqual(g.parseModel(g.formatModel(model)).errors, model.errors);
    };
    return fuzz(damagedJson(documents), survives, 700);
  });
});
