// A program written against a release keeps working.
import { beforeAll, expect, test } from '@jest/globals';
import { useService } from '../support/service.js';
import { releases } from './releases.mjs';
import { breaksBetween } from './surface/compare.mjs';
import { readSurface } from './surface/read.mjs';

const service = useService();
let current;
beforeAll(async () => (current = await readSurface(process.cwd(), service.url)));

test.each(releases())('nothing of $version is taken away, narrowed or newly required', ({ surface }) => {
  expect(breaksBetween(surface, current)).toEqual([]);
});
