// The rules for answers, edge outcomes and the end of games.
import type * as api from '../../api/commands.js';
import type { Output } from '../../api/endpoint.js';
import { PIECE, piecesOf } from '../../api/long-lists.js';
import { quote, Refusal } from '../../api/problems.js';
import { checkNotClosed, skippedIn, type Command } from './command.js';
import { EdgeReport, TO_ADD } from './edge-report.js';
import type { Fact } from './facts.js';
import { checkCanSend, checkInvitable } from './invitations.js';
import { pacer } from './pace.js';
import type { CampaignState } from './state.js';
import { unknownUser } from './users.js';

/** Whether the answer is new. An uninvited user's answer must also pass as an invitation. */
export function checkAnswer(state: CampaignState, id: string, accepted: boolean): boolean {
  const user = state.users.indexOf(id);
  const record = state.invitations.get(user);
  if (!record) {
    checkInvitable(state, id);
    checkCanSend(state, 1);
  }
  if (!record?.answered) return true;
  const status = state.realization.statusOf(user);
  if ((status === 'accepted') === accepted) return false;
  const { version } = record.answered;
  throw new Refusal(
    'conflicting_outcome',
    `Event ${version} says that ${quote(id)} ${status}. If that is wrong, retract it with a correction, then send this again.`,
    { version },
  );
}

/** Whether completing the user's game would change anything. */
export function isLeftToComplete({ realization }: CampaignState, user: number): boolean {
  if (realization.statusOf(user) !== 'accepted') return false;
  return !realization.isComplete(user) || realization.hasUnreportedEdges(user);
}

const isUninvited = (state: CampaignState, id: string) => !state.invitations.has(state.users.indexOf(id));

/** The fact keeps all that was said, not only what is new, so that it stands whole if an earlier report is retracted. */
export function recordOutcome(body: Output<typeof api.recordOutcome, 'body'>): Command {
  const { user: id, accepted, complete, edges, occurredAt, unknown = 'refuse', expectedVersion } = body;

  /** Whether what is said of the user is new. */
  function checkUser(state: CampaignState, id: string): boolean {
    const user = state.users.indexOf(id);
    if (user < 0 && unknown === 'refuse') throw unknownUser(id, TO_ADD);
    if (accepted !== undefined && checkAnswer(state, id, accepted)) return true;
    if (complete && !state.invitations.get(user)?.answered)
      throw new Refusal(
        'invalid_request',
        `${quote(id)} has not answered, so has no game to complete. Send accepted too.`,
      );
    return Boolean(complete) && isLeftToComplete(state, user);
  }

  return {
    expectedVersion,
    invitees: (state) => (id !== undefined && accepted !== undefined && isUninvited(state, id) ? [id] : []),
    async decide(state, { advice, onFirstReport }) {
      checkNotClosed(state);
      const [report, pace] = [new EdgeReport(state, unknown, onFirstReport), pacer()];
      for (const piece of piecesOf(edges ?? [])) {
        for (const edge of piece) report.add(edge);
        await pace();
      }
      const isOfUser = id !== undefined && (unknown !== 'skip' || state.users.indexOf(id) >= 0);
      const isNew = isOfUser && checkUser(state, id);
      if (!isNew && !report.tellsSomethingNew) return [];
      const ofUser = isOfUser && { user: id, accepted, complete, advice };
      const data = { ...ofUser, edges: edges && report.edges, occurredAt };
      return [{ type: 'outcome_recorded', data, ...(report.edges.length > PIECE && { found: report.found }) }];
    },
    notes: (state) => (unknown === 'skip' ? skippedIn(state, id === undefined ? [] : [id], edges) : {}),
  };
}

export function completeGames(body: Output<typeof api.completeGames, 'body'>): Command {
  const { users: named, acceptedBefore, expectedVersion } = body;

  function answeredUser(state: CampaignState, id: string): number {
    const user = state.users.require(id);
    if (state.invitations.get(user)?.answered) return user;
    throw new Refusal('invalid_request', `${quote(id)} has not answered, so has no game to complete. Leave them out.`);
  }

  return {
    expectedVersion,
    decide(state) {
      checkNotClosed(state);
      const candidates = named
        ? [...new Set(named)].map((id) => answeredUser(state, id))
        : [...state.invitations.keys()].filter((user) => state.isInFlight(user));
      const users = candidates
        .filter((user) => {
          const { answered, occurredAt = answered?.at } = state.invitations.get(user) ?? {};
          return isLeftToComplete(state, user) && !(acceptedBefore && occurredAt && occurredAt >= acceptedBefore);
        })
        .map((user) => state.users.idOf(user));
      return users.length > 0 ? [{ type: 'games_completed', data: { users } }] : [];
    },
  };
}

/** Expires the invitations and completes the games that are due. A closed campaign's clock waits until it is reopened. */
export const settleDue = {
  decide(state, { now }) {
    if (state.settings.status === 'closed') return [];
    return [...state.realization.inFlight].flatMap((user): Fact[] => {
      const due = state.dueAt(user);
      if (!due || due > now) return [];
      const type = state.realization.statusOf(user) === 'accepted' ? 'game_completed' : 'invitation_expired';
      return [{ type, data: { user: state.users.idOf(user) } }];
    });
  },
} satisfies Command;
