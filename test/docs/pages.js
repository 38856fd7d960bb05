// The pages of the manual, and the parts of Markdown that their tests look at.
const fs = require('node:fs');
const path = require('node:path');

const root = path.join(__dirname, '..', '..');

const pages = [
  'README.md',
  'CONTRIBUTING.md',
  ...fs.readdirSync(path.join(root, 'docs'), { recursive: true }).map((name) => `docs/${name}`),
]
  .filter((name) => name.endsWith('.md'))
  .map((name) => ({ name, text: fs.readFileSync(path.join(root, name), 'utf8') }));

const FENCE = /^```(\w*)\r?\n([^]*?)^```/gm;

/** A page's code blocks, each with its language and the line on which it starts. */
function blocksOf(text) {
  return [...text.matchAll(FENCE)].map(({ 1: language, 2: code, index }) => ({
    language,
    code,
    line: text.slice(0, index).split('\n').length,
  }));
}

const withoutBlocks = (text) => text.replace(FENCE, '');

const COMMAND = /^(npx gatescope|node bin\/gatescope\.js|gatescope) /;

/** A block's commands, without comments and with continued lines joined. */
function commandsOf(code) {
  const lines = code.replace(/\\\r?\n/g, ' ').split('\n');
  return lines.map((line) => line.replace(/(^|\s)#.*/, '').trim()).filter(Boolean);
}

module.exports = { COMMAND, blocksOf, commandsOf, pages, root, withoutBlocks };
