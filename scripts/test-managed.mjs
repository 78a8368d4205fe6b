// node scripts/test-managed.mjs [JEST ARGUMENTS]: the service's tests on a Postgres as a host might hand it out.
// That is Debian's Postgres 15 behind PgBouncer, with TLS under a certificate that nobody vouches for, awkward defaults
// and a role without privileges. Both run on loopback, from a throwaway folder, for as long as the tests do.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import net from 'node:net';
import path from 'node:path';
import { until } from './lib/khop.mjs';
import { AWKWARD_ROLE, createDatabase, sql, withFolder } from './lib/postgres.mjs';

const BIN = process.env.KHOP_TEST_POSTGRES_BIN ?? '/usr/lib/postgresql/15/bin';
const PGBOUNCER = process.env.KHOP_TEST_PGBOUNCER ?? '/usr/sbin/pgbouncer';
/** Tests that never meet this Postgres. */
const LEFT_OUT = [
  'browser/',
  'engine/',
  'files/',
  'learning/',
  'server/data-folder',
  'promises/surface',
  'console/',
  'lint-',
];

// Neither server runs as root.
const idOfNobody = (flag) => Number(execFileSync('id', [flag, 'nobody']));
const account = process.getuid() === 0 ? { uid: idOfNobody('-u'), gid: idOfNobody('-g') } : {};

async function freePort() {
  const server = net.createServer();
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

async function testIn(folder, servers) {
  const file = (name) => path.join(folder, name);
  const options = { ...account, cwd: folder };
  const run = (program, args) => execFileSync(program, args.split(' '), { ...options, stdio: 'pipe' });
  async function start(program, args, signal, url) {
    const log = file(`${path.basename(program)}.log`);
    const child = spawn(program, args, { ...options, stdio: ['ignore', 'ignore', fs.openSync(log, 'a')] });
    const exited = once(child, 'exit');
    servers.push(() => (child.kill(signal), exited));
    process.once('exit', () => child.kill(signal));
    const answers = until(() => child.exitCode !== null || sql(url, 'SELECT').catch(() => false));
    await Promise.race([answers, exited]);
    if (child.exitCode !== null) throw new Error(`${program} did not start:\n${fs.readFileSync(log, 'utf8')}`);
  }

  if (account.uid) fs.chownSync(folder, account.uid, account.gid);
  const { username, password } = AWKWARD_ROLE;
  const [port, poolerPort] = [await freePort(), await freePort()];
  const key = '-newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -keyout tls.key';
  run('openssl', `req -x509 ${key} -out tls.crt -days 2 -subj /CN=localhost -addext subjectAltName=DNS:localhost`);

  fs.writeFileSync(file('password'), password);
  run(`${BIN}/initdb`, '-D data -U postgres --pwfile=password -E UTF8 --locale=C --no-sync');
  fs.writeFileSync(file('data/pg_hba.conf'), 'hostssl all all 127.0.0.1/32 scram-sha-256\n');
  const settings = [
    ...['listen_addresses=127.0.0.1', `port=${port}`, 'unix_socket_directories=', 'max_connections=300', 'fsync=off'],
    ...['ssl=on', `ssl_cert_file=${file('tls.crt')}`, `ssl_key_file=${file('tls.key')}`],
  ];
  const url = `postgresql://postgres:${password}@127.0.0.1:${port}/postgres?sslmode=require`;
  await start(`${BIN}/postgres`, ['-D', 'data', ...settings.flatMap((text) => ['-c', text])], 'SIGINT', url);

  // Its pool mode and its 20 connections to a database are the defaults.
  const pgbouncer = `[databases]
* = host=127.0.0.1 port=${port}
by_transaction = host=127.0.0.1 port=${port} dbname=postgres pool_mode=transaction
[pgbouncer]
listen_addr = 127.0.0.1
listen_port = ${poolerPort}
unix_socket_dir =
auth_type = scram-sha-256
auth_file = users.txt
client_tls_sslmode = require
client_tls_cert_file = tls.crt
client_tls_key_file = tls.key
server_tls_sslmode = require
max_client_conn = 300
server_idle_timeout = 5
`;
  fs.writeFileSync(file('pgbouncer.ini'), pgbouncer);
  fs.writeFileSync(file('users.txt'), `"${username}" "${password}"\n`);
  Object.assign(process.env, {
    KHOP_TEST_POSTGRES: url,
    KHOP_TEST_POOLER_PORT: poolerPort,
    KHOP_TEST_CERTIFICATE: file('tls.crt'),
    // One connection for requests and jobs, on which a transaction that asks for a second can never get it.
    KHOP_TEST_POOL_SIZE: 3,
  });
  await start(PGBOUNCER, ['pgbouncer.ini'], 'SIGTERM', await createDatabase());

  const leftOut = LEFT_OUT.map((name) => `--testPathIgnorePatterns=<rootDir>/test/${name}`);
  const node = ['--experimental-vm-modules', '--disable-warning=ExperimentalWarning', 'node_modules/jest/bin/jest.js'];
  const jest = spawn(process.execPath, [...node, ...process.argv.slice(2), ...leftOut], { stdio: 'inherit' });
  return (await once(jest, 'exit'))[0] ?? 1;
}

process.exitCode = await withFolder(async (folder) => {
  const servers = [];
  try {
    return await testIn(folder, servers);
  } finally {
    for (const stop of servers.reverse()) await stop();
  }
});
