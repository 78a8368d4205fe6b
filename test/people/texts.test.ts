// The searches that go through a network once, against ones that look at each text for each person.
import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { holdsAsWord } from '../../src/people/mentions.js';
import { findParts, findWhole } from '../../src/people/texts.js';

const text = fc.string({ unit: fc.constantFrom('a', 'B', '7', '-', ' ', '.', 'é', '王'), maxLength: 6 });
const wanted = fc.uniqueArray(
  text.map((text) => text.slice(0, 3)).filter((text) => text !== ''),
  { maxLength: 5 },
);

function stored(texts) {
  let end = 0;
  const offsets = Uint32Array.from([0, ...texts.map((text) => (end += Buffer.byteLength(text)))]);
  return { bytes: Buffer.from(texts.join('')), offsets };
}

const check = (property) =>
  fc.assert(fc.property(fc.array(text, { maxLength: 40, size: 'max' }), wanted, property), { seed: 1, numRuns: 300 });

test('whole texts are found, and no part of one or of two', () =>
  check((texts, wanted) => {
    const found = findWhole(stored(texts), new Set(wanted));
    expect([...found].sort()).toEqual(wanted.filter((text) => texts.includes(text)).sort());
  }));

test('every text that holds an alias as a word is found', () =>
  check((texts, aliases) => {
    const found = new Set();
    findParts(stored(texts), new Set(aliases), (text, alias) => {
      expect(text).toContain(alias);
      if (holdsAsWord(text, alias)) found.add(`${alias}|${text}`);
    });
    const expected = aliases.flatMap((alias) =>
      texts.flatMap((text) => (holdsAsWord(text, alias) ? `${alias}|${text}` : [])),
    );
    expect([...found].sort()).toEqual([...new Set(expected)].sort());
  }));
