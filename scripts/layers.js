// Who may depend on whom: an ESLint rule for lib/, and a check of the includes in native/.
const fs = require('node:fs');
const path = require('node:path');
const { filesIn } = require('./toolchain');

/** The folders of lib/. Each may import only from those before it, through their index.ts. */
const LAYERS = [
  'core',
  'addon',
  'linalg',
  'sdp',
  'channels',
  'information',
  'circuits',
  'data',
  'models',
  'simulation',
  'reportables',
  'design',
  'exchange',
  'gst',
  'drift',
  'networks',
  'bell',
  'jobs',
  'report',
  'cli',
];

const lib = path.join(__dirname, '..', 'lib');
const BINARY = /\.node$|^node-gyp-build(\/|$)|^bindings$/;

/** @type {(file: string) => string} The folder of lib/ that holds it; `..` outside lib/. */
const layerOf = (file) => path.relative(lib, file).split(path.sep)[0];

/**
 * @param {string} file A module in a folder of lib/.
 * @param {string} specifier What it imports.
 * @returns {string | undefined} Why it may not.
 */
function objection(file, specifier) {
  const own = layerOf(file);
  if (own !== 'addon' && BINARY.test(specifier)) return 'Only lib/addon loads the binary.';
  const isOwnPackage = /^gatescope(\/|$)/.test(specifier);
  if (!isOwnPackage && !specifier.startsWith('.')) return undefined;
  const target = path.resolve(path.dirname(file), specifier);
  const other = isOwnPackage ? '' : layerOf(target);
  const isEntry = target.replace(/[\\/]index(\.js)?$/, '') === path.join(lib, other);
  if (other === own) return isEntry ? `Within lib/${own}, import the file itself.` : undefined;
  if (LAYERS.slice(0, LAYERS.indexOf(own)).includes(other))
    return isEntry ? undefined : `Enter lib/${other} through its index.ts.`;
  if (target === path.join(lib, '..', 'package.json')) return undefined;
  return `lib/${own} may import only from the layers before it.`;
}

/**
 * @param {Map<string, string[]>} imports What each module imports.
 * @returns {string[] | undefined} Modules that import each other in a circle, if there are any.
 */
function findCircle(imports) {
  const cleared = new Set();
  /** @type {(trail: string[], file: string) => string[] | undefined} */
  const walk = (trail, file) => {
    if (trail.includes(file)) return [...trail.slice(trail.indexOf(file)), file];
    if (cleared.has(file)) return undefined;
    for (const next of imports.get(file) ?? []) {
      const circle = walk([...trail, file], next);
      if (circle) return circle;
    }
    cleared.add(file);
    return undefined;
  };
  return [...imports.keys()].map((file) => walk([], file)).find(Boolean);
}

/** @returns {Map<string, string[]>} The modules of lib/ that each one imports, types included. */
function importGraph() {
  return new Map(
    filesIn(lib).map((file) => [
      file,
      [...fs.readFileSync(path.join(lib, file), 'utf8').matchAll(/ from '(\.[^']*)';/g)].map(
        ([, specifier]) => `${path.posix.join(path.posix.dirname(file), specifier)}.ts`,
      ),
    ]),
  );
}

/** @type {import('eslint').Rule.RuleModule} */
const importOrder = {
  create(context) {
    const { filename } = context;
    // lib/index.ts gathers the layers.
    if (path.dirname(filename) === lib) return {};
    /** @type {(node: import('estree').Node, message: string | undefined) => void} */
    const report = (node, message) => void (message && context.report({ node, message }));
    /** @type {(node: import('estree').Literal) => void} */
    const check = (node) => report(node, objection(filename, String(node.value)));
    const imports = [
      ':matches(ImportDeclaration, ExportNamedDeclaration, ExportAllDeclaration) > Literal.source',
      ':matches(ImportExpression, TSImportType, TSExternalModuleReference) > Literal',
      // Any call with a path from outside the folder, since a `require` can have any name.
      'CallExpression > Literal[value=/^(\\.\\.\\u002f|node-gyp-build)|\\.node$/]',
      'CallExpression[callee.name="require"] > Literal[value=/^(gatescope|\\.\\.$)/]',
    ];
    return {
      [imports.join(', ')]: check,
      Program(node) {
        if (!LAYERS.includes(layerOf(filename)))
          report(node, 'List this folder in scripts/layers.js.');
      },
      ImportExpression(node) {
        if (node.source.type !== 'Literal')
          report(node, 'Import by a literal, which can be checked.');
      },
      'MemberExpression[property.name="dlopen"]': (/** @type {import('estree').Node} */ node) =>
        report(node, objection(filename, '.node')),
    };
  },
};

const NODE_INCLUDE =
  /^\s*#\s*include\s*[<"](?:.*\/)?(napi|node\w*|js_native_api\w*|uv|v8|bindings\/.*)\.h[>"]/m;

/**
 * @param {string} file A C++ file, relative to the root.
 * @param {string} text
 * @returns {boolean} Whether it includes Node's headers or the bindings' without being a binding.
 */
function knowsNode(file, text) {
  return (
    file.startsWith('native/') && !file.startsWith('native/bindings/') && NODE_INCLUDE.test(text)
  );
}

module.exports = { findCircle, importGraph, importOrder, knowsNode };
