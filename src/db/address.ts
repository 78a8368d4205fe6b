// What DATABASE_URL says, read as Postgres's own tools read it.
import fs from 'node:fs';
import type { ConnectionOptions } from 'node:tls';
import type pg from 'pg';
import { SetupError } from '../config/setup-error.js';

export interface Address {
  config: Pick<pg.ClientConfig, 'connectionString' | 'ssl'>;
  /** From `?schema=`, as in Prisma's URLs. */
  schema: string | undefined;
  applicationName: string;
  /** Encrypted, but with no check of who answers. */
  isUnverified: boolean;
}

/** Kept from the driver: it gives `sslmode` another meaning, and sends limits at login, which PgBouncer refuses. */
const READ_HERE = /^(ssl(mode|rootcert|cert|key)|uselibpqcompat|schema|application_name|\w+_timeout)=/;
const SSL_MODES = ['disable', 'allow', 'prefer', 'require', 'verify-ca', 'verify-full', 'no-verify'];

export function addressOf(url: string, env: NodeJS.ProcessEnv = process.env): Address {
  const [base, query = ''] = url.split(/\?(.*)/s);
  const given = new URLSearchParams(query);
  // The driver's own `ssl=true` would overrule all that is read here.
  const isOverruled = (pair: string) => pair.startsWith('ssl=') && (given.has('sslmode') || given.has('sslrootcert'));
  const rest = query.split('&').filter((pair) => pair !== '' && !READ_HERE.test(pair) && !isOverruled(pair));
  const ssl = sslOf((name) => given.get(name) || env[`PG${name.toUpperCase()}`] || undefined);
  return {
    config: { connectionString: rest.length > 0 ? `${base}?${rest.join('&')}` : base, ssl },
    schema: given.get('schema') || undefined,
    applicationName: given.get('application_name') || 'khop',
    isUnverified: ssl !== false && ssl?.rejectUnauthorized === false,
  };
}

function sslOf(option: (name: string) => string | undefined): ConnectionOptions | false | undefined {
  const mode = option('sslmode');
  if (mode !== undefined && !SSL_MODES.includes(mode))
    throw new SetupError(`sslmode must be disable, require, verify-ca or verify-full; it is ${JSON.stringify(mode)}.`);
  if (mode === 'disable') return false;
  const read = (name: string) => {
    const file = option(name);
    try {
      return file === undefined ? undefined : fs.readFileSync(file, 'utf8');
    } catch (error) {
      throw new SetupError(`The ${name} of DATABASE_URL cannot be read: ${(error as Error).message}.`);
    }
  };
  const trustsSystem = option('sslrootcert') === 'system';
  const files = { ca: trustsSystem ? undefined : read('sslrootcert'), cert: read('sslcert'), key: read('sslkey') };
  if (mode === undefined) return trustsSystem || Object.values(files).some(Boolean) ? files : undefined;
  // A public authority signs for anyone, so without an authority of one's own the name is checked too.
  if (mode === 'verify-full' || trustsSystem || (mode === 'verify-ca' && !files.ca)) return files;
  if (files.ca && mode !== 'no-verify') return { ...files, checkServerIdentity: () => undefined };
  return { ...files, rejectUnauthorized: false };
}

const REMEDIES: [fault: RegExp, remedy: string][] = [
  [/ALTNAME/, 'Use the host name that its certificate has, or sslmode=verify-ca with sslrootcert.'],
  [
    /CERT|UNABLE_TO_VERIFY/,
    "Add sslrootcert=FILE to DATABASE_URL, with your host's CA certificate; or sslmode=require, which does not check it.",
  ],
  [/does not support SSL/, 'Turn on TLS in Postgres, or put sslmode=disable in DATABASE_URL.'],
  [/no encryption|SSL required/, 'If it demands TLS, add sslmode=verify-full or sslmode=require to DATABASE_URL.'],
  [/^53300|max_client_conn|let khop in/, 'Allow more connections there, or lower KHOP_POOL_SIZE.'],
];

/** What to do about a connection that could not be opened. */
export function remedyFor({ code = '', message }: NodeJS.ErrnoException): string {
  return REMEDIES.find(([fault]) => fault.test(`${code} ${message}`))?.[1] ?? 'Check DATABASE_URL.';
}
