import { removeFolder } from '../../scripts/lib/postgres.mjs';

export default async function teardown() {
  if (!globalThis.testPostgres) return;
  const { folder, postgres } = globalThis.testPostgres;
  await postgres.stop();
  removeFolder(folder);
}
