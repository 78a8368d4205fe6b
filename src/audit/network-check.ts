// Checks that the networks which a log names are still what it recorded, but for what its erasures changed.
import type { CampaignEvent } from '../api/events.js';
import type { Transaction } from '../db/database.js';
import { digestOf } from '../networks/digest.js';
import { earliest, type Fault } from './chain-check.js';

export class NetworkCheck {
  /** What each network's digest should be by now, and the first event to record one for it. */
  readonly #expected = new Map<string, { digest: string; version: number }>();
  #fault: Fault | undefined;

  add({ version, type, data }: CampaignEvent): void {
    if ((type === 'campaign_created' || type === 'campaign_moved') && data.networkDigest !== undefined) {
      this.#compare(data.networkId, data.networkDigest);
      if (!this.#expected.has(data.networkId))
        this.#expected.set(data.networkId, { digest: data.networkDigest, version });
    }
    if (type !== 'users_erased') return;
    for (const { networkId, before, after } of data.networks) {
      this.#compare(networkId, before);
      this.#expected.set(networkId, { digest: after, version: this.#expected.get(networkId)?.version ?? version });
    }
  }

  /** Computes each digest afresh from the stored chunks. */
  async firstFault(tx: Transaction): Promise<Fault | undefined> {
    for (const id of this.#expected.keys()) this.#compare(id, await digestOf(tx, id));
    return this.#fault;
  }

  #compare(id: string, digest: string): void {
    const { version, digest: expected } = this.#expected.get(id) ?? {};
    if (version === undefined || digest === expected) return;
    const detail = `Network ${id} is not what event ${version} recorded: its users, edges or probabilities were changed.`;
    this.#fault = earliest(this.#fault, { version, code: 'network_mismatch', detail });
  }
}
