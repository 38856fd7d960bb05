// Small .xlsx files, written as ECMA-376 describes them.
const fs = require('node:fs');
const { zipSync } = require('fflate');

const RELATIONS = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';

/** A cell is text, a number, null, or `{ days }` for a number that is formatted as a date. */
function cellXml(cell, address) {
  if (cell === null) return '';
  if (typeof cell === 'number') return `<c r="${address}"><v>${cell}</v></c>`;
  if (typeof cell === 'object') return `<c r="${address}" s="1"><v>${cell.days}</v></c>`;
  return `<c r="${address}" t="inlineStr"><is><t>${cell}</t></is></c>`;
}

function rowsXml(rows) {
  const cells = (row, i) => row.map((cell, j) => cellXml(cell, `${'ABCDEFGH'[j]}${i + 1}`));
  return rows.map((row, i) => `<row r="${i + 1}">${cells(row, i).join('')}</row>`).join('');
}

/** `sheets` has, by name, rows of cells or their XML. */
function writeWorkbook(path, sheets) {
  const names = Object.keys(sheets);
  const each = (make) => names.map(make).join('');
  const parts = {
    'xl/workbook.xml': `<workbook xmlns:r="${RELATIONS}"><sheets>${each(
      (name, i) => `<sheet name="${name}" sheetId="${i + 1}" r:id="s${i}"/>`,
    )}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>${each(
      (_, i) => `<Relationship Id="s${i}" Type="${RELATIONS}/worksheet" Target="s${i}.xml"/>`,
    )}</Relationships>`,
    'xl/styles.xml':
      '<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="22"/></cellXfs></styleSheet>',
  };
  Object.values(sheets).forEach((rows, i) => {
    const xml = typeof rows === 'string' ? rows : rowsXml(rows);
    parts[`xl/s${i}.xml`] = `<worksheet><sheetData>${xml}</sheetData></worksheet>`;
  });
  const bytes = Object.entries(parts).map(([name, xml]) => [name, Buffer.from(xml)]);
  fs.writeFileSync(path, zipSync(Object.fromEntries(bytes), { level: 1 }));
  return path;
}

module.exports = { writeWorkbook };
