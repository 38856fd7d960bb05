const assert = require('node:assert/strict');
const fs = require('node:fs');
const { formatEmptyDataSet, parseDataSet, readDataSet } = require('gatescope');
const { assertRefused, countsOf, scratchFolder } = require('../support');

const HEADER = '## Columns = 0 count, 1 count\n';
const read = (text, options) => countsOf(parseDataSet(text, options));
const refuses = (text, line, cause, options) =>
  assertRefused(() => parseDataSet(text, options), line, cause);

describe("pyGSTi's text layouts", () => {
  it('reads plus as 1 and gives the rest of the total to 0', () => {
    const data = parseDataSet('## Columns = plus count, count total\n{} 2.0 50 0 0\nGx 24 50 0 0');
    assert.deepEqual(
      [data.outcomes, [...data.countTable()]],
      [
        ['0', '1'],
        [48, 2, 26, 24],
      ],
    );
    assert.deepEqual(data.warnings, []);
  });

  it('reads frequencies, and the one outcome that a total implies', () => {
    assert.deepEqual(read('## Columns = 1 frequency, count total\nGx 0.07 100'), {
      Gx: { 0: 93, 1: 7 },
    });
    const three = '## Columns = 00 count, 01 count, 11 count, count total\nGx 1 2 3 10';
    assert.equal(read(three).Gx['10'], 4);
  });

  it('warns that it assumed the old layout, and notices when that is wrong', () => {
    const data = parseDataSet('Gx 20 50', { file: 'a.txt' });
    assert.deepEqual(countsOf(data), { Gx: { 0: 30, 1: 20 } });
    assert.match(data.warnings[0], /^a\.txt:1: .*assumed/);
    refuses('Gx 20 50\n{} 99 1', 2, /total is 1\. With no header/);
    for (const header of ['##,Columns,=,0,count,1,count', '0 count, 1 count', 'circuit up down']) {
      refuses(`${header}\nGx 20 50`, 2, /Write the header/);
    }
  });

  it('keeps the values of further columns', () => {
    const data = parseDataSet('## Columns = plus count, count total, ti\nGx 1 2 7 8');
    assert.deepEqual([data.at(0).aux, data.warnings.length], [{ ti: 7, 'column 5': 8 }, 2]);
  });

  it('does not swap outcomes when the first circuit has only one', () => {
    for (const text of ['GxGx 1:9\nGx 1:6 0:4', `${HEADER}GxGx -- 9\nGx 4 6`]) {
      const data = parseDataSet(text);
      assert.deepEqual(
        [data.outcomes, [...data.countTable()]],
        [
          ['0', '1'],
          [0, 9, 4, 6],
        ],
      );
    }
  });

  it('reads blocks of times, and one character to a shot', () => {
    const blocks = parseDataSet(
      "Gx\ntimes: 0 2\noutcomes: 1 p0:0\naux: {'a': '#1'}\nGy\n\ntimes: 1\noutcomes: 1\nrepetitions: 4",
    );
    assert.equal(`${blocks}`, 'Gx  t=0 1:1; t=2 p0:0:1\nGy  t=1 1:4');
    assert.deepEqual(blocks.at(0).aux, { a: '#1' });
    assert.equal(`${parseDataSet('## + = plus\n## - = minus\nGx +-')}`, 'Gx  t=0 1:1; t=1 0:1');
  });

  it('keeps comments, and tells them from directives', () => {
    const data = parseDataSet(
      `# cold\n## T = 4K\n${HEADER}Gx 1 2 # laser unlocked\nGy 1 2 # 'n': (np.int64(1), None)`,
    );
    assert.deepEqual([data.comment, data.outcomes], ['cold\nT = 4K', ['0', '1']]);
    assert.deepEqual(
      [...data].map((row) => row.aux),
      [{ comment: 'laser unlocked' }, { n: [1, null] }],
    );
    assert.equal(parseDataSet('## StdOutcomeQubits = 3\nGx 010:1').outcomes.length, 8);
  });

  it('follows a second header in files that were joined', () => {
    const text = `${HEADER}Gx 1 2\n## Columns = 1 count, 0 count\nGy 1 2`;
    assert.deepEqual(read(text), { Gx: { 0: 1, 1: 2 }, Gy: { 0: 2, 1: 1 } });
  });

  it('handles repeated circuits as asked, and says so', () => {
    const text = 'GxGx 0:1\n(Gx)^2 0:2\nGxGx@(*)@5 0:4';
    const totals = (collision) => [...parseDataSet(text, { collision })].map((row) => row.total);
    assert.deepEqual([totals(), totals('aggregate'), totals('overwrite')], [[3, 4], [7], [4]]);
    assert.deepEqual(totals('keep-separate'), [1, 2, 4]);
    assert.match(parseDataSet(text).warnings[0], /^line 2: .*added up/);
  });

  it('matches a circuit without line labels only where that is certain', () => {
    assert.deepEqual(read('{} 0:1\n{}@(0) 0:2'), { '{}@(0)': { 0: 3 } });
    assert.equal(parseDataSet('{}@(0) 0:1\n{}@(1) 0:2').size, 2);
    refuses('{}@(0) 0:1\n{}@(1) 0:2\n{} 0:4', 3, /could mean/);
    refuses('{} 0:4\n{}@(0) 0:1\n{}@(1) 0:2', 3, /could mean/);
    refuses('circuit,outcome,count\n{},0,4\n{}@(0),1,1\n{}@(1),0,2', 4, /could mean/);
  });

  it('reads an unfilled template, and rows marked BAD, as circuits with no counts', () => {
    for (const text of [formatEmptyDataSet(['{}', 'Gx'], ['0', '1']), `${HEADER}{} BAD BAD\nGx`]) {
      const data = parseDataSet(text);
      assert.deepEqual([data.size, data.shots, data.outcomes], [2, 0, ['0', '1']]);
      assert.match(data.warnings[0], /no counts for 2 of the 2 circuits/);
    }
  });

  it('refuses bad rows with their line and the cause', () => {
    refuses(`${HEADER}Gx 1 2\nGy -1 2`, 3, /"-1" is negative/);
    for (const cell of ['nan', 'Inf', '1e999']) refuses(`${HEADER}Gx ${cell} 2`, 2, /not finite/);
    for (const cell of ['0x10', '1O', '1_000']) refuses(`${HEADER}Gx ${cell} 2`, 2, /not a number/);
    refuses(`${HEADER}Gx 99999999999999999 2`, 2, /too large/);
    refuses(`${HEADER}Gx 1 2\nGy 1`, 3, /Expected 2 values .* found 1/);
    refuses(`${HEADER}Gx 1 000 2`, 2, /Expected 2 values .* found 3/);
    refuses(`${HEADER}gx 1 2`, 2, /Bad circuit "gx"/);
    refuses('Gx( 1 2\nGy 1 2', 1, /Bad circuit/);
    refuses('## Columns = 0 count, 0 count\nGx 1 2', 1, /two columns/);
    refuses('## Columns = 0 count, 1 count, count total\nGx 1 2 4', 2, /come to 3/);
    refuses('## Columns = 1 frequency\nGx 0.5', 1, /count total/);
    refuses('## Outcomes = 0, 1\nGx 2:5', 2, /not in the "## Outcomes"/);
    refuses('Gx 0:1 0:2', 1, /twice/);
    refuses('## 0 = 0\nGx 001', 2, /shot "1"/);
    refuses('Gx\ntimes: 0 1\noutcomes: 0\n\nGy', 1, /2 times for 1 outcomes/);
    refuses('\n', undefined, /no circuits/);
  });
});

describe('files as people save them', () => {
  const expected = { '{}': { 0: 1990, 1: 10 }, 'Gzr;0.5:0@(0,1)': { 0: 864.5, 1: 135.125 } };
  const Z = 'Gzr;0.5:0@(0,1)';
  const text = `${HEADER}{} 1990 10\n${Z} 864.5 135.125\n`;
  const saved = {
    'a byte-order mark and CRLF': Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`),
    'CR alone': text.replaceAll('\n', '\r'),
    'UTF-16': Buffer.from(`\ufeff${text}`, 'utf16le'),
    'a Windows code page': Buffer.from(`# 20 µs, Jülich\n${text}`, 'latin1'),
    tabs: text.replaceAll(' ', '\t'),
    'no-break spaces and blank rows': text.replaceAll(' ', '\u00a0').replaceAll('\n', '\n \n'),
    'header case and spacing': text.replace(HEADER, '##COLUMNS=0  Count ,1count\n'),
    'one # too few': text.slice(1),
    'a title': `Ion 2015\nGST run, 30 March\n\n${text}`,
    'decimal commas': `${HEADER}{} 1990 10\n${Z} 864,5 135,125`,
    'a pass through a spreadsheet': `"## Columns = 0 count, 1 count";;\n{};1990;10\n;;\n"${Z}";864,5;135,125`,
    CSV: `circuit,0,1\n{},1990,10\n"${Z}",864.5,135.125`,
    'CSV typed by hand': `Circuit , count_1, count_0\n{}, 10, 1990\n${Z}, 135.125, 864.5`,
    'CSV from a data frame': `,Gatestring,0,1,total\n0,{},1990.0,10.0,2000\n1,"${Z}",864.5,135.125,999.625`,
    'CSV with any name for the circuits': `Größe,minus,plus\n{},1990,10\n"${Z}",864.5,135.125`,
    'semicolons and a title': `sep=;\nRun 7;;\n;;\nGates;0;1\n{};1 990;10\n"${Z}";864,5;135,125;`,
    'TSV with a repeated header': `0\t1\tcircuit\n1990\t10\t{}\n0\t1\tcircuit\n864.5\t135.125\t${Z}`,
    'a header in a comment': `# circuit 0 1\n{} 1990 10\n${Z} 864.5 135.125`,
  };
  for (const [name, content] of Object.entries(saved)) {
    it(`reads ${name}`, () => assert.deepEqual(read(content), expected));
  }

  it('asks what 1,234 means unless the file shows it', () => {
    const csv = 'circuit,0,1\nGx,5,"1,234"';
    refuses(csv, 2, /could mean 1\.234 or 1234\. To say which, set the option `decimal`/);
    assert.equal(read(csv, { decimal: 'point' }).Gx[1], 1234);
    assert.equal(read(csv, { decimal: 'comma' }).Gx[1], 1.234);
    assert.equal(read('circuit,0,1\nGx,"1,000,000","1,234"').Gx[1], 1234);
    refuses('circuit;0;1\nGx;5;1.234', 2, /could mean/);
    refuses('circuit;0;1\nGx;0.5;1,234', 2, /could mean/);
    refuses('circuit;0;1\nGx;0.5;1,5', 2, /decimal point/);
    assert.match(parseDataSet(`${HEADER}Gx 5 1.234`).warnings[0], /read as 1\.234, not 1234/);
  });
});

describe('CSV', () => {
  it('reads a row for each count, in any order', () => {
    const data = parseDataSet('Count,Circuit,Outcome\n5,Gx,1\n3,Gy,0\n4,Gx,0');
    assert.deepEqual(countsOf(data), { Gx: { 0: 4, 1: 5 }, Gy: { 0: 3, 1: 0 } });
    assert.deepEqual([data.isTimeDependent, data.warnings], [false, []]);
    assert.deepEqual(read('circuit,outcome\nGx,up\nGx,up'), { Gx: { up: 2 } });
  });

  it('reads times in both shapes', () => {
    for (const text of [
      'circuit,time,0\nGx,1,5\nGx,2.5,6',
      'circuit,outcome,time,count\nGx,0,1,5\nGx,0,2.5,6',
    ]) {
      assert.equal(`${parseDataSet(text, { collision: 'overwrite' })}`, 'Gx  t=1 0:5; t=2.5 0:6');
    }
  });

  it('keeps notes, and counts lines through a quoted line break', () => {
    const text = 'circuit,0,1,note\nGx,1,2,"a, ""b""\nc #1"\nGy,1,2\n';
    assert.deepEqual(parseDataSet(text).at(0).aux, { note: 'a, "b"\nc #1' });
    refuses(`${text}Gi,x,2`, 5, /not a number/);
    refuses(`${text}"Gi,1,2\nGz,1,2`, 5, /never closed/);
  });

  it('passes over nothing in silence', () => {
    assert.match(parseDataSet('circuit,0,1\nGx,1,').warnings[0], /^line 2: Empty cells/);
    assert.match(parseDataSet('circuit,0,1,leak\nGx,1,2,3').warnings[0], /"leak" is kept as aux/);
    refuses('circuit,00,01,1O,11\nGx,1,2,3,4', 2, /Is "1O" an outcome/);
    refuses('circuit,0,1\nGx,1,2\nGy,1', 3, /Expected 2 values/);
    refuses('circuit,0,1\nGx,1,5,2,5', 2, /Expected 2 values/);
    refuses('circuit,0,1\nGx,1,#N/A', 2, /not a number/);
    refuses('## Outcomes = 00, 01\ncircuit,outcome,count\nGx,1,5', 3, /"1" is not in/);
    refuses('circuit,0,1\n,1,2', 2, /no circuit/);
    refuses('circuit,0,1\nGx,1,2\nTotal,1,2', 3, /row of totals/);
    refuses('circuit,outcome,probability\nGx,0,0.5', 1, /none headed "count"/);
  });

  it('puts back the zeros that a spreadsheet took off outcomes, if that is unambiguous', () => {
    const long = (circuit, ...labels) =>
      `circuit,outcome,count\n${labels.map((label) => `"${circuit}",${label},1\n`).join('')}`;
    const outcomes = (text, options) => parseDataSet(text, options).outcomes.join(' ');
    assert.deepEqual(read('circuit,0,1,10,11\nGx,1,2,3,4').Gx, { '00': 1, '01': 2, 10: 3, 11: 4 });
    assert.equal(outcomes(long('Gx:0@(0,1)', 1, 11)), '01 11');
    assert.equal(outcomes(long('Gx', "'01", '"=""00"""')), '00 01');
    assert.equal(outcomes(long('Gx', 0, 3, 12)), '0 12 3');
    assert.equal(outcomes(long('Gx', 0, 11), { outcomeWidth: 3 }), '000 011');
    const doubtful = [long('Gx', 0, 11), long('{}@(0,1)', 0, 1), long('{}@(0,1,2)', 0, 1, 10, 11)];
    for (const text of doubtful)
      refuses(text, undefined, /lost leading zeros.*option `outcomeWidth`/);
  });
});

describe('large files', () => {
  const inFolder = scratchFolder();
  const rows = 1_000_000;
  before(() => {
    const line = (_, i) => `(Gx)^${i % 1000}Gy:${Math.floor(i / 1000)} ${i % 7} 1\r\n`;
    fs.writeFileSync(inFolder('million.txt'), HEADER + Array.from({ length: rows }, line).join(''));
  });

  it('stream a million rows', async () => {
    const progress = [];
    const data = await readDataSet(inFolder('million.txt'), {
      onProgress: ({ bytes }) => progress.push(bytes),
    });
    assert.deepEqual([data.size, data.totals()], [rows, { 0: 21 * 142_857, 1: rows }]);
    assert.equal(data.indexOf('GxGxGxGy:2'), 2003);
    assert.ok(progress.length > 10);
    assert.equal(progress.at(-1), fs.statSync(inFolder('million.txt')).size);
  });

  it('can be abandoned', async () => {
    const controller = new AbortController();
    const options = { signal: controller.signal, onProgress: () => controller.abort() };
    await assert.rejects(readDataSet(inFolder('million.txt'), options), { code: 'ERR_ABORTED' });
  });

  it('may repeat one circuit throughout', () => {
    const text = 'Gx 0:1\n'.repeat(50_000);
    assert.equal(parseDataSet(text).at(0).times.length, 50_000);
    assert.equal(
      parseDataSet(text, { collision: 'keep-separate' }).circuits.at(-1).occurrence,
      49_999,
    );
  });
});
