// Exported circuits in Qiskit, Aer and Cirq, and their results back. GATESCOPE_PYTHON names a
// Python that has those.
const assert = require('node:assert/strict');
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const g = require('gatescope');
const {
  assertSameGate,
  ownGates,
  seen,
  standardCircuits,
  unitaryOf,
} = require('../exchange/support');
const { assertClose } = require('../support/assert');
const { gatescope, scratchFolder } = require('../support/scratch');

// Depolarizing of strength p on d levels has the infidelity p(1 − 1/d²).
const PLANTED = {
  'Gxpi2:0': 0.003,
  'Gypi2:0': 0.003,
  'Gxpi2:1': 0.012,
  'Gypi2:1': 0.012,
  'Gcphase:0:1': 0.01875,
};

function peer(...args) {
  const script = path.join(__dirname, 'exchange_peer.py');
  const python = process.env.GATESCOPE_PYTHON ?? 'python3';
  return JSON.parse(execFileSync(python, [script, ...args], { maxBuffer: 1 << 28 }));
}

function succeed(...args) {
  const { status, stdout, stderr } = gatescope(...args);
  assert.equal(status, 0, stderr);
  return stdout;
}

describe('Qiskit', () => {
  const file = scratchFolder();
  const write = async (name, circuits, options) => {
    await g.exportCircuits(file(name), circuits, options);
    return file(name);
  };

  it('finds the unitary of every gate, with each of its loaders, and is read back', async () => {
    const [standard, own] = [new Map(standardCircuits()), ownGates(6)];
    const mixed = 'Gecr:0:1[]Giswap:0:1Gsx:0Gsqrtiswap:1:0@(0,1)';
    const folders = [];
    for (const to of ['qasm2', 'qasm3']) {
      const labels = own.circuits.map(([circuit]) => circuit);
      folders.push(
        await write(`standard-${to}`, standard.keys(), { to }),
        await write(`own-${to}`, labels, { to, target: own.target }),
        await write(`native-${to}`, [mixed], { to, native: { Gsx: 'x90', Giswap: 'isw' } }),
      );
    }
    const expected = new Map([...standard, ...own.circuits]);
    expected.set(mixed, unitaryOf(g.Circuit.parse(mixed)));
    const found = peer('unitaries', ...folders);
    assert.equal(found.length, 3 * expected.size);
    for (const { circuit, unitary, text } of found) {
      assertSameGate(g.Matrix.from(unitary), expected.get(circuit), circuit);
      if (!circuit.startsWith('Gpair'))
        assertSameGate(unitaryOf(g.parseQasm(text)), expected.get(circuit), text);
    }
  });

  it('keeps every gate, delay and measurement at optimization level 3', async () => {
    const circuits = [
      'Gxpi2:0^4[]^3Gzpi2:1^4@(0,1)',
      'Gypi2:0(Gcphase:0:1Gcphase:0:1)^8(Gecr:0:1)^2Gswap:0:1Gt:0@(0,1)',
      '(Gh:0Gh:0[Gsx:0Gxpi:1])^4Iz:1Gcnot:1:0^2Gms:0:1^4Gi:1Gcphase:0:1@(0,1)',
    ];
    const found = peer(
      'compiled',
      await write('kept-2', circuits, { to: 'qasm2', idle: '160dt' }),
      await write('kept-3', circuits, { to: 'qasm3', idle: '100ns' }),
      await write('kept-loops', circuits, {
        to: 'qasm3',
        idle: '1us',
        loops: true,
        qubits: [4, 2],
      }),
    );
    assert.equal(found.length, 9);
    const stretches = (names) =>
      names
        .join(' ')
        .replace('g_swap', 'cx cx cx')
        .split('barrier')
        .map((s) => s.trim().split(' ').sort());
    for (const { circuit, before, after } of found) {
      assert.equal(
        before.filter((name) => name === 'barrier').length,
        g.Circuit.parse(circuit).length,
      );
      assert.deepEqual(stretches(after), stretches(before), circuit);
    }
  });

  it('runs a design on Aer, and GST finds the noise of each qubit', () => {
    const [design, folder, data] = [file('design.txt'), file('run'), file('data.txt')];
    // The gates alone amplify depolarizing noise, and keep the run short.
    fs.writeFileSync(file('germs.txt'), Object.keys(PLANTED).join('\n'));
    const size = ['--germs', file('germs.txt'), '--max-lengths', '1,9'];
    succeed('design', '--target', 'XYCPHASE', ...size, '--out', design);
    succeed('export', design, '--to', 'qasm2', '--out', folder);
    assert.equal(peer('noisy', folder), 0, 'circuits that the compiler changed');
    succeed('collect', folder, path.join(folder, 'counts.json'), '--out', data);
    // At this confidence, all five bars hold together 199 times in 200.
    const { gates, fit } = JSON.parse(succeed('gst', data, '--confidence', '99.9', '--json'));
    assert.equal(fit.verdict, 'fits');
    for (const [label, infidelity] of Object.entries(PLANTED)) {
      const { value, errorBar } = gates[label].entanglementInfidelity;
      assertClose(value, infidelity, errorBar, label);
      assert.ok(errorBar < 0.003, `the bar of ${label} is too wide to tell the qubits apart`);
    }
  });

  it('and Cirq save results that collect reads', async () => {
    const wide = { 'Gxpi:a@(a,b,c)': '100', 'Gxpi:cGcnot:c:b@(a,b,c)': '011' };
    const measured = {
      'Gxpi:0Iz:0Gxpi:0Gxpi:1Iz:0@(0,1)': 'p1:p0:01',
      'Gxpi:1Iz:0:1Gxpi:0@(0,1)': 'p01:11',
    };
    const outcomes = { ...wide, ...measured };
    const files = peer(
      'saved',
      await write('wide', Object.keys(wide), { to: 'qasm2' }),
      await write('measured', Object.keys(measured), { to: 'qasm3', qubits: [3, 1] }),
    );
    assert.equal(files.length, 18 + 14);
    for (const saved of files) {
      const data = await g.collectResults(path.dirname(saved), saved);
      assert.equal(data.size, 2, saved);
      for (const { circuit, counts } of data)
        assert.deepEqual(seen(counts), { [outcomes[circuit]]: 20 }, `${saved}: ${circuit}`);
    }
  });
});
