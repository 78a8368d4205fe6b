import { csvCell, EDGES_HEADER, USERS_HEADER } from './csv-cell.js';
import type { NetworkData } from './network-data.js';
import { UserTable } from './user-table.js';

const PIECE_LENGTH = 2 ** 16;

/** The edges as CSV, in pieces of about 64 KiB. Imported with `exportUsers`, they give the same network. */
export function exportEdges({ users: texts, sources, targets, probability }: NetworkData): Iterable<string> {
  const users = new UserTable(texts);
  const cell = (user: number) => csvCell(users.idOf(user));
  const row = (edge: number) => `${cell(sources[edge])},${cell(targets[edge])},${probability[edge]}`;
  return pieces(EDGES_HEADER, sources.length, row);
}

/** The users as CSV, in their order and in pieces of about 64 KiB. */
export function exportUsers({ users: texts, acceptance }: NetworkData): Iterable<string> {
  const users = new UserTable(texts);
  const row = (user: number) =>
    `${csvCell(users.idOf(user))},${acceptance[user]},${csvCell(users.labelOf(user) ?? '')}`;
  return pieces(USERS_HEADER, users.count, row);
}

function* pieces(header: string, count: number, row: (index: number) => string): Generator<string> {
  let piece = `${header}\n`;
  for (let index = 0; index < count; index++) {
    if (piece.length >= PIECE_LENGTH) {
      yield piece;
      piece = '';
    }
    piece += `${row(index)}\n`;
  }
  yield piece;
}
