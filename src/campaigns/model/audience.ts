// Whom a campaign may not invite, besides those on its own do-not-contact list.
import { describeAudience, type Audience, type Condition } from '../../api/audience.js';
import { quote, Refusal } from '../../api/problems.js';
import { valueOf, type Attribute } from '../../learning/attributes.js';
import type { LoadedNetwork } from '../../networks/loaded.js';
import type { CampaignState } from './state.js';

const TYPE_OF_VALUES = { number: 'number', boolean: 'boolean', category: 'string', text: 'string' } as const;
const WRITTEN_AS = { number: 'numbers', boolean: 'true or false', string: 'text' };

/** Refuses a condition that could match nobody for a reason that looks like a slip. */
export function checkAudience({ attributes }: LoadedNetwork, audience: Audience): void {
  for (const { attribute: name, min, max, ...lists } of audience) {
    const attribute = attributes.find((candidate) => candidate.name === name);
    if (!attribute) {
      const known = attributes.map((candidate) => quote(candidate.name)).join(', ');
      const remedy = known ? `It has ${known}.` : 'Upload it with attributes, or clear the audience.';
      throw new Refusal('invalid_request', `The audience names ${quote(name)}, which the network lacks. ${remedy}`);
    }
    const type = TYPE_OF_VALUES[attribute.kind];
    const values = [...(lists.in ?? []), ...(lists.notIn ?? []), min, max];
    const stranger = values.find((value) => value !== undefined && typeof value !== type);
    if (stranger !== undefined)
      throw new Refusal(
        'invalid_request',
        `The attribute ${quote(name)} holds ${WRITTEN_AS[type]}, so it cannot be compared with ${JSON.stringify(stranger)}.`,
      );
    if (attribute.kind === 'category') checkSpelling(attribute, values);
  }
}

/** A category that nobody has may be meant for a later network, but not if it is one of these in other letter case. */
function checkSpelling({ name, categories }: Attribute & { kind: 'category' }, values: unknown[]): void {
  const folded = (text: string) => text.trim().toLowerCase();
  const [known, byFolded] = [new Set(categories), new Map(categories.map((one) => [folded(one), one]))];
  for (const value of values) {
    if (typeof value !== 'string' || known.has(value)) continue;
    const meant = byFolded.get(folded(value));
    if (meant !== undefined)
      throw new Refusal(
        'invalid_request',
        `Nobody's ${quote(name)} is ${quote(value)}. Write it as the network does: ${quote(meant)}.`,
      );
  }
}

/** A missing value meets `notIn` and nothing else. An added user has only missing values. */
function testOf({ in: among, notIn, min, max }: Condition, attribute: Attribute | undefined) {
  const [wanted, unwanted] = [among && new Set<unknown>(among), new Set<unknown>(notIn)];
  return (user: number) => {
    const value = attribute && valueOf(attribute, user);
    if (wanted?.has(value) === false || unwanted.has(value)) return false;
    return (min === undefined || Number(value) >= min) && (max === undefined || Number(value) <= max);
  };
}

function membership({ attributes }: LoadedNetwork, audience: Audience): (user: number) => boolean {
  const tests = audience.map((condition) =>
    testOf(
      condition,
      attributes.find(({ name }) => name === condition.attribute),
    ),
  );
  return (user) => tests.every((test) => test(user));
}

/** Why a user may not be invited, as the words that follow their id. `user` is -1 for one who is yet to be added. */
export function whyBarred(state: CampaignState, id: string, user: number): string | undefined {
  const { audience } = state.settings;
  if (!membership(state.network, audience)(user))
    return `is outside the audience (${describeAudience(audience)}). Change the audience first.`;
  return state.bars?.lists.find(({ ids, refusal }) => refusal && ids.has(id))?.refusal;
}

const masks = new WeakMap<CampaignState, Pick<CampaignState, 'bars'> & { audience: Audience; mask: Uint8Array }>();

/**
 * 1 for each user who is not to be recommended, or nothing if nobody is barred. It is the same array until that
 * changes, and an addition costs only a copy.
 */
export function barredMask(state: CampaignState): Uint8Array | undefined {
  const { users, bars } = state;
  const { audience } = state.settings;
  const lists = bars?.lists.filter(({ ids }) => ids.size > 0) ?? [];
  if (audience.length === 0 && lists.length === 0) return undefined;
  const kept = masks.get(state);
  const earlier = kept?.audience === audience && kept.bars === bars ? kept.mask : undefined;
  if (earlier?.length === users.count) return earlier;

  const mask = new Uint8Array(users.count);
  if (earlier) mask.set(earlier);
  else for (const { ids } of lists) for (const id of ids) mask[users.indexOf(id)] = 1;
  const isMember = membership(state.network, audience);
  for (let user = earlier?.length ?? 0; user < users.count; user++)
    if (!isMember(user) || (users.isAdded(user) && lists.some(({ ids }) => ids.has(users.idOf(user))))) mask[user] = 1;
  masks.set(state, { audience, bars, mask });
  return mask;
}
