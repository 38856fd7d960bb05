// API Extractor's report on every entry point at once, each as a namespace.
const fs = require('node:fs');
const path = require('node:path');
const { Extractor, ExtractorConfig, ExtractorLogLevel } = require('@microsoft/api-extractor');
const { root } = require('../toolchain');
const { areas } = require('./areas');

/** What public signatures may name without exporting it. The report still shows each. */
const UNEXPORTED =
  /"(Decomposable|Combined|RealQuantityValue|Widened|AssumedDeviceOptions|BudgetOptions|ErrorListOptions|MissedDirections)"/;

const folder = path.join(root, '.cache', 'api');

/** @returns {string} The path of a declaration file that exports each entry point by its name. */
function writeEntryPoint() {
  const lines = areas.flatMap(({ name, declarations }) => {
    const from = path.relative(folder, declarations).replaceAll(path.sep, '/');
    return [`import * as ${name} from '${from.replace(/\.d\.ts$/, '')}';`, `export { ${name} };`];
  });
  const file = path.join(folder, 'entry.d.ts');
  fs.mkdirSync(folder, { recursive: true });
  fs.writeFileSync(file, lines.join('\n'));
  return file;
}

/** @returns {{ report: string, problems: string[] }} */
function apiReport() {
  const entry = writeEntryPoint();
  const config = ExtractorConfig.prepare({
    configObjectFullPath: undefined,
    packageJsonFullPath: path.join(root, 'package.json'),
    configObject: {
      projectFolder: root,
      mainEntryPointFilePath: entry,
      newlineKind: 'lf',
      compiler: {
        overrideTsconfig: {
          compilerOptions: {
            target: 'es2023',
            module: 'node16',
            types: ['node'],
            strict: true,
            skipLibCheck: true,
          },
          files: [entry],
        },
      },
      apiReport: {
        enabled: true,
        reportFolder: folder,
        reportTempFolder: folder,
        includeForgottenExports: true,
      },
      messages: {
        compilerMessageReporting: { default: { logLevel: ExtractorLogLevel.Error } },
        extractorMessageReporting: {
          default: { logLevel: ExtractorLogLevel.None },
          'ae-forgotten-export': { logLevel: ExtractorLogLevel.Error, addToApiReportFile: false },
        },
      },
    },
  });
  /** @type {string[]} */
  const problems = [];
  Extractor.invoke(config, {
    localBuild: true,
    messageCallback(message) {
      if (message.logLevel === ExtractorLogLevel.Error && !UNEXPORTED.test(message.text)) {
        problems.push(message.formatMessageWithLocation(root));
      }
      message.handled = true;
    },
  });
  return { report: fs.readFileSync(path.join(folder, 'gatescope.api.md'), 'utf8'), problems };
}

module.exports = { apiReport };
