// The embedded database's files in the data folder.
import { execFileSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { SetupError } from '../config/setup-error.js';
import { installBinaries, publish } from './binaries.js';

export interface Cluster {
  bin: string;
  data: string;
  logFile: string;
  password: string;
  /** Postgres will not run as root, so root hands it to the folder's owner, or to `nobody`. */
  account: { uid?: number; gid?: number };
}

/** Makes the cluster if there is none. Several processes may do so at once. */
export function prepareCluster(dataDir: string): Cluster {
  fs.mkdirSync(dataDir, { recursive: true });
  const dir = fs.realpathSync(dataDir);
  const data = path.join(dir, 'pgdata');
  const exists = fs.existsSync(data) && fs.readdirSync(data).length > 0;
  const account = process.getuid?.() === 0 ? accountFor(dir, exists ? fs.statSync(data) : undefined) : {};
  const bin = installBinaries(dir);
  const password = secretIn(path.join(dir, 'postgres-password'), () => randomBytes(24).toString('hex'));
  const cluster = { bin, data, logFile: path.join(dir, 'postgres.log'), password, account };
  if (exists) putRight(cluster);
  else initialise(cluster);
  return cluster;
}

/** Postgres insists on the owner and the mode of its folder, which copying and mounted volumes change. */
function putRight({ data, account }: Cluster): void {
  if (process.platform === 'win32') return;
  const { uid, mode } = fs.statSync(data);
  if (account.uid !== undefined && account.gid !== undefined && uid === 0) {
    // The folder itself comes last, so that a start which is cut short here is made up for by the next.
    for (const name of [...fs.readdirSync(data, { recursive: true, encoding: 'utf8' }), ''])
      fs.lchownSync(path.join(data, name), account.uid, account.gid);
  } else if (uid !== (account.uid ?? process.getuid?.()))
    throw new SetupError(
      `${data} belongs to the user with the id ${uid}. Run khop as that user, or chown -R the folder.`,
    );
  if (mode & 0o027) fs.chmodSync(data, 0o700);
}

/** The contents of a file that only its owner can read, made if it is not there. */
export function secretIn(file: string, make: () => string): string {
  if (!fs.existsSync(file)) {
    const draft = `${file}.${process.pid}`;
    fs.writeFileSync(draft, `${make()}\n`, { mode: 0o600, flush: true });
    try {
      // Unlike a rename, a link never replaces what another process has just put there.
      fs.linkSync(draft, file);
    } catch {
      if (!fs.existsSync(file)) fs.renameSync(draft, file);
    }
    fs.rmSync(draft, { force: true });
  }
  return fs.readFileSync(file, 'utf8').trim();
}

function accountFor(dir: string, owner: fs.Stats | undefined): Cluster['account'] {
  for (let parent = path.dirname(dir); parent !== path.dirname(parent); parent = path.dirname(parent)) {
    if (fs.statSync(parent).mode & 0o001) continue;
    throw new SetupError(
      `Postgres does not run as root, and no other account can enter ${parent}. ` +
        'Set KHOP_DATA_DIR to a folder outside it, such as /var/lib/khop, or run khop as another user.',
    );
  }
  fs.chmodSync(dir, fs.statSync(dir).mode | 0o011);
  if (owner && owner.uid !== 0) return { uid: owner.uid, gid: owner.gid };
  const id = (flag: string) => Number(execFileSync('id', [flag, 'nobody']));
  return { uid: id('-u'), gid: id('-g') };
}

function initialise({ bin, data, password, account }: Cluster): void {
  const draft = fs.mkdtempSync(`${data}.`);
  const passwordFile = `${draft}.password`;
  try {
    fs.writeFileSync(passwordFile, password, { mode: 0o600 });
    if (account.uid !== undefined && account.gid !== undefined) {
      for (const file of [draft, passwordFile]) fs.chownSync(file, account.uid, account.gid);
    }
    const locale = ['--encoding=UTF8', '--locale=C', '--locale-provider=builtin', '--builtin-locale=C.UTF-8'];
    const access = ['--username=postgres', '--auth=scram-sha-256', `--pwfile=${passwordFile}`];
    // All commits wait while a segment of the write-ahead log is made or closed. At the usual 16 MB, that is some 50 ms.
    const log = '--wal-segsize=2';
    execFileSync(path.join(bin, 'initdb'), ['-D', draft, ...locale, ...access, log], {
      ...account,
      cwd: '/',
      stdio: 'pipe',
    });
    publish(draft, data);
  } catch (error) {
    throw new SetupError(`The embedded database could not be created: ${(error as Error).message}`);
  } finally {
    for (const file of [draft, passwordFile]) fs.rmSync(file, { recursive: true, force: true });
  }
}
