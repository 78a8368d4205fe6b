// Takes erased people out of a network's users. They keep their place, their friends and their probabilities.
// A ledger or an upload may hold thousands of them, so nothing here goes through the users once for each.
import { quote, Refusal } from '../api/problems.js';
import type { UserTexts } from '../files/user-table.js';
import { MISSING, valueOf, withoutUsers, type Attribute } from '../learning/attributes.js';
import type { StoredUsers } from '../networks/storage.js';
import { holdsAsWord } from './mentions.js';
import type { Redaction } from './redaction.js';
import { findParts, findWhole, textAt, withTexts, type Texts } from './texts.js';

const idsOf = ({ idBytes, idOffsets }: UserTexts): Texts => ({ bytes: idBytes, offsets: idOffsets });
const labelsOf = ({ labelBytes, labelOffsets }: UserTexts): Texts => ({ bytes: labelBytes, offsets: labelOffsets });

/** Tells the redaction which of the network's other users are called something that holds one of its aliases. */
export function spareOthers(users: UserTexts, redaction: Redaction): void {
  const aliases = new Set(redaction.aliases);
  for (const texts of [idsOf(users), labelsOf(users)])
    findParts(texts, aliases, (other, alias) => {
      if (!aliases.has(other) && holdsAsWord(other, alias)) redaction.others.add(other);
    });
}

/** Nothing if the network has none of the redaction's people. Otherwise the redaction learns what they are called. */
export function redactUsers(
  { users, attributes }: StoredUsers,
  redaction: Redaction,
): (StoredUsers & { standIns: string[] }) | undefined {
  const found = redaction.erased.among(users);
  if (found.length === 0) return undefined;
  const standIns = found.map(({ standIn }) => standIn);
  const present = findWhole(idsOf(users), new Set(standIns));
  const clash = found.find(({ standIn }) => present.has(standIn));
  if (clash)
    throw new Refusal(
      'invalid_request',
      `The network has both ${quote(clash.id)}, who was erased, and a stand-in for them. Leave one of the two out.`,
    );

  const places = found.map(({ user }) => user);
  const remaining = withoutUsers(attributes, places);
  const columns = attributes.map((attribute, at) => ({
    values: ownValuesOf(places, attribute, remaining[at]),
    isName: namesPeople(attribute),
  }));
  for (const [at, { user, id, standIn }] of found.entries()) {
    const names = [textAt(labelsOf(users), user)];
    for (const { values, isName } of columns) {
      const value = values[at];
      if (value === undefined) continue;
      redaction.ownValues.set(value, standIn);
      // A category that happens to be theirs alone, such as "gold", is no name for them. An address is.
      if (isName || value.includes('@')) names.push(value);
    }
    redaction.learn(standIn, id, names);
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
    standIns,
  };
}

/** For each of these users, their text in a column, unless someone who remains has it too. */
function ownValuesOf(users: number[], attribute: Attribute, remaining: Attribute): (string | undefined)[] {
  if (remaining.kind !== 'text' && remaining.kind !== 'category') return [];
  const values = users.map((user) => valueOf(attribute, user) as string | undefined);
  const given = new Set(values.filter((value) => value !== undefined));
  const kept = remaining.kind === 'text' ? findWhole(remaining, given) : new Set(remaining.categories);
  return values.map((value) => (value === undefined || kept.has(value) ? undefined : value));
}

/** Whether most of a column's values belong to one user each. In a small network, such text is stored as categories. */
function namesPeople(attribute: Attribute): boolean {
  if (attribute.kind !== 'category') return attribute.kind === 'text';
  let given = 0;
  for (const code of attribute.codes) if (code !== MISSING && ++given >= 2 * attribute.categories.length) return false;
  return true;
}
