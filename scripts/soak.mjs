// npm run soak -- [--kills 25] [--seed 1]: real processes on loopback, struck by one fault after another while they are
// written to. Nothing that they acknowledged may be lost or doubled.
import assert from 'node:assert/strict';
import { parseArgs } from 'node:util';
import { createRandom } from '../dist/engine/index.js';
import { createDatabase, withPostgres } from './lib/postgres.mjs';
import { soakWorkers } from './soak/workers.mjs';
import { soakWrites } from './soak/writes.mjs';

const { values } = parseArgs({
  options: { kills: { type: 'string', default: '25' }, seed: { type: 'string', default: '1' } },
});
const [kills, seed] = [Number(values.kills), Number(values.seed)];
if (!Number.isInteger(kills) || kills < 2 || !Number.isInteger(seed)) {
  console.error('--kills takes a whole number from 2 on, and --seed a whole number.');
  process.exit(2);
}

const minutes = 15 + Math.ceil(kills / 2);
setTimeout(() => assert.fail(`the soak has not ended in ${minutes} minutes`), minutes * 60_000).unref();

await withPostgres(async (postgres) => {
  await soakWrites(postgres, kills, createRandom(seed));
  await soakWorkers(await createDatabase(postgres.url));
});
