import { gzipSync } from 'node:zlib';
import { expect, test } from '@jest/globals';
import iconv from 'iconv-lite';
import { CHUNK_BYTES } from '../../src/files/bytes/byte-source.js';
import { read, refusal } from './helpers.js';

const table = (ids: string[]) => `Source,Target\r\n${ids.join(',')}\r\n`;

test.each(['utf-8', 'utf-16le', 'utf-16be', 'utf-32le'])(
  '%s is known by its mark, whatever the option says',
  async (encoding) => {
    const ids = ['Zoë', '민아🎮'];
    const file = iconv.encode(table(ids), encoding, { addBOM: true });
    expect(await read(file, { encoding: 'windows-1252' })).toMatchObject({
      ids,
      codes: ['option_ignored'],
      understood: [{ encoding }],
    });
  },
);

test.each(['utf-16le', 'utf-16be'])('%s needs no mark', async (encoding) => {
  expect((await read(iconv.encode(table(['Zoë', 'sam']), encoding))).ids).toEqual(['Zoë', 'sam']);
});

test.each([
  ['windows-1252', ['José', 'Müller’s €']],
  ['windows-1250', ['Michał', 'Wąsik']],
  ['windows-1251', ['Наталья Иванова', 'Сергей Петров']],
  ['shift_jis', ['さくらのはなびら', 'やまだたろうです']],
])('%s is guessed with a warning, or given without one', async (encoding, ids) => {
  const file = iconv.encode(table(ids), encoding);
  expect(await read(file)).toMatchObject({ ids, codes: ['encoding_guessed'], understood: [{ encoding }] });
  expect(await read(file, { encoding })).toMatchObject({ ids, codes: [] });
});

test('XML is read in the code page that it declares', async () => {
  const xml = '<?xml version="1.0" encoding="ISO-8859-2"?><graphml><graph><node id="Ő"/></graph></graphml>';
  expect((await read(iconv.encode(xml, 'iso-8859-2'))).ids).toEqual(['Ő']);
});

test('a code page is noticed when its first accent comes late', async () => {
  expect((await read(Buffer.from(`${'mia,sam\n'.repeat(100_000)}José,mia\n`, 'latin1'))).ids).toContain('José');
});

test('UTF-8 that turns into something else is refused at the line', async () => {
  const file = Buffer.concat([Buffer.from('Zoë,sam\r\n'.repeat(100_000)), Buffer.from('José,mia\n', 'latin1')]);
  expect(await refusal(read(file))).toMatchObject({ code: 'unreadable_file', line: 100_001 });
});

test.each(['utf8', 'utf16le'] as const)('a chunk of %s may end at any byte of a row', async (encoding) => {
  const row = '"a""🎮",é,0.25\r\n';
  const unit = encoding === 'utf8' ? 1 : 2;
  for (let cut = 0; cut <= Buffer.byteLength(row, encoding) / unit; cut++) {
    const start = `${'from,to,p\n# '.padEnd(CHUNK_BYTES / unit - cut - 1, '.')}\n${row}`;
    expect((await read(Buffer.from(start, encoding))).edges).toEqual([['a"🎮', 'é', 0.25]]);
    expect((await refusal(read(Buffer.from(`${start}x\n`, encoding)))).line).toBe(4);
  }
});

test('gzip of several members is read whole', async () => {
  expect((await read(Buffer.concat([gzipSync('a,b\n'), gzipSync('b,c\n')]))).ids).toEqual(['a', 'b', 'c']);
});

test.each([
  ['cut gzip', gzipSync('a,b\nb,c\n').subarray(0, -6), /gzip/],
  ['an old workbook', Buffer.from('d0cf11e0a1b11ae1', 'hex'), /\.xls\b/],
  ['an image', Buffer.from('89504e470d0a1a0a0000000d49484452', 'hex'), /neither text/],
  ['a web page', '<!DOCTYPE html>\n<html><body>Not found</body></html>', /"html"/],
])('%s is refused as such', async (_, file, cause) => {
  expect(await refusal(read(file))).toMatchObject({ code: 'unreadable_file', message: expect.stringMatching(cause) });
});

test('an unknown encoding is refused', async () => {
  expect((await refusal(read('a,b', { encoding: 'klingon' }))).message).toContain('"klingon"');
});
