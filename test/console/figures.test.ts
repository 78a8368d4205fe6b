import { expect, test } from '@jest/globals';
import { relativeTime } from '../../src/console/ui/format.js';
import { smoothed } from '../../src/console/ui/smooth.js';
import { createRandom } from '../../src/engine/index.js';

const [MINUTE, HOUR, DAY] = [60, 3600, 86_400];

test.each([
  [3 * DAY - 1, 'in 3 days'],
  [3 * DAY + 4, 'in 3 days'],
  [2 * DAY + 11 * HOUR, 'in 2 days'],
  [DAY - 1, 'in 1 day'],
  [23 * HOUR, 'in 23 hours'],
  [HOUR - 1, 'in 1 hour'],
  [5 * MINUTE - 1, 'in 5 minutes'],
  [30, 'within a minute'],
  [-30, 'just now'],
  [-2 * HOUR + 1, '2 hours ago'],
])('a time %d seconds from now reads "%s"', (seconds, text) => {
  expect(relativeTime(new Date(seconds * 1000).toISOString(), 0)).toBe(text);
});

test('smoothing takes out most of the noise, and keeps a steep start', () => {
  const random = createRandom(1);
  const truth = Array.from({ length: 150 }, (_, index) => 400 / Math.sqrt(index + 1));
  const noisy = truth.map((value) => value + 40 * (random() - 0.5));
  const trend = smoothed(noisy).map(({ y }) => y);
  const error = (values) => Math.hypot(...values.map((value, index) => value - truth[index]));
  expect(error(trend)).toBeLessThan(error(noisy) / 3);
  expect(Math.abs(trend[0] - truth[0])).toBeLessThan(20);
  expect(trend.filter((value, index) => value > trend[index - 1])).toEqual([]);
});

test('smoothing leaves level values alone, never goes below zero, and thins a long curve', () => {
  expect(smoothed([7])).toEqual([{ x: 1, y: 7 }]);
  const level = smoothed(Array(5000).fill(3));
  expect([level.length, level[0].x, level.at(-1).x]).toEqual([200, 1, 5000]);
  for (const { y } of level) expect(y).toBeCloseTo(3, 6);
  expect(Math.min(...smoothed([9, 9, 9, 9, 0, 0, 0, 0, 0, 0]).map(({ y }) => y))).toBe(0);
});
