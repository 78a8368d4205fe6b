/** What one import may take. Past a limit the refusal is `too_large`, and comes before the memory is spent. */
export interface Limits {
  /** Edges as they are listed, before repeats merge. Also the rows of an outcomes file. */
  maxEdges: number;
  maxUsers: number;
  /** The size of one file after unpacking gzip or zip. */
  maxUnpackedBytes: number;
  /** One row of a table, or one token of another format. */
  maxLineBytes: number;
  /** Nesting in XML, GML and JSON. */
  maxDepth: number;
}

export const DEFAULT_LIMITS: Limits = {
  maxEdges: 50_000_000,
  maxUsers: 50_000_000,
  maxUnpackedBytes: 2 ** 31,
  maxLineBytes: 2 ** 22,
  maxDepth: 100,
};

export const MAX_LABEL_LENGTH = 1024;

export function withDefaults(limits: Partial<Limits> = {}): Limits {
  const given = Object.entries(limits).filter(([, value]) => value !== undefined);
  return { ...DEFAULT_LIMITS, ...Object.fromEntries(given) };
}
