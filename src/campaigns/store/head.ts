// What every use of a campaign first asks the database: how far its log has got, and whether its bars have changed.
import { Refusal } from '../../api/problems.js';
import type { Transaction } from '../../db/database.js';
import { Prisma } from '../../db/generated/client.js';
import type { Bar, CampaignState } from '../model/state.js';
import type { Reader } from './log.js';

/** Supplies users whom campaigns must not recommend, for a reason outside their logs. */
export interface BarSource {
  /** An SQL expression on a row of `campaigns`, whose value changes whenever `load` would give other users. */
  revision: Prisma.Sql;
  load(reader: Transaction, state: CampaignState): Promise<Bar[]>;
}

export interface Head {
  id: string;
  version: number;
  head: string;
  erasedVersion: number;
  barsRevision: string;
}

export function noSuchCampaign(id: string): Refusal {
  return new Refusal('not_found', `There is no campaign ${id}. GET /v1/campaigns lists them.`);
}

export class Heads {
  readonly #columns: Prisma.Sql;

  constructor(private readonly bars: BarSource[]) {
    const revisions = Prisma.join(bars.map(({ revision }) => Prisma.sql`(${revision})::text`));
    this.#columns = Prisma.sql`
      id, version, head, erased_version AS "erasedVersion", ARRAY[${revisions}]::text AS "barsRevision"`;
  }

  /** Of those campaigns that exist. */
  readMany(reader: Reader, ids: string[]): Promise<Head[]> {
    return reader.$queryRaw`SELECT ${this.#columns} FROM campaigns WHERE id = ANY(${ids}::uuid[])`;
  }

  async read(reader: Reader, id: string): Promise<Head> {
    const [head] = await this.readMany(reader, [id]);
    if (!head) throw noSuchCampaign(id);
    return head;
  }

  /** Takes the campaign's row lock. The clock is the database's, which all instances and the job queue share. */
  async lock(tx: Reader, id: string): Promise<Head & { clock: number }> {
    const [head] = await tx.$queryRaw<(Head & { clock: number })[]>`
      SELECT ${this.#columns}, floor(extract(epoch FROM clock_timestamp()) * 1000)::float8 AS clock
      FROM campaigns WHERE id = ${id}::uuid FOR NO KEY UPDATE`;
    if (!head) throw noSuchCampaign(id);
    return head;
  }

  async refreshBars(reader: Transaction, state: CampaignState, { barsRevision: revision }: Head): Promise<void> {
    if (state.bars?.revision === revision) return;
    const lists: Bar[] = [];
    for (const source of this.bars) lists.push(...(await source.load(reader, state)));
    state.bars = { revision, lists };
  }
}

/** Those invited in the campaigns of `skipInvitedIn`, as they stand now. An operator may still choose them. */
export const invitedElsewhere: BarSource = {
  revision: Prisma.sql`
    SELECT string_agg(other.id || '@' || other.version, ',' ORDER BY other.id)
    FROM campaigns AS other WHERE other.id = ANY(campaigns.skip_invited_in)`,
  async load(reader, { settings: { skipInvitedIn } }) {
    if (skipInvitedIn.length === 0) return [];
    const rows = await reader.invitation.findMany({
      where: { campaignId: { in: skipInvitedIn } },
      select: { user: true },
    });
    return [{ ids: new Set(rows.map(({ user }) => user)) }];
  },
};
