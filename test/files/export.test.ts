import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { buildNetwork } from '../../src/files/builder/build-network.js';
import { exportEdges, exportUsers } from '../../src/files/export-network.js';
import { listed, read } from './helpers.js';

const whole = (pieces: Iterable<string>) => [...pieces].join('');
const AWKWARD = [...'=+-@\'",;| #%/a07.é🎮\u00a0\ufeff＝`(', '---', 'source', 'id', 'NA', '="7"', '__proto__'];
const text = (units: string[], minLength: number) =>
  fc.string({ unit: fc.constantFrom(...units), minLength, maxLength: 4 });
const chance = fc.double({ min: 0, max: 1, noNaN: true });

test('export and import again gives the same network', async () => {
  const prose = text([...AWKWARD, '\t', '\r', '\n', '\\', 'true', '12'], 0);
  const attributes = fc.record({
    id: fc.option(fc.double({ noNaN: true, noDefaultInfinity: true })),
    '=size': fc.option(fc.constantFrom(1.125, 2, 1e15, 2 ** 53, -3)),
    user_id: fc.option(fc.boolean()),
    Label: fc.option(prose),
  });
  const user = fc.record({ id: text(AWKWARD, 1), acceptance: chance, label: prose, attributes });
  const users = fc.uniqueArray(user, { selector: ({ id }) => id, minLength: 1 });
  const links = fc.array(fc.tuple(fc.nat(), fc.nat(), chance));
  const property = fc.asyncProperty(users, links, async (users, links) => {
    const id = (pick: number) => users[pick % users.length].id;
    const edges = links.map(([source, target, probability]) => ({
      source: id(source),
      target: id(target),
      probability,
    }));
    const { data } = buildNetwork({ users, edges });
    const again = await read(whole(exportEdges(data)), {
      users: whole(exportUsers(data)),
      attributeColumns: 'id,=size,user_id,Label',
    });
    expect(listed(again.data)).toEqual(listed(data));
  });
  await fc.assert(property, { seed: 1, numRuns: Number(process.env.FUZZ_RUNS ?? 200) });
});

test('no cell starts as a formula does', () => {
  const { data } = buildNetwork({ users: [{ id: '=1+1', label: 'a;@b' }], edges: [{ source: '=1+1', target: '-2' }] });
  expect(whole(exportEdges(data))).toBe(`source,target,probability\n"'=1+1","'-2",0.5\n`);
  expect(whole(exportUsers(data))).toBe(`id,acceptance,label\n"'=1+1",0.5,"a;'@b"\n"'-2",0.5,\n`);
});

test('a large network with ids of every length comes in pieces, and back', async () => {
  const id = (user: number) => `${'x'.repeat(user % 20)}${user}`;
  const edges = Array.from({ length: 20_000 }, (_, user) => ({
    source: id(user),
    target: id(user + 1),
    probability: 1 / (user + 1),
  }));
  const pieces = [...exportEdges(buildNetwork({ edges }).data)];
  expect(Math.max(...pieces.map(({ length }) => length))).toBeLessThan(2 ** 16 + 100);
  const again = await read(pieces.join(''));
  expect(again.ids).toHaveLength(20_001);
  expect(again.edges).toEqual(edges.map(Object.values));
});
