import { expect, test } from '@jest/globals';
import { z } from 'zod';
import * as endpoints from '../../src/api/endpoints.js';
import { quote } from '../../src/api/problems.js';
import { bucketOf, Erased, fingerprintOf, isFingerprintOf } from '../../src/people/fingerprints.js';
import { FIELDS, Redaction } from '../../src/people/redaction.js';

const X = 'erased-0123456789abcdef';

function redactionOf(id, names = [], others = []) {
  const redaction = new Redaction(new Erased([{ ...fingerprintOf(id), standIn: X }]));
  redaction.learn(X, id, names);
  for (const other of others) redaction.others.add(other);
  return redaction;
}

test('stored fingerprints keep their meaning', () => {
  // The published test vectors of FNV-1a, and of HMAC-SHA-256 in RFC 4231.
  expect(bucketOf('foobar')).toBe(0xbf9cf968 & 0xffffff);
  const fingerprint = '5bdcc146bf60754e6a042426089575c75a003f089d2739839dec58b964ec3843';
  expect(isFingerprintOf({ bucket: 0, salt: 'Jefe', fingerprint }, 'what do ya want for nothing?')).toBe(true);
});

test.each(['foobar', 'Zoë', '王小明', 'a😀'])('%s is recognised alike as text and in a stored network', (id) => {
  const erased = new Erased([{ ...fingerprintOf(id), standIn: X }]);
  const stored = { idBytes: Buffer.from(id), idOffsets: Uint32Array.of(0, Buffer.byteLength(id)) };
  expect(erased.among(stored)).toEqual([{ user: 0, id, standIn: X }]);
});

test.each([
  ['ann', 'Ann, not anna or Joanne (ann).', `${X}, not anna or Joanne (${X}).`],
  ['ann', 'ann-2 and Ann Lee are others', 'ann-2 and Ann Lee are others'],
  ['a.b+c@x.org', 'see a.b+c@x.org. Not aXb+c@x.org', `see ${X}. Not aXb+c@x.org`],
  ['1444', 'meant 1444, not 14445, 1444.5 or 2,1444', `meant ${X}, not 14445, 1444.5 or 2,1444`],
  ['7', '7 days late: "7", Player #7, not user 77', `7 days late: "${X}", Player #${X}, not user 77`],
  ['a', 'a mistake', 'a mistake'],
  ['erased', `erased beside ${X}`, `${X} beside ${X}`],
  ['王小明', '应该是王小明的', `应该是${X}的`],
  ['Zoë', 'ZOË, not Zoëy', `${X}, not Zoëy`],
])('%s in the reason %j', (id, reason, expected) => {
  expect(redactionOf(id, [], ['ann-2', 'Ann Lee']).apply({ reason, users: [] }).reason).toBe(expected);
});

test('a year stays in a name, and a word of khop stays in a warning', () => {
  expect(redactionOf('2026').name('Spring 2026')).toBe('Spring 2026');
  const message = 'Dropped 1 edge, such as that of "edge" (line 2).';
  expect(redactionOf('edge').apply({ message }).message).toBe(`Dropped 1 edge, such as that of "${X}" (line 2).`);
});

test.each(['x'.repeat(200), 'say "hi" \\ 100%_', 'Ünal'])(
  'the id %j is found in a warning, and by the patterns',
  (id) => {
    const redaction = redactionOf(id);
    const warning = { message: `such as ${quote(id)}.` };
    expect(redaction.apply(warning).message).toBe(`such as "${X}".`);
    for (const value of [warning, { user: id }])
      expect(JSON.stringify(value).toLowerCase()).toContain(redaction.patterns[0].slice(1, -1));
  },
);

test('every text in an answer that can be stored is either searched, or known to name nobody', () => {
  const NAME_NOBODY = [
    ...['type', 'code', 'error', 'format', 'encoding', 'delimiter', 'readAs', 'column', 'attribute'],
    ...['hash', 'salt', 'networkDigest', 'before', 'after', 'standIn', 'standIns'],
    // Of keys and webhooks.
    ...['actor', 'createdBy', 'url', 'secret'],
  ];
  const texts = new Set();
  function visit(schema, field, root, seen) {
    if (typeof schema !== 'object' || schema === null || seen.has(schema)) return;
    if (schema.type?.includes('string') && !schema.enum && !schema.const && !schema.format) texts.add(field);
    if (schema.propertyNames && !schema.propertyNames.enum) texts.add(`keys of ${field}`);
    const inner = [
      schema.items,
      ...(schema.anyOf ?? []),
      ...(schema.oneOf ?? []),
      root.$defs?.[schema.$ref?.split('/').pop()],
    ];
    const within = new Set(seen).add(schema);
    for (const each of inner) visit(each, field, root, within);
    for (const [name, each] of Object.entries(schema.properties ?? {})) visit(each, name, root, within);
  }
  // The answers to commands hold every type of event. Previews and keys are not about users, or not stored.
  for (const { id, method, response } of Object.values(endpoints))
    if (method !== 'get' && response && !/^preview|Key$/.test(id)) {
      const schema = z.toJSONSchema(response, { unrepresentable: 'any' });
      visit(schema, id, schema, new Set());
    }
  expect(texts).toContain('reason');
  expect([...texts].filter((field) => !FIELDS.has(field) && !NAME_NOBODY.includes(field))).toEqual([]);
});
