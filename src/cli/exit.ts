import { CommanderError } from 'commander';
import { Refusal } from '../api/problems.js';
import { KhopError } from '../client/index.js';
import { SetupError } from '../config/setup-error.js';
import { note } from './output.js';
import { inFlags } from './spelling.js';

export const EXIT = { refused: 1, usage: 2, access: 3, unreachable: 4, verificationFailed: 5 } as const;

export const EXIT_HELP = `Exit codes:
  0 done   1 refused or failed   2 wrong usage   3 no key, or not allowed
  4 khop unreachable or busy     5 verification found a fault`;

/** A failure whose message is all that the user needs. */
export class Failure extends Error {
  constructor(
    message: string,
    readonly exitCode: number = EXIT.refused,
  ) {
    super(message);
  }
}

const FILE_FAULTS: Record<string, string> = {
  ENOENT: 'there is no such file or folder',
  EACCES: 'permission denied',
  EISDIR: 'it is a folder',
};

/** Says what went wrong, and returns the exit code. With `asJson`, a refusal is printed as its problem. */
export function report(error: unknown, asJson: boolean): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : EXIT.usage;
  if (error instanceof Refusal) return report(new KhopError(error.toProblem()), asJson);
  if (error instanceof KhopError) {
    const hint = error.code === 'unreachable' ? ' Start it with `khop serve`, or set --url.' : ` (${error.code})`;
    note(asJson && error.problem ? JSON.stringify(error.problem) : `khop: ${inFlags(error.message)}${hint}`);
    if (error.code === 'unauthorized' || error.code === 'forbidden') return EXIT.access;
    return error.isPassing ? EXIT.unreachable : EXIT.refused;
  }
  const { code = '', path, message, stack } = error as NodeJS.ErrnoException;
  if (path) note(`khop: ${path}: ${FILE_FAULTS[code] ?? message}.`);
  else note(`khop: ${error instanceof Failure || error instanceof SetupError ? message : stack}`);
  return error instanceof Failure ? error.exitCode : EXIT.refused;
}
