// The rules decide what a command tells that is new, or refuse it. They read a state and never change it.
import type { EventData, ReportedEdge } from '../../api/events.js';
import { quote, Refusal } from '../../api/problems.js';
import { findEdge } from '../../engine/index.js';
import { userIndex } from '../../networks/users.js';
import type { CampaignState, Fact } from './state.js';

export function checkVersion(state: CampaignState, expectedVersion: number | undefined): void {
  const { version } = state;
  if (expectedVersion === undefined || expectedVersion === version) return;
  throw new Refusal(
    'version_conflict',
    `The campaign is at version ${version}, not ${expectedVersion}. Read what has changed, then send the command again.`,
    { version },
  );
}

export function checkNotClosed(state: CampaignState): void {
  if (state.status === 'closed')
    throw new Refusal('campaign_not_active', 'The campaign is closed and read-only. Set its status to active first.');
}

/** Checks that the campaign may send this many more invitations. */
export function checkCanSend(state: CampaignState, count: number): void {
  checkNotClosed(state);
  if (state.status === 'paused')
    throw new Refusal(
      'campaign_not_active',
      'The campaign is paused and takes no new invitations. Set its status to active first.',
    );
  const { budget, budgetLeft } = state;
  if (count <= budgetLeft) return;
  throw new Refusal(
    'budget_spent',
    budgetLeft === 0
      ? `The budget of ${budget} is spent. Raise it to invite anyone else.`
      : `That is ${count} invitations, and the budget of ${budget} has ${budgetLeft} left. Invite fewer, or raise it.`,
  );
}

export function checkInvitable(state: CampaignState, id: string): void {
  const user = userIndex(state.network, id);
  const version = state.invitations.get(user)?.invited.version;
  if (version !== undefined)
    throw new Refusal('already_invited', `${quote(id)} was invited by event ${version}. Record their answer instead.`, {
      version,
    });
  if (state.realization.isExcluded(user))
    throw new Refusal('user_excluded', `${quote(id)} is on the do-not-contact list. Take them off it first.`);
}

export function decideInvitation(state: CampaignState, users: string[]): Fact & { type: 'users_invited' } {
  checkNotClosed(state);
  const seen = new Set<string>();
  for (const id of users) {
    if (seen.has(id)) throw new Refusal('invalid_request', `${quote(id)} stands twice in users. Name each user once.`);
    seen.add(id);
    checkInvitable(state, id);
  }
  checkCanSend(state, users.length);
  return { type: 'users_invited', data: { users } };
}

/** Whether the answer is new. An uninvited user's answer must also pass as an invitation. */
export function checkAnswer(state: CampaignState, id: string, accepted: boolean): boolean {
  const user = userIndex(state.network, id);
  const record = state.invitations.get(user);
  if (!record) decideInvitation(state, [id]);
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

/** Collects the edges of one report, each once, and checks them against ψ and against each other. */
export class EdgeReport {
  readonly edges: ReportedEdge[] = [];
  tellsSomethingNew = false;
  readonly #joined = new Map<number, boolean>();

  constructor(private readonly state: CampaignState) {}

  add({ source, target, joined }: ReportedEdge): void {
    const { network, realization } = this.state;
    const edge = findEdge(network.graph, userIndex(network, source), userIndex(network, target));
    const pair = () => `${quote(source)} and ${quote(target)}`;
    if (edge < 0)
      throw new Refusal('unknown_edge', `${pair()} are not friends in this network. Check the pair, or leave it out.`);

    const earlier = this.#joined.get(edge);
    if (earlier === joined) return;
    if (earlier !== undefined)
      throw new Refusal(
        'conflicting_outcome',
        `The edge between ${pair()} is given both as joined and as not joined. Keep one.`,
      );

    const known = realization.outcomeOf(edge);
    if (known === 'unknown' || known === 'assumed') this.tellsSomethingNew = true;
    else if ((known === 'joined') !== joined) {
      const version = this.state.versionReporting(edge);
      throw new Refusal(
        'conflicting_outcome',
        `Event ${version} says that the edge between ${pair()} ${joined ? 'did not join' : 'joined'}. ` +
          'If that is wrong, retract it with a correction, then send this again.',
        { version },
      );
    }
    this.#joined.set(edge, joined);
    this.edges.push({ source, target, joined });
  }
}

export type Outcome = Omit<EventData<'outcome_recorded'>, 'advice'>;

/** The fact keeps all that was said, not only what is new, so that it stands whole if an earlier report is retracted. */
export function decideOutcome(
  state: CampaignState,
  outcome: Outcome,
): (Fact & { type: 'outcome_recorded' }) | undefined {
  checkNotClosed(state);
  const { user: id, accepted, complete } = outcome;
  const report = new EdgeReport(state);
  for (const edge of outcome.edges ?? []) report.add(edge);
  let isNew = report.tellsSomethingNew;

  if (id !== undefined) {
    const user = userIndex(state.network, id);
    if (accepted !== undefined && checkAnswer(state, id, accepted)) isNew = true;
    if (complete && accepted === undefined && !state.invitations.get(user)?.answered)
      throw new Refusal(
        'invalid_request',
        `${quote(id)} has not answered, so has no game to complete. Send accepted too.`,
      );
    if (complete && !isNew && state.realization.statusOf(user) === 'accepted')
      isNew = !state.realization.isComplete(user) || state.realization.hasUnreportedEdges(user);
  }
  if (!isNew) return undefined;
  return { type: 'outcome_recorded', data: { user: id, accepted, edges: outcome.edges && report.edges, complete } };
}

export function decideExclusion(state: CampaignState, ids: string[], excluded: boolean): Fact | undefined {
  checkNotClosed(state);
  const users = [...new Set(ids)].filter(
    (id) => state.realization.isExcluded(userIndex(state.network, id)) !== excluded,
  );
  return users.length > 0 ? { type: 'exclusions_changed', data: { users, excluded } } : undefined;
}

export function decideUpdate(state: CampaignState, wanted: EventData<'campaign_updated'>): Fact | undefined {
  const name = wanted.name === state.name ? undefined : wanted.name;
  const budget = wanted.budget === state.budget ? undefined : wanted.budget;
  const status = wanted.status === state.status ? undefined : wanted.status;
  if (name === undefined && budget === undefined && status === undefined) return undefined;
  if (status !== 'active') checkNotClosed(state);
  const spent = state.invitations.size;
  if (budget !== undefined && budget < spent)
    throw new Refusal('budget_spent', `${spent} invitations are sent already, so the budget cannot go below ${spent}.`);
  return { type: 'campaign_updated', data: { name, budget, status } };
}

/** What is due by the clock. A closed campaign's clock waits until it is reopened. */
export function decideDue(state: CampaignState, now: Date): Fact[] {
  if (state.status === 'closed') return [];
  const facts: Fact[] = [];
  for (const user of state.realization.inFlight) {
    const due = state.dueAt(user);
    const answered = state.realization.statusOf(user) === 'accepted';
    if (due && due <= now)
      facts.push({
        type: answered ? 'game_completed' : 'invitation_expired',
        data: { user: state.network.users.idOf(user) },
      });
  }
  return facts;
}
