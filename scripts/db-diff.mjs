// Applies the migrations to a throwaway Postgres and compares it with prisma/schema.prisma.
// Without an argument it fails on any difference. With a name, it writes the difference as the next migration.
import fs from 'node:fs';
import { withClient } from '../dist/db/connect.js';
import { applyMigrations } from '../dist/db/migrate.js';
import { Sessions } from '../dist/db/sessions.js';
import { withPostgres } from './lib/postgres.mjs';
import { difference } from './schema-engine.mjs';

const [name] = process.argv.slice(2);
const sql = await withPostgres(async ({ url }) => {
  await withClient(url, applyMigrations);
  const pool = new Sessions(url).createPool(2);
  return difference(pool, fs.readFileSync('prisma/schema.prisma', 'utf8')).finally(() => pool.end());
});

if (!sql) console.log('The migrations give the schema.');
else if (name) {
  const folder = `prisma/migrations/${new Date().toISOString().replace(/\D/g, '').slice(0, 14)}_${name}`;
  fs.mkdirSync(folder);
  fs.writeFileSync(`${folder}/migration.sql`, sql);
  console.log(`Wrote ${folder}.`);
} else {
  console.error(`The migrations lack this. Add it with: npm run db:diff -- NAME\n\n${sql}`);
  process.exitCode = 1;
}
