// The embedded database, in folders that were copied, mounted or left behind by a crash.
import { execFileSync, spawn } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { beforeAll, expect, test } from '@jest/globals';
import { postmasterOf, sql } from '../../scripts/lib/postgres.mjs';
import { EmbeddedPostgres } from '../../src/db/embedded.js';
import { ok } from '../support/service.js';
import { useCleanUp } from './support.js';

const { folder, later, serve } = useCleanUp();
const dataDir = path.join(folder, 'data');
const pgdata = path.join(dataDir, 'pgdata');
const lockFile = path.join(pgdata, 'postmaster.pid');
const isRoot = process.getuid() === 0;
let lockText;

async function startIn(dir) {
  const postgres = await EmbeddedPostgres.start(dir);
  later(() => postgres.stop());
  return postgres;
}
const notesIn = async ({ url }) => (await sql(url, 'SELECT text FROM notes')).map(({ text }) => text);

beforeAll(async () => {
  const postgres = await EmbeddedPostgres.start(dataDir);
  await sql(postgres.url, "CREATE TABLE notes AS SELECT 'first' AS text");
  lockText = fs.readFileSync(lockFile, 'utf8');
  await postgres.stop();
});

test('a copy of a running folder gets a Postgres of its own, and another path to the folder does not', async () => {
  const original = await startIn(dataDir);
  const [copyDir, linkDir] = ['copy', 'link'].map((name) => path.join(folder, name));
  execFileSync('cp', ['-a', dataDir, copyDir]);
  fs.symlinkSync(dataDir, linkDir);
  const copy = await startIn(copyDir);
  await sql(copy.url, "INSERT INTO notes VALUES ('second')");
  expect([await notesIn(original), await notesIn(copy)]).toEqual([['first'], ['first', 'second']]);
  expect(postmasterOf(copyDir)).not.toBe(postmasterOf(dataDir));
  expect((await startIn(linkDir)).url).toBe(original.url);
});

function leaveLock(text) {
  const { uid, gid } = fs.statSync(pgdata);
  fs.writeFileSync(lockFile, text, { mode: 0o600 });
  fs.chownSync(lockFile, uid, gid);
}

test("a stale process id that another process of Postgres's account now has is seen through", async () => {
  const { uid, gid } = fs.statSync(pgdata);
  const other = spawn('sleep', ['120'], { uid, gid, cwd: '/' });
  later(() => other.kill());
  leaveLock(lockText.replace(/^\d+/, other.pid));
  expect(await notesIn(await startIn(dataDir))).toEqual(['first']);
  expect([other.exitCode, other.signalCode]).toEqual([null, null]);
});

const programFile = () =>
  path.join(
    dataDir,
    fs.readdirSync(dataDir).find((name) => /^postgres-\d/.test(name)),
    'native/bin/postgres',
  );

test.each([
  ['an empty lock file', () => leaveLock('')],
  ['a lock file of zeros', () => leaveLock('\0'.repeat(90))],
  [
    'the modes that Kubernetes gives a volume',
    () => execFileSync('sh', ['-c', 'chmod -R g+rwX . && chmod 2770 .'], { cwd: pgdata }),
  ],
  ['a program file that lost its contents', () => fs.truncateSync(programFile())],
  ...(isRoot ? [['files that root has copied', () => execFileSync('chown', ['-R', '0:0', pgdata])]] : []),
])('it starts in spite of %s', async (_name, damage) => {
  damage();
  expect(await notesIn(await startIn(dataDir))).toEqual(['first']);
});

test('variables that are meant for another Postgres are not followed', async () => {
  const variables = {
    PGSSLMODE: 'require',
    PGOPTIONS: '-c default_transaction_read_only=on',
    PGSSLNEGOTIATION: 'direct',
  };
  const { api } = await serve({ KHOP_DATA_DIR: dataDir, ...variables });
  await ok(api.get('/readyz'));
});
