// Guesses the code page of text that is not Unicode. A few names are little to go on, so the runners-up are kept too.
import { analyse } from 'chardet';
import iconv from 'iconv-lite';

export interface Reading {
  encoding: string;
  /** What it makes of the first words beyond ASCII. */
  example: string;
}

const MAX_READINGS = 6;
const LATIN_PAGES = ['windows-1252', 'windows-1250', 'macintosh', 'cp850', 'windows-1254', 'windows-1257'];
const OTHER_PAGES = /^(?:windows-125[1356]|koi8-r|iso-8859-[5678]|shift_jis|gb18030|big5|euc-..)$/;
// A symbol beside a letter, or a capital after a small letter, is what a wrong code page makes of a name.
const ODD_SPELLING = /[^\p{L}\0-\x7f’“”–\xa0]\p{L}|\p{L}[^\p{L}\0-\x7f’“”–\xa0®™]|\p{Ll}(?![A-Z])\p{Lu}|\ufffd/gu;
/** The pairs of bytes that hold each script's everyday characters. Korean's lie within Chinese's, so it comes first. */
const COMMON_PAIRS: Record<string, RegExp> = {
  cp949: /[\xb0-\xc8][\xa1-\xfe]/g,
  gb18030: /[\xb0-\xd7][\xa1-\xfe]/g,
  big5: /[\xa4-\xc6][\x40-\x7e\xa1-\xfe]/g,
  shift_jis: /[\x81-\x83\x88-\x98][\x40-\x7e\x80-\xfc]/g,
  'euc-jp': /[\xa1\xa4\xa5\xb0-\xcf][\xa1-\xfe]/g,
};

/** The likeliest readings of bytes that are not UTF-8, the best first. Each gives other words. */
export function likelyReadings(bytes: Buffer): Reading[] {
  const words = (bytes.toString('latin1').match(/[A-Za-z\x80-\xff]+/g) ?? []).filter((word) =>
    /[\x80-\xff]/.test(word),
  );
  const text = words.join(' ').slice(0, 2 ** 14);
  const sample = Buffer.from(text, 'latin1');
  const highIn = (text: string) => text.replace(/[^\x80-\xff]/g, '').length;
  const oddities = (page: string) => iconv.decode(sample, page).match(ODD_SPELLING)?.length ?? 0;
  const leastOddFirst = (pages: string[]) => pages.toSorted((a, b) => oddities(a) - oddities(b));

  // Latin scripts have an accent here and there. Other scripts have whole words beyond ASCII.
  const isLatin = (text.match(/[\x80-\xff]{3,}/g) ?? []).join('').length <= highIn(text) / 2;
  const detected = analyse(sample).map(({ name }) => name.toLowerCase());
  const others = leastOddFirst([...detected.filter((name) => OTHER_PAGES.test(name)), 'windows-1251']);
  const latin = [...leastOddFirst(LATIN_PAGES.slice(0, 4)), ...LATIN_PAGES.slice(4)];
  const [best, ...rest] = isLatin ? latin : [...others, ...latin];
  const paired = Object.keys(COMMON_PAIRS);
  const common = paired.filter((page) => highIn(text.replace(COMMON_PAIRS[page], '')) <= 0.1 * highIn(text));
  // Korean shares its bytes with Japanese in EUC, which is seldom met today.
  const isSuspect = oddities(best) > 0 || best === 'euc-jp' || (paired.includes(best) && !common.includes(best));
  const ranked = [
    ...(isSuspect && highIn(text) > 3 ? common : []),
    best,
    ...common,
    ...(isLatin ? [] : paired),
    ...rest,
  ];

  const readings: Reading[] = [];
  const start = bytes.subarray(Math.max(0, bytes.findIndex((byte) => byte >= 0x80) - 20)).subarray(0, 2 ** 12);
  for (const encoding of new Set(ranked)) {
    // The last character may be cut in two.
    const decoded = iconv.decode(start, encoding).replace(/\ufffd$/, '');
    const found = new Set(decoded.match(/\p{L}{0,20}[^\0-\x7f](?:\p{L}|[^\0-\x7f]){0,20}/gu));
    const example = [...found].slice(0, 3).join(' ');
    const isNew = !readings.some((reading) => reading.example === example);
    if (isNew && !/[\ufffd\p{Co}]/u.test(decoded)) readings.push({ encoding, example });
  }
  return readings.length > 0 ? readings.slice(0, MAX_READINGS) : [{ encoding: best, example: '' }];
}
