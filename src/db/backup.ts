// A backup is a gzip stream of frames, each a 32-bit length and its bytes. The first is a JSON header. Each table's
// rows follow in COPY's text format, closed by an empty frame. It needs no tools of Postgres and no particular version.
import { randomUUID } from 'node:crypto';
import fs from 'node:fs';
import { pipeline as connect } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { createGunzip, createGzip } from 'node:zlib';
import pg from 'pg';
import copy from 'pg-copy-streams';
import { z } from 'zod';
import { SetupError } from '../config/setup-error.js';
import type { Maintenance } from './session.js';
import { appliedMigrations, applyMigrations, inTransaction, migrationNames, underMigrationLock } from './migrate.js';
import { advanceSequences, lockTogether, tablesOf, undoMigrations, type Table } from './tables.js';

const FORMAT = 1;
const FRAME_BYTES = 1 << 20;

/** What an installation has before anyone has stored anything in it. A restore replaces their rows. */
const REPLACED = ['idempotency_keys', 'keys'];

const Header = z.object({
  khopBackup: z.int(),
  migrations: z.array(z.string()),
  tables: z.array(z.object({ name: z.string(), columns: z.array(z.string()) })),
});
type Header = z.infer<typeof Header>;

export interface Contents {
  networks: number;
  campaigns: number;
  events: number;
}

const target = ({ name, columns }: Table) =>
  `${pg.escapeIdentifier(name)} (${columns.map(pg.escapeIdentifier).join(', ')})`;

async function countContents(client: pg.ClientBase): Promise<Contents> {
  const counts = ['networks', 'campaigns', 'events'].map((name) => `(SELECT count(*) FROM ${name})::float8 AS ${name}`);
  return (await client.query<Contents>(`SELECT ${counts.join(', ')}`)).rows[0];
}

const isKnown = (migration: string) => migrationNames().includes(migration);

async function migrationsOf(client: pg.ClientBase): Promise<string[]> {
  const { rowCount } = await client.query("SELECT WHERE to_regclass('network_chunks') IS NOT NULL");
  const names = rowCount === 0 ? [] : [...(await appliedMigrations(client)).keys()];
  // Its tables would be left out of a backup, and left behind by a restore.
  const unknown = names.find((name) => !isKnown(name) && name > migrationNames()[0]);
  if (unknown) throw new SetupError(`This database has the migration ${unknown}, from a newer khop. Use that one.`);
  return names.filter(isKnown);
}

/**
 * Writes one consistent moment of the database, while it goes on serving. The file appears only when it is whole. The
 * job queue is left out, as the sweeps fill it again.
 */
export async function backUp(client: Maintenance, file: string): Promise<Contents> {
  await client.query('BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY');
  const migrations = await migrationsOf(client);
  const tables = await tablesOf(client, migrations);
  if (tables.length === 0)
    throw new SetupError('This database holds nothing of khop. Check KHOP_DATA_DIR or DATABASE_URL.');

  async function* frames() {
    const header: Header = { khopBackup: FORMAT, migrations, tables };
    yield frame(Buffer.from(JSON.stringify(header)));
    for (const table of tables) {
      for await (const bytes of client.query(copy.to(`COPY ${target(table)} TO STDOUT`)) as AsyncIterable<Buffer>) {
        for (let at = 0; at < bytes.length; at += FRAME_BYTES) yield frame(bytes.subarray(at, at + FRAME_BYTES));
      }
      yield frame(Buffer.alloc(0));
    }
  }

  const draft = `${file}.${randomUUID()}.partial`;
  const output = fs.createWriteStream('', { fd: fs.openSync(draft, 'wx', 0o600), flush: true });
  try {
    await pipeline(frames, createGzip({ level: 3 }), output);
    const contents = await countContents(client);
    await client.query('COMMIT');
    fs.renameSync(draft, file);
    return contents;
  } finally {
    fs.rmSync(draft, { force: true });
  }
}

/** Fills an installation that holds nothing, all or nothing, and then applies the migrations that came later. */
export async function restore(
  client: Maintenance,
  file: string,
  beforeCommit?: () => Promise<unknown>,
): Promise<Contents> {
  const damaged = () => new SetupError(`${file} is no khop backup, or is damaged or cut short. Nothing was restored.`);
  const frames = readFrames(connect(fs.createReadStream('', { fd: fs.openSync(file, 'r') }), createGunzip(), () => {}));
  const nextFrame = async () => {
    const { value } = await frames.next().catch(() => ({ value: undefined }));
    if (!value) throw damaged();
    return value;
  };
  let header: Header;
  try {
    header = Header.parse(JSON.parse(String(await nextFrame())));
  } catch {
    throw damaged();
  }
  if (header.khopBackup > FORMAT || !header.migrations.every(isKnown))
    throw new SetupError(`${file} was made by a newer khop. Upgrade, then restore it.`);

  const fill = async () => {
    const applied = await migrationsOf(client);
    const present = await tablesOf(client, applied);
    const isOlder = applied.some((name) => !header.migrations.includes(name));
    // Twice: a busy installation is not to be locked, and an empty one may be written to until it is.
    await checkEmpty(client, present);
    await lockTogether(client, present, isOlder ? 'ACCESS EXCLUSIVE' : 'EXCLUSIVE');
    await checkEmpty(client, present);
    // The rows of an older backup fit the tables of their own time, and go through the later migrations from there.
    if (isOlder) await undoMigrations(client, applied);
    await applyMigrations(client, header.migrations);
    for (const { name } of header.tables.toReversed())
      if (REPLACED.includes(name)) await client.query(`DELETE FROM ${pg.escapeIdentifier(name)}`);
    for (const table of header.tables) {
      const rows = async function* () {
        for (let bytes; (bytes = await client.feeding(nextFrame())).length > 0;) yield bytes;
      };
      await pipeline(rows, client.query(copy.from(`COPY ${target(table)} FROM STDIN`)));
      await advanceSequences(client, table);
    }
    // Reading to the end is what checks gzip's checksum.
    if (!(await frames.next().catch(() => undefined))?.done) throw damaged();
    await applyMigrations(client);
    await beforeCommit?.();
    return countContents(client);
  };
  return underMigrationLock(client, () => inTransaction(client, fill));
}

async function checkEmpty(client: pg.ClientBase, tables: Table[]): Promise<void> {
  for (const { name } of tables) {
    if (REPLACED.includes(name)) continue;
    const { rowCount } = await client.query(`SELECT FROM ${pg.escapeIdentifier(name)} LIMIT 1`);
    if (rowCount !== 0)
      throw new SetupError(
        `This installation has ${name.replaceAll('_', ' ')} already. Restore into a new KHOP_DATA_DIR or database.`,
      );
  }
}

function frame(bytes: Buffer): Buffer {
  const length = Buffer.alloc(4);
  length.writeUInt32BE(bytes.length);
  return Buffer.concat([length, bytes]);
}

async function* readFrames(stream: AsyncIterable<Buffer>): AsyncGenerator<Buffer, undefined> {
  let rest = Buffer.alloc(0);
  for await (const bytes of stream) {
    rest = Buffer.concat([rest, bytes]);
    while (rest.length >= 4) {
      const length = rest.readUInt32BE();
      if (length > FRAME_BYTES) throw new RangeError(`a frame of ${length} bytes`);
      if (rest.length < 4 + length) break;
      yield rest.subarray(4, 4 + length);
      rest = rest.subarray(4 + length);
    }
  }
}
