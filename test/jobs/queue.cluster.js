// A real redis-server on a free loopback port, and workers in processes of their own.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { setTimeout: sleep } = require('node:timers/promises');
const { inspect } = require('node:util');
const { Redis } = require('ioredis');
const {
  bootstrapModels,
  runGst,
  runGstBatch,
  surveyBellStates,
  writeDataSet,
} = require('gatescope');
const { connectQueue, startWorker } = require('gatescope/jobs');
const { experiment } = require('../support/experiments');
const { scratchFolder } = require('../support/scratch');
const { freePort, launch, launchCommand, proxyTo, storedEntries, until } = require('./support');

const SECRET = 'hunter2';
/** A survey whose one task runs for hours. */
const ENDLESS = [6, 10, { seed: 1, starts: 2 ** 20, rounds: 2 ** 20 }];

describe('a queue on Redis', () => {
  const at = scratchFolder();
  let port, url, server, redis, small, fit, started, warnings;

  const track = (running) => (started.push(running), running);

  async function startServer() {
    const options = { bind: '127.0.0.1', port, save: '', requirepass: SECRET, dir: os.tmpdir() };
    const args = Object.entries(options).flatMap(([key, value]) => [`--${key}`, String(value)]);
    server = track(launch('redis-server', args));
    await until(() => server.printed.stdout.includes('Ready to accept'));
  }

  async function kill({ child, ended }, signal = 'SIGKILL') {
    child.kill(signal);
    return ended;
  }

  async function workerProcess(args = ['--redis', url], env = {}) {
    const flags = ['--threads', '1', '--stall-timeout', '4'];
    const worker = track(launchCommand(['worker', ...flags, ...args], env));
    await until(() => /Waiting for tasks|error/.test(worker.printed.stderr));
    return worker;
  }

  const onWarning = (message) => warnings.push(message);
  const connect = async (options) =>
    track(await connectQueue(url, { timeout: 60_000, onWarning, ...options }));
  const workerHere = async (options) =>
    track(await startWorker(url, { threads: 1, timeout: 60_000, onWarning, ...options }));

  const active = ({ build }) => redis.llen(`gatescope:${build}:active`);
  const eventsOf = async ({ build }) =>
    (await redis.xrange(`gatescope:${build}:events`, '-', '+')).map(([, fields]) => fields[1]);
  const isClean = async () =>
    (await redis.keys('*')).every((key) =>
      /:(workers|meta|id|events|marker|stalled|stalled-check)$/.test(key),
    );
  const bootstrap = async (options) =>
    (await bootstrapModels(fit, { samples: 60, seed: 3, ...options })).map(({ model }) =>
      model.elements(),
    );

  before(async () => {
    small = experiment('XY', { length: 4, shots: 300 });
    fit = await runGst(small.data);
    await writeDataSet(at('data.txt'), small.data);
  });

  beforeEach(async () => {
    [started, warnings, port] = [[], [], await freePort()];
    url = `redis://:${SECRET}@127.0.0.1:${port}`;
    await startServer();
    redis = new Redis(url, { maxRetriesPerRequest: null }).on('error', () => {});
  });

  afterEach(async () => {
    redis.disconnect();
    for (const each of started.reverse()) {
      if (each.child) await kill(each);
      else await each.close({ force: true });
      if (each.child && each.child.spawnfile !== 'redis-server')
        assert.ok(!inspect(each.printed).includes(SECRET));
    }
    assert.ok(!warnings.join().includes(SECRET));
  });

  it('gives the local result though one of two workers is killed midway', async () => {
    const [victim, survivor] = await Promise.all([workerProcess(), workerProcess()]);
    const executor = await connect();
    assert.equal(await executor.waitForWorkers(), 2);
    const reports = [];
    const settings = { seed: 2, level: 1 };
    const onProgress = ({ done }) => reports.push(done);
    const survey = surveyBellStates(3, 4100, { ...settings, executor, onProgress });
    const samples = bootstrap({ executor, samples: 200 });
    // Busy workers go from one task to the next in one step, so each holds one from here on.
    await until(async () => reports.length > 0 && (await active(executor)) === 2);
    await kill(victim);
    assert.equal((await redis.keys('gatescope:batch:*:input')).length, 2);
    // Only the latest events are kept, so this one is looked for as it happens.
    await until(async () => (await eventsOf(executor)).includes('stalled'));

    assert.deepEqual(await survey, await surveyBellStates(3, 4100, settings));
    assert.deepEqual(await samples, await bootstrap({ samples: 200 }));
    assert.equal(reports.at(-1), 4100);
    await until(isClean);
    const { status, stderr } = await kill(survivor, 'SIGTERM');
    assert.equal(status, 0, stderr);
  });

  it('serves every command, which prints what it prints without a queue', async () => {
    const plainUrl = `redis://127.0.0.1:${port}`;
    await workerProcess(['--redis', plainUrl], { GATESCOPE_REDIS_PASSWORD: SECRET });
    for (const args of [
      ['gst', at('data.txt'), '--bootstrap', '5', '--seed', '2'],
      ['batch', at('data.txt'), 'examples/xyi/dataset.txt', '--confidence', '95'],
      ['bell', 'survey', '--d', '3', '--samples', '40', '--seed', '1'],
    ]) {
      const queued = await launchCommand([...args, '--json', '--queue', url]).ended;
      assert.equal(queued.status, 0, queued.stderr);
      assert.deepEqual(queued, await launchCommand([...args, '--json']).ended);
    }
    await until(isClean);
  });

  it('keeps the failure of one fit to that fit', async () => {
    const [executor] = [await connect(), await workerHere()];
    const data = [small.data, experiment('XY', { length: 1, shots: 1 }).data];
    const entries = await runGstBatch(data, { executor });
    assert.deepEqual(storedEntries(entries), storedEntries(await runGstBatch(data)));
    assert.equal(entries[1].error.code, 'ERR_INSUFFICIENT_DATA');
  });

  it('stops the workers and cleans up when aborted, closed or interrupted', async () => {
    const [executor] = [await connect(), await workerHere()];
    const [d, samples, settings] = ENDLESS;
    const whileActive = async (stop) => {
      await until(async () => (await active(executor)) === 1);
      await stop();
      await until(isClean);
    };
    const controller = new AbortController();
    const survey = (more) => surveyBellStates(d, 5 * samples, { ...settings, executor, ...more });
    await Promise.all([
      assert.rejects(survey({ signal: controller.signal }), { code: 'ERR_ABORTED' }),
      whileActive(() => controller.abort()),
    ]);
    await Promise.all([
      assert.rejects(survey(), { code: 'ERR_QUEUE', message: /closed/ }),
      whileActive(() => executor.close()),
    ]);
    const args = 'bell survey --d 6 --samples 100000 --queue'.split(' ');
    const command = track(launchCommand([...args, url]));
    await whileActive(async () => {
      assert.equal((await kill(command, 'SIGINT')).signal, 'SIGINT');
      assert.deepEqual(await redis.keys('gatescope:batch:*'), []);
    });
  });

  it('leaves an input that expires, if the caller is killed', async () => {
    const worker = await workerHere();
    const args = 'bell survey --d 6 --samples 100000 --queue'.split(' ');
    const command = track(launchCommand([...args, url]));
    await until(async () => (await active(worker)) === 1);
    await kill(command);
    const [key] = await redis.keys('gatescope:batch:*:input');
    const lease = await redis.pttl(key);
    assert.ok(lease > 0 && lease <= 60_000);
    await redis.pexpire(key, 1);
    await until(isClean);
  });

  it('lets a worker finish its task on one signal, and hand it back on a second', async () => {
    const executor = await connect();
    const [patient, survey] = [await workerProcess(), { seed: 1, level: 1 }];
    const result = surveyBellStates(4, 100, { ...survey, executor });
    await until(async () => (await active(executor)) === 1);
    assert.match((await kill(patient, 'SIGINT')).stderr, /Stopped after 1 task/);
    assert.deepEqual(await result, await surveyBellStates(4, 100, survey));
    assert.equal(await redis.zcard('gatescope:workers'), 0);

    const hurried = await workerProcess();
    const [d, samples, settings] = ENDLESS;
    surveyBellStates(d, samples, { ...settings, executor }).catch(() => {});
    await until(async () => (await active(executor)) === 1);
    hurried.child.kill('SIGTERM');
    await until(() => hurried.printed.stderr.includes('Finishing'));
    assert.equal((await kill(hurried, 'SIGTERM')).status, 0);
    assert.equal(await redis.llen(`gatescope:${executor.build}:wait`), 1);
  });

  it('fails if no worker listens, and never uses one that rounds differently', async () => {
    const executor = await connect({ timeout: 3000 });
    await assert.rejects(bootstrap({ executor }), { code: 'ERR_QUEUE', message: /Start one with/ });
    // As on a machine whose JavaScript engine has another logarithm.
    const other = `
      const { log } = Math;
      Math.log = (x) => log(x) * (1 + Number.EPSILON);
      require('gatescope/jobs').startWorker(process.argv[1]).then(({ build }) => console.log(build));`;
    const stranger = track(launch(process.execPath, ['-e', other, url]));
    await until(() => stranger.printed.stdout.endsWith('\n'));
    const message = new RegExp(
      `${stranger.printed.stdout.trim()}.*${executor.build}.*GATESCOPE_ISA`,
    );
    await assert.rejects(bootstrap({ executor }), { code: 'ERR_QUEUE', message });
    const worker = await workerHere();
    assert.deepEqual(await bootstrap({ executor, samples: 6 }), await bootstrap({ samples: 6 }));
    assert.equal(worker.completed, 6);
    assert.equal(warnings.filter((text) => message.test(text)).length, 1);
  });

  it('fails at once on a task that a worker refuses, and retries one that may pass', async () => {
    const [executor] = [await connect(), await workerHere()];
    const spoiling = {
      run: ({ tasks, ...batch }, job) =>
        executor.run({ ...batch, tasks: { ...tasks, input: { ...tasks.input, d: 'x' } } }, job),
    };
    await assert.rejects(surveyBellStates(2, 5, { seed: 1, executor: spoiling }), {
      code: 'ERR_QUEUE',
      message: /could not run task 0 .*input\.d/,
    });
    assert.equal(warnings.length, 1);
    await until(isClean);

    // With the command that stores an outcome taken away, every attempt fails.
    await redis.acl('SETUSER', 'default', '-hsetnx');
    await assert.rejects(surveyBellStates(2, 5, { seed: 1, executor }), { code: 'ERR_QUEUE' });
    assert.equal((await eventsOf(executor)).filter((name) => name === 'delayed').length, 2);
    await until(isClean);
  });

  it('gives the local result though Redis restarts with nothing', async () => {
    await workerProcess();
    const executor = await connect();
    let restart;
    const onProgress = ({ fraction }) =>
      fraction > 0 && (restart ??= kill(server).then(startServer));
    assert.deepEqual(await bootstrap({ executor, onProgress }), await bootstrap());
    await restart;
    await until(isClean);
  });

  for (const signal of ['SIGKILL', 'SIGSTOP']) {
    it(`fails, and lets a worker stop, if Redis gets ${signal} midway`, async () => {
      const worker = await workerProcess(['--redis', url, '--timeout', '3']);
      const executor = await connect({ timeout: 3000 });
      const onProgress = ({ fraction }) => fraction > 0 && server.child.kill(signal);
      await assert.rejects(bootstrap({ executor, onProgress, samples: 5000 }), {
        code: 'ERR_QUEUE',
        message: `Redis at 127.0.0.1:${port} gave no answer for 3 s`,
      });
      const { status, stderr } = await kill(worker, 'SIGTERM');
      assert.equal(status, 0, stderr);
      assert.match(stderr, /go to another worker/);
    });
  }

  async function behindProxy() {
    const proxy = track(await proxyTo(port));
    url = `redis://:${SECRET}@127.0.0.1:${proxy.port}`;
    return proxy;
  }

  it('gives the local result though every connection goes silent midway', async () => {
    const proxy = await behindProxy();
    await workerHere({ timeout: 2000, stallTimeout: 4000 });
    const executor = await connect({ timeout: 2000 });
    let isCut = false;
    const onProgress = ({ fraction }) => {
      if (fraction === 0 || isCut) return;
      isCut = true;
      proxy.silence();
      proxy.restore();
    };
    const samples = await bootstrap({ executor, onProgress, samples: 200 });
    assert.deepEqual(samples, await bootstrap({ samples: 200 }));
    assert.equal(warnings.filter((text) => /silent, and has been replaced/.test(text)).length, 2);
  });

  it('warns and fails while new connections are silent too, and then recovers', async () => {
    const proxy = await behindProxy();
    const worker = await workerHere({ timeout: 2000 });
    const executor = await connect({ timeout: 2000 });
    proxy.silence();
    const message = `Redis at 127.0.0.1:${proxy.port} gave no answer for 2 s`;
    await assert.rejects(bootstrap({ executor }), { code: 'ERR_QUEUE', message });
    // By now the connection on which the worker waits for jobs has been tried again in vain.
    await sleep(3000);
    assert.deepEqual(warnings, [message]);
    proxy.restore();
    await until(() => warnings.filter((text) => /replaced/.test(text)).length === 2);
    assert.deepEqual(await bootstrap({ executor, samples: 6 }), await bootstrap({ samples: 6 }));
    assert.equal(worker.completed, 6);
  });

  it('keeps the connections of an idle worker, however short its timeout', async () => {
    const proxy = await behindProxy();
    await workerHere({ timeout: 2000 });
    await sleep(6000);
    assert.deepEqual([proxy.forwarded(), warnings], [2, []]);
  });

  it('goes on though the caller is held up for longer than its timeout', async () => {
    await workerProcess();
    const executor = await connect({ timeout: 2000 });
    const waiting = executor.waitForWorkers();
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 4500);
    assert.equal(await waiting, 1);
    assert.deepEqual(await bootstrap({ executor, samples: 6 }), await bootstrap({ samples: 6 }));
  });

  it('starts no task after SIGTERM, though it has a free thread', async () => {
    const executor = await connect();
    const leaving = await workerProcess(['--redis', url, '--threads', '2']);
    const [d, samples, settings] = ENDLESS;
    const stop = new AbortController();
    surveyBellStates(d, samples, { ...settings, executor, signal: stop.signal }).catch(() => {});
    await until(async () => (await active(executor)) === 1);
    leaving.child.kill('SIGTERM');
    await until(() => leaving.printed.stderr.includes('Finishing'));
    const late = surveyBellStates(2, 5, { seed: 1, executor });
    assert.equal(await Promise.race([late, sleep(2000, 'waiting')]), 'waiting');
    assert.equal(await redis.llen(`gatescope:${executor.build}:wait`), 1);
    stop.abort();
    assert.match((await leaving.ended).stderr, /Stopped after 0 task/);
    await workerHere();
    assert.deepEqual(await late, await surveyBellStates(2, 5, { seed: 1 }));
  });

  it('refuses a user without INFO when connecting, and serves the one in the manual', async () => {
    const manual = fs.readFileSync(path.join(__dirname, '../../docs/clusters.md'), 'utf8');
    const [user, ...rules] = /^ACL SETUSER (.*)/m.exec(manual)[1].split(' ');
    await redis.acl('SETUSER', user, ...rules, `>${SECRET}`, '-info');
    url = `redis://${user}:${SECRET}@127.0.0.1:${port}`;
    for (const start of [connect, workerHere])
      await assert.rejects(start(), { code: 'ERR_QUEUE', message: /may not run INFO.*\+info/ });
    await redis.acl('SETUSER', user, 'reset', ...rules, `>${SECRET}`);
    const [executor] = [await connect(), await workerHere()];
    assert.deepEqual(await bootstrap({ executor, samples: 6 }), await bootstrap({ samples: 6 }));
    assert.deepEqual(warnings, []);
  });

  it('reports a wrong or missing password, and shows none', async () => {
    for (const [credentials, message] of [
      [`:not${SECRET}@`, /WRONGPASS/],
      ['', /NOAUTH/],
    ]) {
      const error = await connectQueue(`redis://${credentials}127.0.0.1:${port}`).catch((e) => e);
      assert.match(error.message, message);
      assert.ok(!inspect(error, { depth: 20, showHidden: true }).includes(SECRET));
    }
    const objects = [await connect(), await workerHere()];
    assert.ok(!inspect(objects, { depth: 20, showHidden: true }).includes(SECRET));
  });
});
