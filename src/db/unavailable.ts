/** Why the database could not do something that it may well do a little later. */
export type Outage = 'away' | 'busy' | 'readOnly';

export const LOCK_NOT_AVAILABLE = '55P03';

/** Each by the codes of sockets, Postgres and Prisma, and by what the driver and `Session` say without a code. */
const SIGNS: [Outage, code: RegExp, text?: RegExp][] = [
  ['readOnly', /^25006$/],
  [
    'busy',
    /^(53\w{3}|55P03|57014|25P0[34]|40001|40P01|P1008|P202[48]|P203[47]|TooManyConnections|TransactionWriteConflict)$/,
    /timeout exceeded when trying to connect/,
  ],
  [
    'away',
    /^(E(CONN\w+|PIPE|TIMEDOUT|HOSTUNREACH|NETUNREACH|NOTFOUND|AI_AGAIN)|08\w{3}|57P\w{2}|P100[12]|P1017|DatabaseNotReachable|ConnectionClosed|SocketTimeout)$/,
    /Connection terminated|not queryable|pool after calling end|Postgres at \S+ cannot be used/,
  ],
];

export function outageOf(error: unknown): Outage | undefined {
  if (typeof error !== 'object' || error === null) return undefined;
  const { code, originalCode, kind, message, cause, meta, driverAdapterError } = error as Record<string, unknown>;
  const matches = (pattern: RegExp | undefined, value: unknown) => typeof value === 'string' && pattern?.test(value);
  const sign = SIGNS.find(
    ([, codes, text]) => [code, originalCode, kind].some((value) => matches(codes, value)) || matches(text, message),
  );
  return sign?.[0] ?? [cause, meta, driverAdapterError].map(outageOf).find(Boolean);
}

/** Whether an error means that the database is away, overloaded or read-only, so that trying again may help. */
export function isUnavailable(error: unknown): boolean {
  return outageOf(error) !== undefined;
}
