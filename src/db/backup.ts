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
import { appliedMigrations, applyMigrations, inTransaction, migrationNames, underMigrationLock } from './migrate.js';

const FORMAT = 1;
const FRAME_BYTES = 1 << 20;

/** Each after those that it refers to. The job queue is left out, as it is refilled from these. */
export const TABLES = [
  ...['networks', 'network_chunks', 'campaigns', 'events', 'invitations', 'edge_outcomes', 'participants'],
  ...['exclusions', 'keys', 'idempotency_keys', 'simulations', 'simulation_parts'],
];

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

const target = ({ name, columns }: Header['tables'][number]) =>
  `${pg.escapeIdentifier(name)} (${columns.map(pg.escapeIdentifier).join(', ')})`;

async function countContents(client: pg.ClientBase): Promise<Contents> {
  const counts = ['networks', 'campaigns', 'events'].map((name) => `(SELECT count(*) FROM ${name})::float8 AS ${name}`);
  return (await client.query<Contents>(`SELECT ${counts.join(', ')}`)).rows[0];
}

/** Writes one consistent moment of the database, while it goes on serving. The file appears only when it is whole. */
export async function backUp(client: pg.ClientBase, file: string): Promise<Contents> {
  const { rows: tables } = await client.query<Header['tables'][number]>(
    `SELECT name, array_agg(attname::text ORDER BY attnum) AS columns
     FROM unnest($1::text[]) WITH ORDINALITY AS listed(name, place) JOIN pg_attribute ON attrelid = to_regclass(name)
     WHERE attnum > 0 AND NOT attisdropped GROUP BY name, place ORDER BY place`,
    [TABLES],
  );
  if (tables.length === 0)
    throw new SetupError('This database holds nothing of khop. Check KHOP_DATA_DIR or DATABASE_URL.');

  async function* frames() {
    const header: Header = { khopBackup: FORMAT, migrations: [...(await appliedMigrations(client)).keys()], tables };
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
    await client.query(
      'SET DateStyle = ISO; SET extra_float_digits = 1; BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY',
    );
    await pipeline(frames, createGzip({ level: 3 }), output);
    const contents = await countContents(client);
    await client.query('COMMIT');
    fs.renameSync(draft, file);
    return contents;
  } finally {
    fs.rmSync(draft, { force: true });
  }
}

/** Fills an installation that has no networks, all or nothing, and then applies the migrations that came later. */
export async function restore(client: pg.ClientBase, file: string): Promise<Contents> {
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
  if (header.khopBackup > FORMAT || header.migrations.some((name) => !migrationNames().includes(name)))
    throw new SetupError(`${file} was made by a newer khop. Upgrade, then restore it.`);

  const fill = async () => {
    await applyMigrations(client, header.migrations);
    if ((await countContents(client)).networks > 0)
      throw new SetupError('This installation has networks already. Restore into a new KHOP_DATA_DIR or database.');
    if ((await appliedMigrations(client)).size > header.migrations.length)
      throw new SetupError(
        'This backup is from an older khop. Restore it into a database that khop has not yet served.',
      );
    await client.query('DELETE FROM idempotency_keys; DELETE FROM keys');
    for (const table of header.tables) {
      const rows = async function* () {
        for (let bytes; (bytes = await nextFrame()).length > 0;) yield bytes;
      };
      await pipeline(rows, client.query(copy.from(`COPY ${target(table)} FROM STDIN`)));
    }
    // Reading to the end is what checks gzip's checksum.
    if (!(await frames.next().catch(() => undefined))?.done) throw damaged();
    await applyMigrations(client);
    return countContents(client);
  };
  return underMigrationLock(client, () => inTransaction(client, fill));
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
