// The rules for corrections.
import type * as api from '../../api/commands.js';
import type { Output } from '../../api/endpoint.js';
import { pairKey, type CampaignEvent, type EventType } from '../../api/events.js';
import { quote, Refusal } from '../../api/problems.js';
import { checkNotClosed, type Command } from './command.js';
import type { Fact } from './facts.js';
import type { CampaignState } from './state.js';

type Correction = Output<typeof api.correct, 'body'>;
type Retractable = CampaignEvent & { type: 'users_invited' | 'outcome_recorded' | 'games_completed' };

/** What to do instead of retracting each kind of event that cannot be retracted. */
const INSTEAD: Record<Exclude<EventType, Retractable['type']>, string> = {
  campaign_created: 'created the campaign. Close the campaign instead.',
  campaign_updated: "changed the campaign's settings. Change them back instead.",
  campaign_moved: 'moved the campaign to another network. Move it back instead.',
  exclusions_changed: 'changed the do-not-contact list. Send the opposite exclusion instead.',
  event_retracted: 'is itself a correction. Send the retracted invitation or outcome again instead.',
  invitation_expired: 'is an expiry. Record the answer instead: a late one still counts.',
  game_completed: 'completed a game by the clock. Report the edges instead: a report overrides an assumption.',
  estimates_updated: 'holds what khop learned. Retract the outcomes instead: it learns again without them.',
  users_erased: 'records an erasure, which cannot be undone.',
};

const isRetractable = (event: CampaignEvent): event is Retractable => !(event.type in INSTEAD);

/** @param target The event of that version, if there is one. */
export function correct(correction: Correction, target: CampaignEvent | undefined): Command {
  const { version, reason, edges, wholeImport, expectedVersion } = correction;
  return {
    expectedVersion,
    decide(state) {
      checkNotClosed(state);
      if (!target)
        throw new Refusal(
          'cannot_retract',
          `There is no event ${version}: the last is ${state.version}. Look it up in the history.`,
        );
      if (!isRetractable(target)) throw new Refusal('cannot_retract', `Event ${version} ${INSTEAD[target.type]}`);
      if (wholeImport) return retractImport(state, target, reason);
      if (state.retracted.has(version)) return [];

      const { type, data } = target;
      if (type === 'users_invited') checkUnanswered(state, data.users, new Set());
      const users = 'users' in data ? data.users : data.user === undefined ? [] : [data.user];
      const rest = edges ? restWithout(state, target, edges) : [];
      return [{ type: 'event_retracted', data: { version, reason, users } }, ...rest];
    },
  };
}

/** @param goingToo Events that are retracted along with the invitation. */
function checkUnanswered(state: CampaignState, invitees: string[], goingToo: ReadonlySet<number>): void {
  for (const id of invitees) {
    const answer = state.invitations.get(state.users.indexOf(id))?.answered;
    if (answer && !goingToo.has(answer.version))
      throw new Refusal(
        'cannot_retract',
        `${quote(id)} has answered this invitation. Retract the answer, event ${answer.version}, first.`,
        { version: answer.version },
      );
  }
}

function retractImport(state: CampaignState, target: Retractable, reason: string): Fact[] {
  if (!target.data.import)
    throw new Refusal('cannot_retract', `Event ${target.version} names no import. Leave wholeImport out.`);
  const versions = [...(state.imports.get(target.data.import.first) ?? [])];
  if (versions.length === 0) return [];
  const going = new Set(versions);
  const usersWhose = (stamp: 'invited' | 'answered') =>
    [...state.invitations].flatMap(([user, record]) =>
      going.has(record[stamp]?.version ?? 0) ? state.users.idOf(user) : [],
    );
  const invited = usersWhose('invited');
  checkUnanswered(state, invited, going);
  const users = [...new Set([...invited, ...usersWhose('answered')])];
  return [{ type: 'event_retracted', data: { version: versions[0], versions, reason, users } }];
}

/** The outcome to record in place of one that is retracted for the sake of some edges, if it said anything else. */
function restWithout(state: CampaignState, event: Retractable, wrong: NonNullable<Correction['edges']>): Fact[] {
  if (event.type !== 'outcome_recorded') {
    const what = event.type === 'users_invited' ? 'an invitation' : 'a completion';
    throw new Refusal('cannot_retract', `Event ${event.version} is ${what}, and has no edges. Leave edges out.`);
  }
  const keyOf = ({ source, target }: (typeof wrong)[number]) => pairKey(source, target);
  const edges = new Map(event.data.edges?.map((edge) => [keyOf(edge), edge]));
  const stranger = wrong.find((edge) => !edges.has(keyOf(edge)));
  if (stranger)
    throw new Refusal(
      'cannot_retract',
      `Event ${event.version} does not report the edge between ${quote(stranger.source)} and ` +
        `${quote(stranger.target)}. Look in the history for the event that does.`,
    );
  for (const edge of wrong) edges.delete(keyOf(edge));
  // An edge that did not join may have been forgotten in a move since, and be an addition that joined by now.
  for (const [key, { source, target, joined }] of edges) {
    const edge = state.graph.findEdge(state.users.indexOf(source), state.users.indexOf(target));
    if (!joined && (edge < 0 || state.realization.outcomeOf(edge) === 'joined')) edges.delete(key);
  }

  const { added, salt, ...said } = event.data;
  const { user, accepted } = said;
  // An event that completed the game later loses its meaning along with the answer.
  const wasComplete = user !== undefined && accepted && state.realization.isComplete(state.users.indexOf(user));
  const complete = said.complete || wasComplete || undefined;
  if (edges.size === 0 && accepted === undefined && !complete) return [];
  return [
    { type: 'outcome_recorded', data: { ...said, edges: edges.size > 0 ? [...edges.values()] : undefined, complete } },
  ];
}
