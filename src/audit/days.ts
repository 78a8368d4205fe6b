// Revenue and participants by day: the campaign's answers and joins, played again in the order that they happened.
import { DateTime } from 'luxon';
import type { Day } from '../api/days.js';
import type { CampaignEvent } from '../api/events.js';
import { zoneName } from '../api/outcome-options.js';
import { createGraph, Realization } from '../engine/index.js';

type Retracted = Pick<ReadonlySet<number>, 'has'>;

interface Acceptance {
  time: number;
  user: number;
  /** Whether the time is only that of its recording. */
  isUndated: boolean;
}

interface Join {
  time: number;
  source: number;
  target: number;
}

/** Only those who accepted or joined matter here, so they are numbered afresh and no network is needed. */
async function happeningsIn(events: AsyncIterable<CampaignEvent>, retracted: Retracted) {
  const numbers = new Map<string, number>();
  const numberOf = (id: string) => numbers.get(id) ?? numbers.set(id, numbers.size).size - 1;
  const acceptances: Acceptance[] = [];
  const joins = new Map<string, Join>();
  for await (const { version, type, data, at } of events) {
    if (type !== 'outcome_recorded' || retracted.has(version)) continue;
    const { user, accepted, edges = [], occurredAt } = data;
    if (user !== undefined && accepted)
      acceptances.push({ time: Date.parse(occurredAt ?? at), user: numberOf(user), isUndated: !occurredAt });
    for (const edge of edges) {
      if (!edge.joined) continue;
      const time = Date.parse(edge.occurredAt ?? occurredAt ?? at);
      const [source, target] = [numberOf(edge.source), numberOf(edge.target)];
      const key = `${Math.min(source, target)} ${Math.max(source, target)}`;
      if (time < (joins.get(key)?.time ?? Infinity)) joins.set(key, { time, source, target });
    }
  }
  return { userCount: numbers.size, acceptances, joins: [...joins.values()] };
}

/** Groups what happened by its day in the zone, earliest first. */
function byDay<Item extends { time: number }>(items: Item[], zone: string): [day: string, items: Item[]][] {
  const days: [string, Item[]][] = [];
  let end = -Infinity;
  for (const item of items.sort((a, b) => a.time - b.time)) {
    if (item.time > end) {
      const moment = DateTime.fromMillis(item.time, { zone: zoneName(zone) });
      const day = moment.toFormat('yyyy-MM-dd');
      // Where clocks go back at midnight, a day ends twice.
      if (day !== days.at(-1)?.[0]) days.push([day, []]);
      end = moment.endOf('day').toMillis();
    }
    days[days.length - 1][1].push(item);
  }
  return days;
}

/** @param retracted The versions of the events that do not count. */
export async function daysOf(
  events: AsyncIterable<CampaignEvent>,
  retracted: Retracted,
  revenuePerHop: number[],
  zone: string,
): Promise<Day[]> {
  const { userCount, acceptances, joins } = await happeningsIn(events, retracted);
  const edgesOf = (some: Join[]) => ({
    sources: some.map(({ source }) => source),
    targets: some.map(({ target }) => target),
  });
  const graph = createGraph({
    acceptance: new Float64Array(userCount),
    ...edgesOf(joins),
    probability: new Float64Array(joins.length),
  });
  const realization = new Realization(graph, revenuePerHop);
  const undated = new Set(acceptances.filter(({ isUndated }) => isUndated).map(({ user }) => user));
  function accept(user: number) {
    if (realization.statusOf(user) === undefined) realization.observe({ kind: 'answer', user, accepted: true });
  }

  const days: Day[] = [];
  for (const [day, happenings] of byDay([...acceptances, ...joins], zone)) {
    const joined = happenings.filter((happening) => 'source' in happening);
    realization.observe({ kind: 'edges', ...edgesOf(joined), joined: joined.map(() => true) });
    for (const happening of happenings) if ('user' in happening) accept(happening.user);
    // Someone who brought a friend, and had joined nobody, had accepted by then, however late that was recorded.
    for (const { source } of joined) if (undated.has(source) && realization.hopOf(source) === undefined) accept(source);

    const totalByHop = realization.participantsByHop;
    const added = totalByHop.map((count, hop) => count - (days.at(-1)?.totalByHop[hop] ?? 0));
    if (added.every((count) => count === 0)) continue;
    days.push({
      day,
      participants: added.reduce((sum, count) => sum + count),
      revenue: added.reduce((sum, count, hop) => sum + count * revenuePerHop[hop], 0),
      totalParticipants: totalByHop.reduce((sum, count) => sum + count),
      totalRevenue: realization.revenue,
      totalByHop,
    });
  }
  return days;
}
