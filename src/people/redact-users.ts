// Takes erased people out of a network's users. They keep their place, their friends and their probabilities.
import { quote, Refusal } from '../api/problems.js';
import { asBuffer, shared } from '../files/arrays.js';
import type { UserTexts } from '../files/user-table.js';
import { MISSING, valueOf, withoutUsers, type Attribute } from '../learning/attributes.js';
import type { StoredUsers } from '../networks/storage.js';
import { holdsAsWord } from './mentions.js';
import type { Redaction } from './redaction.js';

/** One text for each user. With no offsets, all are empty. */
interface Texts {
  bytes: Uint8Array;
  offsets: Uint32Array;
}

const idsOf = ({ idBytes, idOffsets }: UserTexts): Texts => ({ bytes: idBytes, offsets: idOffsets });
const labelsOf = ({ labelBytes, labelOffsets }: UserTexts): Texts => ({ bytes: labelBytes, offsets: labelOffsets });

function textAt({ bytes, offsets }: Texts, user: number): string {
  return offsets.length === 0 ? '' : asBuffer(bytes).toString('utf8', offsets[user], offsets[user + 1]);
}

/** The texts in which `part` stands, one for each time that it does. */
function* holding(texts: Texts, part: string): Generator<string> {
  const bytes = asBuffer(texts.bytes);
  for (let at = bytes.indexOf(part), user = 0; at >= 0; at = bytes.indexOf(part, at + 1)) {
    while (texts.offsets[user + 1] <= at) user++;
    yield textAt(texts, user);
  }
}

/** @param changes Ascending by user. */
function withTexts(texts: Texts, changes: { user: number; text: string }[]): Texts {
  const { bytes, offsets } = texts;
  if (offsets.length === 0) return texts;
  const pieces: Uint8Array[] = [];
  const moved = shared(Uint32Array, offsets.length);
  let [next, shift] = [0, 0];
  function keepThrough(end: number): void {
    pieces.push(bytes.subarray(offsets[next], offsets[end]));
    for (; next <= end; next++) moved[next] = offsets[next] + shift;
  }
  for (const { user, text } of changes) {
    keepThrough(user);
    pieces.push(Buffer.from(text));
    shift += Buffer.byteLength(text) - (offsets[user + 1] - offsets[user]);
  }
  keepThrough(offsets.length - 1);
  return { bytes: Buffer.concat(pieces), offsets: moved };
}

/** Tells the redaction which of the network's other users are called something that holds one of its aliases. */
export function spareOthers(users: UserTexts, redaction: Redaction): void {
  const aliases = new Set(redaction.aliases);
  for (const alias of aliases)
    for (const texts of [idsOf(users), labelsOf(users)])
      for (const other of holding(texts, alias))
        if (!aliases.has(other) && holdsAsWord(other, alias)) redaction.others.add(other);
}

/** Nothing if the network has none of the redaction's people. Otherwise the redaction learns what they are called. */
export function redactUsers(
  { users, attributes }: StoredUsers,
  redaction: Redaction,
): (StoredUsers & { standIns: string[] }) | undefined {
  const found = redaction.erased.among(users);
  if (found.length === 0) return undefined;
  const clash = found.find(({ standIn }) => [...holding(idsOf(users), standIn)].includes(standIn));
  if (clash)
    throw new Refusal(
      'invalid_request',
      `The network has both ${quote(clash.id)}, who was erased, and a stand-in for them. Leave one of the two out.`,
    );

  const places = found.map(({ user }) => user);
  const remaining = withoutUsers(attributes, places);
  for (const { user, id, standIn } of found) {
    const ownValues = remaining.flatMap((column, at) => {
      const value = valueOf(attributes[at], user);
      return typeof value === 'string' && !hasValue(column, value)
        ? [{ value, isName: namesPeople(attributes[at]) }]
        : [];
    });
    for (const { value } of ownValues) redaction.ownValues.set(value, standIn);
    // A category that happens to be theirs alone, such as "gold", is no name for them. An address is.
    const names = ownValues.filter(({ value, isName }) => isName || value.includes('@'));
    redaction.learn(standIn, id, [textAt(labelsOf(users), user), ...names.map(({ value }) => value)]);
  }

  const ids = withTexts(
    idsOf(users),
    found.map(({ user, standIn }) => ({ user, text: standIn })),
  );
  const labels = withTexts(
    labelsOf(users),
    places.map((user) => ({ user, text: '' })),
  );
  return {
    users: { idBytes: ids.bytes, idOffsets: ids.offsets, labelBytes: labels.bytes, labelOffsets: labels.offsets },
    attributes: remaining,
    standIns: found.map(({ standIn }) => standIn),
  };
}

/** Whether most of a column's values belong to one user each. In a small network, such text is stored as categories. */
function namesPeople(attribute: Attribute): boolean {
  if (attribute.kind !== 'category') return attribute.kind === 'text';
  let given = 0;
  for (const code of attribute.codes) if (code !== MISSING && ++given >= 2 * attribute.categories.length) return false;
  return true;
}

function hasValue(attribute: Attribute, value: string): boolean {
  if (attribute.kind === 'text') return [...holding(attribute, value)].includes(value);
  return attribute.kind === 'category' && attribute.categories.includes(value);
}
