import type { Output } from '../api/endpoint.js';
import type { listNetworkUsers, NetworkUser } from '../api/networks.js';
import { quote, Refusal } from '../api/problems.js';
import { degreeOf } from '../engine/index.js';
import { positionAfter } from '../api/positions.js';
import type { LoadedNetwork } from './loaded.js';
import { valuesOf, type Attribute } from '../learning/attributes.js';

/** How many users a search looks at before it lets other requests through. */
const SEARCH_STRIDE = 5000;

export function userIndex(
  { users }: LoadedNetwork,
  id: string,
  code: 'unknown_user' | 'not_found' = 'unknown_user',
): number {
  const user = users.indexOf(id);
  if (user < 0)
    throw new Refusal(
      code,
      `The network has no user ${quote(id)}. Ids are compared exactly: check case, spaces and leading zeros.`,
    );
  return user;
}

/** Tests whether a user's id or label holds the text, in any case. */
export function userMatcher(
  { users }: { users: Pick<LoadedNetwork['users'], 'idOf' | 'labelOf'> },
  search: string,
): (user: number) => boolean {
  const wanted = search.toLowerCase();
  return (user) =>
    users.idOf(user).toLowerCase().includes(wanted) || (users.labelOf(user)?.toLowerCase().includes(wanted) ?? false);
}

/** The field `attributes` of a user, if the network has any. */
export function attributesOf(attributes: Attribute[], user: number): Pick<NetworkUser, 'attributes'> {
  return attributes.length === 0 ? {} : { attributes: valuesOf(attributes, user) };
}

export function networkUser({ users, graph, attributes }: LoadedNetwork, user: number): NetworkUser {
  return {
    id: users.idOf(user),
    label: users.labelOf(user) ?? null,
    acceptance: graph.acceptance[user],
    degree: degreeOf(graph, user),
    ...attributesOf(attributes, user),
  };
}

type Query = Output<typeof listNetworkUsers, 'query'>;

export const listUsers = (network: LoadedNetwork, query: Query, signal: AbortSignal) =>
  searchUsers(network.users, query, signal, (user) => networkUser(network, user));

/** A page of a network's or a campaign's users. Position 0 is the exact match of the search; all follow in order. */
export async function searchUsers<Item>(
  users: Pick<LoadedNetwork['users'], 'count' | 'indexOf' | 'idOf' | 'labelOf'>,
  query: Query,
  signal: AbortSignal,
  itemOf: (user: number) => Item,
) {
  const { search, limit } = query;
  const only = query.user && [...new Set(query.user.map((id) => users.indexOf(id)))].filter((user) => user >= 0);
  const exact = search && !only ? users.indexOf(search) : -1;
  const matches = search ? userMatcher({ users }, search) : () => true;
  const items: Item[] = [];
  let last = 0;
  for (let position = positionAfter(query); position <= (only?.length ?? users.count); position++) {
    if (position % SEARCH_STRIDE === SEARCH_STRIDE - 1)
      await new Promise(setImmediate).then(() => signal.throwIfAborted());
    const user = position === 0 ? exact : (only?.[position - 1] ?? position - 1);
    if (user < 0 || (position > 0 && (user === exact || !matches(user)))) continue;
    if (items.length === limit) return { items, next: String(last) };
    items.push(itemOf(user));
    last = position;
  }
  return { items, next: null };
}
