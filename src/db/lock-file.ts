// postmaster.pid, in which Postgres says who has a data folder. A copy of the folder has it too, and so has a folder
// whose machine crashed, where its process id may since have gone to another.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';

export type Lock =
  | { state: 'free' }
  /** Empty or garbled: Postgres is just writing it, or crashed while it did. */
  | { state: 'unreadable' }
  /** Its process lives, but is not the Postgres of this folder. */
  | { state: 'foreign'; pid: number }
  | { state: 'held'; pid: number; port: number; isReady: boolean };

export const lockFileOf = (data: string) => path.join(data, 'postmaster.pid');

export function readLock(data: string): Lock {
  const text = attempt(() => fs.readFileSync(lockFileOf(data), 'utf8'));
  if (text === undefined) return { state: 'free' };
  const [pidText, folder = '', , port, , , , status] = text.split('\n');
  if (!/^[1-9]\d*$/.test(pidText)) return { state: 'unreadable' };
  const pid = Number(pidText);
  if (!attempt(() => process.kill(pid, 0))) return { state: 'free' };
  if (!runsOn(pid, data, folder)) return { state: 'foreign', pid };
  return { state: 'held', pid, port: Number(port), isReady: status?.trim() === 'ready' };
}

/** Postgres works in its data folder. Where a process's folder cannot be seen, its command line has to do. */
function runsOn(pid: number, data: string, recordedFolder: string): boolean {
  const worksThere = attempt(() => isSameFolder(`/proc/${pid}/cwd`, data));
  if (worksThere !== undefined) return worksThere;
  const command =
    attempt(() => fs.readFileSync(`/proc/${pid}/cmdline`, 'utf8')) ??
    attempt(() => execFileSync('ps', ['-ww', '-o', 'command=', '-p', String(pid)], { encoding: 'utf8' }));
  return attempt(() => isSameFolder(recordedFolder, data)) === true && (command?.includes(recordedFolder) ?? true);
}

function isSameFolder(one: string, other: string): boolean {
  const [a, b] = [one, other].map((folder) => fs.statSync(folder, { bigint: true }));
  return a.dev === b.dev && a.ino === b.ino;
}

function attempt<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}
