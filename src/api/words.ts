// What the CLI and the console both say.
import type { CampaignEvent } from './events.js';
import type { Recommendations } from './recommendations.js';

export function plural(count: number, noun: string): string {
  return `${count.toLocaleString('en-US')} ${noun}${count === 1 ? '' : 's'}`;
}

function listed(users: string[]): string {
  return users.length > 4
    ? `${users.slice(0, 3).join(', ')} and ${plural(users.length - 3, 'other')}`
    : users.join(', ');
}

/** An event in one line. */
export function describeEvent({ type, data }: CampaignEvent): string {
  switch (type) {
    case 'campaign_created':
      return `Started “${data.name}” with a budget of ${data.budget}`;
    case 'campaign_updated': {
      const changes = (['name', 'budget', 'status'] as const).filter((field) => data[field] !== undefined);
      return `Set ${changes.map((field) => `the ${field} to ${data[field]}`).join(' and ')}`;
    }
    case 'users_invited':
      return `Invited ${listed(data.users)}`;
    case 'outcome_recorded': {
      const { user, accepted, edges = [], complete } = data;
      const joined = edges.filter((edge) => edge.joined).length;
      const parts = [
        accepted === undefined
          ? user && `In the game of ${user}`
          : `${user} ${accepted ? 'accepted' : 'rejected the invitation'}`,
        edges.length > 0 && `${joined.toLocaleString('en-US')} of ${plural(edges.length, 'reported edge')} joined`,
        complete && accepted !== false && 'the game is complete',
      ];
      return parts.filter(Boolean).join('; ');
    }
    case 'event_retracted':
      return `Retracted event ${data.version}: ${data.reason}`;
    case 'exclusions_changed':
      return data.excluded
        ? `Excluded ${listed(data.users)}`
        : `Took ${listed(data.users)} off the do-not-contact list`;
    case 'invitation_expired':
      return `The invitation of ${data.user} expired`;
    case 'game_completed':
      return `The game of ${data.user} completed by the clock`;
  }
}

export const NO_RECOMMENDATIONS: Record<NonNullable<Recommendations['emptyBecause']>, string> = {
  campaign_not_active: 'The campaign is not active, so it takes no invitations.',
  budget_spent: 'The budget is spent. Raise it to invite anyone else.',
  nothing_to_gain: 'Nobody is left whose invitation would add revenue.',
};
