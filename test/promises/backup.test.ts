// What a release stored opens whole.
import { createHash } from 'node:crypto';
import { afterAll, beforeAll, describe, expect, test } from '@jest/globals';
import canonicalize from 'canonicalize';
import { ok, refused } from '../support/service.js';
import { release, releases } from './releases.mjs';
import { restored } from './restored.js';
import { roughly } from './roughly.js';

/** The hashes of a log by the formula that docs/audit.md gives auditors. */
function hashesOf(campaignId, events) {
  let previous = '';
  return events.map(({ version, type, at, actor, data, revenue }) => {
    const text = canonicalize({ campaignId, previous, version, type, at, actor, data, revenue });
    return (previous = createHash('sha256').update(text).digest('hex'));
  });
}

async function expectAnswers({ api }, answers) {
  for (const [question, answer] of Object.entries(answers)) {
    const { status, body, text } = await api.request('get', question).buffer();
    const given = typeof answer === 'string' ? text : body;
    expect({ question, status, given }).toMatchObject({ question, status: 200, given: roughly(answer) });
  }
}

describe.each(releases())('the backup of $version', (released) => {
  const { keys, campaigns, stored, answers } = released.history;
  const on = (path, key = undefined) => service.api.as(key).on({ id: path.split('/').at(-1) });
  let service;
  beforeAll(async () => (service = await (await restored(released)).start()));
  afterAll(() => service.stop());

  test('holds every type of event that the release had', () => {
    const held = Object.values(campaigns).flatMap((path) => answers[`${path}/events`].items.map(({ type }) => type));
    const { oneOf } = released.surface.openapi.components.schemas.Event;
    expect(new Set(held)).toEqual(new Set(oneOf.map(({ properties }) => properties.type.const)));
  });

  test('gives the answers that the release gave, with new fields at most', () => expectAnswers(service, answers));

  test('keeps its keys, its revocations and its stored reply', async () => {
    await refused(service.api.as(keys.revoked).get('/v1/me'), 401, 'unauthorized');
    const repeat = service.api.as(keys.desk).post(stored.path, stored.body);
    expect(await repeat.set('Idempotency-Key', stored.idempotencyKey)).toMatchObject({
      status: 201,
      headers: { 'idempotent-replayed': 'true' },
      body: stored.reply,
    });
  });

  test('can be written to, and each log goes on from its old hashes', async () => {
    for (const path of Object.values(campaigns)) {
      const [campaign, desk] = [on(path), on(path, keys.desk)];
      const before = answers[`${path}/events`].items;
      await ok(campaign.patch({ status: 'active', budget: 20 }));
      // In one of them, an invitation has only two seconds.
      await service.withClockHeld(async () => {
        const [user] = (await ok(desk.invite({ count: 1 }), 201)).event.data.users;
        const answered = await ok(desk.outcome({ user, accepted: true, complete: true }), 201);
        expect(answered.campaign.revenue).toBeGreaterThan(answers[path].revenue);
        await ok(desk.correct(answered.event.version), 201);
        await ok(desk.outcome({ user, accepted: false }), 201);
      });

      const events = await campaign.items('/events');
      expect(events.slice(0, before.length)).toEqual(before);
      expect(events.map(({ hash }) => hash)).toEqual(hashesOf(campaign.id, events));
      expect(await campaign.read('/verification')).toMatchObject({ ok: true, events: before.length + 5 });
      expect(await campaign.read()).toMatchObject({ revenue: answers[path].revenue });
    }
  });

  test("lets the release's own events be retracted", async () => {
    const spring = on(campaigns.spring);
    const [{ version }] = await spring.items('/events', { type: 'outcome_recorded', user: 'lior@example.org' });
    await ok(spring.correct(version), 201);
    expect(await spring.read('/story', { user: 'lior@example.org' })).toMatchObject({ status: 'pending' });
    expect(await spring.read('/verification')).toMatchObject({ ok: true });
  });
});

test('the comparison of answers notices a single changed acceptance', async () => {
  const released = release('0.1.0');
  const service = await restored(released);
  await service.sql("UPDATE network_chunks SET bytes = set_byte(bytes, 5, 0) WHERE part = 'acceptance'");
  await service.start();
  await expect(expectAnswers(service, released.history.answers)).rejects.toThrow(/acceptance/);
  await service.stop();
});
