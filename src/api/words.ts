// What the CLI and the console both say.
import { describeAudience } from './audience.js';
import type { CampaignEvent, EventData } from './events.js';
import type { Recommendations } from './recommendations.js';

export function plural(count: number, noun: string): string {
  return `${count.toLocaleString('en-US')} ${noun}${count === 1 ? '' : 's'}`;
}

function describeUpdate({ audience, learn, learnFrom, skipInvitedIn, ...plain }: EventData<'campaign_updated'>) {
  const changes = [
    ...(['name', 'budget', 'status'] as const).map(
      (field) => plain[field] !== undefined && `the ${field} to ${plain[field]}`,
    ),
    audience && `the audience to ${describeAudience(audience)}`,
    learn !== undefined && `learning ${learn ? 'on' : 'off'}`,
    learnFrom && `${plural(learnFrom.length, 'campaign')} to learn from`,
    skipInvitedIn && `${plural(skipInvitedIn.length, 'campaign')} whose invitees to skip`,
  ];
  return `Set ${changes.filter(Boolean).join(' and ')}`;
}

function describeOutcome(data: EventData<'outcome_recorded'>, nameOf: (user: string) => string): string {
  const { user, accepted, edges = [], complete, added } = data;
  const name = user && nameOf(user);
  const joined = edges.filter((edge) => edge.joined).length;
  const parts = [
    accepted === undefined
      ? name && `In the game of ${name}`
      : `${name} ${accepted ? 'accepted' : 'rejected the invitation'}`,
    edges.length > 0 && `${joined.toLocaleString('en-US')} of ${plural(edges.length, 'reported edge')} joined`,
    added?.users && plural(added.users, 'new user'),
    complete && accepted !== false && 'the game is complete',
  ];
  return parts.filter(Boolean).join('; ');
}

/** An event in one line. */
export function describeEvent(event: CampaignEvent, nameOf = (user: string) => user): string {
  const file = 'import' in event.data ? event.data.import?.file : undefined;
  return describeData(event, nameOf) + (file === undefined ? '' : ` (from ${file})`);
}

function describeData({ type, data }: CampaignEvent, nameOf: (user: string) => string): string {
  const listed = (users: string[]) =>
    users.length > 4
      ? `${users.slice(0, 3).map(nameOf).join(', ')} and ${plural(users.length - 3, 'other')}`
      : users.map(nameOf).join(', ');
  switch (type) {
    case 'campaign_created':
      return `Started “${data.name}” with a budget of ${data.budget}`;
    case 'campaign_updated':
      return describeUpdate(data);
    case 'campaign_moved':
      return 'Moved to another network';
    case 'users_invited':
      return `Invited ${listed(data.users)}`;
    case 'outcome_recorded':
      return describeOutcome(data, nameOf);
    case 'games_completed':
      return `Completed the game${data.users.length === 1 ? '' : 's'} of ${listed(data.users)}`;
    case 'event_retracted':
      return data.versions
        ? `Retracted the import of event ${data.version} (${plural(data.versions.length, 'event')}): ${data.reason}`
        : `Retracted event ${data.version}: ${data.reason}`;
    case 'exclusions_changed':
      return data.excluded
        ? `Excluded ${listed(data.users)}`
        : `Took ${listed(data.users)} off the do-not-contact list`;
    case 'invitation_expired':
      return `The invitation of ${nameOf(data.user)} expired`;
    case 'game_completed':
      return `The game of ${nameOf(data.user)} completed by the clock`;
    case 'estimates_updated':
      return data.estimates ? 'Learned new estimates from the outcomes' : 'Went back to the given probabilities';
    case 'users_erased':
      return `Erased ${plural(data.standIns.length, 'user')}`;
  }
}

export const NO_RECOMMENDATIONS: Record<NonNullable<Recommendations['emptyBecause']>, string> = {
  campaign_not_active: 'The campaign is not active, so it takes no invitations.',
  budget_spent: 'The budget is spent. Raise it to invite anyone else.',
  nothing_to_gain: 'Nobody is left whose invitation would add revenue.',
};
