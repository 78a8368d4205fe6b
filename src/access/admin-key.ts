import fs from 'node:fs';
import type { Logger } from 'pino';
import { adminKeyFile } from '../config/data-dir.js';
import type { Settings } from '../config/settings.js';
import { secretIn } from '../db/cluster.js';
import type { Database } from '../db/database.js';
import { newKeyRow, secretFrom } from './keys.js';

interface Needs {
  database: Database;
  settings: Settings;
  log: Logger;
}

export interface AdminKey {
  secret: string;
  /** Where it is kept, unless it came from KHOP_ADMIN_KEY. */
  file?: string;
}

/** Makes the first admin key work. A generated one that was revoked is replaced; a given one stays revoked. */
export async function ensureAdminKey({ database: { prisma }, settings, log }: Needs): Promise<AdminKey> {
  async function register(secret: string): Promise<boolean> {
    const row = newKeyRow('admin', 'admin', secret);
    await prisma.key.createMany({ data: [row], skipDuplicates: true });
    return (await prisma.key.count({ where: { hash: row.hash, revokedAt: null } })) > 0;
  }

  if (settings.adminKey) {
    if (!(await register(settings.adminKey)))
      log.warn('KHOP_ADMIN_KEY has been revoked; set a new one to sign in with it');
    if (settings.adminKey.length < 16)
      log.warn('KHOP_ADMIN_KEY is short enough to guess; use at least 16 random characters');
    return { secret: settings.adminKey };
  }
  fs.mkdirSync(settings.dataDir, { recursive: true });
  const file = adminKeyFile(settings.dataDir);
  for (;;) {
    const secret = secretIn(file, secretFrom);
    if (secret !== '' && (await register(secret))) return { secret, file };
    fs.rmSync(file, { force: true });
  }
}
