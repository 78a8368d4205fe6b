import fs from 'node:fs';
import { homedir, tmpdir } from 'node:os';
import path from 'node:path';

export function dataDirOf(env: NodeJS.ProcessEnv): string {
  if (env.KHOP_DATA_DIR) return path.resolve(env.KHOP_DATA_DIR);
  // Root's home is closed to the account that Postgres runs as.
  if (process.getuid?.() === 0) return '/var/lib/khop';
  if (process.platform === 'win32') return path.join(env.LOCALAPPDATA || homedir(), 'khop');
  if (process.platform === 'darwin') return path.join(homedir(), 'Library', 'Application Support', 'khop');
  return path.join(env.XDG_DATA_HOME || path.join(homedir(), '.local', 'share'), 'khop');
}

/** A data folder to throw away. Root's own temporary folder may be closed to Postgres too. */
export function makeTemporaryDataDir(): string {
  const dir = fs.mkdtempSync(path.join(process.getuid?.() === 0 ? '/tmp' : tmpdir(), 'khop-'));
  fs.chmodSync(dir, 0o711);
  return dir;
}

export function adminKeyFile(dataDir: string): string {
  return path.join(dataDir, 'admin-key');
}
