// What is known about users besides their friends: one column for each attribute, with a place for each user of the
// network. The arrays lie on shared memory, so a column crosses threads without a copy.

/** The narrowest of these that holds the number of categories. */
export type Codes = Uint8Array | Uint16Array | Uint32Array;

export type Attribute = { name: string } & (
  | {
      kind: 'number';
      /** NaN where the value is missing. */
      values: Float64Array;
    }
  | {
      kind: 'boolean';
      /** `MISSING`, `NO` or `YES`. */
      codes: Uint8Array;
    }
  | {
      kind: 'category';
      categories: string[];
      /** `MISSING`, or the category's index + 1. */
      codes: Codes;
    }
  | {
      /** Text that is nearly unique, such as e-mail addresses. It is shown and exported, and never learned from. */
      kind: 'text';
      /** User u's text is the UTF-8 from `offsets[u]` up to `offsets[u + 1]`. Empty text is missing. */
      bytes: Uint8Array;
      offsets: Uint32Array;
    }
);

export type AttributeKind = Attribute['kind'];
export type AttributeValue = number | boolean | string;

export const MISSING = 0;
export const NO = 1;
export const YES = 2;

// A text may start with U+FEFF, which the decoder would otherwise drop.
const utf8 = new TextDecoder('utf-8', { ignoreBOM: true });

/** Nothing if the value is missing, or if the column ends before the user, as it does for one whom a campaign added. */
export function valueOf(attribute: Attribute, user: number): AttributeValue | undefined {
  if (!(user >= 0 && user < userCountOf(attribute))) return undefined;
  switch (attribute.kind) {
    case 'number':
      return Number.isNaN(attribute.values[user]) ? undefined : attribute.values[user];
    case 'boolean':
      return attribute.codes[user] === MISSING ? undefined : attribute.codes[user] === YES;
    case 'category':
      return attribute.codes[user] === MISSING ? undefined : attribute.categories[attribute.codes[user] - 1];
    case 'text':
      return utf8.decode(attribute.bytes.subarray(attribute.offsets[user], attribute.offsets[user + 1])) || undefined;
  }
}

/** A user's values by name, without the missing ones. */
export function valuesOf(attributes: readonly Attribute[], user: number): Record<string, AttributeValue> {
  return Object.fromEntries(
    attributes.flatMap((attribute) => {
      const value = valueOf(attribute, user);
      return value === undefined ? [] : [[attribute.name, value]];
    }),
  );
}

export function userCountOf(attribute: Attribute): number {
  if (attribute.kind === 'text') return attribute.offsets.length - 1;
  return attribute.kind === 'number' ? attribute.values.length : attribute.codes.length;
}

/** About how much memory the column takes. */
export function attributeBytes(attribute: Attribute): number {
  switch (attribute.kind) {
    case 'number':
      return attribute.values.byteLength;
    case 'boolean':
      return attribute.codes.byteLength;
    case 'category':
      return attribute.categories.reduce((sum, name) => sum + 24 + 2 * name.length, attribute.codes.byteLength);
    case 'text':
      return attribute.bytes.byteLength + attribute.offsets.byteLength;
  }
}

/** A copy in which these users have no values, and nothing is left of a category or a text that only they had. */
export function withoutUsers(attributes: readonly Attribute[], users: readonly number[]): Attribute[] {
  return attributes.map((attribute): Attribute => {
    if (attribute.kind === 'number') return { ...attribute, values: blanked(attribute.values, users, NaN) };
    if (attribute.kind === 'boolean') return { ...attribute, codes: blanked(attribute.codes, users, MISSING) };
    if (attribute.kind === 'category') {
      // Numbering them anew in order of first use also hides which category came first because of these users.
      const codes = blanked(attribute.codes, users, MISSING);
      const renumbered = new Uint32Array(attribute.categories.length + 1);
      const categories: string[] = [];
      for (let user = 0; user < codes.length; user++)
        if (codes[user] !== MISSING)
          codes[user] = renumbered[codes[user]] ||= categories.push(attribute.categories[codes[user] - 1]);
      return { ...attribute, categories, codes };
    }
    const leftOut = new Set(users);
    const offsets = blanked(attribute.offsets, [], 0);
    const textOf = (user: number) => attribute.bytes.subarray(attribute.offsets[user], attribute.offsets[user + 1]);
    for (let user = 0; user < offsets.length - 1; user++)
      offsets[user + 1] = offsets[user] + (leftOut.has(user) ? 0 : textOf(user).length);
    const bytes = new Uint8Array(new SharedArrayBuffer(offsets[offsets.length - 1]));
    for (let user = 0; user < offsets.length - 1; user++)
      if (!leftOut.has(user)) bytes.set(textOf(user), offsets[user]);
    return { ...attribute, bytes, offsets };
  });
}

/** A copy on shared memory, with `blank` at these places. */
function blanked<Numbers extends Codes | Float64Array>(
  values: Numbers,
  places: readonly number[],
  blank: number,
): Numbers {
  const Type = values.constructor as new (buffer: SharedArrayBuffer) => Numbers;
  const copy = new Type(new SharedArrayBuffer(values.byteLength));
  copy.set(values);
  for (const place of places) copy[place] = blank;
  return copy;
}
