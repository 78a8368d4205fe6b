import { expect, test } from '@jest/globals';
import { daysOf } from '../../src/audit/days.js';
import { createRandom } from '../../src/engine/index.js';
import { edges, ok, range, refused, useService } from '../support/service.js';

const { api } = useService();
const march = (day, clock = '12:00') => `2025-03-${String(day).padStart(2, '0')}T${clock}:00.000Z`;
const on = (day, text, clock) => edges(text).map((edge) => ({ ...edge, occurredAt: march(day, clock) }));
const inShort = (days) => days.map(({ day, participants, revenue }) => [day, participants, revenue]);

test('revenue counts on the day that it was earned, in any zone, as JSON and as CSV', async () => {
  const campaign = await api.campaign(await api.network('a-b a-c b-d d-e x-y'));
  const joins = [...on(5, 'b+d d+e'), ...on(3, 'a+b', '23:30')];
  await ok(campaign.outcome({ user: 'a', accepted: true, occurredAt: march(3), edges: joins }), 201);
  // d moves up from hop 2, and brings e within reach.
  await ok(campaign.outcome({ user: 'd', accepted: true, occurredAt: march(8) }), 201);
  const { event } = await ok(campaign.outcome({ user: 'x', accepted: true }), 201);
  const days = async (query) => inShort((await campaign.read('/days', query)).items);

  const rest = [
    ['2025-03-05', 1, 4],
    ['2025-03-08', 1, 10],
  ];
  expect(await days()).toEqual([['2025-03-03', 2, 14], ...rest, [event.at.slice(0, 10), 1, 8]]);
  for (const timeZone of ['Europe/Berlin', '+01:00'])
    expect(await days({ timeZone, version: 3 })).toEqual([['2025-03-03', 1, 8], ['2025-03-04', 1, 6], ...rest]);

  await ok(campaign.correct(3), 201);
  await ok(campaign.correct(4), 201);
  expect((await campaign.get('/days', { format: 'csv' })).text.split('\r\n')).toEqual([
    'day,participants,revenue,total_participants,total_revenue,total_at_hop_0,total_at_hop_1,total_at_hop_2',
    '2025-03-03,2,14,2,14,1,1,0',
    '2025-03-05,1,4,3,18,1,1,1',
    '',
  ]);
  await refused(campaign.get('/days', { timeZone: 'Mars/Olympus' }), 422, 'invalid_request', /timeZone/);
});

test('an acceptance that was recorded late, without a time, does not pull its joins to that day', async () => {
  const campaign = await api.campaign(await api.network('a-b a-c b-d'));
  expect((await campaign.read('/days')).items).toEqual([]);
  await ok(campaign.outcome({ edges: [...on(3, 'a+b'), ...on(4, 'a+c b+d')] }), 201);
  await ok(campaign.outcome({ user: 'a', accepted: true }), 201);
  // b had joined a before bringing d, so nothing says that b accepted earlier than was recorded.
  const { event } = await ok(campaign.outcome({ user: 'b', accepted: true }), 201);
  expect(inShort((await campaign.read('/days')).items)).toEqual([
    ['2025-03-03', 2, 14],
    ['2025-03-04', 2, 10],
    [event.at.slice(0, 10), 0, 4],
  ]);
});

test('each day ends with the hops that a search of what had happened by then gives', async () => {
  const random = createRandom(7);
  const pick = (count) => Math.floor(random() * count);
  for (let round = 0; round < 30; round++) {
    const accepts = [...new Set(range(1, 3).map(() => `u${pick(15)}`))].map((user) => ({
      user,
      accepted: true,
      occurredAt: march(1 + pick(6)),
    }));
    const joins = range(1, 25)
      .flatMap(() => on(1 + pick(6), `u${pick(15)}+u${pick(15)}`))
      .filter(({ source, target }) => source !== target);
    const events = [...accepts, { edges: joins }].map((data) => ({ type: 'outcome_recorded', at: march(20), data }));
    const days = await daysOf(events, new Set(), [8, 6, 4], 'UTC');

    for (const day of range(1, 6)) {
      const byThen = ({ occurredAt }) => occurredAt <= march(day);
      const levels = [accepts.filter(byThen).map(({ user }) => user)];
      while (levels.length < 3) {
        const asked = joins.filter(byThen).flatMap(({ source, target }) => [
          [source, target],
          [target, source],
        ]);
        const reached = asked.filter(([from, to]) => levels.at(-1).includes(from) && !levels.flat().includes(to));
        levels.push([...new Set(reached.map(([, to]) => to))]);
      }
      const reported = days.findLast((item) => item.day <= march(day))?.totalByHop ?? [0, 0, 0];
      expect(reported).toEqual(levels.map(({ length }) => length));
    }
  }
});
