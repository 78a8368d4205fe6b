import type { CampaignEvent } from '../api/events.js';
import { Changes } from '../campaigns/model/changes.js';
import { differences } from '../campaigns/model/differences.js';
import { pacer } from '../campaigns/model/pace.js';
import { replay, stateFor, type Log } from '../campaigns/model/replay.js';
import type { CampaignState } from '../campaigns/model/state.js';

/** Replays a log so that it passes through every state the campaign was in, those before each correction included. */
export class History {
  readonly #pace = pacer();

  static async start(source: Omit<Log, 'events'>, first: CampaignEvent): Promise<History> {
    const events = [first];
    const log: Log = { ...source, events: (after, through) => events.slice(after, through) };
    return new History(log, events, await replay(log, 1, new Map()));
  }

  /** @param state A correction or a move replaces it with one that may number users and edges differently. */
  private constructor(
    private readonly log: Log,
    private readonly events: CampaignEvent[],
    public state: CampaignState,
  ) {}

  /** Moves on by one event, and says what it changed, in the numbers of the state afterwards. */
  async step(event: CampaignEvent): Promise<Changes> {
    const before = this.state;
    const changes = new Changes();
    this.state = await stateFor(this.log, before, event);
    await this.state.replay(event, changes);
    this.events.push(event);
    await this.#pace();
    return this.state === before ? changes : (await differences(before, this.state)).changes;
  }
}
