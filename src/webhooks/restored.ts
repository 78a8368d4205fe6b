import type pg from 'pg';
import { plural } from '../api/words.js';

/** Pauses a restored backup's webhooks if asked to, inside the restore. Returns what the admin should know of them. */
export async function settleRestored(client: pg.ClientBase, pause: boolean): Promise<string | undefined> {
  const { rowCount } = await client.query(
    pause
      ? "UPDATE webhooks SET status = 'paused' WHERE status = 'active'"
      : "SELECT FROM webhooks WHERE status = 'active'",
  );
  if (!rowCount) return undefined;
  return pause
    ? `Paused ${plural(rowCount, 'webhook')}. \`khop webhooks resume\` starts one again.`
    : `${plural(rowCount, 'webhook')} will go on sending from here. If this is a copy, restore with --pause-webhooks instead.`;
}
