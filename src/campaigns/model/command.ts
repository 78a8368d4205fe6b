import type { CommandResult } from '../../api/commands.js';
import type { Advice } from '../../api/events.js';
import { Refusal } from '../../api/problems.js';
import type { OnFirstReport } from './edge-report.js';
import type { Fact } from './facts.js';
import type { CampaignState } from './state.js';

/** What a decision may depend on besides the state. */
export interface Circumstances {
  /** Never before the last event. */
  now: Date;
  /** For the command's invitees, if it could be computed in time. */
  advice?: Advice;
  /** Of the network that the command moves to. It is read under the lock, since an erasure changes it. */
  digest?: string;
  /** Nothing depends on this one. It lets the rows of a large outcome be written while the rest is being decided. */
  onFirstReport?: OnFirstReport;
}

/** A request to change a campaign. Its methods read the state, change nothing, and do no I/O of their own. */
export interface Command {
  expectedVersion?: number;
  /** The id of the network whose digest is wanted. */
  movesTo?: string;
  /** In a learning campaign, it first waits for any refit that is due. */
  waitsForRefit?: boolean;
  /** Whom advice is wanted on: these users, or this many from the top. It checks nothing. */
  invitees?(state: CampaignState): string[] | number;
  /**
   * The facts to record, or none if the command tells nothing new. Throws a `Refusal` if it breaks a rule. It is
   * asynchronous only if it is long, to let other requests through.
   */
  decide(state: CampaignState, circumstances: Circumstances): Fact[] | Promise<Fact[]>;
  /** What the answer says besides the event and the campaign, given the state afterwards. */
  notes?(state: CampaignState): Partial<CommandResult>;
}

/** Refits since the expected version do not count: no sender can foresee them. */
export function isAsExpected(state: CampaignState, { expectedVersion = state.version }: Command): boolean {
  return state.commandedVersion <= expectedVersion && expectedVersion <= state.version;
}

export async function decide(state: CampaignState, command: Command, circumstances: Circumstances): Promise<Fact[]> {
  const { version } = state;
  if (!isAsExpected(state, command))
    throw new Refusal(
      'version_conflict',
      `The campaign is at version ${version}, not ${command.expectedVersion}. Read what has changed, then send the command again.`,
      { version },
    );
  return command.decide(state, circumstances);
}

export function checkNotClosed(state: CampaignState): void {
  if (state.settings.status === 'closed')
    throw new Refusal('campaign_not_active', 'The campaign is closed and read-only. Set its status to active first.');
}

const LISTED_USERS = 1000;

/** What `unknown=skip` left out of a command that named these users and pairs. */
export function skippedIn(
  { users, graph }: CampaignState,
  ids: string[],
  pairs: { source: string; target: string }[] = [],
) {
  const unknown = new Set(ids.filter((id) => users.indexOf(id) < 0));
  let edgeCount = 0;
  for (const { source, target } of pairs) {
    const [a, b] = [users.indexOf(source), users.indexOf(target)];
    if (a < 0) unknown.add(source);
    if (b < 0) unknown.add(target);
    if (graph.findEdge(a, b) < 0) edgeCount++;
  }
  return { skipped: { users: [...unknown].slice(0, LISTED_USERS), userCount: unknown.size, edgeCount } };
}
