// A column of times as instants. The whole column tells the order of day and month.
import { DateTime, Info, type Zone } from 'luxon';
import { zoneName, type DateOrder, type OutcomeOptions } from '../../api/outcome-options.js';
import { quote } from '../../api/problems.js';
import type { Warning } from '../../api/common.js';
import { isMissing } from '../numbers.js';
import { spelledTime, type SpelledTime } from './time-spellings.js';

const MINUTE_MS = 60_000;
/** Clocks change on a quarter of an hour, so a zone's offset is looked up once for each. */
const QUARTER_MS = 15 * MINUTE_MS;
/** What a database writes for a time that was never set. */
const NEVER = /^(?:0|NaT|0000-00-00.*|0001-01-01.*|1970-01-01(?:[T ]00:00.*)?)$/;

export const namesNoTime = (text: string) => isMissing(text) || NEVER.test(text);

export interface Times {
  /** For each text: milliseconds since 1970, nothing if it names no time, or why it cannot be read. */
  values: (number | string | undefined)[];
  warnings: Warning[];
}

type Options = Pick<OutcomeOptions, 'timeZone' | 'dateOrder'>;

/** @param isUtc Whether the column's name says that its times are in UTC. */
export function readTimes(texts: string[], options: Options, isUtc = false): Times {
  const spelled = texts.map((text) => (namesNoTime(text) ? null : spelledTime(text)));
  const orders = options.dateOrder ? [options.dateOrder] : likelyOrders(spelled);
  const zones = new Zones();
  /** The first text that needed each option. */
  const needed: { timeZone?: number; dateOrder?: number; shortYear?: number } = {};

  function valueOf(time: SpelledTime, at: number): number | string {
    const { day, clock, zone } = time;
    const days = new Set(typeof day === 'number' ? [day] : orders.flatMap((order) => day[order] ?? []));
    if (typeof day !== 'number') needed.dateOrder ??= at;
    if (time.hasShortYear) needed.shortYear ??= at;
    if (days.size !== 1) return unclearDate(texts[at], [...days], options.dateOrder);
    const wall = [...days][0] + clock;
    if (typeof zone === 'number') return wall - zone * MINUTE_MS;
    if (zone === undefined && isUtc) return wall;
    if (zone?.includes('/')) return zones.instantOf(wall, zone) ?? unclearZone(texts[at], zone);
    needed.timeZone ??= at;
    if (options.timeZone) return zones.instantOf(wall, options.timeZone) ?? unclearZone(texts[at], options.timeZone);
    return zone === undefined ? wall : unclearZone(texts[at], zone);
  }
  const values = spelled.map((time, at) => (time ? valueOf(time, at) : time === null ? undefined : noTime(texts[at])));

  const warnings: Warning[] = [];
  if (needed.timeZone !== undefined && !options.timeZone)
    warnings.push({
      code: 'zone_assumed',
      message:
        `Times such as ${quote(texts[needed.timeZone])} name no zone, and were read as UTC. ` +
        'If they are local, set timeZone.',
    });
  const example = needed.shortYear === undefined ? undefined : values[needed.shortYear];
  if (typeof example === 'number' && !options.dateOrder)
    warnings.push({
      code: 'year_guessed',
      message:
        `In dates such as ${quote(texts[needed.shortYear ?? 0])} the last number was read as the year. ` +
        'If the year comes first, set dateOrder=ymd.',
    });
  const lacking = { timeZone: 'a time without a zone', dateOrder: 'a date such as 03/04/2025' };
  for (const name of ['timeZone', 'dateOrder'] as const)
    if (options[name] && needed[name] === undefined)
      warnings.push({
        code: 'option_ignored',
        message: `${name} had no effect, as no row gives ${lacking[name]}.`,
      });
  return { values, warnings };
}

/** One date such as 25/03/2025 settles the order for all. Without one, or with one of each kind, both orders remain. */
function likelyOrders(times: (SpelledTime | null | undefined)[]): DateOrder[] {
  const needs = (order: DateOrder, other: DateOrder) =>
    times.some((time) => typeof time?.day === 'object' && time.day[order] && !time.day[other]);
  const [dayFirst, monthFirst] = [needs('dmy', 'mdy'), needs('mdy', 'dmy')];
  return dayFirst === monthFirst ? ['dmy', 'mdy'] : dayFirst ? ['dmy'] : ['mdy'];
}

function unclearDate(text: string, days: number[], given: DateOrder | undefined): string {
  if (days.length === 0)
    return `${quote(text)} is no date in the order ${given ?? 'dmy or mdy'}. Mend it, or check dateOrder.`;
  const [one, other] = days.map((day) => DateTime.fromMillis(day, { zone: 'utc', locale: 'en' }).toFormat('d MMMM'));
  return (
    `The date ${quote(text)} could be ${one} or ${other}. ` +
    'Set dateOrder=dmy if the day comes first, or dateOrder=mdy if the month does.'
  );
}

function unclearZone(text: string, zone: string): string {
  return `It is unclear which zone ${quote(zone)} is in ${quote(text)}. Write an offset, or set timeZone.`;
}

function noTime(text: string): string {
  const remedy = /^\d[.,]\d+e\+?\d+$/i.test(text)
    ? 'A spreadsheet has rounded it: export the file again'
    : 'Write it like 2025-03-14 09:30, or in seconds since 1970';
  return `${quote(text)} is no time. ${remedy}, or set timeColumn=none.`;
}

class Zones {
  readonly #known = new Map<string, { zone: Zone; offsets: Map<number, number> }>();

  /** `wall` is what the clocks showed, as if in UTC. Of an hour that comes twice, it gives the first. */
  instantOf(wall: number, name: string): number | undefined {
    const known = this.#known.get(name) ?? {
      zone: Info.normalizeZone(zoneName(name)),
      offsets: new Map<number, number>(),
    };
    this.#known.set(name, known);
    if (!known.zone.isValid) return undefined;
    const quarter = wall - (wall % QUARTER_MS);
    let offset = known.offsets.get(quarter);
    if (offset === undefined) {
      const local = DateTime.fromMillis(quarter, { zone: 'utc' }).setZone(known.zone, { keepLocalTime: true });
      offset = quarter - Math.min(...local.getPossibleOffsets().map((time) => time.toMillis()));
      known.offsets.set(quarter, offset);
    }
    return wall - offset;
  }
}
