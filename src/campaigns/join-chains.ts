// Where chains of joins lead, past hop k too. ψ stops at k, and so cannot say why a join does not count.
import type { UncountedReason } from '../api/row-reasons.js';
import { pacer } from './model/pace.js';
import type { CampaignState } from './model/state.js';

/** For each user: the fewest joins to one of the roots, and that root. Both are -1 where no chain leads to any. */
export interface Distances {
  hop: Int32Array;
  root: Int32Array;
}

export interface Why {
  reason: UncountedReason;
  invitee?: number;
  hop?: number;
}

/** Joined edges as lists of friends. Building it costs one array over the users, and then the same for each join. */
export class JoinChains {
  /** Each user's last entry in `#friends`, plus 1; `#earlier` leads on to the others. */
  readonly #last: Int32Array;
  readonly #friends: number[] = [];
  readonly #earlier: number[] = [];
  readonly #bringers = new Set<number>();
  readonly #brought = new Set<number>();

  private constructor(
    private readonly state: CampaignState,
    userCount: number,
  ) {
    this.#last = new Int32Array(userCount);
  }

  /** The joins of a campaign, with room for some users whom it has yet to add. */
  static async of(state: CampaignState, newcomers = 0): Promise<JoinChains> {
    const chains = new JoinChains(state, state.users.count + newcomers);
    const pace = pacer();
    for (const observation of state.observations) {
      if (observation.kind !== 'edges') continue;
      const { sources, targets, joined } = observation;
      for (let at = 0; at < sources.length; at++) if (joined[at]) chains.add(sources[at], targets[at]);
      await pace();
    }
    return chains;
  }

  add(source: number, target: number): void {
    this.#link(source, target);
    this.#link(target, source);
    this.#bringers.add(source);
    this.#brought.add(target);
  }

  /**
   * How far each user is from a game, and why they take no part if so. Joins hang on an unanswered invitation only if
   * the invitee brought someone. One who came through another invitee's game, at whatever hop, has shown no sign of
   * accepting.
   *
   * @param answers Whether each of these users accepts, as if that were recorded too.
   */
  reach(answers = new Map<number, boolean>()): { games: Distances; whyUncounted: (user: number) => Why | undefined } {
    const { observations, invitations, terms } = this.state;
    const k = terms.revenuePerHop.length - 1;
    const initiators = observations.flatMap((seen) => (seen.kind === 'answer' && seen.accepted ? [seen.user] : []));
    for (const [user, accepted] of answers) if (accepted) initiators.push(user);
    const games = this.#distancesFrom(initiators);
    const takesPart = (user: number) => games.hop[user] >= 0 && games.hop[user] <= k;
    const unanswered = [...invitations.keys()].filter(
      (user) => !invitations.get(user)?.answered && !answers.has(user) && this.#bringers.has(user),
    );
    const starters = unanswered.filter((user) => !this.#brought.has(user));
    const started = this.#distancesFrom(starters);
    const others = unanswered.filter((user) => games.hop[user] < 0 && started.hop[user] < 0);
    const awaited = others.length > 0 ? this.#distancesFrom([...starters, ...others]) : started;

    function whyUncounted(user: number): Why | undefined {
      if (takesPart(user)) return undefined;
      const hop = awaited.hop[user];
      if (hop > 0 && hop <= k) return { reason: 'awaits_answer', invitee: awaited.root[user], hop };
      const hops = [games.hop[user], hop].filter((at) => at > 0);
      return hops.length > 0 ? { reason: 'past_last_hop', hop: Math.min(...hops) } : { reason: 'no_game' };
    }
    return { games, whyUncounted };
  }

  /** Of roots that are equally near, the first counts. */
  #distancesFrom(roots: number[]): Distances {
    const [hop, root] = [0, 0].map(() => new Int32Array(this.#last.length).fill(-1));
    const queue = [...roots];
    for (const user of roots) [hop[user], root[user]] = [0, user];
    for (const user of queue)
      for (let entry = this.#last[user]; entry > 0; entry = this.#earlier[entry - 1]) {
        const friend = this.#friends[entry - 1];
        if (hop[friend] >= 0) continue;
        hop[friend] = hop[user] + 1;
        root[friend] = root[user];
        queue.push(friend);
      }
    return { hop, root };
  }

  #link(from: number, to: number): void {
    this.#earlier.push(this.#last[from]);
    this.#last[from] = this.#friends.push(to);
  }
}
