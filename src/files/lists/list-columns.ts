// Which column of a list holds the people, and which says whether they still want mail.
import { quote, Refusal } from '../../api/problems.js';
import { findName, nameKey, NAMES } from '../column-names.js';
import type { Report } from '../report.js';
import { optionColumn, type Layout } from '../tables/layout.js';
import { countsRows, indexColumns } from '../tables/program-headers.js';
import { filled, listed, type SampleRow } from '../tables/table.js';

/** In place of a column: a paste, whose every cell is an id. */
export const EVERY_COLUMN = -1;

/** These may as well be the mailing tool's own number for a contact, or a person's real name. */
const VAGUE_IDS = ['id', 'uid', 'contactid', 'subscriberid', 'memberid', 'customerid'];
const OWN_IDS = [...NAMES.id.filter((name) => name !== 'name' && !VAGUE_IDS.includes(name)), 'externalid', 'gamertag'];
const OTHER_NAMES = ['users', 'players', 'ids', 'userids', 'phone', 'phonenumber', 'mobile', 'contact', 'name'];
const ADDRESS_NAME =
  /^(?:channels|contact|customer|primary|recipient|subscriber|user)?e?mails?(?:add?ress(?:e|es)?)?$|^recipient$/;

/** `steam_id`, `Steam ID`, `steamId`. */
const ID_NAME = /^[a-z]+(?:[_ ]id|[_ ]ID|Id)$|^[A-Z][A-Za-z]+[_ ]?ID$/;
const ADDRESS = /^[^\s@<>]+@[^\s@<>]+\.[^\s@<>]+$/;
const DAY = /^\d{1,4}[-./]\d{1,2}[-./]\d{1,4}(?:$|[ T])/;

export function isListHeader(cells: string[]): boolean {
  const isName = (key: string) => ADDRESS_NAME.test(key) || [OWN_IDS, VAGUE_IDS, OTHER_NAMES].flat().includes(key);
  return cells.some((cell) => isName(nameKey(cell))) && !cells.some((cell) => cell.includes('@'));
}

/** pandas and R write a single column beside the rows' numbers, which have no name. That first row is no title. */
export function startsWithIndexHeader([first, ...below]: SampleRow[]): boolean {
  return below.length > 0 && first.cells[0] === '' && countsRows(below, 0);
}

/** Whether a row of unknown words stands above a table with addresses or days. A lone word may be somebody's id. */
export function namesColumns(cells: string[], below: SampleRow[]): boolean {
  if (below.length > 0 && cells.some((cell) => ID_NAME.test(cell))) return true;
  const isData = (cell: string) => ADDRESS.test(cell) || DAY.test(cell);
  const standsAboveData = cells.some((_, column) => holdsOnly(below, column, isData));
  return filled(cells).length > 1 && !cells.some((cell) => isData(cell) || cell.includes('@')) && standsAboveData;
}

/** The addresses of a cell such as `Ann Lee <ann@example.com>` or `ann@example.com bo@example.com`. */
export function addressesIn(text: string): string[] | undefined {
  if (!text.includes('@')) return undefined;
  const inBrackets = [...text.matchAll(/<([^<>]+)>/g)].map(([, address]) => address);
  const addresses = (text.endsWith('>') ? inBrackets : text.split(/[\s,;]+/)).map((one) =>
    one.replace(/^mailto:/i, ''),
  );
  return addresses.length > 0 && addresses.every((address) => ADDRESS.test(address)) ? addresses : undefined;
}

function holdsOnly(rows: SampleRow[], column: number, test: (cell: string) => boolean): boolean {
  const values = filled(rows.map(({ cells }) => cells[column] ?? ''));
  return values.length > 0 && values.every(test);
}

export function findUserColumn(layout: Layout, wanted: string | undefined, report: Report): number {
  if (wanted !== undefined) return optionColumn(layout, 'userColumn', wanted, report);
  const { header, body } = layout;
  const names = header?.cells ?? [];
  const keys = names.map(nameKey);
  const remedy = "Set userColumn to the column that holds the network's ids.";
  const unclear = (cause: string) => {
    const { code, message } = report.refusal(`${cause} ${remedy}`);
    return new Refusal(code, message, { table: 'list', columns: header?.cells });
  };
  const [own, vague] = [findName(keys, OWN_IDS), findName(keys, VAGUE_IDS)];
  const address = keys.findIndex((key) => ADDRESS_NAME.test(key));
  if (own >= 0 && address >= 0)
    report.warn(
      'column_chosen',
      `The ids were read from ${quote(names[own])}, not ${quote(names[address])}. ${remedy}`,
    );
  if (own < 0 && vague >= 0 && address >= 0)
    throw unclear(`The ids could be in ${quote(names[vague])} or in ${quote(names[address])}.`);
  const named = [own, address, vague, findName(keys, OTHER_NAMES)].find((column) => column >= 0);
  if (named !== undefined) return named;

  const width = Math.max(...body.map(({ cells }) => cells.length));
  const used = Array.from({ length: width }, (_, column) => column).filter(
    (column) => column >= indexColumns(names) && holdsOnly(body, column, Boolean),
  );
  if (used.length === 1) return header ? used[0] : EVERY_COLUMN;
  const ofAddresses = used.filter((column) => holdsOnly(body, column, (cell) => addressesIn(cell) !== undefined));
  const undated = used.filter((column) => !holdsOnly(body, column, (cell) => DAY.test(cell)));
  const isOneLine = body.length === 1 && undated.length === used.length;
  if (!header && (isOneLine || ofAddresses.length === used.length)) return EVERY_COLUMN;
  const [guess, rival] = ofAddresses.length > 0 ? ofAddresses : undated;
  if (guess === undefined || rival !== undefined)
    throw unclear(
      `It is unclear which of ${listed((header ?? body[0]).cells)} is the id, as a line holds several things.`,
    );
  report.warn('columns_guessed', `No known header names the ids, so they were read from column ${guess + 1}.`);
  return guess;
}

const STATUS_NAME = /status$|^(?:state|subscription)$|consent$/;
const OPT_OUT_NAME = /^(?:is|has|email)?(?:unsubscribed?|opt(?:ed)?out|donot(?:contact|e?mail)|suppressed|blocked)$/;
const OPT_IN_NAME = /^(?:is|email)?(?:subscribed|opt(?:ed)?in|accepts(?:email)?marketing)$/;
const SUBSCRIBED = /^(?:subscribed|active|opt(?:ed)?in)$/;
const OPTED_OUT = /^(?:unsubscribed?|opt(?:ed)?out|cleaned|bounced|suppressed|blocked|complained|donotcontact)$/;
const YES = /^(?:1|y|yes|t|true)$/;
const NO = /^(?:0|n|no|f|false)$/;

export interface Consent {
  column: number;
  name: string;
  /** Nothing for a value that says neither. */
  isSubscribed(value: string): boolean | undefined;
}

/** The column that tells subscribers from the rest, in an export of all contacts. */
export function findConsent({ header }: Layout, userColumn: number): Consent | undefined {
  const kinds = [
    [OPT_OUT_NAME, NO, YES],
    [OPT_IN_NAME, YES, NO],
    [STATUS_NAME, SUBSCRIBED, OPTED_OUT],
  ];
  for (const [name, subscribed, optedOut] of kinds) {
    const column = header?.cells.findIndex((cell, at) => at !== userColumn && name.test(nameKey(cell))) ?? -1;
    if (!header || column < 0) continue;
    const isSubscribed = (value: string) =>
      subscribed.test(nameKey(value)) ? true : optedOut.test(nameKey(value)) ? false : undefined;
    return { column, name: header.cells[column], isSubscribed };
  }
  return undefined;
}
