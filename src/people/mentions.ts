// Finding a person in text that people wrote. A missed mention leaves them in it, and a false one spoils the text.
import { standInsIn } from '../api/erasures.js';

/** Something that a person is called: their id, their label, or an attribute that only they have. */
export interface Alias {
  text: string;
  standIn: string;
}

/**
 * What a text is, which decides how short an alias may be and still count without being marked as an id.
 * - `name`: of a campaign, network, simulation or file, where "7" and "2026" are seldom people.
 * - `reason`: of a correction, which is usually about people.
 * - `own reason`: of a correction of this person's invitation or answer.
 */
export type Place = 'name' | 'reason' | 'own reason';

const LETTER = String.raw`[\p{L}\p{M}\p{N}]`;
/** What marks a short word as an id: quotes around it, or a word before it. */
const QUOTE = `["'“”‘’„«»\`]`;
const MARK = `(?<!${LETTER})(?:[Uu]ser|[Pp]layer|[Pp]erson|[Mm]ember|[Ii][Dd])[ :#]{1,3}`;

const escaped = (text: string) => text.replace(/[\\^$.*+?()[\]{}|/]/g, String.raw`\$&`);

/** Whether the alias is unlikely to stand in such a text by chance. */
function isTelling(alias: string, place: Place): boolean {
  return [...alias].length >= (place === 'name' && /^\d+$/.test(alias) ? 5 : 3);
}

/** The alias as a word of its own. Scripts that put no spaces between words have no such bounds. */
function asWord(alias: string): string {
  if (/[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}]/u.test(alias)) return escaped(alias);
  const word = `(?<!${LETTER})${escaped(alias)}(?!${LETTER})`;
  // 7 is not in 7.5, 1,007, 7% or 2026-7-1.
  return /^\d+$/.test(alias) ? String.raw`(?<!\d[.,:/-])${word}(?![.,:/-]\d|%)` : word;
}

function patternOf(alias: string, place: Place): RegExp {
  const word = asWord(alias);
  if (isTelling(alias, place)) return new RegExp(word, 'giu');
  if (place === 'own reason') return new RegExp(word, 'gu');
  return new RegExp(`(?<=${QUOTE})${word}(?=${QUOTE})|(?<=${MARK})${word}`, 'gu');
}

/** Whether a longer id or label, such as "ann-2" or "Ann Lee", would be taken for a mention of the alias. */
export function holdsAsWord(longer: string, alias: string): boolean {
  return longer !== alias && new RegExp(asWord(alias), 'u').test(longer);
}

/**
 * The text with a stand-in for each mention of an alias.
 * @param others Other people's ids and labels, inside which nothing is replaced.
 */
export function replaceMentions(
  text: string,
  aliases: Iterable<Alias>,
  placeFor: (alias: Alias) => Place,
  others: Iterable<string>,
): string {
  const lower = text.toLowerCase();
  const spansOf = (pattern: RegExp) =>
    [...text.matchAll(pattern)].map(({ index, 0: match }) => ({ start: index, end: index + match.length }));
  const mentions = [...aliases]
    .filter((alias) => lower.includes(alias.text.toLowerCase()))
    .flatMap((alias) => spansOf(patternOf(alias.text, placeFor(alias))).map((span) => ({ ...span, ...alias })));
  if (mentions.length === 0) return text;

  const spared = [...others, ...standInsIn(text)]
    .filter((other) => text.includes(other))
    .flatMap((other) => spansOf(new RegExp(asWord(other), 'gu')));
  let [result, done] = ['', 0];
  for (const { start, end, standIn } of mentions.sort((a, b) => a.start - b.start || b.end - a.end)) {
    if (start < done || spared.some((span) => span.start <= start && end <= span.end)) continue;
    result += text.slice(done, start) + standIn;
    done = end;
  }
  return result + text.slice(done);
}

/** The pieces of a text that could be ids: all of it, what stands between spaces or in quotes, and its words. */
export function possibleIds(text: string): Set<string> {
  const patterns = [/\S+/g, /(?<=["“])[^"“”]+(?=["”])/g, /[\p{L}\p{N}](?:[\p{L}\p{M}\p{N}._@+-]*[\p{L}\p{M}\p{N}])?/gu];
  const pieces = patterns.flatMap((pattern) => text.match(pattern) ?? []);
  return new Set([text, ...pieces, ...(text.match(/[\p{L}\p{M}\p{N}]+/gu) ?? [])]);
}
