// Each command's way from its validated body to the events that it drafts. REST and the live socket share them.
import * as api from '../api/commands.js';
import type { Output } from '../api/endpoint.js';
import type { Advice } from '../api/events.js';
import type { LiveCommand } from '../api/live.js';
import { decideCorrection, restWithout } from './model/corrections.js';
import type { Draft } from './store/draft.js';
import { readEvents } from './store/log.js';
import * as rules from './model/rules.js';
import type { CampaignState } from './model/state.js';

export interface Command {
  expectedVersion?: number;
  /** Whom it would invite: these users, or this many from the top. It may throw what `draft` would. */
  invitees?(state: CampaignState): string[] | number;
  /** Adds its events, or none when it tells nothing new. */
  draft(draft: Draft, advice: Advice | undefined): void | Promise<void>;
}

/** The commands that both REST and the socket take, by their names on the socket. */
export const COMMANDS = {
  invite: { endpoint: api.invite, commandOf: invite },
  outcome: { endpoint: api.recordOutcome, commandOf: recordOutcome },
  correct: { endpoint: api.correct, commandOf: correct },
  exclude: { endpoint: api.exclude, commandOf: exclude },
} satisfies Record<LiveCommand, unknown>;

/** Thrown by a claim whose advice no longer holds, to have it computed again. */
export class StaleAdvice extends Error {}

function invite({ users, count = 1, expectedVersion }: Output<typeof api.invite, 'body'>): Command {
  if (!users) return claim(count, expectedVersion);
  return {
    expectedVersion,
    invitees: (state) => rules.decideInvitation(state, users).data.users,
    draft(draft, advice) {
      const { type, data } = rules.decideInvitation(draft.state, users);
      draft.add({ type, data: { ...data, advice } });
    },
  };
}

function claim(count: number, expectedVersion: number | undefined): Command {
  return {
    expectedVersion,
    invitees(state) {
      rules.checkCanSend(state, count);
      return count;
    },
    draft(draft, advice) {
      const { state } = draft;
      rules.checkCanSend(state, count);
      const users = advice?.chosen.map(({ user }) => user);
      const isTaken = (user: number) => state.invitations.has(user) || state.realization.isExcluded(user);
      if (!users || users.some((id) => isTaken(state.network.users.indexOf(id)))) throw new StaleAdvice();
      if (users.length > 0) draft.add({ type: 'users_invited', data: { users, advice } });
    },
  };
}

function recordOutcome({ expectedVersion, ...outcome }: Output<typeof api.recordOutcome, 'body'>): Command {
  const { user, accepted } = outcome;
  const invitees = (state: CampaignState) =>
    user !== undefined && accepted !== undefined && !state.invitations.has(state.network.users.indexOf(user))
      ? rules.decideInvitation(state, [user]).data.users
      : [];
  return {
    expectedVersion,
    invitees,
    draft(draft, advice) {
      const fact = rules.decideOutcome(draft.state, outcome);
      if (fact) draft.add(invitees(draft.state).length > 0 ? { ...fact, data: { ...fact.data, advice } } : fact);
    },
  };
}

function correct({ expectedVersion, version, reason, edges }: Output<typeof api.correct, 'body'>): Command {
  return {
    expectedVersion,
    async draft(draft) {
      const [target] = await readEvents(draft.reader, draft.state.id, { after: version - 1, through: version });
      const fact = decideCorrection(draft.state, { version, reason }, target);
      if (!fact) return;
      const rest = edges && restWithout(draft.state, target, edges);
      await draft.addCorrection(fact);
      if (rest) draft.add(rest);
    },
  };
}

function exclude({ expectedVersion, users, excluded }: Output<typeof api.exclude, 'body'>): Command {
  return {
    expectedVersion,
    draft(draft) {
      const fact = rules.decideExclusion(draft.state, users, excluded);
      if (fact) draft.add(fact);
    },
  };
}

export function update({ expectedVersion, ...wanted }: Output<typeof api.updateCampaign, 'body'>): Command {
  return {
    expectedVersion,
    draft(draft) {
      const fact = rules.decideUpdate(draft.state, wanted);
      if (fact) draft.add(fact);
    },
  };
}
