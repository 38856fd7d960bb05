// Every export of the addon, called directly with damaged copies of valid arguments.
const assert = require('node:assert/strict');
const { isDeepStrictEqual } = require('node:util');
const fc = require('fast-check');
const { nativeJob } = require('../../dist/addon/calls');
const { changedAt, fuzz, places } = require('../support/fuzz');
const mutations = require('./mutations');
const { copyOf, functions, record } = require('./recorded');

const { RELOCATED, RESIZED, applyChange, detach, invalid, isArray, wellTyped } = mutations;
const REFUSALS = ['ERR_INVALID_ARGUMENT', 'ERR_LIMIT', 'ERR_NUMERICAL', 'ERR_OUT_OF_MEMORY'];
/** A valid request may ask for hours of work. It is aborted, and the pool must then come free. */
const PATIENCE_MS = process.env.GATESCOPE_SANITIZER ? 2000 : 500;
/** Bindings that work on the caller's arrays unchecked, so that a NaN going in must come out. */
const isPositional = (args) => args.some(isArray);
/** Lists that may have any length. */
const FREE_LENGTH = {
  designRates: /layers|groupEmphasis/,
  gstStructure: /povms|instruments/,
  gstCompile: /povms|instruments/,
  gstDifferentiate: /povms/,
  gstSelect: /indices/,
  ...Object.fromEntries(
    ['Simulate', 'Layer', 'Distance', 'Flat', 'Fit', 'Rarity', 'Expand'].map((job) => [
      `factored${job}`,
      /layers/,
    ]),
  ),
};

const numbersIn = (result) =>
  [...places(result)].flatMap(({ value }) =>
    isArray(value) ? [...value] : typeof value === 'number' ? [value] : [],
  );
const fields = (args) => [...places(args)].slice(1);

function refusal(error) {
  assert.ok(REFUSALS.includes(error.code), `an error without a fitting code: ${error.stack}`);
  return { code: error.code, message: error.message };
}

/** One binding with one valid list of arguments. */
class Call {
  constructor(name, args) {
    Object.assign(this, { name, args, outputs: [] });
    const written = copyOf(args);
    functions[name](...written);
    this.outputs = [...args.keys()].filter((i) => !isDeepStrictEqual(args[i], written[i]));
    this.expected = this.sync(copyOf(args));
    // Only a job looks at a second argument, and 0 is no way to control one.
    this.isJob = args.length === 1 && 'code' in this.sync([args[0], 0]);
  }

  /** `{ result }`, with whatever was written into the arguments, or `{ code, message }`. */
  sync(args) {
    try {
      const returned = functions[this.name](...args);
      const written = this.outputs.map((i) => args[i] && Float64Array.from(args[i].values()));
      return { result: written.length > 0 ? [returned, ...written] : returned };
    } catch (error) {
      return refusal(error);
    }
  }

  /** The same from the promise form, or nothing if that takes too long. */
  async promised([request], signal) {
    try {
      return { result: await nativeJob(this.name).async(request, { signal }) };
    } catch (error) {
      return error.code === 'ERR_ABORTED' ? undefined : refusal(error);
    }
  }

  /** The outcome of fresh arguments, on which both forms must agree. */
  async outcome(makeArgs, signal) {
    if (!this.isJob) return this.sync(makeArgs());
    const promised = await this.promised(makeArgs(), signal);
    if (promised) assert.deepEqual(this.sync(makeArgs()), promised, 'the two forms differ');
    return promised;
  }

  with(path, change) {
    return this.outcome(() => changedAt(copyOf(this.args), path, change));
  }

  /** Whether the call does as well without this value. */
  async ignores(path) {
    return isDeepStrictEqual(await this.with(path, () => undefined), this.expected);
  }

  async assertRefuses(path, title, change) {
    const outcome = await this.with(path, change);
    if ('code' in outcome) return;
    if (isPositional(this.args) && /NaN|Infinity/.test(title)) {
      const unchanged = isDeepStrictEqual(outcome, this.expected);
      if (unchanged || !numbersIn(outcome.result).every(Number.isFinite)) return;
    }
    const optional = title === 'missing' && this.outputs.includes(Number(path[0]));
    assert.ok(optional, `${this.name} accepts ${path.join('.')}: ${title}`);
  }
}

describe('native bindings', function () {
  this.timeout(Math.max(this.timeout(), this.timeout() && 600_000));
  let recorded;
  before(async () => (recorded = await record()));

  for (const name of Object.keys(functions)) {
    describe(name, () => {
      let calls;
      before(() => {
        calls = recorded.calls.get(name).map((args) => new Call(name, args));
        assert.ok(calls.length > 0, `add a use of ${name} to test/addon/recorded.js`);
      });

      it('refuses wrong types, wrong sizes, numbers that are not finite and lost buffers', async () => {
        for (const call of calls) {
          for (const { path, value } of fields(call.args)) {
            if (await call.ignores(path)) continue;
            const fixed = isArray(value) && !FREE_LENGTH[name]?.test(path) && value.length > 0;
            for (const [title, change] of Object.entries({
              ...invalid(value),
              ...(fixed && RESIZED),
            }))
              await call.assertRefuses(path, title, change);
          }
        }
      });

      it('reads shared and partial buffers like any other', async () => {
        for (const call of calls) {
          for (const [title, change] of Object.entries(RELOCATED)) {
            const arrays = fields(call.args).filter(({ value }) => isArray(value));
            const moved = () =>
              arrays.reduce((a, { path }) => changedAt(a, path, change), call.args);
            assert.deepEqual(await call.outcome(moved), call.expected, title);
          }
        }
      });

      it('is not harmed by a getter that detaches the buffers, or that throws', async () => {
        const call = calls.at(-1);
        const withGetter = (path, act) => () => {
          const args = copyOf(call.args);
          const all = fields(args);
          return changedAt(args, path.slice(0, -1), (parent) =>
            Object.defineProperty({ ...parent }, path.at(-1), {
              get: () => (act(all), parent[path.at(-1)]),
            }),
          );
        };
        const detachAll = (all) =>
          all.forEach(({ value }) => isArray(value) && value.byteLength > 0 && detach(value));
        for (const { path } of fields(call.args)) {
          if (path.length < 2 || /^\d+$/.test(path.at(-1))) continue;
          const outcome = await call.outcome(withGetter(path, detachAll));
          if ('result' in outcome) assert.deepEqual(outcome, call.expected, path.join('.'));
          if (await call.ignores(path)) continue;
          const thrown = new Error('from the getter');
          const args = withGetter(path, () => assert.fail(thrown))();
          assert.throws(() => functions[name](...args), thrown);
        }
      });

      it('answers any arguments at all with a coded error', () => {
        const anything = fc.anything({ withTypedArray: true, withBigInt: true, withMap: true });
        // A binding without arguments has none to refuse.
        const takesArguments = calls[0].args.length > 0;
        return fuzz(
          fc.array(anything, { maxLength: 4 }),
          (args) => assert.equal('code' in calls[0].sync(args), takesArguments),
          50,
        );
      });

      it('survives extreme values of the right types, and never calls NaN converged', async () => {
        const everywhere = calls.flatMap(({ args }) => fields(args));
        const changeOf = ({ path, value }) => {
          const others = everywhere.filter((place) => `${place.path}` === `${path}`);
          const change = wellTyped(
            value,
            others.map((place) => place.value),
          );
          return fc.record({ path: fc.constant(path), change });
        };
        const cases = calls.flatMap(({ args }, call) => {
          const leaves = fields(args).filter(
            ({ value }) => isArray(value) || /number|string|boolean/.test(typeof value),
          );
          if (leaves.length === 0) return [];
          const changes = fc.array(fc.oneof(...leaves.map(changeOf)), {
            minLength: 1,
            maxLength: 2,
          });
          return [fc.record({ name: fc.constant(name), call: fc.constant(call), changes })];
        });
        if (cases.length === 0) return;
        const check = async ({ call, changes }) => {
          const changed = () =>
            changes.reduce(
              (args, { path, change }) => changedAt(args, path, (old) => applyChange(old, change)),
              copyOf(calls[call].args),
            );
          const outcome = await calls[call].outcome(changed, AbortSignal.timeout(PATIENCE_MS));
          if (outcome?.result?.converged)
            assert.ok(numbersIn(outcome.result).every(Number.isFinite));
        };
        await fuzz(fc.oneof(...cases), check, 120);
        assert.deepEqual(await calls[0].outcome(() => copyOf(calls[0].args)), calls[0].expected);
      });
    });
  }

  it('refuses a damaged control of a job', () => {
    const [request] = recorded.calls.get('sdpSolve')[0];
    for (const { path, value } of fields(recorded.control)) {
      const wrong = typeof value === 'number' ? { negative: () => -1, huge: () => 2 ** 60 } : {};
      for (const [title, change] of Object.entries({ ...invalid(value), ...wrong })) {
        assert.throws(
          () => functions.sdpSolve(request, changedAt(recorded.control, path, change)),
          { code: 'ERR_INVALID_ARGUMENT' },
          `${path}: ${title}`,
        );
      }
    }
  });
});
