import { quote } from '../../api/problems.js';
import { checkDepth, checkLength, cutShort, lineEndsIn, scanPieces, type Guard } from '../scanning.js';

export interface GmlVisitor {
  /** `depth` counts the lists around the key. */
  open(key: string, depth: number, line: number): void;
  value(key: string, value: string, depth: number, line: number): void;
  close(depth: number): void;
}

const TOKEN = /\s+|#.*|[[\]]|"[^"]*"?|[^\s[\]"]+/y;
const REST_OF_LINE = /[ \t]+([^\s[\]"#][^\r\n[\]"]{0,500})(?=[\r\n])/y;
const LOOKAHEAD = 1024;
const TEXT_KEYS = /^(?:id|label|source|target)$/i;
const USUAL_KEY =
  /^(?:id|label|name|source|target|weight|value|probability|prob|p|acceptance|directed|node|edge|graphics)(?:\s|$)/;
const NUMBER_PAIRS = /^[-+.\d]+(?:\s+[a-z]\w*\s+[-+.\d]\S*)+$/i;

const ENTITIES = new Map(
  Object.entries({ quot: '"', amp: '&', lt: '<', gt: '>', apos: "'", nbsp: '\xa0', szlig: 'ß' }),
);
const ACCENTS = new Map(
  Object.entries({ grave: 0x300, acute: 0x301, circ: 0x302, tilde: 0x303, uml: 0x308, ring: 0x30a, cedil: 0x327 }),
);

/** Streams the keys and values of GML. */
export async function scanGml(text: AsyncIterable<string>, guard: Guard, visitor: GmlVisitor): Promise<void> {
  let line = 1;
  let depth = 0;
  let key: string | undefined;
  const unexpected = (token: string, wanted: string) =>
    guard.refusal(`${quote(token)} stands where ${wanted} should. Put values that hold spaces in quotes.`, line);

  function scan(piece: string, isLast: boolean): number {
    let at = 0;
    while (at < piece.length) {
      TOKEN.lastIndex = at;
      let token = TOKEN.exec(piece)?.[0] ?? '';
      if (!isLast && at + token.length + LOOKAHEAD > piece.length) break;
      checkLength(token.length, guard, line);
      at += token.length;
      const first = token[0];
      if (token.trimStart() === '') {
        line += token === ' ' ? 0 : lineEndsIn(token);
      } else if (key === undefined) {
        if (first === ']' && depth > 0) visitor.close(--depth);
        else if ('[]"'.includes(first)) throw unexpected(token, 'a key');
        else if (first !== '#') key = token;
      } else {
        if (first === ']') throw unexpected(token, `the value of ${quote(key)}`);
        if (first === '[') {
          visitor.open(key, depth, line);
          checkDepth(++depth, guard, line);
        } else if (first === '"') {
          if (token.length === 1 || !token.endsWith('"')) throw cutShort(guard, line);
          visitor.value(key, unescape(token.slice(1, -1)), depth, line);
          line += lineEndsIn(token);
        } else {
          const more = TEXT_KEYS.test(key) ? restOfValue(piece, at, token) : '';
          [token, at] = [token + more, at + more.length];
          visitor.value(key, token.trimEnd(), depth, line);
        }
        key = undefined;
      }
    }
    return at;
  }

  await scanPieces(text, guard, () => line, scan);
  if (depth > 0 || key !== undefined) throw cutShort(guard, line);
}

/** Gephi writes ids without quotes, spaces and all. Such a value runs to the end of its line, unless keys follow. */
function restOfValue(piece: string, at: number, start: string): string {
  REST_OF_LINE.lastIndex = at;
  const match = REST_OF_LINE.exec(piece);
  return !match || USUAL_KEY.test(match[1]) || NUMBER_PAIRS.test((start + match[0]).trimEnd()) ? '' : match[0];
}

function unescape(text: string): string {
  return text.replace(/&(#x[\da-f]{1,6}|#\d{1,7}|[a-z]{2,6});/gi, (entity, name: string) => {
    if (name.startsWith('#')) {
      const code = Number(`0${name.slice(1)}`);
      return code <= 0x10ffff ? String.fromCodePoint(code) : entity;
    }
    const accent = ACCENTS.get(name.slice(1));
    return ENTITIES.get(name) ?? (accent ? (name[0] + String.fromCharCode(accent)).normalize() : entity);
  });
}
