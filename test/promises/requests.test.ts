// Without a new field, a request does what it did: the requests that made a release's backup are sent again.
import { beforeAll, expect, test } from '@jest/globals';
import { useService } from '../support/service.js';
import { playHistory } from './record/history.mjs';
import { releases } from './releases.mjs';
import { roughly } from './roughly.js';

const service = useService();
let played;
beforeAll(async () => (played = await playHistory(service.url)));

/** Ids, hashes and times differ from run to run. */
const VARYING = /[\da-f]{64}|[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}|\d{4}-\d\d-\d\dT[\d:.]+Z/g;

/**
 * The answers about the campaign `spring`. The others have advice with invitations in flight, which may improve; and
 * an export of events is text, in which new fields cannot be told from changed ones.
 */
function answersOf({ campaigns: { spring }, stored, answers }) {
  const asked = Object.entries(answers).filter(
    ([path, answer]) => path.startsWith(spring) && typeof answer !== 'string',
  );
  return JSON.parse(JSON.stringify({ reply: stored.reply, ...Object.fromEntries(asked) }).replace(VARYING, '…'));
}

test.each(releases())('the requests of $version get the answers that they got', ({ history }) => {
  const expected = answersOf(history);
  expect(Object.keys(expected).length).toBeGreaterThan(20);
  expect(answersOf(played)).toMatchObject(roughly(expected));
});
