const assert = require('node:assert/strict');
const { option, withFlags } = require('../../dist/core');

describe('advice', () => {
  it('names the option in the API, and the flag on the command line', () => {
    for (const [name, value, flag, printed] of [
      ['allowMissing', undefined, '--allow-missing', '--allow-missing'],
      ['clip', true, '--clip', '--clip'],
      ['align', false, '--no-align', '--no-align'],
      ['maxLengths', [1, 2], '--max-lengths', '--max-lengths 1,2'],
      ['badFit.robust', 'robust+', '--robust', '--robust robust+'],
      ['gauge.group', 'tp', '--gauge-group', '--gauge-group tp'],
      ['rename', { Ga: 'Gx', 2: '1' }, '--rename', '--rename 2=1 --rename Ga=Gx'],
      ['fix', "a. B`$(x)'", '--fix', "--fix 'a. B`$(x)'\\'''"],
    ]) {
      const message = `It failed at 0.5. Use ${option(name, value)}. Or measure again.`;
      assert.ok(message.includes(name) && !message.includes('--'));
      assert.equal(
        withFlags(message, [flag]),
        `It failed at 0.5. Use ${printed}. Or measure again.`,
      );
      assert.equal(withFlags(message, ['--json']), 'It failed at 0.5. Or measure again.');
    }
  });

  it('leaves out functions, and never the statement of the problem', () => {
    assert.equal(withFlags('No such gate. See `standardGateNames()`.', []), 'No such gate.');
    const problem = `Nothing is in ${option('germs')}.`;
    assert.equal(withFlags(problem, []), problem);
  });

  it('rewords the warnings of results stored by version 0.1', () => {
    const stored = 'It did not converge. Try a larger maxIterations (--max-iterations).';
    assert.equal(
      withFlags(stored, ['--max-iterations']),
      'It did not converge. Try a larger --max-iterations.',
    );
    assert.equal(withFlags(stored, []), 'It did not converge.');
  });
});
