// Prisma writes a statement's parameters as JSON and reads them back. For megabytes of text that holds the main thread
// for tens of milliseconds. So Prisma is given a ticket in place of a long text, and the session puts the text back.
import { randomUUID } from 'node:crypto';
import type { Prisma } from './generated/client.js';

const LONG = 2000;

const textsByTicket = new Map<unknown, string>();

/** `$executeRaw`, for a statement whose parameters may be long. */
export async function executeLong(tx: Prisma.TransactionClient, { strings, values }: Prisma.Sql): Promise<number> {
  const tickets = values.map((value) => {
    if (typeof value !== 'string' || value.length < LONG) return value;
    const ticket = randomUUID();
    textsByTicket.set(ticket, value);
    return ticket;
  });
  try {
    return await tx.$executeRaw(Object.assign([...strings], { raw: strings }), ...tickets);
  } finally {
    for (const ticket of tickets) textsByTicket.delete(ticket);
  }
}

/** A query as Prisma gives it to the driver, with its text in place of each ticket. Any other stays as it is. */
export function withLongTexts(query: unknown): unknown {
  const { values } = query as { values?: unknown[] };
  if (textsByTicket.size === 0 || !values?.some((value) => textsByTicket.has(value))) return query;
  return { ...(query as object), values: values.map((value) => textsByTicket.get(value) ?? value) };
}
