// Takes erased people out of the rows that belong to no log: names, warnings and stored replies.
import type { Transaction } from '../db/database.js';
import { hiddenKey, isHiddenKey } from '../db/idempotency.js';
import type { Redaction } from './redaction.js';

const BATCH_REPLIES = 100;

export async function redactNames(tx: Transaction, redaction: Redaction): Promise<void> {
  const select = { id: true, name: true };
  for (const row of await tx.network.findMany({ select: { ...select, warnings: true } })) {
    const redacted = redaction.apply(row);
    if (redacted === row) continue;
    await tx.network.updateMany({ where: { id: row.id }, data: { ...redacted, warnings: redacted.warnings ?? [] } });
  }
  for (const row of await tx.simulation.findMany({ select, where: { name: { not: null } } })) {
    const data = redaction.apply(row);
    if (data !== row) await tx.simulation.updateMany({ where: { id: row.id }, data });
  }
  for (const row of await tx.deletion.findMany({ select })) {
    const data = redaction.apply(row);
    if (data !== row) await tx.deletion.updateMany({ where: { id: row.id }, data });
  }
}

/** A stored reply is rewritten and not dropped, so that a repeated request still does nothing twice. */
export async function redactReplies(tx: Transaction, redaction: Redaction): Promise<void> {
  const suspects = await tx.$queryRaw<{ keyId: string; key: string }[]>`
    SELECT key_id AS "keyId", key FROM idempotency_keys
    WHERE lower((key || body) COLLATE "C") LIKE ANY(${redaction.patterns}::text[])`;
  for (let start = 0; start < suspects.length; start += BATCH_REPLIES) {
    const replies = await tx.idempotencyKey.findMany({ where: { OR: suspects.slice(start, start + BATCH_REPLIES) } });
    for (const { keyId, key, body } of replies) {
      const reply = JSON.parse(body) as object;
      // A key's name is that of a colleague, and the salt beside it is needed.
      const redacted = 'role' in reply ? reply : redaction.apply(reply);
      const isNamed = !isHiddenKey(key) && redaction.isIn(key);
      if (redacted === reply && !isNamed) continue;
      const data = {
        key: isNamed ? hiddenKey(key) : key,
        body: redacted === reply ? body : JSON.stringify(redacted, withoutSalt),
      };
      await tx.idempotencyKey.updateMany({ where: { keyId, key }, data });
    }
  }
}

const withoutSalt = (name: string, value: unknown) => (name === 'salt' ? undefined : value);
