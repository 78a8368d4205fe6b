// A command can hold a list of a million edges. Parsing or writing that much JSON in one go would keep every other
// request waiting, so long lists are handled a piece at a time, and their text is made once for all that need it.

/** Items in a piece. One takes a millisecond or two. */
export const PIECE = 1000;
/** No long list lies deeper than `message.event.data.edges`. */
const DEPTH = 3;

const texts = new WeakMap<unknown[], { text: string; isCanonical: boolean }>();

/** Gives `jsonOf` the text of a list that will not change any more, as the JSON of its pieces. */
export function keepText(list: unknown[], pieces: string[], { isCanonical = false } = {}): void {
  texts.set(list, { text: `[${pieces.map((piece) => piece.slice(1, -1)).join(',')}]`, isCanonical });
}

export function* piecesOf<Item>(list: Item[]): Generator<Item[]> {
  for (let start = 0; start < list.length; start += PIECE) yield list.slice(start, start + PIECE);
}

/** A shallow copy of a value in which `replace` has had its say on each long list. */
export function mapLongLists(value: unknown, replace: (list: unknown[]) => unknown, depth = DEPTH): unknown {
  if (Array.isArray(value) && value.length > PIECE) return replace(value);
  if (depth === 0 || typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value))
    return value.length > DEPTH ? value : value.map((item) => mapLongLists(item, replace, depth - 1));
  if (Object.getPrototypeOf(value) !== Object.prototype) return value;
  return Object.fromEntries(
    Object.entries(value).map(([name, part]) => [name, mapLongLists(part, replace, depth - 1)]),
  );
}

/**
 * A value as JSON, with the kept text of any long list spliced in.
 * @param canonicalize Writes canonical JSON instead, in which case only text that was kept as such is used.
 */
export function jsonOf(value: unknown, canonicalize?: (value: unknown) => string | undefined): string {
  const spliced: string[] = [];
  let mark: string | undefined;
  const hollow = mapLongLists(value, (list) => {
    const kept = texts.get(list);
    if (!kept || (canonicalize && !kept.isCanonical)) return list;
    // Random, so that no text in the value can pass for it.
    return `${(mark ??= crypto.randomUUID())}${spliced.push(kept.text) - 1}`;
  });
  const text = (canonicalize ?? JSON.stringify)(hollow) ?? '';
  if (mark === undefined) return text;
  const [first, ...rest] = text.split(`"${mark}`);
  return rest.reduce((whole, part) => whole + spliced[parseInt(part)] + part.slice(part.indexOf('"') + 1), first);
}
