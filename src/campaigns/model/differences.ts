// What a correction or a move changes in ψ. Either makes a new state, in which users and edges may have other numbers.
import { Changes, type Part } from './changes.js';
import { pacer } from './pace.js';
import { edgeEnds } from './rows.js';
import type { CampaignState } from './state.js';

/** The keys of the rows that `after` has no number for, by table. */
export type Dropped = Record<Part, ({ user: string } | { source: string; target: string })[]>;

/** One pass over the users and the known edges of both. `changes` is in the numbers of `after`. */
export async function differences(
  before: CampaignState,
  after: CampaignState,
): Promise<{ changes: Changes; dropped: Dropped }> {
  const changes = new Changes();
  const dropped: Dropped = { invitations: [], exclusions: [], participants: [], edges: [] };
  const pace = pacer();
  const [was, is] = [before.realization, after.realization];
  const [forward, back] = [renumbering(before, after), renumbering(after, before)];

  const sameIn: Record<Exclude<Part, 'edges'>, (old: number, user: number) => boolean> = {
    exclusions: (old, user) => was.isExcluded(old) === is.isExcluded(user),
    participants: (old, user) =>
      was.hopOf(old) === is.hopOf(user) &&
      forward(was.initiatorOf(old)) === is.initiatorOf(user) &&
      forward(was.viaOf(old)) === is.viaOf(user),
    invitations: (old, user) =>
      before.invitations.get(old)?.invited.version === after.invitations.get(user)?.invited.version &&
      before.invitations.get(old)?.answered?.version === after.invitations.get(user)?.answered?.version &&
      was.statusOf(old) === is.statusOf(user) &&
      was.isComplete(old) === is.isComplete(user),
  };
  function compareUser(old: number, user: number): void {
    for (const part of ['exclusions', 'participants', 'invitations'] as const) {
      if (sameIn[part](old, user)) continue;
      if (user < 0) dropped[part].push({ user: before.users.idOf(old) });
      else changes[part].add(user);
    }
  }
  for (let user = 0; user < Math.max(before.users.count, after.users.count); user++) {
    if (standsOut(before, user)) compareUser(user, forward(user));
    if (standsOut(after, user)) compareUser(back(user), user);
    if (user % 1024 === 0) await pace();
  }

  const same = new Set<number>();
  let seen = 0;
  for (const old of was.knownEdges()) {
    const [a, b] = was.endsOf(old).map(forward);
    // A row's source is the end that comes first, so an edge whose ends change places is another row.
    const edge = a < b ? is.findEdge(a, b) : -1;
    if (edge < 0) dropped.edges.push(edgeEnds(before, old));
    else if (is.outcomeOf(edge) === was.outcomeOf(old)) same.add(edge);
    else changes.edges.add(edge);
    if (++seen % 1024 === 0) await pace();
  }
  for (const edge of is.knownEdges()) if (!same.has(edge)) changes.edges.add(edge);
  return { changes, dropped };
}

/** Whether the user has a row in any table. */
function standsOut({ realization }: CampaignState, user: number): boolean {
  return (
    realization.hopOf(user) !== undefined || realization.statusOf(user) !== undefined || realization.isExcluded(user)
  );
}

/** A user's number in another state, or -1. */
function renumbering(from: CampaignState, to: CampaignState) {
  const isSameNetwork = from.network.id === to.network.id;
  return <User extends number | undefined>(user: User): number | User =>
    user === undefined || (isSameNetwork && !from.users.isAdded(user)) ? user : to.users.indexOf(from.users.idOf(user));
}
