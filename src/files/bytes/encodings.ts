import iconv from 'iconv-lite';

const MARKS: [encoding: string, hex: string][] = [
  ['utf-8', 'efbbbf'],
  ['utf-32le', 'fffe0000'],
  ['utf-32be', '0000feff'],
  ['utf-16le', 'fffe'],
  ['utf-16be', 'feff'],
];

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
