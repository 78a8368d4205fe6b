import { analyse } from 'chardet';
import iconv from 'iconv-lite';

const MARKS: [encoding: string, hex: string][] = [
  ['utf-8', 'efbbbf'],
  ['utf-32le', 'fffe0000'],
  ['utf-32be', '0000feff'],
  ['utf-16le', 'fffe'],
  ['utf-16be', 'feff'],
];

const LATIN_PAGES = ['windows-1252', 'windows-1250', 'macintosh', 'cp850'];
const OTHER_PAGES = /^(?:windows-125[1356]|koi8-r|iso-8859-[5678]|shift_jis|gb18030|big5|euc-..)$/;
// A symbol beside a letter, or a capital after a small letter, is what a wrong code page makes of a name.
const ODD_SPELLING = /[^\p{L}\0-\x7f’“”–\xa0]\p{L}|\p{L}[^\p{L}\0-\x7f’“”–\xa0®™]|\p{Ll}(?![A-Z])\p{Lu}|\ufffd/gu;

/** The encoding that a byte-order mark names. */
export function markedEncoding(head: Buffer): string | undefined {
  const start = head.toString('hex', 0, 4);
  return MARKS.find(([, hex]) => start.startsWith(hex))?.[0];
}

/** UTF-16 without a mark, which shows in the zero half of each ASCII character. */
export function unmarkedUtf16(head: Buffer): string | undefined {
  const length = Math.min(head.length, 4096);
  const zeros = [0, 0];
  for (let at = 0; at < length; at++) if (head[at] === 0) zeros[at % 2]++;
  const [even, odd] = zeros;
  if (Math.max(even, odd) < length / 16 || Math.min(even, odd) >= Math.max(even, odd) / 4) return undefined;
  return odd > even ? 'utf-16le' : 'utf-16be';
}

/** The code page that an XML declaration names. Unicode forms are told by their bytes, as tools often misdeclare them. */
export function declaredCodePage(head: Buffer): string | undefined {
  const name = /^\s*<\?xml[^>]*?encoding\s*=\s*["']([\w.:-]+)/.exec(head.toString('latin1', 0, 200))?.[1];
  return name && !/utf|ascii/i.test(name) && iconv.encodingExists(name) ? name.toLowerCase() : undefined;
}

/** The likeliest code page of bytes that are not UTF-8. */
export function guessCodePage(bytes: Buffer): string {
  const words = (bytes.toString('latin1').match(/[A-Za-z\x80-\xff]+/g) ?? []).filter((word) =>
    /[\x80-\xff]/.test(word),
  );
  const text = words.join(' ').slice(0, 2 ** 14);
  const sample = Buffer.from(text, 'latin1');
  const high = sample.filter((byte) => byte >= 0x80).length;
  // Latin scripts have an accent here and there. Other scripts have whole words beyond ASCII.
  const inRuns = (text.match(/[\x80-\xff]{3,}/g) ?? []).join('').length;
  const detected = () => analyse(sample).map(({ name }) => name.toLowerCase());
  const pages =
    inRuns > high / 2 ? [...detected().filter((name) => OTHER_PAGES.test(name)), 'windows-1251'] : LATIN_PAGES;
  const oddities = pages.map((page) => iconv.decode(sample, page).match(ODD_SPELLING)?.length ?? 0);
  return pages[oddities.indexOf(Math.min(...oddities))];
}

/** How many of the bytes are left when a UTF-8 character that is cut off at the end is taken away. */
export function wholeCharacters(bytes: Buffer): number {
  for (let back = 1; back <= Math.min(3, bytes.length); back++) {
    const byte = bytes[bytes.length - back];
    if (byte < 0x80) break;
    if (byte >= 0xc0) return back < (byte >= 0xf0 ? 4 : byte >= 0xe0 ? 3 : 2) ? bytes.length - back : bytes.length;
  }
  return bytes.length;
}

/** Whether most of what lies beyond ASCII is valid UTF-8, which a code page hardly ever is by chance. */
export function isMostlyUtf8(bytes: Buffer): boolean {
  const beyondAscii = bytes.toString('utf8').replace(/[\0-\x7f]+/g, '');
  return beyondAscii.replaceAll('\ufffd', '').length >= beyondAscii.length / 2;
}
