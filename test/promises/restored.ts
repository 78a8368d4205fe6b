import { expect } from '@jest/globals';
import { runKhop } from '../../scripts/lib/khop.mjs';
import { createDatabase } from '../../scripts/lib/postgres.mjs';
import { TestService } from '../support/service.js';

/** A service, not yet started, on a new database that holds a release's backup. */
export async function restored({ backup }, env = {}) {
  const service = new TestService({ ...env, DATABASE_URL: await createDatabase() });
  expect(await runKhop(['restore', backup], service.env)).toMatchObject({ code: 0 });
  // Stored replies are dropped after two days, and the backup is older.
  await service.sql('UPDATE idempotency_keys SET created_at = now()');
  return service;
}
