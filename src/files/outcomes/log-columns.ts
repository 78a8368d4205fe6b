// The columns of a join log: a player, who brought them, and maybe when and whether.
import { findEnds, findName, nameKey, NAMES } from '../column-names.js';
import { isMissing } from '../numbers.js';
import type { Layout } from '../tables/layout.js';
import { isClockAlone, spelledTime } from './time-spellings.js';
import { isUnanswered, namesNobody, outcomeOf } from './words.js';

const PERSON = '(?:user|player|person|member|account|customer|friend|gamer|steam)';
const ID = '(?:id|uid|uuid)';
const BRINGER =
  'referr?er|ref(?:erral)?(?:user|player)|referring|invit[eo]r|inviting|recruiter|sponsor|parent|upline|asker|sharer|' +
  '(?:joined)?(?:via|through)(?:link(?:of)?)?|link(?:of|owner)|' +
  '(?:referr?ed|ref|invited|recruited|sponsored|asked|shared|introduced|brought(?:in)?)by';
const VIA = new RegExp(`^${PERSON}?(?:${BRINGER})${PERSON}?(?:${ID}|name|email)?$`);
const NEWCOMER = new RegExp(
  `^(?:(?:invitee|referee|referred|joiner|recruit|child)${PERSON}?|(?:new|invited|joined|joining)${PERSON})${ID}?$`,
);
const PLAYER = new RegExp(`^${PERSON}(?:${ID}|name|email|tag)?$`);

const timeName = (verbs: string) =>
  new RegExp(
    `^(?:(?:${verbs})(?:at|on|time|date|datetime|timestamp|ts|day)|(?:date|time)(?:of)?(?:${verbs}))` +
      '(?:utc|gmt|local|iso|epoch|unix|s|secs?|seconds|ms|millis)*$',
  );
const TIME_OF_OUTCOME = timeName('join(?:ed|ing)?|accept(?:ed)?|answer(?:ed)?|respon(?:ded|se)|replied|occurred|event');
const TIME_OF_SIGNUP = timeName(
  'sign(?:ed)?up|regist(?:ered|ration)|install(?:ed)?|referr(?:ed|al)|firstseen|created?',
);
const TIME_OF_INVITATION = timeName('invit(?:ed?|ation)|(?:invite)?sent|asked|shared|referred|created');
const ANY_TIME = /^(?:when|at|ts|day|date|time|datetime|timestamp|epoch|unix(?:time)?)(?:utc|gmt|s|ms|millis)?$/;
const OUTCOME_NAMES = [...NAMES.joined, ...NAMES.accepted];

/** The columns that options name: a position from 0, or -1 for none. */
export type GivenColumns = Partial<Record<'user' | 'via' | 'time', number>>;

/** Positions from 0, or -1. */
export type LogColumns = Record<'user' | 'via' | 'outcome', number>;

const keysOf = ({ header }: Layout) => header?.cells.map(nameKey) ?? [];
const matching = (keys: string[], name: RegExp) => keys.flatMap((key, column) => (name.test(key) ? [column] : []));
const valuesOf = ({ body }: Layout, column: number) =>
  body.map(({ cells }) => cells[column] ?? '').filter((text) => !isMissing(text));
const isTime = (text: string) => spelledTime(text) !== undefined;

/** The columns that could name the player, the surest first. */
function userCandidates(keys: string[]): number[] {
  const players = matching(keys, PLAYER).sort((a, b) => Number(/id$/.test(keys[b])) - Number(/id$/.test(keys[a])));
  return [
    ...matching(keys, NEWCOMER),
    ...players,
    ...matching(keys, /^(?:u|node)?id$/),
    ...matching(keys, /^(?:name|email)$/),
  ];
}

/** "via" may name a channel and "parent" anything, so a referrer or an inviter comes first. */
function viaCandidates(keys: string[]): number[] {
  const isSure = (column: number) => Number(/refer|invit/.test(keys[column]));
  return matching(keys, VIA).sort((a, b) => isSure(b) - isSure(a));
}

/** `source` and `target` make a join log only beside the time of a join: without it they may be a network's edges. */
function timedEnds(keys: string[]) {
  const ends = keys.some((key) => TIME_OF_OUTCOME.test(key)) ? findEnds(keys) : undefined;
  return ends && /source|from|src|sender/.test(keys[ends[0]]) ? ends : undefined;
}

export function isLogHeader(cells: string[]): boolean {
  const keys = cells.map(nameKey);
  const saysMore = keys.some((key) => VIA.test(key) || TIME_OF_OUTCOME.test(key) || TIME_OF_SIGNUP.test(key));
  return saysMore && (userCandidates(keys).length > 0 || timedEnds(keys) !== undefined);
}

export function findLogColumns(layout: Layout, given: GivenColumns): LogColumns {
  const keys = keysOf(layout);
  const isFree = (column: number) => !Object.values(given).includes(column);
  const ends = timedEnds(keys);
  const users =
    given.user === undefined ? [...(ends?.slice(1) ?? []), ...userCandidates(keys)].filter(isFree) : [given.user];
  const vias =
    given.via === undefined ? [...viaCandidates(keys), ...(ends?.slice(0, 1) ?? [])].filter(isFree) : [given.via];

  // Both columns must name users in the same way: `referrer_id` goes with `id`, and `referrer_name` with `name`.
  const kindOf = (column: number) => /(?:id|name|email)$/.exec(keys[column] ?? '')?.[0];
  const areNumbers = (column: number) => {
    const ids = valuesOf(layout, column).filter((text) => !namesNobody(text));
    return ids.length === 0 ? undefined : ids.every((id) => /^\d+(?:\.0)?$/.test(id));
  };
  const differ = <T>(a: T, b: T) => a !== undefined && b !== undefined && a !== b;
  const pairs = users.flatMap((user) =>
    vias.filter((via) => given.via !== undefined || !differ(kindOf(user), kindOf(via))).map((via) => ({ user, via })),
  );
  pairs.sort((a, b) => Number(kindOf(b.via) === 'id') - Number(kindOf(a.via) === 'id'));
  const { user = users[0] ?? -1, via = -1 } =
    pairs.find((pair) => !differ(areNumbers(pair.user), areNumbers(pair.via))) ?? pairs.at(0) ?? {};

  // A game's own status, such as "active", says nothing of joining.
  const holdsOutcomes = (column: number) => {
    const values = valuesOf(layout, column);
    if (values.some((text) => outcomeOf(text) !== undefined || isUnanswered(text))) return true;
    return !/^(?:outcome|result|status)$/.test(keys[column]) && !values.some(isTime);
  };
  const outcome = OUTCOME_NAMES.map((name) => findName(keys, [name], [user, via])).find(
    (column) => column >= 0 && isFree(column) && holdsOutcomes(column),
  );
  return { user, via, outcome: outcome ?? -1 };
}

/** `invited_at` beside `joined_at`: each row is a friend who was asked, and only some have joined. */
export function listsInvitations(layout: Layout, time: number): boolean {
  const keys = keysOf(layout);
  return TIME_OF_OUTCOME.test(keys[time] ?? '') && keys.some((key) => TIME_OF_INVITATION.test(key));
}

/**
 * When things happened: a column, and a second one if the first holds only dates. Without one, `unread` has the
 * name of a time and holds none, and `unknown` holds times under another name.
 */
export function findTimeColumns(layout: Layout, given: GivenColumns, isLog: boolean, taken: number[]) {
  const keys = keysOf(layout);
  const free = (name: RegExp) => matching(keys, name).filter((column) => !taken.includes(column));
  const holdsClocks = (column: number) => valuesOf(layout, column).some(isClockAlone);
  const holdsTimes = (column: number) => valuesOf(layout, column).some(isTime);
  const named = [
    ...free(TIME_OF_OUTCOME),
    ...free(/^(?:joined|accepted)$/).filter(holdsTimes),
    ...free(ANY_TIME).filter(holdsTimes),
    ...(isLog ? free(TIME_OF_SIGNUP) : []),
  ];
  const time = given.time ?? named.find((column) => !holdsClocks(column)) ?? -1;
  const holdsDates = time >= 0 && valuesOf(layout, time).every((text) => !/:|^\d{9}/.test(text));
  const clock = holdsDates ? free(/time/).find((column) => Math.abs(column - time) === 1 && holdsClocks(column)) : -1;
  if (given.time !== undefined || time >= 0) return { time, clock: clock ?? -1 };
  const unread = [...named, ...free(ANY_TIME)].find((column) => valuesOf(layout, column).length > 0);
  // A number of five digits is more often a score than a workbook's day.
  const isSureTime = (text: string) => !/^\d{1,8}(?:[.,]\d+)?$/.test(text) && isTime(text);
  const unknown = (layout.header ?? layout.body[0]).cells.findIndex(
    (_, column) =>
      !taken.includes(column) &&
      !/id$/.test(keys[column] ?? '') &&
      holdsTimes(column) &&
      valuesOf(layout, column).every(isSureTime),
  );
  return { time, clock: -1, unread, unknown: unknown < 0 ? undefined : unknown };
}
