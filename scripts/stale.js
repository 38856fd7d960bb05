// Each platform's prebuilt binaries carry a digest of the sources that they were made from.
// Run as a script, as `npm pack` does, this fails if any were made from other sources.
const { createHash } = require('node:crypto');
const fs = require('node:fs');
const path = require('node:path');
const { root, filesIn } = require('./toolchain');

const DIGEST_FILE = 'sources.sha256';

/**
 * @param {string} folder The package's.
 * @returns {string} The same on every platform, whatever its line ends.
 */
function sourceDigest(folder) {
  const hash = createHash('sha256');
  const native = filesIn(path.join(folder, 'native')).map((file) => `native/${file}`);
  for (const file of ['binding.gyp', 'scripts/isa.js', ...native.sort()]) {
    const text = fs.readFileSync(path.join(folder, file), 'latin1');
    hash.update(`${file}\0${text.replaceAll('\r', '')}\0`, 'latin1');
  }
  return hash.digest('hex');
}

/**
 * @param {string} folder The package's.
 * @param {string} digest
 * @returns {string[]} The files in its prebuilds/ that belong to no build of those sources.
 */
function stalePrebuilds(folder, digest) {
  const prebuilds = path.join(folder, 'prebuilds');
  if (!fs.existsSync(prebuilds)) return [];
  const layout = /^([^/]+)\/(?:gatescope(\.\w+)?\.node|isa(\.\w+)?\/[^/]+)$/;
  return filesIn(prebuilds)
    .filter((file) => {
      if (file === 'README.md') return false;
      const [, platform, probeTag, folderTag] = layout.exec(file) ?? [];
      if (!platform) return true;
      const stamp = path.join(
        prebuilds,
        platform,
        `isa${probeTag ?? folderTag ?? ''}`,
        DIGEST_FILE,
      );
      return !fs.existsSync(stamp) || fs.readFileSync(stamp, 'utf8') !== digest;
    })
    .map((file) => path.join(prebuilds, file));
}

if (require.main === module) {
  const [stale] = stalePrebuilds(root, sourceDigest(root));
  if (stale) {
    console.error(
      `${stale} was not built from these sources. Run "npm run prebuild", or remove it.`,
    );
    process.exitCode = 1;
  }
}

module.exports = { DIGEST_FILE, sourceDigest, stalePrebuilds };
