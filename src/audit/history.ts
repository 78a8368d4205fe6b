import type { CampaignEvent } from '../api/events.js';
import { addDifferences, CampaignState, Changes } from '../campaigns/model/state.js';
import type { LoadedNetwork } from '../networks/loaded.js';

/** How long a replay keeps the event loop before it lets other requests through. */
const TURN_MS = 10;

/** Replays a log so that it passes through every state the campaign was in, those before each correction included. */
export class History {
  state: CampaignState;
  readonly #events: CampaignEvent[];
  #turnEnds = 0;

  constructor(
    private readonly id: string,
    private readonly network: LoadedNetwork,
    private readonly first: CampaignEvent & { type: 'campaign_created' },
  ) {
    this.#events = [first];
    this.state = this.#start(new Map());
  }

  /** Moves on by one event, and says what it changed. */
  async step(event: CampaignEvent): Promise<Changes> {
    const changes = new Changes();
    const before = this.state;
    if (event.type === 'event_retracted') {
      this.state = this.#start(new Map(before.retracted).set(event.data.version, event.version));
      for (const earlier of this.#events.slice(1)) await this.#replay(earlier);
      addDifferences(before, this.state, changes);
    }
    await this.#replay(event, changes);
    this.#events.push(event);
    return changes;
  }

  #start(retracted: Map<number, number>): CampaignState {
    const state = new CampaignState(this.id, this.network, this.first.data, this.first.at, retracted);
    state.replay(this.first);
    return state;
  }

  async #replay(event: CampaignEvent, changes?: Changes): Promise<void> {
    this.state.replay(event, changes);
    if (performance.now() < this.#turnEnds) return;
    await new Promise(setImmediate);
    this.#turnEnds = performance.now() + TURN_MS;
  }
}
