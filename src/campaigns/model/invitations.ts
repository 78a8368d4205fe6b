// The rules for invitations and for a campaign's own do-not-contact list.
import type * as api from '../../api/commands.js';
import type { Output } from '../../api/endpoint.js';
import { quote, Refusal } from '../../api/problems.js';
import { whyBarred } from './audience.js';
import { checkNotClosed, skippedIn, type Command } from './command.js';
import type { CampaignState } from './state.js';

/** Checks that the campaign may send this many more invitations. */
export function checkCanSend(state: CampaignState, count: number): void {
  checkNotClosed(state);
  const { status, budget } = state.settings;
  if (status === 'paused')
    throw new Refusal(
      'campaign_not_active',
      'The campaign is paused and takes no new invitations. Set its status to active first.',
    );
  const { budgetLeft } = state;
  if (count <= budgetLeft) return;
  throw new Refusal(
    'budget_spent',
    budgetLeft === 0
      ? `The budget of ${budget} is spent. Raise it to invite anyone else.`
      : `That is ${count} invitations, and the budget of ${budget} has ${budgetLeft} left. Invite fewer, or raise it.`,
  );
}

/** An unknown id passes as a user who is about to be added: refuse it first if that is not meant. */
export function checkInvitable(state: CampaignState, id: string): void {
  const user = state.users.indexOf(id);
  const version = state.invitations.get(user)?.invited.version;
  if (version !== undefined)
    throw new Refusal('already_invited', `${quote(id)} was invited by event ${version}. Record their answer instead.`, {
      version,
    });
  if (state.realization.isExcluded(user))
    throw new Refusal('user_excluded', `${quote(id)} is on the do-not-contact list. Take them off it first.`);
  const barred = whyBarred(state, id, user);
  if (barred) throw new Refusal('user_excluded', `${quote(id)} ${barred}`);
}

export function invite({ users, count = 1, expectedVersion }: Output<typeof api.invite, 'body'>): Command {
  return { expectedVersion, waitsForRefit: true, ...(users ? inviteChosen(users) : claim(count)) };
}

function inviteChosen(users: string[]): Command {
  return {
    invitees: () => users,
    decide(state, { advice }) {
      checkNotClosed(state);
      const seen = new Set<string>();
      for (const id of users) {
        if (seen.has(id))
          throw new Refusal('invalid_request', `${quote(id)} stands twice in users. Name each user once.`);
        seen.add(id);
        state.users.require(id);
        checkInvitable(state, id);
      }
      checkCanSend(state, users.length);
      return [{ type: 'users_invited', data: { users, advice } }];
    },
  };
}

/** Invites the top recommendations, whoever they are. The executor sees to it that those advised are still free. */
function claim(count: number): Command {
  return {
    invitees: () => count,
    decide(state, { advice }) {
      checkCanSend(state, count);
      const users = advice?.chosen.map(({ user }) => user) ?? [];
      return users.length > 0 ? [{ type: 'users_invited', data: { users, advice } }] : [];
    },
  };
}

export function exclude({
  users: ids,
  excluded,
  unknown,
  expectedVersion,
}: Output<typeof api.exclude, 'body'>): Command {
  return {
    expectedVersion,
    decide(state) {
      checkNotClosed(state);
      const users = [...new Set(ids)].filter((id) => {
        const user = unknown === 'skip' ? state.users.indexOf(id) : state.users.require(id);
        return user >= 0 && state.realization.isExcluded(user) !== excluded;
      });
      return users.length > 0 ? [{ type: 'exclusions_changed', data: { users, excluded } }] : [];
    },
    notes: (state) => (unknown === 'skip' ? skippedIn(state, ids) : {}),
  };
}
