// Several users in one cell: `sam;lena`, `sam|lena`, `["sam", "lena"]`, `{sam,lena}`. Ids may hold all these
// characters too, so a cell is split only where the table shows that it is a list.
import { quote } from '../../api/problems.js';
import type { ImportOptions } from '../../api/reading.js';
import { isListName } from '../column-names.js';
import { isNull } from '../numbers.js';
import type { Report } from '../report.js';
import { CHARACTERS, CONTROL } from '../tables/delimiters.js';
import type { Layout } from '../tables/layout.js';
import { valuesIn } from '../tables/table.js';
import { EDGES_HEADER } from '../export-headers.js';

/** Gives the users that a cell names, or nothing if its list holds something else than ids. */
export type Splitter = (cell: string) => string[] | undefined;

// Also Python's tuples and `set()`, R's `c(…)` and `character(0)`, and Spark's `WrappedArray(…)`.
const BRACKETED =
  /^(?:\[([^]*)\]|\{([^]*)\}|(?:c|list|set|List|\w*Array\w*)\(([^]*)\)|\((['"\d][^]*,[^]*)?\)|(?:character|integer|numeric)\(0\))$/;
const RECORD = /\{[^{}]*\}/g;
const ID_FIELD = /(?:^\{|,)\s*["']?id["']?\s*[:=]\s*("(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|[^,}]+)/;
/** What is left of records, pairs or lists inside a list. */
const NO_ID = /^(?:[:{]|[[(]['"\d]|\d+:\s*[\d.]+$)/;
/** "0,5" and "1,200" are one number each. */
const ONE_NUMBER = /^(?:0,\d+|\d{1,3}[, ]\d{3})$/;
const ITEM = /\s*(?:"((?:[^"\\]|\\.)*)"|'((?:[^'\\]|\\.)*)'|([^,;|]+))/gy;
const SEPARATORS = ['semicolon', 'pipe', 'comma', 'space'] as const;

export function findSplitter(
  layout: Layout,
  source: number,
  target: number,
  { listSeparator }: ImportOptions,
  report: Report,
): Splitter | undefined {
  if (listSeparator) return listSeparator === 'none' ? undefined : splitterAt(CHARACTERS[listSeparator]);
  const { header, body } = layout;
  const isPlural = isListName(header?.cells[target] ?? '');
  const [sources, targets] = [valuesIn(body, source), valuesIn(body, target)];
  const found = findLists(sources, targets, isPlural, header !== undefined);
  // Under a name such as "friends", any of these parts two users, unless ids hold one.
  const usual = isPlural && !sources.some((cell) => /[;|]/.test(cell)) ? /[;|\r\n]/ : undefined;
  if (!found) return isPlural ? splitterAt(usual) : undefined;

  const { example, separator, name = 'comma', isSure } = found;
  // khop's own export has one edge to a row, and puts an id that holds a separator in quotes.
  const isExport =
    header?.cells.join() === EDGES_HEADER &&
    body.every(({ cells, quoted }) => cells.length === 3 && (quoted[1] || !/[;|]/.test(cells[1])));
  if (!isSure || isExport) {
    report.warn(
      'lists_doubtful',
      `${quote(example)} was read as one id. If it lists several users, set listSeparator=${name}.`,
    );
    return undefined;
  }
  if (!isPlural || found.isByNameAlone)
    report.warn(
      'lists_split',
      `Cells such as ${quote(example)} were read as lists of users. If each is one id, set listSeparator=none.`,
    );
  return splitterAt(name === 'semicolon' || name === 'pipe' ? (usual ?? separator) : separator);
}

interface Lists {
  example: string;
  /** Nothing for lists in brackets. */
  separator?: string;
  /** Its value of `listSeparator`. */
  name?: string;
  isSure: boolean;
  /** Whether nothing but the column's name says so. */
  isByNameAlone?: boolean;
}

function findLists(sources: string[], targets: string[], isPlural: boolean, hasHeader: boolean): Lists | undefined {
  const bracketed = targets.filter((cell) => BRACKETED.test(cell));
  // "[sam]" alone may be a name, unless sam is a user too.
  const isList = (cell: string) =>
    isPlural ||
    (!cell.startsWith('(') && /^.\(?\s*["'\]}\d]|,/.test(cell)) ||
    (bracketed.length === targets.length && sources.includes(cell.slice(1, -1)));
  // A GUID in braces is one id.
  const example = bracketed.find((cell) => isList(cell) && !/^\{[\da-f-]{36}\}$/i.test(cell));
  if (example && !sources.some((cell) => BRACKETED.test(cell))) return { example, isSure: true };
  // No id holds a control character. Hive puts one between the items of a list.
  const control = CONTROL.exec(targets.join(''))?.[0];
  if (control && (isPlural || control === '\x02'))
    return { example: targets.find((cell) => cell.includes(control)) ?? '', separator: control, isSure: true };

  const whole = new Set([...sources, ...targets]);
  let doubt: Lists | undefined;
  for (const name of SEPARATORS) {
    const separator = CHARACTERS[name];
    const cells = targets.filter((cell) => cell.includes(separator));
    if (cells.length === 0) continue;
    if (sources.some((cell) => cell.includes(separator))) {
      if (isPlural && (name === 'semicolon' || name === 'pipe')) doubt ??= { example: cells[0], name, isSure: false };
      continue;
    }
    const lists = cells.map((cell) => partsOf(cell, separator));
    const items = [...new Set(lists.flat())];
    // "auth0|123" and "auth0|456" are two ids.
    const sharesStart =
      lists.length > 1 && lists.every((list) => list.length === lists[0].length && list[0] === lists[0][0]);
    const recur = items.filter((item) => whole.has(item)).length >= items.length / 2;
    const areNumbers = [...sources, ...items].every((item) => /^\d+$/.test(item));
    const isLong = lists.some((list) => list.length > 2);
    const areIds = areNumbers && !cells.every((cell) => ONE_NUMBER.test(cell));
    const isSure = {
      semicolon: isPlural || recur || areNumbers || isLong || hasHeader,
      pipe: isPlural || recur || areNumbers || (isLong && !sharesStart),
      // "Oh, Sam" and "Mia Park" are names.
      comma: isPlural || areIds || (recur && (lists.length > 1 || isLong)),
      space: (isPlural && (recur || areNumbers || isLong)) || areIds || (recur && isLong),
    }[name];
    if (isSure || isPlural || areNumbers || name === 'semicolon' || (name === 'pipe' && !sharesStart))
      return {
        example: cells[0],
        separator,
        name,
        isSure,
        isByNameAlone: !recur && !areNumbers && name !== 'semicolon',
      };
  }
  return doubt;
}

function splitterAt(separator: string | RegExp | undefined): Splitter {
  return (cell) => {
    const inner = BRACKETED.exec(cell)?.slice(1).join('');
    return inner === undefined ? partsOf(cell, separator) : itemsOf(inner);
  };
}

function partsOf(cell: string, separator: string | RegExp | undefined): string[] {
  const items = separator === undefined ? [cell] : cell.split(separator).map((item) => item.trim());
  return items.filter((item) => item !== '');
}

/** What stands between brackets, as JSON, Python, Postgres and R write it. numpy leaves out the commas. */
function itemsOf(list: string): string[] | undefined {
  // A record stands for its id.
  const inner = /^\s*\{/.test(list) ? list.replace(RECORD, (record) => ID_FIELD.exec(record)?.[1] ?? record) : list;
  if (/^[\d\s]*$/.test(inner)) return inner.match(/\d+/g) ?? [];
  const items: string[] = [];
  for (let at = 0; at < inner.length;) {
    ITEM.lastIndex = at;
    const [, double, single, bare] = ITEM.exec(inner) ?? [];
    at = Math.max(at + 1, ITEM.lastIndex);
    const quoted = double ?? single;
    const item = quoted === undefined ? (bare?.trim() ?? '') : unescaped(quoted);
    if (quoted === undefined && NO_ID.test(item)) return undefined;
    if (item !== '' && (quoted !== undefined || !isNull(item))) items.push(item);
  }
  return items;
}

function unescaped(text: string): string {
  return text.replace(/\\(?:u([\da-f]{4})|x([\da-f]{2})|(.))/gi, (_, long?: string, short?: string, other = '') =>
    other === ''
      ? String.fromCharCode(parseInt(long ?? short ?? '', 16))
      : ({ n: '\n', r: '\r', t: '\t' }[other as string] ?? String(other)),
  );
}
