const assert = require('node:assert/strict');
const path = require('node:path');
const { ESLint } = require('eslint');
const typescript = require('typescript-eslint');
const { findCircle, knowsNode } = require('../../scripts/layers');

describe('the order of the layers', () => {
  // The project's own configuration, less the rules that would compile all of lib.
  const eslint = new ESLint({
    cwd: path.join(__dirname, '..', '..'),
    overrideConfig: typescript.configs.disableTypeChecked,
  });
  async function objections(filePath, code) {
    const [{ messages }] = await eslint.lintText(code, { filePath });
    assert.ok(!messages.some(({ fatal }) => fatal), code);
    return messages.filter(({ ruleId }) => ruleId === 'gatescope/import-order').length;
  }

  for (const code of [
    "import { runGst } from '../gst';",
    "import type { GstResult } from '../gst/result';",
    "import './../gst/drivers';",
    "import '../core/../report';",
    "import { Matrix } from '../linalg/matrix';",
    "import type { DataSet } from '../data/public';",
    "void import('../core/files.js');",
    "import { Model } from './index';",
    "import '..';",
    "import '../index';",
    "import 'gatescope/gst';",
    "export * from '../gst';",
    "export { runGst } from '../gst';",
    "import gst = require('../gst');",
    "type Gst = typeof import('../gst');",
    "void import('../gst/index.js');",
    'void import(`../${name}`);',
    "require('../gst');",
    "require('gatescope');",
    "createRequire(__filename)('../gst');",
    "const load = createRequire(__filename); load('../gst');",
    "import 'node-gyp-build';",
    "createRequire(__filename)('node-gyp-build');",
    "require('./gatescope.node');",
    'process.dlopen(module, file);',
  ]) {
    it(`refuses, in lib/models, ${code}`, async () => {
      assert.equal(await objections('lib/models/trial.ts', code), 1);
    });
  }

  it('allows earlier layers, its own, and the binary in lib/addon', async () => {
    const earlier = "import '../../data'; import '../model'; void import('../../core/index.js');";
    assert.equal(await objections('lib/models/files/trial.ts', earlier), 0);
    assert.equal(await objections('lib/addon/trial.ts', "require('node-gyp-build');"), 0);
  });

  it('refuses a folder that has no place in it', async () => {
    assert.equal(await objections('lib/unlisted/trial.ts', 'export {};'), 1);
  });

  it('finds modules that import each other in a circle', () => {
    const imports = { a: ['b', 'c'], b: ['c'], c: ['d'] };
    assert.equal(findCircle(new Map(Object.entries(imports))), undefined);
    const circle = findCircle(new Map(Object.entries({ ...imports, d: ['b'] })));
    assert.deepEqual(circle, ['b', 'c', 'd', 'b']);
  });

  it('lets only native/bindings include Node', () => {
    for (const header of ['<napi.h>', '<node_api.h>', '<uv.h>', '"bindings/job.h"']) {
      assert.equal(
        knowsNode('native/gst/search/fit.cc', `// Fits.\n#include ${header}\n`),
        true,
        header,
      );
      assert.equal(knowsNode('native/bindings/gst.cc', `#include ${header}\n`), false, header);
    }
    assert.equal(knowsNode('native/gst/search/fit.cc', '#include "gst/circuits/plan.h"\n'), false);
  });
});
