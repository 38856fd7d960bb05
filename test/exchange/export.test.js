const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const g = require('gatescope');
const { gatescope, scratchFolder } = require('../support/scratch');

const fixture = (name) => path.join(__dirname, '..', 'fixtures', 'exchange', name);
const readJson = (file) => JSON.parse(fs.readFileSync(file, 'utf8'));
const powers = Array.from({ length: 100 }, (_, i) => `Gx^${i + 1}`);

describe('exportCircuits', () => {
  const file = scratchFolder();

  it('lists every circuit once, in the order of the file names, beside its program', async () => {
    await g.exportCircuits(file('all'), powers, { to: 'qasm2' });
    const { circuits } = readJson(file('all/manifest.json'));
    assert.deepEqual(circuits.map(({ circuit }) => circuit).sort(), powers.toSorted());
    const names = circuits.map((entry) => entry.file);
    assert.deepEqual(fs.readdirSync(file('all')).sort(), [...names, 'manifest.json']);
    for (const entry of circuits)
      assert.ok(g.parseQasm(fs.readFileSync(file(`all/${entry.file}`))).equals(entry.circuit));
  });

  it('shuffles by the seed, so that time and length are uncorrelated', async () => {
    const order = async (options) => {
      const all = { to: 'json', force: true, ...options };
      const { circuits } = await g.exportCircuits(file('order'), powers, all);
      return circuits.map(({ index }) => index);
    };
    const first = await order({});
    // Spearman's coefficient has a spread of 0.1 for a random order of 100.
    const squares = first.reduce((sum, index, place) => sum + (index - place) ** 2, 0);
    assert.ok(Math.abs(1 - (6 * squares) / (100 * 9999)) < 0.3);
    assert.deepEqual(await order({ seed: 0 }), first);
    assert.notDeepEqual(await order({ seed: 1 }), first);
    assert.deepEqual(await order({ shuffle: false }), [...powers.keys()]);
    assert.equal(fs.readdirSync(file('order')).length, 101);
  });

  it('keeps each qubit in its place where circuits are on differing lines', async () => {
    const design = ['Gx:1@(1)', 'Gcnot:0:1@(0,1)'];
    const { circuits } = await g.exportCircuits(file('lines'), design, {
      to: 'qasm2',
      shuffle: false,
    });
    const text = fs.readFileSync(file(`lines/${circuits[0].file}`), 'utf8');
    assert.match(
      text,
      /c\[1\];\nrx\(pi\/2\) q\[1\];\nbarrier q\[1\];\nmeasure q\[1\] -> c\[0\];\n$/,
    );
  });

  it('writes version 1 of the gate list', async () => {
    const circuit = 'Gzr;0.5:Q1([][Gxpi2:Q0Gypi2:Q1])^4Iz:Q0@(Q0,Q1)';
    const options = { qubits: [3, 5], idle: '100ns', loops: true, native: { Gxpi2: 'x90' } };
    const { circuits } = await g.exportCircuits(file('list'), [circuit], {
      to: 'json',
      ...options,
    });
    assert.deepEqual(
      readJson(file(`list/${circuits[0].file}`)),
      readJson(fixture('gate-list-1.json')),
    );
  });

  it('warns of what a compiler would remove', async () => {
    const warnings = async (circuit, options) =>
      (
        await g.exportCircuits(file('idle'), [circuit], { to: 'qasm3', force: true, ...options })
      ).warnings.join();
    assert.match(await warnings('GxGi'), /compilers remove/);
    assert.equal(await warnings('GxGi', { idle: '50ns' }), '');
  });

  it('writes nothing if a circuit cannot be written, and keeps another export', async () => {
    const write = (name, circuits, more) =>
      g.exportCircuits(file(name), circuits, { to: 'qasm3', ...more });
    await assert.rejects(write('none', ['Gx', 'Gfoo']), /"Gfoo"/);
    await assert.rejects(write('none', ['Gx'], { native: { Gxx: 'sx' } }), /have only Gx/);
    const qutrit = g.DataSet.fromTable(['Gx'], ['0', '1', '2'], [0, 0, 0]);
    await assert.rejects(write('none', qutrit), /only qubits/);
    await assert.rejects(write('none', ['Gx'], { signal: AbortSignal.abort() }), {
      code: 'ERR_ABORTED',
    });
    assert.ok(!fs.existsSync(file('none')));
    await write('kept', ['Gx']);
    await write('kept', ['Gx']);
    await assert.rejects(write('kept', ['Gy']), /holds another export/);
    assert.equal(readJson(file('kept/manifest.json')).circuits[0].circuit, 'Gx');
  });

  it('goes out and back on the command line', () => {
    fs.writeFileSync(file('list.txt'), 'Gxpi:0@(0,1)\n');
    const flags = ['--to', 'qasm2', '--qubits', '2,0', '--native', 'Gxpi=r(pi,0)'];
    const exported = gatescope('export', file('list.txt'), ...flags, '--out', file('cli'));
    assert.equal(exported.status, 0, exported.stderr);
    const [entry] = readJson(file('cli/manifest.json')).circuits;
    assert.match(fs.readFileSync(file(`cli/${entry.file}`), 'utf8'), /^r\(pi, 0\) q\[2\];/m);
    fs.writeFileSync(file('counts.json'), '[{"01": 9, "00": 1}]');
    const { stdout } = gatescope('collect', file('cli'), file('counts.json'));
    assert.match(
      stdout,
      /00 count, 01 count, 10 count, 11 count\nGxpi:0@\(0,1\) {2}1 {2}0 {2}9 {2}0\n$/,
    );
    const refused = gatescope('export', file('list.txt'), '--to', 'json', '--out', file('cli'));
    assert.equal(refused.status, 2);
    assert.match(refused.stderr, /another export.*--force/);
  });
});
