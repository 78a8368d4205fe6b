import type { CampaignEvent } from '../../api/events.js';
import { seal } from '../model/chain.js';
import { loadState, type Reader } from './log.js';
import { addDifferences, Changes, type CampaignState, type Fact } from '../model/state.js';

/** The events of one command, applied to a state but not yet written. */
export class Draft {
  readonly events: CampaignEvent[] = [];
  readonly changes = new Changes();
  /** From the first change on, the state is fit to keep only if the events are committed. */
  touched = false;
  /** Never before the last event, whatever the clock does. */
  readonly now: Date;

  constructor(
    readonly reader: Reader,
    public state: CampaignState,
    private readonly actor: string,
    clock: number,
  ) {
    this.now = new Date(Math.max(clock, Date.parse(state.last.at)));
  }

  add(fact: Fact): void {
    this.touched = true;
    this.state.apply(
      fact,
      { version: this.state.version + 1, at: this.now.toISOString(), actor: this.actor },
      this.changes,
    );
    this.events.push(seal(this.state, fact, this.actor));
  }

  /** Replaces the state with a replay that leaves the retracted event out. It must be the draft's first fact. */
  async addCorrection(fact: Fact & { type: 'event_retracted' }): Promise<void> {
    const before = this.state;
    const retracted = new Map(before.retracted).set(fact.data.version, before.version + 1);
    this.state = await loadState(this.reader, before.network, before.id, before.version, retracted);
    this.add(fact);
    addDifferences(before, this.state, this.changes);
  }
}
