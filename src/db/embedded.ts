import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import net from 'node:net';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { SetupError } from '../config/setup-error.js';
import { prepareCluster, type Cluster } from './cluster.js';
import { lockFileOf, readLock } from './lock-file.js';

const WATCHDOG = fileURLToPath(new URL('../../dist/db/watchdog.js', import.meta.url));
/** For starts that fail, as they do while an earlier server is still going down. Recovery may take any time. */
const RETRY_MS = 20_000;
const CHECK_MS = 500;
/** Postgres fills its lock file right after making it. One that stays empty for this long was left by a crash. */
const WRITING_MS = 2000;

/**
 * The Postgres of a data folder, on loopback. All khop processes on that folder share it: whichever finds it down
 * starts it, and it stops with the process that did.
 */
export class EmbeddedPostgres {
  #port = 0;
  #watchdog: ChildProcess | undefined;
  #supervising: Promise<void> | undefined;
  readonly #stopping = new AbortController();

  static async start(dataDir: string, onTrouble: (error: unknown) => void = () => {}): Promise<EmbeddedPostgres> {
    // They are meant for some other Postgres, and the driver, initdb and the server would all follow them.
    for (const name of Object.keys(process.env)) if (/^PG[A-Z]/.test(name)) delete process.env[name];
    const postgres = new EmbeddedPostgres(prepareCluster(dataDir));
    await postgres.#ensureRunning(onTrouble);
    postgres.#supervising = postgres.#supervise(onTrouble);
    return postgres;
  }

  private constructor(private readonly cluster: Cluster) {}

  get url(): string {
    return `postgresql://postgres:${this.cluster.password}@127.0.0.1:${this.#port}/postgres`;
  }

  async stop(): Promise<void> {
    this.#stopping.abort();
    await this.#supervising;
    const watchdog = this.#watchdog;
    if (!watchdog) return;
    watchdog.stdin?.end();
    await once(watchdog, 'exit');
  }

  async #supervise(onTrouble: (error: unknown) => void): Promise<void> {
    const { signal } = this.#stopping;
    while (await sleep(CHECK_MS, true, { signal }).catch(() => false)) {
      if (!this.#watchdog) await this.#ensureRunning(onTrouble).catch(onTrouble);
    }
  }

  async #ensureRunning(onTrouble: (error: unknown) => void): Promise<void> {
    const { data, logFile } = this.cluster;
    const logEnd = () =>
      `${logFile} ends:\n${fs.existsSync(logFile) ? fs.readFileSync(logFile, 'utf8').slice(-600) : ''}`;
    let deadline = Date.now() + RETRY_MS;
    for (let launchAt = 0, readableAt = Date.now(); !this.#stopping.signal.aborted; await sleep(25)) {
      const lock = readLock(data);
      if (lock.state !== 'unreadable') readableAt = Date.now();
      else if (Date.now() > readableAt + WRITING_MS) fs.rmSync(lockFileOf(data), { force: true });
      if (lock.state === 'held' && lock.isReady && (await isListening(lock.port))) {
        this.#port = lock.port;
        return;
      }
      if (lock.state === 'held' && Date.now() > deadline) {
        onTrouble(new SetupError(`Waiting for the embedded Postgres, process ${lock.pid}, to be ready. ${logEnd()}`));
        deadline = Date.now() + RETRY_MS;
      }
      if (lock.state === 'held' || this.#watchdog || Date.now() < launchAt) continue;
      if (Date.now() > deadline) throw new SetupError(`The embedded Postgres did not start. ${logEnd()}`);
      // Postgres's own lock decides between processes that launch at once.
      this.#launch(this.#port || (await this.#choosePort()), lock.state === 'foreign' ? lock.pid : undefined);
      launchAt = Date.now() + 300;
    }
  }

  /**
   * The port of last time if it is free, as other processes may be waiting to reconnect to it. A copy of a folder takes
   * another, or those of the original would reach it.
   */
  async #choosePort(): Promise<number> {
    const { data } = this.cluster;
    const file = path.join(data, 'postmaster.opts');
    const options = fs.existsSync(file) ? fs.readFileSync(file, 'utf8') : '';
    const last = options.includes(`"${data}"`) ? /"-p" "(\d+)"/.exec(options)?.[1] : undefined;
    return freePort(Number(last ?? 0)).catch(() => freePort(0));
  }

  /** @param stalePid A process that the lock file names by mistake. */
  #launch(port: number, stalePid: number | undefined): void {
    const { bin, data, logFile, account } = this.cluster;
    const settings = ['log_checkpoints=off', 'log_min_error_statement=panic', 'max_connections=200'];
    // So that the write-ahead log of a large outcome is written in the background, and not by the command itself.
    settings.push('wal_buffers=32MB', 'wal_writer_delay=20ms');
    // The usual sizes, which initdb scales down with the segments.
    settings.push('min_wal_size=80MB', 'max_wal_size=1GB');
    const args = [
      '-D',
      data,
      '-h',
      '127.0.0.1',
      '-p',
      String(port),
      '-k',
      '',
      ...settings.flatMap((text) => ['-c', text]),
    ];
    const log = fs.openSync(logFile, 'a', 0o600);
    // Detached, so that Ctrl-C reaches only khop, which stops Postgres last.
    this.#watchdog = spawn(process.execPath, [WATCHDOG, JSON.stringify([path.join(bin, 'postgres'), args, account])], {
      detached: true,
      // As pg_ctl does, this tells Postgres that the process is no server. Removing the lock file would also remove its
      // check that no part of an earlier server is still running.
      env: { ...process.env, PG_GRANDPARENT_PID: stalePid?.toString() },
      stdio: ['pipe', 'ignore', log],
    }).once('exit', () => (this.#watchdog = undefined));
    this.#watchdog.stdin?.on('error', () => {});
    fs.closeSync(log);
  }
}

async function freePort(wanted: number): Promise<number> {
  const server = net.createServer().listen(wanted, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as net.AddressInfo;
  await once(server.close(), 'close');
  return port;
}

async function isListening(port: number): Promise<boolean> {
  const socket = net.connect(port, '127.0.0.1');
  try {
    return Boolean(await once(socket, 'connect'));
  } catch {
    return false;
  } finally {
    socket.destroy();
  }
}
