import { csvCell } from '../api/csv.js';
import { valueOf, type AttributeValue } from '../learning/attributes.js';
import { attributeHeading, EDGES_HEADER, USERS_HEADER } from './export-headers.js';
import type { NetworkData } from './network-data.js';
import { UserTable } from './user-table.js';
import { numberText } from './numbers.js';

const PIECE_LENGTH = 2 ** 16;

/** The edges as CSV, in pieces of about 64 KiB. Imported with `exportUsers`, they give the same network. */
export function exportEdges({ users: texts, sources, targets, probability }: NetworkData): Iterable<string> {
  const users = new UserTable(texts);
  const cell = (user: number) => csvCell(users.idOf(user));
  const row = (edge: number) => `${cell(sources[edge])},${cell(targets[edge])},${probability[edge]}`;
  return pieces(EDGES_HEADER, sources.length, row);
}

/** The users as CSV with a column for each attribute, in their order and in pieces of about 64 KiB. */
export function exportUsers({ users: texts, acceptance, attributes }: NetworkData): Iterable<string> {
  const users = new UserTable(texts);
  const row = (user: number) =>
    `${csvCell(users.idOf(user))},${acceptance[user]},${csvCell(users.labelOf(user) ?? '')}` +
    attributes.map((attribute) => `,${attributeCell(valueOf(attribute, user))}`).join('');
  const headings = attributes.map(({ name }) => `,${csvCell(attributeHeading(name))}`);
  return pieces(USERS_HEADER + headings.join(''), users.count, row);
}

/** Text is always in quotes, which is how the import tells "12" from 12. */
function attributeCell(value: AttributeValue | undefined): string {
  if (typeof value !== 'string') return typeof value === 'number' ? numberText(value) : String(value ?? '');
  const cell = csvCell(value);
  return cell.startsWith('"') ? cell : `"${cell}"`;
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
