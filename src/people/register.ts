// What an instance holds in memory of the people whom no campaign may invite. Each use first asks Postgres whether it
// is still current, so nothing depends on a notification.
import type { Bar } from '../campaigns/model/state.js';
import type { BarSource } from '../campaigns/store/head.js';
import type { SqlTransaction, Transaction } from '../db/database.js';
import { Prisma } from '../db/generated/client.js';
import { Erased, type Fingerprint } from './fingerprints.js';
import { Redaction } from './redaction.js';

const LIST_VERSION = Prisma.sql`(SELECT coalesce(max(version), 0) FROM shared_exclusion_changes)`;
const ERASURES_REVISION = Prisma.sql`(SELECT coalesce(max(revision), 0) FROM erasures)`;

const IS_LISTED = "is on the installation's do-not-contact list. Take them off it first.";
const IS_STAND_IN = 'stands in for a person who was erased, and cannot be invited.';

export class Register implements BarSource {
  readonly revision = Prisma.sql`${LIST_VERSION} || '.' || ${ERASURES_REVISION}`;
  #erased = { revision: 0, people: new Erased([]) };
  #list = { version: 0, revision: 0, ids: new Set<string>() };

  /** The people whose erasure is done. In SQL, since a network is stored in a transaction straight on the driver. */
  async erased(reader: SqlTransaction): Promise<Erased> {
    const [{ revision }] = await reader.$queryRaw<{ revision: number }[]>`
      SELECT coalesce(max(revision), 0) AS revision FROM erasures`;
    if (revision === this.#erased.revision) return this.#erased.people;
    const rows = await reader.$queryRaw<(Fingerprint & { standIn: string })[]>`
      SELECT bucket, salt, fingerprint, stand_in AS "standIn" FROM erasures WHERE revision IS NOT NULL ORDER BY revision`;
    return (this.#erased = { revision, people: new Erased(rows) }).people;
  }

  async load(reader: Transaction): Promise<Bar[]> {
    const erased = await this.erased(reader);
    const bars: Bar[] = [
      { ids: await this.#listed(reader), refusal: IS_LISTED },
      { ids: new Set(erased.standIns), refusal: IS_STAND_IN, screen: (value) => new Redaction(erased).apply(value) },
    ];
    return bars.filter(({ ids }) => ids.size > 0);
  }

  /** Applies the changes that it lacks. An erasure alters earlier ones, so after that the whole list is read. */
  async #listed(reader: Transaction): Promise<ReadonlySet<string>> {
    const [now] = await reader.$queryRaw<{ version: number; revision: number }[]>`
      SELECT ${LIST_VERSION} AS version, ${ERASURES_REVISION} AS revision`;
    const known = this.#list;
    if (now.revision === known.revision && now.version === known.version) return known.ids;
    let ids: Set<string>;
    if (now.revision === known.revision && known.version > 0 && now.version > known.version) {
      const changes = await reader.sharedExclusionChange.findMany({
        where: { version: { gt: known.version, lte: now.version } },
        orderBy: { version: 'asc' },
      });
      ids = new Set(known.ids);
      for (const { users, excluded } of changes) for (const id of users) ids[excluded ? 'add' : 'delete'](id);
    } else {
      const [{ text }] = await reader.$queryRaw<{ text: string | null }[]>`
        SELECT string_agg(user_id, chr(10)) AS text FROM shared_exclusions`;
      // One text takes a fraction of the time of a million rows, and no id holds a line end.
      ids = new Set(text?.split('\n'));
    }
    this.#list = { ...now, ids };
    return ids;
  }
}
