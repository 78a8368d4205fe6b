import { EmbeddedPostgres } from '../../dist/db/embedded.js';
import { makeFolder } from '../../scripts/lib/postgres.mjs';

/** One real Postgres for the run, unless it has been given one. Each test file makes its own databases in it. */
export default async function setup() {
  if (process.env.KHOP_TEST_POSTGRES) return;
  const folder = makeFolder();
  const postgres = await EmbeddedPostgres.start(folder);
  process.env.KHOP_TEST_POSTGRES = postgres.url;
  globalThis.testPostgres = { folder, postgres };
}
