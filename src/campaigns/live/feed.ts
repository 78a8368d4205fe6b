import type { Campaign } from '../../api/campaigns.js';
import type { CampaignEvent } from '../../api/events.js';
import type { ServerMessage } from '../../api/live.js';
import { jsonOf } from '../../api/long-lists.js';
import { Refusal } from '../../api/problems.js';
import type { Recommendations } from '../../api/recommendations.js';

export interface FeedSource {
  /** Some of the events past a version, in order. */
  events(after: number): Promise<CampaignEvent[]>;
  recommendations(limit: number): Promise<Recommendations & { campaign: Campaign; barsRevision?: string }>;
  onError(error: unknown): void;
}

/** The newest recommendations, or why there are none for that version. */
export interface LatestRecommendations {
  version: number;
  limit: number;
  barsRevision?: string;
  outcome: (Recommendations & { campaign: Campaign }) | Refusal;
}

const RECENT_CHARACTERS = 1 << 20;
/** How long a refusal stands in for the recommendations. The threads may only have been busy. */
const RETRY_MS = 10_000;

/**
 * What one campaign's subscribers on this instance share: the latest version, the recent events as text, and the
 * newest recommendations. Each subscriber pulls at its own pace, so a slow one holds up nobody and buffers nothing.
 */
export class Feed {
  subscribers = 0;
  latest: LatestRecommendations | undefined;
  isDeleted = false;

  readonly #recent = new Map<number, string>();
  #recentCharacters = 0;
  readonly #reads = new Map<number, Promise<string[]>>();
  readonly #listeners = new Set<() => void>();
  #limit = 0;
  #isRecommending = false;
  #retryAt = 0;

  constructor(
    private readonly source: FeedSource,
    public version: number,
  ) {}

  /** Calls `listener` whenever there may be something new, until the returned function is called. */
  listen(listener: () => void): () => void {
    this.#listeners.add(listener);
    return () => this.#listeners.delete(listener);
  }

  wantRecommendations(limit: number): void {
    this.#limit = Math.max(this.#limit, limit);
    void this.#recommend();
  }

  /** Says that the log has reached a version. It also has whatever failed tried again. */
  reach(version: number, events: CampaignEvent[] = []): void {
    for (const event of events) this.#keep(event);
    this.version = Math.max(this.version, version);
    if (this.latest?.outcome instanceof Refusal && performance.now() > this.#retryAt && !this.#isRecommending)
      this.latest = undefined;
    this.#wake();
    void this.#recommend();
  }

  /** Says who is barred now. Recommendations that rest on other bars are made again, at the same version. */
  bar(revision: string): void {
    const { barsRevision = revision } = this.latest ?? {};
    if (barsRevision !== revision && !this.#isRecommending) this.latest = undefined;
  }

  /** Says that the campaign has been deleted. */
  end(): void {
    this.isDeleted = true;
    this.#wake();
  }

  /** An erasure rewrites earlier events, so what was kept of them must not be sent again. */
  forgetEvents(): void {
    this.#recent.clear();
    this.#recentCharacters = 0;
  }

  /** The messages for some of the events past a version, with no gap. */
  async messagesAfter(version: number): Promise<string[]> {
    const messages = [];
    for (let text; (text = this.#recent.get(version + messages.length + 1)) !== undefined;) messages.push(text);
    if (messages.length > 0) return messages;

    let read = this.#reads.get(version);
    if (!read) {
      read = this.source
        .events(version)
        .then((events) => events.map((event) => this.#keep(event)))
        .finally(() => this.#reads.delete(version));
      this.#reads.set(version, read);
    }
    return read;
  }

  #keep(event: CampaignEvent): string {
    const kept = this.#recent.get(event.version);
    if (kept !== undefined) return kept;
    if (event.type === 'users_erased') this.forgetEvents();
    for (const [version, old] of this.#recent) {
      if (this.#recentCharacters <= RECENT_CHARACTERS) break;
      this.#recent.delete(version);
      this.#recentCharacters -= old.length;
    }
    const text = jsonOf({ type: 'event', event } satisfies ServerMessage);
    this.#recent.set(event.version, text);
    this.#recentCharacters += text.length;
    return text;
  }

  #wake(): void {
    for (const listener of this.#listeners) listener();
  }

  /** One computation at a time, always for the latest version: a burst is answered once. */
  async #recommend(): Promise<void> {
    if (this.#isRecommending) return;
    this.#isRecommending = true;
    try {
      while (
        this.subscribers > 0 &&
        (!this.latest || this.latest.version < this.version || this.latest.limit < this.#limit)
      ) {
        const [version, limit] = [this.version, this.#limit];
        try {
          const { barsRevision, ...outcome } = await this.source.recommendations(limit);
          this.latest = { version: Math.max(version, outcome.version), limit, barsRevision, outcome };
          this.version = Math.max(this.version, outcome.version);
        } catch (error) {
          if (!(error instanceof Refusal)) return this.source.onError(error);
          this.latest = { version, limit, outcome: error };
          this.#retryAt = performance.now() + RETRY_MS;
        }
        this.#wake();
      }
    } finally {
      this.#isRecommending = false;
    }
  }
}
