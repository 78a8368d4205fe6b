// A remedy names an option as the API spells it. The CLI and the console put their own spelling in its place.

/** An option as one interface spells it, with its value if the remedy gives one. Nothing if it has no such option. */
export type Spelling = (name: string, value: string | undefined) => string | undefined;

const QUOTED = String.raw`"(?:[^"\\]|\\.)*"`;
const QUOTED_OR_NAME = new RegExp(
  String.raw`${QUOTED}|(?<![\w/?&=.-])([a-z][A-Za-z]*)\b(?:=(${QUOTED}|[\w-]+(?:\.\d+)?))?`,
  'g',
);

/**
 * The message with its options spelt anew. An option is a name in camel case (`idColumn`), a name with a value
 * (`header=false`), or the word after "set". Users' text stands in quotes, and stays as it is.
 */
export function respell(message: string, spell: Spelling): string {
  return message.replace(QUOTED_OR_NAME, (whole, name: string | undefined, value: string | undefined, at: number) => {
    if (name === undefined) return whole;
    const isOption = value !== undefined || /[A-Z]/.test(name) || /\b[Ss]et $/.test(message.slice(0, at));
    return (isOption && spell(name, value)) || whole;
  });
}
