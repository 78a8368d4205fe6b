import { checkLength } from '../scanning.js';
import type { XmlElement } from '../formats/xml.js';
import { PLAIN, Row, SPOILT, type RowVisitor } from '../tables/row.js';
import { MAX_COLUMNS, type Table } from '../tables/table.js';
import { damaged } from '../bytes/archive.js';
import { isCellText, type Sheet, type Workbook } from './workbook.js';

// Excel keeps 15 digits of a number, and turns the rest into zeros.
const FIRST_ROUNDED = 1e15;

/** A sheet as a table of trimmed texts. Formulas give the result that was saved with them. */
export function sheetTable(book: Workbook, sheet: Sheet): Table {
  return {
    report: book.archive.bytes.report,
    describe: () => ({ format: 'xlsx', sheet: sheet.name }),
    scan: (visit) => scanSheet(book, sheet, visit),
  };
}

async function scanSheet(book: Workbook, sheet: Sheet, visit: RowVisitor): Promise<void> {
  const row = new Row();
  let nextColumn = 0;
  let value: string | undefined;
  let formula: string | undefined;
  let isDone = false;

  function addCell(cell: XmlElement): void {
    const column = columnOf(cell.attributes.r) ?? nextColumn;
    if (column < nextColumn || column >= MAX_COLUMNS) throw damaged(book.archive.bytes);
    nextColumn = column + 1;
    const [text, kind] = contentOf(cell, value, formula, book);
    if (text === '') return;
    checkLength(row.size + text.length, book.guard, row.line);
    // Nothing in a sheet can be put in quotes, so only a mark that stands apart makes a comment.
    if (row.count === 0) row.marked = column === 0 && /^(?:#|%|\/\/)(?:\s|$)/.test(text);
    row.put(column, text, kind);
  }

  await book.scan(sheet.path, {
    isDone: () => isDone,
    open(element) {
      const { name, attributes, parent } = element;
      if (name === 'c') value = formula = undefined;
      else if (parent?.name === 'c' ? name === 'v' || name === 'f' : isCellText(element)) element.text = '';
      else if (name === 'row') {
        row.clear(/^\d{1,9}$/.test(attributes.r ?? '') ? Math.max(Number(attributes.r), row.line + 1) : row.line + 1);
        nextColumn = 0;
      }
    },
    close(element) {
      const { name, text, parent } = element;
      if (isDone) return;
      if (name === 'f') formula = text;
      else if (text !== undefined) checkLength((value = (value ?? '') + text).length, book.guard, row.line);
      else if (name === 'c' && parent?.name === 'row') addCell(element);
      else if (name === 'row' && row.count > 0) isDone = visit(row) === false;
    },
  });
}

/** 0 for "A7", 27 for "AB7". */
function columnOf(reference: string | undefined): number | undefined {
  const letters = reference && /^[A-Z]+/.exec(reference)?.[0];
  return letters ? [...letters].reduce((column, letter) => 26 * column + letter.charCodeAt(0) - 64, 0) - 1 : undefined;
}

function contentOf(
  { attributes: { t: type = 'n', s: style } }: XmlElement,
  value: string | undefined,
  formula: string | undefined,
  book: Workbook,
): [text: string, kind: number] {
  if (!value) return formula === undefined || (type === 'str' && value === '') ? ['', PLAIN] : [`=${formula}`, SPOILT];
  if (type === 'b') return [value === '1' || value === 'true' ? 'TRUE' : 'FALSE', PLAIN];
  if (type === 'e' || type === 'd') return [value, SPOILT];
  if (type !== 'n') return [unescape(type === 's' ? book.sharedString(Number(value)) : value).trim(), PLAIN];
  const number = Number(value);
  const format = book.formats[Number(style)] ?? 0;
  if (format === 'date') return [timeText(number, book) ?? value, SPOILT];
  if (!(Math.abs(number) < FIRST_ROUNDED)) return [value, SPOILT];
  return [/^\d+$/.test(String(number)) ? String(number).padStart(format, '0') : String(number), PLAIN];
}

/** A date is a number of days. It has no zone, and one below 1 is only a time of day. */
function timeText(days: number, { countsFrom1904 }: Workbook): string | undefined {
  const start = countsFrom1904 ? Date.UTC(1904, 0, 1) : Date.UTC(1899, 11, 30);
  if (!(days >= 0 && days < 2_900_000)) return undefined;
  const text = new Date(start + Math.round(days * 86_400_000)).toISOString().replace(/(?:\.000)?Z$/, '');
  return days < 1 ? text.slice(11) : text;
}

/** Workbooks write the characters that XML cannot hold as _x000D_. */
function unescape(text: string): string {
  return text.replace(/_x([\dA-F]{4})_/gi, (_, code: string) => String.fromCharCode(parseInt(code, 16)));
}
