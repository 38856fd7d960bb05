const assert = require('node:assert/strict');
const { formatModel, parseModel, standardGateSet } = require('gatescope');
const { assertClose } = require('../support/assert');
const { assertMatrix } = require('../support/matrices');
const { assertSameModel, bare, typed } = require('./file-support');
const { assertProbabilities, instrumentModel, noisySet, probabilities } = require('./support');

describe('text models', () => {
  it('reads every form of entry', () => {
    const model = parseModel(typed);
    assert.deepEqual([model.lines, model.parameterization], [['Q0'], 'full']);
    const { gates } = standardGateSet('XY').target;
    assertMatrix(model.gates.get('Gx'), gates.get('Gxpi2:0'));
    assertMatrix(model.gates.get('Gy'), gates.get('Gypi2:0'));
    assertProbabilities(probabilities(model, 'GxGx'), { 0: 0.05, 1: 0.95 });
    // The factors of a composed gate apply in the order of their numbers.
    assertClose(model.gates.get('Gi').toArray()[3], [0.36, 0, 0, 0.576], 1e-15);
  });

  it('reads bare labels, with plus as 1 and the remainder as 0', () => {
    assertProbabilities(probabilities(parseModel(bare), 'GxGx'), { 0: 0.05, 1: 0.95 }, 1e-8);
    assertSameModel(parseModel(bare.replace('rho remainder', 'remainder')), parseModel(bare));
    assertSameModel(
      parseModel(bare.replace(/^(IDENTITYVEC|BASIS).*/gm, '')),
      parseModel(bare),
      1e-15,
    );
  });

  it('takes the identity for IDENTITYVEC None', () => {
    const text = bare.replace(/^IDENTITYVEC.*/m, 'IDENTITYVEC None');
    assert.notEqual(text, bare);
    assertProbabilities(probabilities(parseModel(text), 'GxGx'), { 0: 0.05, 1: 0.95 }, 1e-8);
  });

  it('evaluates expressions as Python does', () => {
    const value = (text) =>
      parseModel(bare.replace('0 1 0 0', `0 ${text} 0 0`))
        .gates.get('Gx')
        .real(1, 1);
    const cases = {
      '-2**2': -4,
      '2**-1': 0.5,
      '2**3**2': 512,
      '1-2-3': -4,
      '8/2/2': 2,
      '1+2*3': 7,
      '(1+1j)*(1-1j)': 2,
      'sqrt(-4)*1j': -2,
      '2j/(1+1j)-1j': 1,
      '.5e1-pi': 5 - Math.PI,
    };
    for (const [text, expected] of Object.entries(cases))
      assertClose(value(text), expected, 1e-15, text);
    for (const text of [
      '1/0',
      'nan',
      '2pi',
      '(1',
      '(1**0',
      '1)',
      'sqrt2',
      '1+',
      '1.2.3',
      '0x10',
      '--',
      'exit()',
      '('.repeat(9999),
    ])
      assert.throws(() => value(text), /line 14: .* is not a finite number/, text);
  });

  it('converts from other bases', () => {
    const model = noisySet('XYCNOT');
    const gate = model.gate('Gcnot:0:1').superoperator('gm');
    const text = [
      'PREP: rho0\nStateVec\n1 0 0 0\nPOVM: M\nEFFECT: 00\nStateVec\n1 0 0 0\nEND POVM',
      `GATE: Gcnot\nLiouvilleMx\n${gate
        .toArray()
        .map((row) => row.join(' '))
        .join('\n')}\nBASIS: gm 16`,
    ];
    assertMatrix(parseModel(text.join('\n')).gates.get('Gcnot'), model.gates.get('Gcnot:0:1'));
  });

  it('keeps a trace-preserving tag on eight-digit numbers', () => {
    const text = formatModel(instrumentModel(), { format: 'pygsti-text' });
    const model = parseModel(text.replace(/\d\.\d+(e-\d+)?/g, (x) => Number(x).toFixed(8)));
    assertSameModel(model, instrumentModel(), 5e-9);
    // pyGSTi checks the constraints more tightly than eight digits allow.
    const again = parseModel(formatModel(model, { format: 'pygsti-text' }));
    assertClose(again.preps.get('rho0').real(0, 0), Math.SQRT1_2, 2e-16);
  });

  it('reads a file as people save it', () => {
    const forms = [
      (text) => `\ufeff${text.replaceAll('\n', '\r\n')}`,
      (text) => text.replaceAll('\n', '\r'),
      (text) => text.replaceAll('\n', '\n\n'),
      (text) => text.replace(/\n+/g, '\n'),
      (text) => text.replaceAll('\n', ' \t# note\n  '),
      (text) => text.replaceAll(' ', '\t'),
      (text) => text.replaceAll(' ', '\u00a0'),
      (text) => text.replace(/(?<=\s)-/g, '\u2212'),
      (text) =>
        text.replace(/^[\d. -]+$/gm, (row) => row.replaceAll(' ', ';').replaceAll('.', ',')),
      (text) => text.replace(/^[\d. -]+$/gm, (row) => row.replaceAll(' ', ', ')),
      (text) =>
        text.replace(/^(PREP|GATE|BASIS|LiouvilleVec|PauliMx)/gm, (word) => word.toLowerCase()),
    ];
    for (const text of [typed, bare])
      for (const form of forms) assertSameModel(parseModel(form(text)), parseModel(text));
  });

  it('names the file, line and cause of a fault', () => {
    const bad = (text, from, to, message) =>
      assert.throws(() => parseModel(text.replace(from, to), { file: 'm.txt' }), {
        code: 'ERR_PARSE',
        message,
      });
    bad(typed, '0 0.9 0 0', '0 0.9 0', /^m.txt:33: This row has 3 entries, but the first has 4/);
    bad(typed, '0 0.9 0 0\n', '', /^m.txt:31: Expected 4 rows of 4 numbers but found 3 of 4/);
    bad(typed, 'TP-GATE: Gy', 'GATE: Gx', /^m.txt:25: "Gx" is defined twice/);
    bad(typed, 'TP-GATE: Gy', '', /^m.txt:26: "Gx" already has its numbers/);
    bad(typed, 'TP-GATE: Gy', 'GATES: Gy', /^m.txt:25: Expected a line such as/);
    bad(typed, 'TP-GATE', 'CPTP-GATE', /^m.txt:25: A CPTP-GATE is not read/);
    bad(typed, 'END POVM', '', /^m.txt:7: The POVM "Mdefault" has no END/);
    bad(typed, 'StateVec', 'Ket', /^m.txt:4: Expected a form such as/);
    bad(typed, '0 0.9 0 0', '0 0.9j 0 0', /^m.txt:31: "Gi" is complex/);
    bad(typed, '1/sqrt(2) -1j', '1 -1j', /^m.txt:21: .*not unitary/);
    bad(typed, '0 -1j*pi/4', '0 1j*pi/4', /^m.txt:26: .*not unitary/);
    bad(typed, 'pp 4', 'pp 16', /^m.txt:44: The BASIS has size 16/);
    bad(typed, 'pp 4', 'xy 4', /^m.txt:44: There is no basis "xy"/);
    bad(typed, 'Q0(4)', 'Q0(4)+L0(1)', /^m.txt:43: .*direct sums/);
    bad(typed, /STATESPACE.*/s, '', /^m.txt: There is no BASIS line/);
    bad(typed, /.*/s, '', /^m.txt: There is no model here/);
    bad(bare, 'rho E', 'rho E1', /^m.txt:19: There is no effect "E1"/);
    bad(bare, /SPAMLABEL plus.*/, '', /No SPAMLABEL line names the outcome of the effect "E"/);
    bad(bare, /SPAMLABEL minus.*/s, '', /outcomes do not add up/);
  });
});
