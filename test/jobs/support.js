const { spawn } = require('node:child_process');
const { once } = require('node:events');
const net = require('node:net');
const { setTimeout: sleep } = require('node:timers/promises');
const { formatGstResult } = require('gatescope');
const { bin } = require('../support/scratch');

/** A server on a free loopback port. Closing it also drops its connections. */
async function listen(onConnection = () => {}) {
  const sockets = [];
  const server = net.createServer((socket) => {
    sockets.push(socket.on('error', () => {}));
    onConnection(socket);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const close = async () => {
    for (const socket of sockets) socket.destroy();
    await once(server.close(), 'close');
  };
  return { port: server.address().port, close };
}

/** A loopback port on which nothing listens. */
async function freePort() {
  const { port, close } = await listen();
  await close();
  return port;
}

/**
 * Forwards a loopback port of its own to `port`. `silence()` stops that for the connections that are
 * open, and for new ones until `restore()`, and closes none, as a firewall that drops packets does.
 */
async function proxyTo(port) {
  const pairs = [];
  let isSilent = false;
  const proxy = await listen((socket) => {
    if (isSilent) return void socket.resume();
    const upstream = net.connect(port, '127.0.0.1').on('error', () => {});
    socket.on('close', () => upstream.destroy());
    socket.pipe(upstream).pipe(socket);
    pairs.push([socket, upstream]);
  });
  return {
    ...proxy,
    /** How many connections it forwards, or did until they were closed. */
    forwarded: () => pairs.length,
    silence() {
      isSilent = true;
      for (const socket of pairs.splice(0).flat()) socket.unpipe().resume();
    },
    restore: () => (isSilent = false),
  };
}

/** Starts a program. `printed` grows as it runs, and `ended` gives all of it and how it ended. */
function launch(program, args, env = {}) {
  const child = spawn(program, args, { env: { ...process.env, ...env } });
  const printed = { stdout: '', stderr: '' };
  for (const name of Object.keys(printed))
    child[name].setEncoding('utf8').on('data', (text) => (printed[name] += text));
  const ended = once(child, 'close').then(([status, signal]) => ({ status, signal, ...printed }));
  return { child, printed, ended };
}

const launchCommand = (args, env) => launch(process.execPath, [bin, ...args], env);

/** Waits for a condition, with a generous guard against a hang. */
async function until(condition) {
  for (const start = Date.now(); !(await condition()); await sleep(10))
    if (Date.now() - start > 100_000) throw new Error(`Gave up waiting for ${condition}`);
}

/** The entries of a batch of fits, in a form that is equal only if every bit is. */
function storedEntries(entries) {
  return entries.map(({ result, error }) =>
    result ? [formatGstResult(result), result.model.elements()] : [error.code, error.message],
  );
}

module.exports = { freePort, launch, launchCommand, listen, proxyTo, storedEntries, until };
