import { afterEach, expect, jest, test } from '@jest/globals';
import { Refusal } from '../../src/api/problems.js';
import { Feed } from '../../src/campaigns/live/feed.js';

afterEach(() => jest.useRealTimers());

test('recommendations that were refused are asked for again after a while, with no new event', async () => {
  jest.useFakeTimers();
  const recommendations = jest
    .fn()
    .mockRejectedValueOnce(new Refusal('unavailable', 'Busy.'))
    .mockResolvedValue({ version: 1, items: [] });
  const feed = new Feed({ recommendations }, 1);
  feed.subscribers = 1;
  feed.wantRecommendations(1);
  const pollAfter = async (ms) => {
    await jest.advanceTimersByTimeAsync(ms);
    feed.reach(1);
    await jest.advanceTimersByTimeAsync(0);
    return feed.latest.outcome;
  };
  expect(await pollAfter(1000)).toBeInstanceOf(Refusal);
  expect(await pollAfter(10_000)).toEqual({ version: 1, items: [] });
});
