const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const {
  Random,
  bootstrapDataSet,
  bootstrapModels,
  formatDataSet,
  formatGstResult,
  parseDataSet,
  probabilities,
  runGst,
  runGstBatch,
  surveyBellStates,
} = require('gatescope');
const { localExecutor } = require('gatescope/jobs');
const { exactJson } = require('../../dist/jobs/codec');
const { decodeOutcome, encodeInput, encodeTask, openInput } = require('../../dist/jobs/tasks');
const { assertClose } = require('../support/assert');
const { experiment } = require('../support/experiments');
const { storedEntries } = require('./support');

/** Runs each task from its text alone, last first, and delivers every result twice. */
function throughText(alter = (text) => text) {
  return {
    async run(batch, job) {
      const run = openInput(encodeInput(batch));
      for (let index = batch.count - 1; index >= 0; index--) {
        const { outcome } = await run(encodeTask(batch, index), job);
        batch.collect(index, decodeOutcome(batch, index, alter(outcome)));
        batch.collect(index, decodeOutcome(batch, index, outcome));
      }
    },
  };
}

const fixture = (kind, version = 1) =>
  JSON.parse(
    fs.readFileSync(path.join(__dirname, `../fixtures/jobs/${kind}.v${version}.json`), 'utf8'),
  );

async function runDocuments({ input, task }) {
  const { outcome } = await openInput(JSON.stringify(input))(JSON.stringify(task), {});
  return JSON.parse(outcome);
}

function doubles(base64) {
  return new Float64Array(new Uint8Array(Buffer.from(base64, 'base64')).buffer);
}

describe('tasks as data', () => {
  const executor = throughText();
  let small, fit;
  before(async () => {
    small = experiment('XY', { length: 2, shots: 300 });
    fit = await runGst(small.data);
  });

  for (const [mode, method, gauge] of [
    ['tp', 'parametric', 'staged'],
    ['cptp', 'nonparametric', 'default'],
  ]) {
    it(`give the local bits for a ${method} ${mode} bootstrap`, async () => {
      const options = { mode, gauge, bootstrap: 3, bootstrapMethod: method };
      const run = async (more) => {
        const seed = new Random(5).fork(2);
        const { uncertainty } = await runGst(small.data, { ...options, seed, ...more });
        return uncertainty.models.map((model) => [model.parameterization, model.elements()]);
      };
      const local = await run({ threads: 1 });
      assert.deepEqual(await run({ executor }), local);
      assert.deepEqual(await run({ executor: localExecutor }), local);
      assert.notDeepEqual(local[0], local[1]);
    });
  }

  it('give the local bits for lists of errors', async () => {
    const errors = new Map([
      [
        'Gxpi2',
        new Map([
          ['H(X)', { tie: 'a' }],
          ['S(Z)', 1e-3],
        ]),
      ],
      ['Gypi2', { 'H(Y)': { tie: 'a', factor: -2 } }],
    ]);
    for (const options of [{ errors, mode: 'h+s' }, { errors: 'select' }]) {
      const wanted = { ...options, bootstrap: 3 };
      const local = formatGstResult(await runGst(small.data, wanted));
      assert.equal(formatGstResult(await runGst(small.data, { ...wanted, executor })), local);
      const [{ result }] = await runGstBatch([small.data], { ...wanted, executor });
      assert.equal(formatGstResult(result), local);
    }
    const stored = fixture('rates', 2);
    const [found, expected] = [await runDocuments(stored), stored.outcome].map(({ result }) =>
      doubles(result.elements),
    );
    assert.ok(
      expected.length > 0 && expected.every((value, i) => Math.abs(value - found[i]) < 1e-5),
    );
  });

  it('draw sample i of a bootstrap from stream i of the seed', async () => {
    const options = { samples: 2, seed: 9, method: 'nonparametric', keepData: true };
    const samples = await bootstrapModels(fit, options);
    const seed = new Random(9).fork(1);
    const drawn = bootstrapDataSet(small.data, { method: 'nonparametric', seed });
    assert.deepEqual(samples[1].data.countTable(), drawn.countTable());
    const { model } = await runGst(drawn);
    const circuit = small.circuits.at(-1);
    const [mine, plain] = [samples[1].model, model].map((m) => probabilities(m, circuit).get('0'));
    assert.ok(Math.abs(mine - plain) < 1e-5, `${mine} ${plain}`);
  });

  it('give the local counts for a survey, with no chunk counted twice', async () => {
    const survey = await surveyBellStates(3, 520, { seed: 4, level: 1, executor });
    assert.deepEqual(survey, await surveyBellStates(3, 520, { seed: 4, level: 1 }));
    assert.equal(survey.samples, 520);
  });

  it('give the local bits, warnings and errors for fits', async () => {
    const text = formatDataSet(small.data);
    const repeated = `${text}${text.trimEnd().split('\n').at(-1)}\n`;
    const data = [
      small.data,
      parseDataSet(repeated, { file: 'twice.txt', collision: 'keep-separate' }),
      parseDataSet('## Columns = 0 count, 1 count\nGq 3 4\n'),
    ];
    const { target, prepFiducials, measFiducials, germs, maxLengths, truth } = small;
    for (const options of [
      { confidence: 90, everyLength: true, gauge: { target: truth, spamWeight: 0.1 } },
      { target, prepFiducials, measFiducials, germs, maxLengths, start: truth, mode: 'full' },
      { germs, maxLengths, germLimits: new Map([[String(germs[0]), 1]]), start: 'target' },
      { bootstrap: 2, seed: 3, badFit: { threshold: -9, robust: 'Robust+', wildcard: true } },
    ]) {
      const local = await runGstBatch(data, options);
      const sent = await runGstBatch(data, { ...options, executor });
      assert.deepEqual(storedEntries(sent), storedEntries(local));
      assert.match(sent[1].result.warnings[0], /^twice.txt.*given again/);
      assert.equal(sent[1].result.data, data[1]);
      assert.ok(sent[2].error);
    }
  });

  it('keep the sign of zero', () => {
    assert.deepEqual(JSON.parse(exactJson({ x: [-0, 0, '-0'] })), { x: [-0, 0, '-0'] });
  });

  it('hold the shared input apart from each task', async () => {
    const sizes = [];
    const measuring = {
      run: (batch, job) => {
        sizes.push(encodeInput(batch).length, encodeTask(batch, 1).length);
        return localExecutor.run(batch, job);
      },
    };
    await bootstrapModels(fit, { samples: 2, seed: 1, executor: measuring });
    assert.ok(sizes[0] > 5000 && sizes[1] < 60, sizes.join());
  });

  it('are read in version 1, and give what they gave', async () => {
    const [survey, bootstrap, fits] = ['survey', 'bootstrap', 'fit'].map((kind) => fixture(kind));
    assert.deepEqual((await runDocuments(survey)).result.counts, survey.outcome.result.counts);
    const expected = doubles(bootstrap.outcome.result.elements);
    const found = doubles((await runDocuments(bootstrap)).result.elements);
    assert.ok(expected.every((value, i) => Math.abs(value - found[i]) < 1e-4));
    const statistic = ({ result }) => result.result.fit.twoDeltaLogL;
    assert.ok(Math.abs(statistic(await runDocuments(fits)) - statistic(fits.outcome)) < 1e-3);
  });

  describe('in version 2', () => {
    /** A quarter turn about Y, which these samples keep fixed. It takes Z to X, and X to −Z. */
    const IDEAL_Y = [1, 0, 0, 0, 0, 0, 0, 1, 0, 0, 1, 0, 0, -1, 0, 0];

    /** The stored outcome and a fresh one, as a caller with this input reads them. */
    async function outcomes(kind, inputOf) {
      const documents = fixture(kind, 2);
      const batch = { tasks: { kind, input: inputOf(documents) } };
      return [documents.outcome, await runDocuments(documents)].map((outcome) =>
        decodeOutcome(batch, documents.task.index, JSON.stringify(outcome)),
      );
    }

    it('run a bootstrap with a fixed gate', async () => {
      const inputOf = ({ input }) => ({ start: doubles(input.input.start) });
      for (const { elements, converged } of await outcomes('bootstrap', inputOf)) {
        assert.ok(converged);
        assertClose(elements.slice(-16), IDEAL_Y, 1e-9);
      }
    });

    it('run a fit with a fixed gate', async () => {
      const inputOf = ({ task }) => ({
        tasks: [
          { data: parseDataSet(Buffer.from(task.task.data, 'base64'), { format: 'binary' }) },
        ],
      });
      for (const { result } of await outcomes('fit', inputOf)) {
        assert.ok(result.fit.converged);
        assert.deepEqual([...result.model.fixedGates], ['Gypi2:0']);
        assertClose(result.model.elements().slice(-16), IDEAL_Y, 1e-9);
      }
    });

    it('run a survey', async () => {
      for (const { counts } of await outcomes('survey', ({ input }) => input.input))
        assert.equal(counts.SEP + counts.BOUND + counts.PPT_UNKNOWN, 12);
    });
  });

  for (const [kind, spoil, message] of [
    ['survey', ({ input }) => (input.version = 3), /version 3/],
    ['survey', ({ task }) => (task.version = 3), /version 3/],
    ['survey', ({ input }) => (input.kind = 'constructor'), /for kind/],
    ['survey', ({ task }) => (task.index = 1e6), /chunk 1000000/],
    ['survey', ({ task }) => (task.index = -1), /for index/],
    ['survey', ({ input }) => (input.input.d = 100), /for d /],
    ['bootstrap', ({ input }) => input.input.rowStarts.pop(), /rowStarts/],
    ['bootstrap', ({ input }) => (input.input.chances = 'AAAA'), /chances/],
    ['bootstrap', ({ input }) => (input.input.seed = [1]), /seed/],
    ['fit', ({ input }) => (input.input.design.target = 'model.txt'), /target/],
    ['fit', ({ input }) => (input.input.design.germs = 'germs.txt'), /germs/],
    ['fit', ({ task }) => (task.task.data = 'data.txt'), /data/],
  ]) {
    it(`are refused by a worker if malformed: ${kind}, ${message}`, async () => {
      const documents = fixture(kind);
      spoil(documents);
      await assert.rejects(runDocuments(documents), { code: 'ERR_PARSE', message });
    });
  }

  it('give an error, not numbers, if their sizes disagree', async () => {
    const documents = fixture('bootstrap');
    documents.input.input.layout.gates++;
    const { result, error } = await runDocuments(documents);
    assert.deepEqual([result, error.code], [undefined, 'ERR_INVALID_ARGUMENT']);
  });

  it('have outcomes that the caller checks', async () => {
    for (const alter of [
      (text) => text.replace('"SEP":10', '"SEP":9'),
      (text) => text.replace('"index":0', '"index":1'),
      (text) => text.slice(0, -5),
    ]) {
      await assert.rejects(surveyBellStates(2, 10, { seed: 1, executor: throughText(alter) }), {
        code: 'ERR_QUEUE',
        message: /outcome of task 0 is damaged/,
      });
    }
  });

  it('are missed if an executor loses them', async () => {
    await assert.rejects(surveyBellStates(2, 600, { seed: 1, executor: { run: async () => {} } }), {
      code: 'ERR_QUEUE',
      message: /no result for 2 of the 2 tasks/,
    });
    await assert.rejects(runGst(small.data, { bootstrap: 2, executor: 'redis' }), /for executor/);
  });
});
