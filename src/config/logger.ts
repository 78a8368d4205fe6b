import { destination, pino, stdTimeFunctions, type Logger } from 'pino';
import type { Settings } from './settings.js';

/** JSON lines on standard error. At a terminal it shows only trouble, unless told otherwise. */
export function createLog({ logLevel }: Settings): Logger {
  return pino(
    {
      level: logLevel ?? (process.stderr.isTTY ? 'warn' : 'info'),
      timestamp: stdTimeFunctions.isoTime,
      formatters: { level: (level) => ({ level }) },
    },
    // A reader that stalls costs log lines, and never holds up requests.
    destination({ fd: 2, sync: false, maxLength: 16 * 2 ** 20 }),
  );
}
