// What one cell says of a time, before the zone and the order of day and month are settled.
import { Info } from 'luxon';
import type { DateOrder } from '../../api/outcome-options.js';

export interface SpelledTime {
  /** Midnight as milliseconds in UTC. A date such as 03/04/2025 has one for each order in which it is a date. */
  day: number | Partial<Record<DateOrder, number>>;
  /** Milliseconds since midnight. */
  clock: number;
  /** Minutes ahead of UTC, or the name of a zone. */
  zone?: number | string;
  /** Whether the year has two digits, and could be taken for the day. */
  hasShortYear?: boolean;
}

const DAY_MS = 86_400_000;
/** Workbooks count days from here. */
const WORKBOOK_EPOCH = Date.UTC(1899, 11, 30);

const CLOCK = /(?<![\d+])(\d{1,2})(?::(\d\d)(?::(\d\d)(?:[.,](\d{1,9}))?)?|(?= ?[ap]\.?m\b))(?: ?([ap])\.?m\b\.?)?/i;
const COMPACT = /^(20\d\d)(\d\d)(\d\d)(?:[T_ -]?(\d\d)(\d\d)(\d\d)?(Z|[+-]\d{4})?)?$/;
const OFFSET = /^ ?(?:(?:UTC|GMT)? ?([+−-])(\d\d?)(?::?(\d\d))?(?: UTC)?|(?:Z|UTC?|GMT)\b)(?: ?\(.*\)|\[.*])?/i;
const ZONE_NAME = /^ ?\[?([A-Z][a-z]+\/[\w/+-]+|[A-Z]{1,3}[DS]?T\b)]?/;
/** Only abbreviations with one meaning. CST, IST and BST each have several. */
const ABBREVIATIONS: Record<string, number> = {
  ...{ WET: 0, WEST: 1, CET: 1, CEST: 2, EET: 2, EEST: 3, JST: 9, KST: 9, AEST: 10, AEDT: 11 },
  ...{ EST: -5, EDT: -4, CDT: -5, MST: -7, MDT: -6, PST: -8, PDT: -7 },
};
const FILLER = /^(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*|st|nd|rd|th|of|at|t|de|um|uhr|à|年|月|日)$/;

let months: Map<string, number> | undefined;

function monthCalled(word: string): number | undefined {
  months ??= new Map(
    ['pt', 'es', 'fr', 'de', 'en-GB', 'en'].flatMap((locale) =>
      [...Info.months('long', { locale }), ...Info.monthsFormat('short', { locale })].map(
        (name, at) => [name.toLowerCase().replace('.', ''), (at % 12) + 1] as const,
      ),
    ),
  );
  return months.get(word);
}

export const isClockAlone = (text: string) => CLOCK.exec(text)?.[0] === text;

export function spelledTime(cell: string): SpelledTime | undefined {
  if (cell.length > 100) return undefined;
  const text = cell
    .replace(/\s+/g, ' ')
    .trim()
    .replace(COMPACT, (_, year, month, day, hour = '0', minute = '00', second = '00', zone = '') =>
      [`${year}-${month}-${day}`, `${hour}:${minute}:${second}${zone}`].join(' '),
    );
  if (/^\d+(?:[.,]\d+)?$/.test(text)) return countedTime(Number(text.replace(',', '.')));

  const found = CLOCK.exec(text);
  const clock = found ? clockOf(found) : 0;
  const { zone, rest } = zoneAtStartOf(found ? text.slice(found.index + found[0].length) : '');
  const date = dateOf(found ? `${text.slice(0, found.index)} ${rest}` : text);
  return date && clock !== undefined ? { ...date, clock, zone } : undefined;
}

/** From 2001 to 2096, the units of an epoch are far apart, and so are a workbook's days. */
function countedTime(count: number): SpelledTime | undefined {
  if (count >= 36_526 && count < 73_000)
    return { day: WORKBOOK_EPOCH + Math.floor(count) * DAY_MS, clock: Math.round((count % 1) * 86_400) * 1000 };
  const perSecond = [1, 1e3, 1e6, 1e9].find((unit) => count >= 1e9 * unit && count < 4e9 * unit);
  return perSecond ? { day: 0, clock: Math.round((count / perSecond) * 1000), zone: 0 } : undefined;
}

function clockOf([, hours, minutes = '0', seconds = '0', fraction = '', half]: RegExpExecArray): number | undefined {
  if (Number(hours) > (half ? 12 : 23) || Number(minutes) > 59 || Number(seconds) > 60) return undefined;
  const hour = half ? (Number(hours) % 12) + (/p/i.test(half) ? 12 : 0) : Number(hours);
  return ((hour * 60 + Number(minutes)) * 60 + Number(seconds)) * 1000 + Number(fraction.padEnd(3, '0').slice(0, 3));
}

function zoneAtStartOf(text: string): { zone?: number | string; rest: string } {
  const offset = OFFSET.exec(text);
  if (offset) {
    const [whole, sign = '+', hours = '0', minutes = '0'] = offset;
    const ahead = Number(hours) * 60 + Number(minutes);
    if (ahead > 14 * 60 || Number(minutes) > 59) return { rest: text };
    return { zone: sign === '+' ? ahead : -ahead, rest: text.slice(whole.length) };
  }
  const [whole, name] = ZONE_NAME.exec(text) ?? [];
  if (!whole) return { rest: text };
  return { zone: name in ABBREVIATIONS ? ABBREVIATIONS[name] * 60 : name, rest: text.slice(whole.length) };
}

function dateOf(text: string): Pick<SpelledTime, 'day' | 'hasShortYear'> | undefined {
  const numbers = text.match(/\d+/g) ?? [];
  const words = (text.toLowerCase().match(/\p{L}+/gu) ?? []).filter((word) => !FILLER.test(word));
  if (numbers.length + words.length !== 3 || words.length > 1) return undefined;
  const [first = '', second, third] = numbers;
  const sure = (day: number | undefined) => (day === undefined ? undefined : { day });

  if (words.length === 1) {
    const month = monthCalled(words[0]) ?? NaN;
    return sure(first.length === 4 ? midnight(first, month, second) : midnight(second, month, first));
  }
  if (first.length === 4) return sure(midnight(first, Number(second), third));
  const day = {
    dmy: midnight(third, Number(second), first),
    mdy: midnight(third, Number(first), second),
    ymd: third.length <= 2 ? midnight(first, Number(second), third) : undefined,
  };
  return (day.dmy ?? day.mdy ?? day.ymd) === undefined ? undefined : { day, hasShortYear: third.length <= 2 };
}

function midnight(year: string, month: number, day: string): number | undefined {
  if (!/^(?:19|20)?\d\d$/.test(year) || day.length > 2) return undefined;
  const date = new Date(Date.UTC(Number(year) + (year.length === 2 ? 2000 : 0), month - 1, Number(day)));
  return date.getUTCMonth() === month - 1 ? date.getTime() : undefined;
}
