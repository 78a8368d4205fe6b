// The built khop as real processes, for tests, benchmarks and checks.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { tmpdir } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';

export const ADMIN_KEY = 'an-admin-key-for-tests';
export const MAIN = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));

/** Without the caller's own settings, and away from their .env, so that nothing touches their data. */
export function environment(env) {
  const inherited = Object.entries(process.env).filter(([name]) => !/^(KHOP_|DATABASE_URL$|HOST$|PORT$)/.test(name));
  return { ...Object.fromEntries(inherited), PORT: '0', KHOP_ADMIN_KEY: ADMIN_KEY, KHOP_RATE_LIMIT: '0', ...env };
}

export function spawnKhop(args, env = {}, { main = MAIN, cwd = tmpdir() } = {}) {
  const child = spawn(process.execPath, [main, ...args], {
    env: environment(env),
    cwd,
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  const khop = {
    pid: child.pid,
    stdout: '',
    stderr: '',
    /** Resolves with the exit code. */
    exited: once(child, 'close').then(([code]) => (khop.code = code)),
    stop(signal = 'SIGTERM') {
      child.kill(signal);
      return khop.exited;
    },
    async printed(pattern) {
      await until(() => pattern.test(khop.stdout) || 'code' in khop, 90_000);
      if (!pattern.test(khop.stdout)) throw new Error(`khop ${args[0]} ended with ${khop.code}:\n${khop.stderr}`);
      return pattern.exec(khop.stdout);
    },
  };
  for (const name of ['stdout', 'stderr']) {
    child[name].setEncoding('utf8').on('data', (text) => (khop[name] = (khop[name] + text).slice(-4e6)));
  }
  const kill = () => child.kill('SIGKILL');
  process.once('exit', kill);
  child.once('exit', () => process.off('exit', kill));
  return khop;
}

/** Runs a command to its end. The result has `code`, `stdout` and `stderr`. */
export async function runKhop(args, env, options) {
  const khop = spawnKhop(args, env, options);
  await khop.exited;
  return khop;
}

/** Starts `khop serve` on DATABASE_URL or in KHOP_DATA_DIR. The result has its `url`. */
export async function serveKhop(env, options) {
  if (!env.DATABASE_URL && !env.KHOP_DATA_DIR) throw new Error('give DATABASE_URL or KHOP_DATA_DIR');
  const khop = spawnKhop(['serve'], env, options);
  const [, url] = await khop.printed(/listening on (\S+)\n/);
  return Object.assign(khop, { url, port: new URL(url).port });
}

/** Waits until `check` gives something truthy, and returns that. */
export async function until(check, timeoutMs = 60_000) {
  for (const deadline = Date.now() + timeoutMs; Date.now() < deadline; await sleep(15)) {
    const result = await check();
    if (result) return result;
  }
  throw new Error(`timed out waiting for ${check}`);
}
