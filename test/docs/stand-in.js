const fs = require('node:fs');
const g = require('gatescope');

/** Does what the tutorial's Python does, with a model for the device. `at` gives paths. */
function runOnModel(at) {
  const manifest = JSON.parse(fs.readFileSync(at('circuits/manifest.json'), 'utf8'));
  const circuits = manifest.circuits.map(({ file }) =>
    g.parseQasm(fs.readFileSync(at(`circuits/${file}`))),
  );
  const design = g.DataSet.fromTable(circuits, ['0', '1'], new Float64Array(2 * circuits.length));
  const device = g.inferTarget(design).depolarize({ gates: 0.002 });
  const data = g.simulateData(device, circuits, { shots: 1000, seed: 1 });
  const counts = circuits.map((circuit) => data.get(circuit).counts);
  fs.writeFileSync(at('counts.json'), JSON.stringify(counts));
}

module.exports = { runOnModel };
