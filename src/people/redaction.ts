// Takes erased people out of JSON: events, commands, stored replies and warnings. A field's name says what it holds,
// so an id such as "active" or "7" changes no status and no number.
import { quote } from '../api/problems.js';
import type { Erased } from './fingerprints.js';
import { possibleIds, replaceMentions, type Alias, type Place } from './mentions.js';

type Holds = 'id' | 'label' | 'name' | 'reason' | 'message' | 'category' | 'condition';

const fields = (holds: Holds, names: string) => names.split(' ').map((name) => [name, holds] as const);

/** The fields that can name a person. A test checks that no other text of an event or a stored reply can. */
export const FIELDS: ReadonlyMap<string, Holds> = new Map([
  ...fields('id', 'user users source target via initiator invitee firstUsers unknownUsers'),
  ...fields('label', 'label'),
  ...fields('name', 'name file sheet example'),
  ...fields('reason', 'reason'),
  ...fields('message', 'message'),
  ...fields('category', 'value categories'),
  ...fields('condition', 'in notIn'),
]);

/** Users' text as `quote` puts it into a message. */
const QUOTED = /"(?:[^"\\\p{Cc}]|\\["\\bfnrt]|\\u[\da-f]{4})*"/gu;

/** Past this, matching the patterns takes longer than reading everything. */
const MOST_PATTERNS = 50;

type Fields = Record<string, unknown>;

export class Redaction {
  /** The erased ids that it has met or been told, each with its stand-in. */
  readonly ids = new Map<string, string>();
  /** Other people's ids and labels that hold an alias, and must stay as they are. */
  readonly others = new Set<string>();
  /** The values of attributes that nobody else has, each with its owner's stand-in. */
  readonly ownValues = new Map<string, string>();
  readonly #aliases = new Map<string, Alias>();
  /** Each alias as it stands in a message, with its stand-in. */
  readonly #quoted = new Map<string, string>();
  #lastName: { name: string; redacted: string } | undefined;

  constructor(readonly erased: Erased) {}

  get aliases(): string[] {
    return [...this.#aliases.keys()];
  }

  /** Whether it has met the id of each of its people. If not, only their fingerprints can find the rest. */
  get knowsEveryId(): boolean {
    return new Set(this.ids.values()).size === this.erased.standIns.length;
  }

  /**
   * Patterns for LIKE, of which any JSON that `apply` would change matches one, once its ASCII is in lower case.
   * They spare reading the rest.
   */
  get patterns(): string[] {
    const texts = [...this.aliases, ...this.ownValues.keys()];
    if (!this.knowsEveryId || texts.length > MOST_PATTERNS) return ['%'];
    return texts.map((text) => {
      // The longest part that JSON, LIKE and `quote` all leave as it is.
      const parts = text.slice(0, 80).split(/[^ -~]|["\\%_]/);
      return `%${parts.reduce((longest, part) => (part.length > longest.length ? part : longest)).toLowerCase()}%`;
    });
  }

  /** Tells it what a person is called. Without that it knows them by their id alone, in text only as one word. */
  learn(standIn: string, id: string, names: string[] = []): void {
    this.ids.set(id, standIn);
    this.#lastName = undefined;
    for (const text of [id, ...names].filter((text) => text.trim() !== '')) {
      this.#aliases.set(text, { text, standIn });
      this.#quoted.set(quote(text), standIn);
    }
  }

  /** The value itself if it names none of the people, and otherwise a copy. */
  apply<Value>(value: Value): Value {
    return this.#walk(value, undefined, {}) as Value;
  }

  /** Whether a text that programs wrote, such as `invite-ann`, holds one of the people as a word. */
  isIn(text: string): boolean {
    return this.#text(text, () => 'own reason') !== text;
  }

  /** For a name that stands in a column of its own. */
  name(name: string): string {
    // Every event of an import names its file.
    if (this.#lastName?.name !== name) this.#lastName = { name, redacted: this.#text(name, () => 'name') };
    return this.#lastName.redacted;
  }

  #walk(value: unknown, holds: Holds | undefined, owner: Fields): unknown {
    if (typeof value === 'string') return holds ? this.#string(value, holds, owner) : value;
    if (typeof value !== 'object' || value === null) return value;
    if (Array.isArray(value)) {
      const items = value.map((item) => this.#walk(item, holds, owner));
      return items.some((item, at) => !Object.is(item, value[at])) ? items : value;
    }
    let copy: Fields | undefined;
    for (const name in value) {
      const before = (value as Fields)[name];
      const after = this.#walk(before, FIELDS.get(name), value as Fields);
      if (!Object.is(after, before)) (copy ??= { ...value })[name] = after;
    }
    return copy ?? value;
  }

  #string(text: string, holds: Holds, owner: Fields): string | null {
    switch (holds) {
      case 'id':
        return this.#standInOf(text) ?? text;
      case 'category':
        return this.ownValues.get(text) ?? text;
      // An audience may be waiting for others of a category, so only a value that is a name for the person goes.
      case 'condition':
        return (this.#aliases.has(text) ? this.ownValues.get(text) : undefined) ?? text;
      case 'label':
        return typeof owner.user === 'string' && this.#standInOf(owner.user) ? null : text;
      case 'name':
        return this.name(text);
      case 'message':
        return this.#message(text);
      case 'reason': {
        // A correction's reason stands beside its users. Any other is khop's own account of a row.
        if (!Array.isArray(owner.users)) return this.#message(text);
        const own = new Set((owner.users as string[]).map((id) => this.#standInOf(id)));
        return this.#text(text, ({ standIn }) => (own.has(standIn) ? 'own reason' : 'reason'));
      }
    }
  }

  #standInOf(id: string): string | undefined {
    const standIn = this.erased.standInOf(id);
    if (standIn && !this.ids.has(id)) this.learn(standIn, id);
    return standIn;
  }

  #text(text: string, placeFor: (alias: Alias) => Place): string {
    for (const piece of possibleIds(text)) this.#standInOf(piece);
    return replaceMentions(text, this.#aliases.values(), placeFor, this.others);
  }

  /** khop's own sentences name people only in quotes, where a long id is cut short. */
  #message(message: string): string {
    return message.replace(QUOTED, (quoted) => {
      const text = JSON.parse(quoted) as string;
      const redacted = this.#quoted.get(quoted) ?? this.#standInOf(text) ?? this.name(text);
      return redacted === text ? quoted : JSON.stringify(redacted);
    });
  }
}
