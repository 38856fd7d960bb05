const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const g = require('gatescope');
const { assertClose } = require('../../support/assert');
const { scratchFolder } = require('../../support/scratch');

describe('experiment folders', () => {
  const file = scratchFolder();
  const set = g.standardGateSet('XYI');
  const maxLengths = [1, 2, 4];
  const lists = maxLengths.map((_, i) =>
    g.gstCircuits({ ...pick(), maxLengths: maxLengths.slice(0, i + 1) }),
  );
  const data = g.simulateData(set.target.depolarize({ gates: 0.01, spam: 0.02 }), lists[2], {
    shots: 500,
    seed: 3,
  });

  function pick() {
    const { target, prepFiducials, measFiducials, germs } = set;
    return { target, prepFiducials, measFiducials, germs };
  }

  /** A folder as pyGSTi lays it out, with the idle under another name. */
  function folder(idle, unitary) {
    const root = fs.mkdtempSync(file('folder'));
    const files = {
      'data/dataset.txt': g.formatDataSet(data),
      'edesign/meta.json': JSON.stringify({ maxlengths: maxLengths }),
      'edesign/germs.txt': g.formatCircuits(set.germs),
      'edesign/prep_fiducials.txt': g.formatCircuits(set.prepFiducials),
      'edesign/meas_fiducials.txt': g.formatCircuits(set.measFiducials),
      'edesign/processor_spec.json': JSON.stringify({
        qubit_labels: [0],
        nonstd_gate_unitaries: { [idle]: unitary },
      }),
    };
    lists.forEach((list, i) => (files[`edesign/circuit_lists${i}.txt`] = g.formatCircuits(list)));
    for (const [name, text] of Object.entries(files)) {
      fs.mkdirSync(path.dirname(path.join(root, name)), { recursive: true });
      fs.writeFileSync(path.join(root, name), text.replaceAll('[]', `${idle}:0`));
    }
    return root;
  }

  it('give the fit of their data file, with their own germs and lengths', async () => {
    const { fit } = await g.runGst(data);
    for (const [root, rename] of [
      [
        folder('Gi', [
          [1, 0],
          [0, 1],
        ]),
      ],
      [folder('Gidle', 1)],
      [folder('Gwait', 1), { Gwait: 'Gi', Gxpi2: 'Gsx' }],
    ]) {
      const result = await g.runGst(root, { dataOptions: { rename } });
      assertClose(result.fit.twoDeltaLogL, fit.twoDeltaLogL, 1e-3);
      assert.deepEqual(result.design.maxLengths, maxLengths);
      assert.deepEqual(
        result.design.germs.map(({ length }) => length),
        [1, 1, 1, 2, 3],
      );
      assert.doesNotMatch(result.notes.join(), /germs|stages/);
    }
  });

  it('refuse an idle that is not one, by its field', async () => {
    await assert.rejects(
      g.runGst(
        folder('Gi', [
          [0, 1],
          [1, 0],
        ]),
      ),
      /identity.*nonstd_gate_unitaries\.Gi/,
    );
  });

  it('give options whose lists can be replaced', async () => {
    const { data: own, options } = await g.readExperimentFolder(folder('Gi', 1));
    const result = await g.runGst(own, {
      ...options,
      circuitLists: options.circuitLists.slice(0, 1),
    });
    assert.equal(result.stages.length, 1);
  });
});
