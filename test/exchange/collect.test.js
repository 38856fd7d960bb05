const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const g = require('gatescope');
const { scratchFolder } = require('../support/scratch');
const { seen } = require('./support');

const fixture = (name) => path.join(__dirname, '..', 'fixtures', 'exchange', name);
const reversed = (text) => [...text].reverse().join('');

describe('collectResults', () => {
  const file = scratchFolder();
  const design = ['Gxpi:0@(0,1)', 'Gxpi:1@(0,1)'];
  const collect = (results, options) => g.collectResults(file('two'), [results], options);
  const table = (data) => design.map((circuit) => seen(data.get(circuit).counts));
  let names;
  before(async () => {
    const { circuits } = await g.exportCircuits(file('two'), design, {
      to: 'qasm2',
      shuffle: false,
    });
    names = circuits.map((entry) => entry.file);
  });

  it('opens a version 1 manifest, with results as Qiskit and Cirq saved them', async () => {
    for (const name of ['qiskit-result.json', 'sampler-runtime.json', 'cirq.json']) {
      const data = await g.collectResults(fixture('version-1'), fixture(name));
      assert.deepEqual(
        Array.from(data, (row) => [row.circuit.toString(), seen(row.counts)]),
        [
          ['Gxpi:0@(0,1)', { 10: 20 }],
          ['Gxpi:1[]@(0,1)', { '01': 20 }],
          ['Gxpi:0Iz:0Gcnot:0:1Gxpi:0@(0,1)', { 'p1:01': 20 }],
        ],
      );
      assert.match(data.comment, /^A sample design/);
      assert.deepEqual(data.at(0).aux, { shots: 20 });
    }
  });

  it('puts the first qubit on the left, however a shot is written', async () => {
    // prettier-ignore
    const forms = [
      [{ '01': 2 }, { 10: 2 }],
      [{ '0 1': 2 }, { '1 0': '2' }],
      [{ '0x1': 2 }, { '0x2': 2 }],
      [{ '0b1': 2 }, { '0b10': 2 }],
      [{ 1: 2 }, { 2: 2 }],
      [['01', '01'], ['10', '10']],
      [[1, 1], [2, 2]],
      [[[1], [1]], [[2], [2]]],
      [[[1, 0], [1, 0]], [[0, 1], [0, 1]]],
      [{ m: [[[1, 0]], [[1, 0]]] }, { m: [[[0, 1]], [[0, 1]]] }],
      [{ c_1: [[0], [0]], c_0: [[1], [1]] }, { c_1: [[1], [1]], c_0: [[0], [0]] }],
      [{ array: [[1], [1]], num_bits: 2 }, { array: [[2], [2]], num_bits: 2 }],
      { results: [{ data: { c: { samples: ['0x1', '0x1'], num_bits: 2 } } }, { data: { c: { samples: ['0x2', '0x2'] } } }] },
      { Counts: [{ '01': 2 }, { 10: 2 }], backend: 'a' },
      { circuits: design.toReversed(), counts: [{ 10: 2 }, { '01': 2 }] },
      { [names[1]]: { 10: 2 }, [`out/${names[0]}`]: { '01': 2 } },
      { [design[1]]: ['10', '10'], [design[0]]: ['01', '01'] },
      [{ circuit: design[1], counts: { 10: 2 } }, { file: names[0], counts: { '01': 2 } }],
      [[names[1], { 10: 2 }], [design[0], { '01': 2 }]],
      [{ name: 'circuit-41', counts: { '01': 2 } }, { name: 'GST', counts: { 10: 2 } }],
    ];
    for (const form of forms)
      assert.deepEqual(table(await collect(form)), [{ 10: 2 }, { '01': 2 }], JSON.stringify(form));
    const own = await collect([{ 10: 2 }, { '01': 2 }], { bitOrder: 'pygsti' });
    assert.deepEqual([...own.countTable()], [0, 0, 2, 0, 0, 2, 0, 0]);
  });

  it('reads JSON Lines, and what Python prints, in UTF-16', async () => {
    for (const text of [
      '{"01": 2}\r\n{"10": 2}\r\n',
      "\ufeff[{'01': 2}, {'10': np.int64(2)},]",
      '[Counter({1: 2}), Counter({2: 2})]',
      JSON.stringify('[{"01": 2}, {"10": 2}]'),
    ]) {
      fs.writeFileSync(file('saved.json'), text, 'utf16le');
      assert.deepEqual(table(await collect(file('saved.json'))), [{ 10: 2 }, { '01': 2 }]);
    }
    fs.writeFileSync(file('saved.json'), '[{"01": 2},\n{"10": 2, "10": 3}]');
    await assert.rejects(collect(file('saved.json')), /saved\.json:2: The key "10" is given twice/);
  });

  it('reads arrays of floats, and in column-major order', async () => {
    // Two circuits of three shots: 10, 10, 11 and 01, 00, 01.
    const rows = [1, 0, 1, 0, 1, 1, 0, 1, 0, 0, 0, 1];
    const columns = [1, 0, 1, 0, 1, 0, 0, 1, 0, 0, 1, 1];
    for (const [type, order, bits] of [
      ['<f8', 'False', Float64Array.from(rows)],
      ['<f4', 'True', Float32Array.from(columns)],
      ['|i1', 'True', Int8Array.from(columns)],
    ]) {
      const header = `{'descr': '${type}', 'fortran_order': ${order}, 'shape': (2, 3, 2), }`;
      const start = Buffer.from(`\x93NUMPY\x01\x00\x76\x00${header.padEnd(117)}\n`, 'latin1');
      fs.writeFileSync(file('shots.npy'), Buffer.concat([start, Buffer.from(bits.buffer)]));
      assert.deepEqual(table(await collect(file('shots.npy'))), [
        { 10: 2, 11: 1 },
        { '00': 1, '01': 2 },
      ]);
    }
  });

  it("takes the name of a file of one result for its circuit's", async () => {
    const saved = file(names[1].replace('.qasm', '.json'));
    fs.writeFileSync(saved, '{"10": 2}');
    const data = await collect(saved, { partial: true });
    assert.deepEqual(data.circuits.map(String), [design[1]]);
  });

  it('reads dates as data files spell them, but for an ambiguous one', async () => {
    const jobs = (...dates) => dates.map((date) => ({ date, counts: [{ '01': 2 }, { 10: 2 }] }));
    const dates = ['14/03/2026 10:00', '3/14/2026 10:01 AM', '14 Mar 2026 11:02 +01:00'];
    const data = await collect(jobs(...dates, '03.04.2026 10:00'));
    assert.deepEqual([...data.times], [0, 60, 120, 20 * 86_400]);
    await assert.rejects(collect(jobs('03/04/2026')), /"03\/04\/2026" is ambiguous/);
  });

  it('joins jobs and passes, and keeps their times', async () => {
    const [a, b] = [{ '01': 2 }, { 10: 3 }];
    const times = async (results, options) => {
      const data = await g.collectResults(file('two'), results, options);
      return design.map((circuit) =>
        data
          .get(circuit)
          .countsByTime()
          .map(({ time }) => time),
      );
    };
    // prettier-ignore
    for (const [results, options, expected] of [
      [[[a], [b]], {}, [[0], [0]]],
      [[[a, b, a, b]], {}, [[0, 1], [0, 1]]],
      [[[[a, b], [a, b]]], { times: [5, 7] }, [[5, 7], [5, 7]]],
      [[[a], [a, b]], { partial: true }, [[0, 1], [0]]],
      [[{ start: 1, counts: [b] }, { start: 0, counts: [a] }], {}, [[0], [0]]],
      [[{ date: '2025-03-30T14:00:00+02:00', results: [a, b] }, { date: '2025-03-30 11:59:00', results: [a, b] }], {}, [[0, 60], [0, 60]]],
    ])
      assert.deepEqual(await times(results, options), expected, JSON.stringify(results));
    assert.deepEqual(table(await collect([a, b, a, b])), [{ 10: 4 }, { '01': 6 }]);
  });

  it('takes a partial run where it can tell which circuits ran', async () => {
    for (const [results, options] of [
      [[{ '01': 2 }], { partial: true }],
      [[{ '01': 2 }, null]],
      [[{ '01': 2 }, { success: false, data: {} }]],
      [{ [names[0]]: { '01': 2 } }],
    ]) {
      const data = await collect(results, options);
      assert.deepEqual(data.circuits.map(String), [design[0]]);
      assert.match(data.warnings.join(), /1 of 2 circuits have no counts/);
    }
  });

  it('refuses results that are not of the design', async () => {
    const good = { '01': 2 };
    const job = { job_id: 'j', results: [good, good] };
    for (const [results, message] of [
      [[good], /1 results for the 2 circuits/],
      [[good, good, good], /3 results for the 2 circuits/],
      [[good, { '001': 2 }], /In \[1\]: .*"001".* has 2 bit/],
      [[{ 0: 1 }, { 1: 2 }], /has 2 bit/],
      [[good, { '0x4': 2 }], /"0x4"/],
      [[good, { data: { counts: { '0x1': 2 } }, header: { memory_slots: 4 } }], /have 4 bit/],
      [[good, { '01': 0.5 }], /not probabilities/],
      [[good, { '01': null }], /is null, not a whole number/],
      [[good, [good, good], good], /a list of results among single ones/],
      [[good, { '01': -1 }], /not a whole number/],
      [[good, { '01': 1, '0x1': 1 }], /given twice/],
      [[[[true, false]], [[false, true]]], /which bit is the first/],
      [{ 'Gypi:0@(0,1)': good }, /not in the manifest/],
      [{ 'c0-00000000.qasm': good }, /not in the manifest/],
      [{ first: good, second: good }, /Expected the one register/],
      [{ A: good, B: good }, /"A" is not in the manifest/],
      [[job, job], /job "j" is given twice/],
      [[], /no results/],
      [[{}, {}], /no shots/],
    ])
      await assert.rejects(collect(results), message, JSON.stringify(results));
  });

  it("takes a qutrit's outcomes, for gate lists", async () => {
    const qutrit = g.DataSet.fromTable(['Gfoo'], ['0', '1', '2'], [0, 0, 0]);
    await g.exportCircuits(file('qutrit'), qutrit, { to: 'json' });
    const data = await g.collectResults(file('qutrit'), [[{ 2: 5, 0: 1 }]]);
    assert.deepEqual([[...data.countTable()], data.warnings], [[1, 0, 5], []]);
  });

  describe('on counts without names', () => {
    const manifests = {};
    before(async () => {
      for (const [name, every] of [
        ['XYI', 2],
        ['XYCPHASE', 12],
      ]) {
        const all = g.gstCircuits({ ...pick(g.standardGateSet(name)), maxLengths: [1, 2, 4, 8] });
        const some = all.filter((_, i) => i % every === 0);
        manifests[name] = await g.exportCircuits(file(name), some, { to: 'qasm2' });
      }
    });
    const pick = ({ target, prepFiducials, measFiducials, germs }) => ({
      target,
      prepFiducials,
      measFiducials,
      germs,
    });

    /** Qiskit's counts from a poor device. */
    function run(name, shots, seed) {
      const device = g
        .standardGateSet(name)
        .target.rotate({ maxAngle: 0.1, seed })
        .depolarize({ gates: 0.03, spam: 0.15 });
      const circuits = manifests[name].circuits.map(({ circuit }) => circuit);
      const data = g.simulateData(device, circuits, { shots, seed });
      return circuits.map((circuit) => relabel(seen(data.get(circuit).counts), reversed));
    }
    const relabel = (counts, rename) =>
      Object.fromEntries(Object.entries(counts).map(([key, count]) => [rename(key), count]));

    it('accepts poor devices at any number of shots, and refuses their counts out of order', async () => {
      for (const name of Object.keys(manifests)) {
        for (const [seed, shots] of [1, 3, 10, 30, 100, 100, 1000, 1000].entries()) {
          const counts = run(name, shots, seed);
          assert.deepEqual((await g.collectResults(file(name), [counts])).warnings, []);
          if (shots < 100) continue;
          const lost = counts.toSpliced(Math.floor(counts.length / 2), 1);
          for (const wrong of [counts.toReversed(), lost])
            await assert.rejects(
              g.collectResults(file(name), [wrong], { partial: true }),
              /another order/,
            );
        }
      }
    });

    it('notices the wrong bit order, a swapped readout and a copied pass', async () => {
      const counts = run('XYCPHASE', 100, 1);
      const collect = (results, options) => g.collectResults(file('XYCPHASE'), results, options);
      const warnings = async (...args) => (await collect(...args)).warnings.join();
      const turned = counts.map((one) => relabel(one, reversed));
      await assert.rejects(collect([turned]), /qubits in the other order/);
      assert.equal(await warnings([turned], { bitOrder: 'pygsti' }), '');
      assert.match(await warnings([turned], { check: false }), /qubits in the other order/);
      const flipped = counts.map((one) => relabel(one, (key) => `${key[0]}${1 - key[1]}`));
      assert.match(await warnings([flipped]), /0 and 1 were swapped/);
      assert.match(await warnings([counts, counts]), /very same counts/);
      assert.match(await warnings([counts.map(() => ({ '00': 97, '01': 3 }))]), /hardly depend/);
    });
  });
});
