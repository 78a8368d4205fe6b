import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import net from 'node:net';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { SetupError } from '../config/setup-error.js';
import { prepareCluster, type Cluster } from './cluster.js';

const WATCHDOG = fileURLToPath(new URL('../../dist/db/watchdog.js', import.meta.url));
/** For starts that fail, as they do while an earlier server is still going down. Recovery may take any time. */
const RETRY_MS = 20_000;
const CHECK_MS = 500;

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
    const postgres = new EmbeddedPostgres(prepareCluster(dataDir));
    await postgres.#ensureRunning();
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
      if (!this.#watchdog) await this.#ensureRunning().catch(onTrouble);
    }
  }

  async #ensureRunning(): Promise<void> {
    const deadline = Date.now() + RETRY_MS;
    for (let launchAt = 0; !this.#stopping.signal.aborted; await sleep(25)) {
      const running = this.#running();
      if (running?.isReady && (await isListening(running.port))) {
        this.#port = running.port;
        return;
      }
      if (this.#watchdog || Date.now() < launchAt) continue;
      if (Date.now() > deadline && !running) {
        const { logFile } = this.cluster;
        throw new SetupError(
          `The embedded Postgres did not start. ${logFile} ends:\n${fs.readFileSync(logFile, 'utf8').slice(-600)}`,
        );
      }
      // Postgres's own lock decides between processes that launch at once, and sees through a stale lock file.
      this.#launch(this.#port || (await this.#choosePort()));
      launchAt = Date.now() + 300;
    }
  }

  /** What the lock file says, if its process lives. */
  #running(): { port: number; isReady: boolean } | undefined {
    try {
      const lines = fs.readFileSync(path.join(this.cluster.data, 'postmaster.pid'), 'utf8').split('\n');
      if (!(Number(lines[0]) > 0)) return undefined;
      process.kill(Number(lines[0]), 0);
      return { port: Number(lines[3]), isReady: lines[7]?.trim() === 'ready' };
    } catch {
      return undefined;
    }
  }

  /** The port of last time if it is free, as other processes may be waiting to reconnect to it. */
  async #choosePort(): Promise<number> {
    const options = path.join(this.cluster.data, 'postmaster.opts');
    const last = fs.existsSync(options) ? /"-p" "(\d+)"/.exec(fs.readFileSync(options, 'utf8'))?.[1] : undefined;
    return freePort(Number(last ?? 0)).catch(() => freePort(0));
  }

  #launch(port: number): void {
    const { bin, data, logFile, account } = this.cluster;
    const settings = ['log_checkpoints=off', 'log_min_error_statement=panic', 'max_connections=200'];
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
