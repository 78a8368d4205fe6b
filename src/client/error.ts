import type { Problem, ProblemCode } from '../api/problems.js';

/** A refusal by the server, or the failure to reach it. */
export class KhopError extends Error {
  override readonly name = 'KhopError';
  /** `unreachable` when there was no answer from khop; a command may then have taken effect or not. */
  readonly code: ProblemCode | 'unreachable';
  readonly problem: Problem | undefined;

  constructor(reason: Problem | string, options?: ErrorOptions) {
    super(typeof reason === 'string' ? reason : reason.detail, options);
    this.problem = typeof reason === 'string' ? undefined : reason;
    this.code = this.problem?.code ?? 'unreachable';
  }

  /** Whether the same request may succeed later. */
  get isPassing(): boolean {
    return this.code === 'unreachable' || this.code === 'unavailable' || this.code === 'rate_limited';
  }
}
