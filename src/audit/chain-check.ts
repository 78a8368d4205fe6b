// Checks a log's hash chain from its events alone, so that the server and `khop verify FILE` judge alike.
import { standInsIn } from '../api/erasures.js';
import { CampaignEvent, EventType } from '../api/events.js';
import type { Verification } from '../api/verification.js';
import { hashOf, NO_HASH } from '../campaigns/model/chain.js';

export type Fault = NonNullable<Verification['fault']>;

export function missing(version: number): Fault {
  return { version, code: 'event_missing', detail: `Event ${version} is not in the log.` };
}

/** The fault at the earliest event; of several there, the first given. */
export function earliest(...faults: (Fault | undefined)[]): Fault | undefined {
  return faults.reduce((first, fault) => (fault && (!first || fault.version < first.version) ? fault : first));
}

/**
 * An event that an erasure has rewritten keeps its hash, and no longer gives it. The erasure's own event, later in the
 * log, states the hash that it gives now. So a mismatch can be judged only once the whole log is read.
 */
export class ChainCheck {
  events = 0;
  version = 0;
  head = NO_HASH;
  #fault: Fault | undefined;
  #headVersion: number | undefined;
  /** The events that do not give their stored hash: what they give, and the stand-ins in them. */
  readonly #changed = new Map<number, { hash: string; standIns: string[] }>();
  /** For each rewritten event, what the last erasure to rewrite it says. */
  readonly #vouched = new Map<number, { hash: string; standIns: string[] }>();
  readonly #erasures: NonNullable<Verification['erasures']> = [];

  /** @param keptHead A hash that some event must have. */
  constructor(
    private readonly campaignId: string,
    private readonly keptHead?: string,
  ) {}

  /** Takes the next event. Returns whether the log is still whole, and of known types, up to here. */
  add(event: CampaignEvent): boolean {
    const { version, type } = event;
    if (version !== this.version + 1) this.#fault ??= missing(this.version + 1);
    if (!EventType.safeParse(type).success)
      this.#fault ??= {
        version,
        code: 'event_invalid',
        detail: `Event ${version} is of the unknown type ${JSON.stringify(type)}. If a newer khop wrote it, upgrade.`,
      };
    const hash = hashOf(this.campaignId, this.head, event);
    if (hash !== event.hash)
      this.#changed.set(version, { hash, standIns: standInsIn(JSON.stringify(event.data) ?? '') });
    if (event.type === 'users_erased') this.#addErasure(event);
    if (event.hash === this.keptHead) this.#headVersion = version;
    this.events++;
    this.version = version;
    this.head = event.hash;
    return !this.#fault;
  }

  /** The verdict on the events so far, together with the first fault that the caller has found in other ways. */
  verdict(otherFault?: Fault): Verification {
    const gap = this.#fault?.code === 'event_missing' ? this.#fault : undefined;
    const fault = earliest(gap, this.#firstMismatch(), this.#fault, otherFault) ?? this.#headFault();
    const erasures = this.#erasures.length > 0 ? this.#erasures : undefined;
    return { ok: !fault, events: this.events, head: this.head, fault, headVersion: this.#headVersion, erasures };
  }

  #addErasure(event: CampaignEvent): void {
    const { data } = CampaignEvent.safeParse(event);
    if (data?.type !== 'users_erased') return;
    const earlier = data.data.events.filter(({ version }) => version < event.version);
    for (const { version, hash } of earlier) this.#vouched.set(version, { hash, standIns: data.data.standIns });
    this.#erasures.push({ version: event.version, rewritten: earlier.map(({ version }) => version) });
  }

  #firstMismatch(): Fault | undefined {
    const isErased = (version: number) => {
      const [is, should] = [this.#changed.get(version), this.#vouched.get(version)];
      return is?.hash === should?.hash && should?.standIns.some((standIn) => is?.standIns.includes(standIn));
    };
    const wrong = [...this.#changed.keys(), ...this.#vouched.keys()].filter((version) => !isErased(version));
    if (wrong.length === 0) return undefined;
    const version = wrong.reduce((least, version) => Math.min(least, version));
    const detail = this.#vouched.has(version)
      ? `Event ${version} is not as an erasure left it: it, or the record of the erasure, was changed.`
      : `Event ${version} does not match its hash: it, or the hash, was changed.`;
    return { version, code: 'hash_mismatch', detail };
  }

  #headFault(): Fault | undefined {
    if (this.keptHead === undefined || this.#headVersion !== undefined) return undefined;
    const detail = /^[0-9a-f]{64}$/.test(this.keptHead)
      ? 'No event has the kept hash. The log was rewritten or cut short, or the hash is from another campaign.'
      : 'No event has the kept hash, which is not 64 hexadecimal digits. Give the whole hash.';
    return { version: this.version, code: 'head_not_found', detail };
  }
}
