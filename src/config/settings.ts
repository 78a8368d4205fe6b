import { availableParallelism } from 'node:os';
import { z } from 'zod';
import { DEFAULT_LIMITS } from '../files/limits.js';
import { dataDirOf } from './data-dir.js';
import { HostRules } from './hosts.js';
import { SetupError } from './setup-error.js';

const MIB = 2 ** 20;

function whole(least: number, most: number, fallback: number) {
  const error = `a whole number from ${least} to ${most}`;
  return z
    .string()
    .regex(/^\d+$/, error)
    .transform(Number)
    .pipe(z.number().min(least, error).max(most, error))
    .default(fallback);
}

const isOrigin = (text: string) => URL.canParse(text) && new URL(text).origin === text;
const threads = Math.max(1, availableParallelism() - 1);

/** Every variable that the server reads. .env.example explains them. */
export const Environment = z.object({
  HOST: z.string().default('127.0.0.1'),
  PORT: whole(0, 65_535, 3000),
  DATABASE_URL: z
    .string()
    .regex(/^postgres(ql)?:\/\//, 'a URL like postgresql://user:password@host:5432/database')
    .optional(),
  KHOP_DATA_DIR: z.string().optional(),
  KHOP_ADMIN_KEY: z
    .string()
    .regex(/^[\x21-\x7e]{1,512}$/, 'up to 512 ASCII characters without spaces')
    .optional(),
  KHOP_ORIGINS: z
    .string()
    .transform((text) => text.split(',').map((origin) => origin.trim().replace(/\/$/, '')))
    .refine((origins) => origins.every(isOrigin), 'origins like https://games.example.com, separated by commas')
    .default([]),
  KHOP_WEBHOOK_ALLOW: HostRules.default([]),
  KHOP_LOG_LEVEL: z.enum(['debug', 'info', 'warn', 'error', 'silent'], 'debug, info, warn, error or silent').optional(),
  KHOP_RATE_LIMIT: whole(0, 1e9, 1000),
  KHOP_MAX_SOCKETS: whole(1, 1e6, 2000),
  KHOP_HEARTBEAT_SECONDS: whole(1, 3600, 15),
  KHOP_MAX_EDGES: whole(1, 500e6, DEFAULT_LIMITS.maxEdges),
  KHOP_MAX_USERS: whole(1, 500e6, DEFAULT_LIMITS.maxUsers),
  KHOP_MAX_UNPACKED_MIB: whole(1, 1e6, DEFAULT_LIMITS.maxUnpackedBytes / MIB),
  KHOP_MAX_SIMULATION: whole(1, 100e6, 5e6),
  KHOP_MEMORY_MIB: whole(1, 1e7, 2048),
  KHOP_GAIN_SECONDS: whole(1, 86_400, 60),
  KHOP_GAIN_THREADS: whole(1, 256, Math.max(2, threads)),
  KHOP_SIMULATION_THREADS: whole(0, 256, threads),
  KHOP_POOL_SIZE: whole(2, 1000, 10),
});

export type Settings = ReturnType<typeof readSettings>;

/** An empty variable counts as not set. */
export function readSettings(env: NodeJS.ProcessEnv = process.env) {
  const parsed = Environment.safeParse(Object.fromEntries(Object.entries(env).filter(([, value]) => value)));
  if (!parsed.success) {
    const faults = parsed.error.issues.map(({ path: [name], message }) => {
      const isSecret = name === 'DATABASE_URL' || name === 'KHOP_ADMIN_KEY';
      return `${String(name)} must be ${message}${isSecret ? '' : `; it is ${JSON.stringify(env[String(name)])}`}.`;
    });
    throw new SetupError(faults.join('\n'));
  }
  const { data } = parsed;
  return {
    host: data.HOST,
    port: data.PORT,
    databaseUrl: data.DATABASE_URL,
    dataDir: dataDirOf(env),
    adminKey: data.KHOP_ADMIN_KEY,
    origins: data.KHOP_ORIGINS,
    webhookAllow: data.KHOP_WEBHOOK_ALLOW,
    logLevel: data.KHOP_LOG_LEVEL,
    rateLimit: data.KHOP_RATE_LIMIT,
    maxSockets: data.KHOP_MAX_SOCKETS,
    heartbeatMs: data.KHOP_HEARTBEAT_SECONDS * 1000,
    fileLimits: {
      maxEdges: data.KHOP_MAX_EDGES,
      maxUsers: data.KHOP_MAX_USERS,
      maxUnpackedBytes: data.KHOP_MAX_UNPACKED_MIB * MIB,
    },
    maxSimulation: data.KHOP_MAX_SIMULATION,
    memoryBytes: data.KHOP_MEMORY_MIB * MIB,
    gainSeconds: data.KHOP_GAIN_SECONDS,
    gainThreads: data.KHOP_GAIN_THREADS,
    simulationThreads: data.KHOP_SIMULATION_THREADS,
    /** How far their priority is lowered, so that requests go first. */
    simulationNiceness: 15,
    poolSize: data.KHOP_POOL_SIZE,
  };
}
