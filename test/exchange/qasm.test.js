const assert = require('node:assert/strict');
const g = require('gatescope');
const { assertSameGate, ownGates, standardCircuits, unitaryOf } = require('./support');

const { formatQasm, parseQasm } = g;
const bare = (program) => program.replace(/^\/\/.*\n/gm, '');
const lines = (...all) => `${all.join('\n')}\n`;
const program = (...body) => lines('OPENQASM 2.0;', 'include "qelib1.inc";', ...body);

describe('formatQasm', () => {
  it('puts the i-th line on q[i] and c[i], with a barrier after each layer', () => {
    assert.equal(
      bare(
        formatQasm('Gxpi2:b[Gypi2:aGzpi:b]Gcnot:a:b[]Iz:a@(b,a)', { to: 'qasm2', idle: '16dt' }),
      ),
      program(
        ...['opaque delay(steps) a;', 'qreg q[2];', 'creg c[3];'],
        ...['rx(pi/2) q[0];', 'barrier q;', 'ry(pi/2) q[1];', 'z q[0];', 'barrier q;'],
        ...['cx q[1], q[0];', 'barrier q;', 'delay(16) q[0];', 'delay(16) q[1];', 'barrier q;'],
        ...[
          'measure q[1] -> c[2];',
          'barrier q;',
          'measure q[0] -> c[0];',
          'measure q[1] -> c[1];',
        ],
      ),
    );
  });

  it('writes loops, delays, physical qubits and native names in version 3', () => {
    const options = { qubits: [5], native: { Gx: 'sx', Gy: 'y90' }, idle: '1.5 µs', loops: true };
    assert.equal(
      bare(formatQasm('Gy(GxGi)^4096', options)),
      lines(
        ...['OPENQASM 3.0;', 'include "stdgates.inc";', 'gate y90 a { ry(pi/2) a; }', 'bit[1] c;'],
        ...['y90 $5;', 'barrier $5;', 'for int i0 in [1:4096] {', '  sx $5;', '  barrier $5;'],
        ...['  delay[1.5us] $5;', '  barrier $5;', '}', 'c[0] = measure $5;'],
      ),
    );
  });

  it('makes every standard gate, and reads it back with or without its comments', () => {
    for (const [circuit, unitary] of standardCircuits()) {
      for (const to of ['qasm2', 'qasm3']) {
        const text = formatQasm(circuit, { to });
        assert.ok(parseQasm(text).equals(circuit), circuit);
        assertSameGate(unitaryOf(parseQasm(bare(text))), unitary, circuit);
      }
    }
  });

  it("makes a target's own gates from their unitaries", () => {
    const { target, circuits } = ownGates(20);
    for (const [circuit, unitary] of circuits) {
      const text = formatQasm(circuit, { target });
      assert.ok(parseQasm(text).equals(circuit), circuit);
      // With the definition in place of its call, the reader sees only CNOTs and rotations.
      const body = /^gate \w+ a, b \{ (.*) \}/m.exec(text)?.[1];
      const inlined =
        body && `qreg q[2]; ${body.replace(/\ba\b/g, 'q[1]').replace(/\bb\b/g, 'q[0]')}`;
      assertSameGate(unitaryOf(parseQasm(inlined ?? bare(text))), unitary, circuit);
    }
  });

  it('finds the angles and the order of qubits for a native name', () => {
    const call = (circuit, native) => bare(formatQasm(circuit, { native })).split('\n');
    assert.ok(call('Gzpi2', { Gzpi2: 'p' }).includes('p(pi/2) q[0];'));
    assert.ok(call('Gypi2', { Gypi2: 'r' }).includes('r(pi/2, pi/2) q[0];'));
    assert.ok(call('Gecr:0:1', { Gecr: 'ecr' }).includes('ecr q[1], q[0];'));
    assert.ok(call('Gzr;4', { Gzr: 'vz' }).includes('gate vz(p0) a0 { rz(p0) a0; }'));
    assert.ok(call('Gfoo:0', { Gfoo: 'gpi2(pi/2)' }).includes('gpi2(pi/2) q[0];'));
  });

  it('defines two-qubit gates whose decomposition is degenerate', () => {
    for (const name of ['Gcnot', 'Gswap', 'Giswap', 'Gecr', 'Gms', 'Gsqrtiswap', 'Gcres']) {
      const text = formatQasm(`${name}:0:1`, { native: { [name]: 'mine' } });
      assertSameGate(unitaryOf(parseQasm(bare(text))), g.standardGate(name), name);
    }
  });

  it('refuses what it would get wrong, and names that are not names', () => {
    const noisy = g.standardGateSet('XY').target.depolarize({ gates: 0.01 });
    for (const [circuit, options, message] of [
      ['Gfoo', {}, /"Gfoo" does not tell which gate/],
      ['Gxx', {}, /"Gxx" does not tell which gate/],
      ['Gx@(0,1)', {}, /"Gx" does not tell which gate it is on 2/],
      ['Gxpi2:0', { target: noisy }, /not unitary/],
      ['Gy', { native: { Gy: 'sx' } }, /"sx" is not the gate "Gy"/],
      ['GxGy', { native: { Gx: 'a', Gy: 'a' } }, /two different gates/],
      ['Gx', { native: { Gx: 'x q[0]; reset' } }, /cannot name a gate/],
      ['Gx', { native: { Gx: 'x\n' } }, /cannot name a gate/],
      ['Gx', { native: { Gx: 'reset' } }, /another meaning/],
      ['Gi', { idle: '1ns] q; x' }, /a duration such as/],
      ['Gi', { to: 'qasm2', idle: '100ns' }, /has no unit/],
      ['Gx', { to: 'qasm2', loops: true }, /no loops/],
      ['Gcnot:0:1', { qubits: [3, 3] }, /2 different qubit/],
      ['Ix:0', {}, /is not Iz/],
      ['rho1Gx', {}, /"rho1" cannot be exported/],
      ['Gx^1000000000', {}, /more than 1000000 layers/],
      ['Iz^1000000000', { loops: true }, /more than 1000 measurements/],
    ])
      assert.throws(() => formatQasm(circuit, options), message);
  });
});

describe('parseQasm', () => {
  it('gives back an exported circuit under its own labels', () => {
    for (const circuit of [
      '{}',
      'Gx(GyGi)^64',
      'Gxi(GiyGcnot)^9',
      'Gsx:Q1((Gcz:Q0:Q1[])^8Gzr;-0.25:Q0)^3[Gx:Q0Gi:Q1]@(Q1,Q0)',
      'Gx:0(Iz:1Gy:1)^8[Gx:1Iz:0]Iz:0:1@(0,1)',
      'Iz:0@(0)',
    ]) {
      const qubits = /Gcnot|,/.test(circuit) ? [7, 2] : [3];
      for (const options of [{ to: 'qasm2' }, { qubits, loops: true, idle: '20ns' }]) {
        const read = parseQasm(formatQasm(circuit, options));
        assert.ok(read.equals(circuit), `${read} for ${circuit}`);
        assert.deepEqual(read.lines, g.Circuit.parse(circuit).lines);
      }
    }
    assert.equal(parseQasm(formatQasm('Gx^1000000000', { loops: true })).length, 1e9);
  });

  it('believes the statements of an edited file, not its comments', () => {
    const edited = formatQasm('Gx:0@(0)').replace(/^rx\(pi\/2\)/m, 'ry(pi/2)');
    assert.equal(parseQasm(edited).toString(), 'Gypi2:0@(0)');
  });

  it("reads others' programs under the standard names, with lines in the order of the bits", () => {
    const text = program(
      'gate bell(t) a,b { /* nothing */ h b; cx a,b;',
      '  u2(0, 2*t) b; }',
      'qreg r[2]; creg m[2]; reset r;',
      'h r; sx r[0]; rz(-π / 4) r[1]; bell(pi/2) r[0],r[1]; rx(2*pi) r[0]; // a full turn',
      'measure r[0] -> m[1]; measure r[1] -> m[0];',
    );
    const expected = `[Gh:0Gh:1]Gxpi2:0Gzmpi4:1Gcphase:0:1Grx;${2 * Math.PI}:0@(1,0)`;
    assert.equal(parseQasm(text).toString(), expected);
    const saved = Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le');
    assert.equal(parseQasm(saved).toString(), expected);
  });

  it('refuses what is no circuit, with the line', () => {
    for (const [statement, message] of [
      ['if (c == 1) x q[0];', /no counterpart/],
      ['x q[0]; reset q[0];', /no counterpart/],
      ['foo q[0];', /neither a standard gate nor defined/],
      ['x q[2];', /"q\[2\]" has not been declared/],
      ['cx q[0], q[0];', /2 different qubit/],
      ['rx(1/0) q[0];', /not a finite number/],
      ['rxx(0.1) q[0], q[1];', /none of the standard gates/],
      ['delay[1ns] q[0]; delay[2ns] q[0];', /different lengths/],
      ['x q[1]; measure q[0] -> c[0];', /not measured at the end/],
      ['gate f a { f a; } f q[0];', /expand to 1000/],
      ['x q[0]', /cut short/],
    ]) {
      const read = () => parseQasm(program('qreg q[2]; creg c[2];', statement), { file: 'a.qasm' });
      assert.throws(read, message);
      assert.throws(read, { file: 'a.qasm', line: 4 }, statement);
    }
  });
});
