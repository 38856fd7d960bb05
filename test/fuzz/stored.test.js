const assert = require('node:assert/strict');
const fs = require('node:fs');
const fc = require('fast-check');
const g = require('gatescope');
const certificates = require('../fixtures/bell/certificates-v1.json');
const checkpoint = require('../fixtures/gst/checkpoint.v1.json');
const result = require('../fixtures/gst/result.v1.json');
const selected = require('../fixtures/gst/result.v3.json');
const { assertClose } = require('../support/assert');
const { fuzz } = require('../support/fuzz');
const { scratchFolder } = require('../support/scratch');
const { applyChanges, damagedJson, jsonChanges, readOrRefuse } = require('./damage');

describe('fuzzing stored files', () => {
  const scratch = scratchFolder();

  for (const stored of [result, selected])
    it(`reads a result of version ${stored.version} that holds only numbers and can be written again, or refuses`, () => {
      const file = 'result.json';
      const check = async (changes) => {
        const text = JSON.stringify(applyChanges(stored, changes)) ?? '';
        const read = await readOrRefuse(() => g.parseGstResult(text, { file }), { file });
        if (!read) return;
        const arrays = [
          read.circuitTwoDeltaLogL,
          read.circuitWeights,
          read.uncertainty?.covariance?.data,
        ];
        assert.ok(
          arrays.every((array) => array?.every(Number.isFinite) ?? true),
          'a NaN was read',
        );
        const written = g.formatGstResult(read);
        assert.ok(
          g.formatGstResult(g.parseGstResult(written)) === written,
          'it changes when written',
        );
      };
      return fuzz(jsonChanges(stored), check, 150);
    });

  it('resumes from a checkpoint to the same fit, or refuses', () => {
    const { data, fit } = g.parseGstResult(JSON.stringify(result));
    const file = scratch('checkpoint.json');
    const check = async (text) => {
      fs.writeFileSync(file, text);
      const codes = ['ERR_PARSE', 'ERR_INVALID_ARGUMENT'];
      // Well-formed numbers can still be too far off to fit from.
      const diverged = (error) =>
        error.code === 'ERR_NUMERICAL' ? undefined : Promise.reject(error);
      const resume = () => g.runGst(data, { checkpoint: file, resume: true }).catch(diverged);
      const resumed = await readOrRefuse(resume, { file, codes });
      if (resumed?.fit.converged) assertClose(resumed.fit.twoDeltaLogL, fit.twoDeltaLogL, 1e-3);
    };
    return fuzz(damagedJson([checkpoint]), check, 60);
  });

  it('never accepts a damaged certificate as proof of another class', async () => {
    const entries = Object.values(certificates);
    const CLASSES = { decomposition: 'SEP', npt: 'NPT', witness: 'BOUND' };
    const classes = entries.map(({ certificate }) => CLASSES[certificate.kind]);
    const cases = entries.map(({ certificate }, of) =>
      fc.record({
        of: fc.constant(of),
        state: fc.nat(entries.length - 1),
        changes: jsonChanges(certificate),
      }),
    );
    const check = async ({ of, state, changes }) => {
      const certificate = applyChanges(entries[of].certificate, changes);
      for (const index of new Set([of, state])) {
        const verify = () => g.verifyBellCertificate(entries[index].coords, certificate);
        const verdict = await readOrRefuse(verify, { codes: ['ERR_INVALID_ARGUMENT'] });
        if (verdict?.proven) assert.equal(verdict.class, classes[index]);
      }
    };
    await fuzz(fc.oneof(...cases), check, 400);
  });
});
