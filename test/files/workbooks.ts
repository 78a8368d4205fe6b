import { zip } from '../../scripts/lib/zip.mjs';

export { zip };

/** A cell's value, or its attributes and content as XML. */
type Cell = string | number | boolean | null | { attributes?: string; xml: string };

/** Style 1 shows three digits, and style 2 a date. A sheet whose name starts with "." is hidden. */
export function workbookParts(sheets: Record<string, Cell[][]>): Record<string, string> {
  const strings: string[] = [];
  const cellXml = (cell: Cell, reference: string) => {
    if (cell === null) return '';
    if (typeof cell === 'object') return `<c r="${reference}" ${cell.attributes ?? ''}>${cell.xml}</c>`;
    if (typeof cell === 'string') return `<c r="${reference}" t="s"><v>${strings.push(cell) - 1}</v></c>`;
    return `<c r="${reference}"${typeof cell === 'boolean' ? ' t="b"' : ''}><v>${Number(cell)}</v></c>`;
  };
  const rowXml = (cells: Cell[], at: number) =>
    `<row r="${at + 1}">${cells.map((cell, column) => cellXml(cell, `${'ABCDEFGH'[column]}${at + 1}`)).join('')}</row>`;
  const link = (id: string, type: string, target: string) =>
    `<Relationship Id="${id}" Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/${type}" Target="${target}"/>`;
  const names = Object.keys(sheets);
  const entries = names.map(
    (name, at) => `<sheet name="${name}" ${name[0] === '.' ? 'state="hidden"' : ''} r:id="s${at}"/>`,
  );
  const links = names.map((_, at) => link(`s${at}`, 'worksheet', `worksheets/sheet${at}.xml`));
  links.push(link('t', 'sharedStrings', '/xl/sharedStrings.xml'), link('f', 'styles', 'styles.xml'));
  const sheetParts = names.map((name, at) => [
    `xl/worksheets/sheet${at}.xml`,
    `<worksheet><sheetData>${sheets[name].map(rowXml).join('')}</sheetData></worksheet>`,
  ]);
  return {
    '_rels/.rels': `<Relationships>${link('w', 'officeDocument', 'xl/workbook.xml')}</Relationships>`,
    'xl/workbook.xml': `<workbook><sheets>${entries.join('')}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>${links.join('')}</Relationships>`,
    'xl/styles.xml':
      '<styleSheet><numFmts><numFmt numFmtId="164" formatCode="000"/></numFmts>' +
      '<cellXfs><xf numFmtId="0"/><xf numFmtId="164"/><xf numFmtId="14"/></cellXfs></styleSheet>',
    'xl/sharedStrings.xml': `<sst>${strings.map((text) => `<si><t>${text}</t></si>`).join('')}</sst>`,
    ...Object.fromEntries(sheetParts),
  };
}

export function workbook(sheets: Record<string, Cell[][]>) {
  return zip(workbookParts(sheets));
}
