// Two instances, each behind a relay of its own to one Postgres, and what can happen to them.
import fs from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { serveKhop, until } from '../lib/khop.mjs';
import { createDatabase, postmasterOf, sql } from '../lib/postgres.mjs';
import { startRelay } from '../lib/relay.mjs';

const patiently = (check) => until(async () => (await check()) || (await sleep(200)), 120_000);

export async function startInstallation({ url, dataDir }, random) {
  const database = await createDatabase(url);
  const relays = [await startRelay(database), await startRelay(database)];
  const serve = (which, PORT = '0') =>
    serveKhop({ DATABASE_URL: relays[which].url, PORT, KHOP_WEBHOOK_ALLOW: '127.0.0.1', KHOP_LOG_LEVEL: 'error' });
  const instances = await Promise.all([serve(0), serve(1)]);
  const everyInstance = [...instances];
  const either = () => (random() < 0.5 ? 0 : 1);

  async function readiness(instance, expected) {
    await patiently(async () => expected.test(await (await fetch(`${instance.url}/readyz`)).text()));
  }
  const allSay = (expected) => Promise.all(instances.map((instance) => readiness(instance, expected)));
  const terminate = (name) =>
    sql(url, 'SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE application_name ~ $1', [`^khop ${name} `]);
  const setReadOnly = (value) =>
    sql(url, `ALTER DATABASE ${new URL(database).pathname.slice(1)} SET default_transaction_read_only = ${value}`);

  async function killPostgres() {
    const pid = postmasterOf(dataDir);
    process.kill(pid, 'SIGKILL');
    const isBack = async () => (await sql(url, 'SELECT'), postmasterOf(dataDir) !== pid);
    await patiently(() => isBack().catch(() => false));
  }

  const faults = {
    async 'kills of an instance'() {
      const which = either();
      await instances[which].stop('SIGKILL');
      everyInstance.push((instances[which] = await serve(which, instances[which].port)));
    },
    'kills of Postgres': killPostgres,
    'dropped listeners': () => patiently(async () => (await terminate('listener')).length > 0),
    async 'silences of all open links'() {
      for (const relay of relays) relay.silence();
      await allSay(/"ok"/);
    },
    async 'times with an instance cut off'() {
      const which = either();
      relays[which].cut();
      await readiness(instances[which], /cannot be reached/);
      relays[which].mend();
      await allSay(/"ok"/);
    },
    /** The connections that were made meanwhile stay open and read-only, as those to a former primary do. */
    async 'failovers to read-only and back'() {
      await setReadOnly('on');
      await terminate('(pool|listener)');
      await allSay(/read-only/);
      await setReadOnly('off');
      await allSay(/"ok"/);
    },
    async 'restarts as a standby that is then promoted'() {
      fs.writeFileSync(path.join(dataDir, 'pgdata', 'standby.signal'), '');
      await killPostgres();
      await allSay(/read-only/);
      await sql(url, 'SELECT pg_promote()');
      await allSay(/"ok"/);
    },
  };

  return {
    urls: instances.map((instance) => instance.url),
    faults,
    /** Returns the exit codes, and every error that an instance has logged. */
    async stop() {
      const codes = await Promise.all(instances.map((instance) => instance.stop()));
      await Promise.all(relays.map((relay) => relay.close()));
      return { codes, errors: everyInstance.flatMap(({ stderr }) => stderr.match(/.*"level":"error".*/g) ?? []) };
    },
  };
}

/** How often each fault strikes, and all of them in a random order. */
export function planOf(faults, kills, random) {
  const ofPostgres = Math.ceil(kills / 5);
  const counts = Object.fromEntries(Object.keys(faults).map((name) => [name, Math.ceil(kills / 25)]));
  Object.assign(counts, { 'kills of an instance': kills - ofPostgres, 'kills of Postgres': ofPostgres });
  const drawn = Object.entries(counts).flatMap(([name, count]) =>
    Array.from({ length: count }, () => [random(), name]),
  );
  return { counts, order: drawn.sort(([a], [b]) => a - b).map(([, name]) => name) };
}
