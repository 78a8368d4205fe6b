// The rules for corrections. Like the others, they read a state and never change it.
import { pairKey, type CampaignEvent } from '../../api/events.js';
import { quote, Refusal } from '../../api/problems.js';
import { checkNotClosed } from './rules.js';
import type { CampaignState, Fact } from './state.js';

interface Ends {
  source: string;
  target: string;
}

/** What to do instead of retracting each kind of event that cannot be retracted. */
const INSTEAD = {
  campaign_created: 'created the campaign. Close the campaign instead.',
  campaign_updated: "changed the campaign's name, budget or status. Change it back instead.",
  exclusions_changed: 'changed the do-not-contact list. Send the opposite exclusion instead.',
  event_retracted: 'is itself a correction. Send the retracted invitation or outcome again instead.',
  invitation_expired: 'is an expiry. Record the answer instead: a late one still counts.',
  game_completed: 'completed a game by the clock. Report the edges instead: a report overrides an assumption.',
};

/** @param target The event of that version, if there is one. */
export function decideCorrection(
  state: CampaignState,
  { version, reason }: { version: number; reason: string },
  target: CampaignEvent | undefined,
): (Fact & { type: 'event_retracted' }) | undefined {
  checkNotClosed(state);
  if (!target)
    throw new Refusal(
      'cannot_retract',
      `There is no event ${version}: the last is ${state.version}. Look it up in the history.`,
    );
  if (target.type !== 'users_invited' && target.type !== 'outcome_recorded')
    throw new Refusal('cannot_retract', `Event ${version} ${INSTEAD[target.type]}`);
  if (state.retracted.has(version)) return undefined;

  if (target.type === 'outcome_recorded') {
    const { user } = target.data;
    return { type: 'event_retracted', data: { version, reason, users: user === undefined ? [] : [user] } };
  }
  for (const id of target.data.users) {
    const answer = state.invitations.get(state.network.users.indexOf(id))?.answered;
    if (answer)
      throw new Refusal(
        'cannot_retract',
        `${quote(id)} has answered this invitation. Retract the answer, event ${answer.version}, first.`,
        { version: answer.version },
      );
  }
  return { type: 'event_retracted', data: { version, reason, users: target.data.users } };
}

/** The outcome to record in place of one that is retracted for the sake of some edges, if it said anything else. */
export function restWithout(state: CampaignState, event: CampaignEvent, wrong: Ends[]): Fact | undefined {
  if (event.type !== 'outcome_recorded')
    throw new Refusal('cannot_retract', `Event ${event.version} is an invitation, and has no edges. Leave edges out.`);
  const keyOf = ({ source, target }: Ends) => pairKey(source, target);
  const edges = new Map(event.data.edges?.map((edge) => [keyOf(edge), edge]));
  const stranger = wrong.find((edge) => !edges.has(keyOf(edge)));
  if (stranger)
    throw new Refusal(
      'cannot_retract',
      `Event ${event.version} does not report the edge between ${quote(stranger.source)} and ` +
        `${quote(stranger.target)}. Look in the history for the event that does.`,
    );
  for (const edge of wrong) edges.delete(keyOf(edge));

  const { user, accepted, advice } = event.data;
  // An event that completed the game later loses its meaning along with the answer.
  const wasComplete = user !== undefined && accepted && state.realization.isComplete(state.network.users.indexOf(user));
  const complete = event.data.complete || wasComplete || undefined;
  if (edges.size === 0 && accepted === undefined && !complete) return undefined;
  const data = { user, accepted, edges: edges.size > 0 ? [...edges.values()] : undefined, complete, advice };
  return { type: 'outcome_recorded', data };
}
