// The tables that hold ψ for auditors' SQL. The service itself reads only the log.
import { Prisma } from '../../db/generated/client.js';
import type { Reader } from './log.js';
import type { Part } from '../model/changes.js';
import { edgeEnds, edgeRow, exclusionRow, invitationRow, participantRow } from '../model/rows.js';
import type { CampaignState } from '../model/state.js';

const BATCH_ROWS = 5000;

export type Row = Record<string, string | number | boolean | null>;
export type Column = [field: string, column: string, type: string];

export interface Table {
  name: string;
  key: Column[];
  values: Column[];
  keyOf(state: CampaignState, index: number): Row;
  rowOf(state: CampaignState, index: number): Row | undefined;
  /** The user or edge that a stored row is about, or -1. */
  indexOf(state: CampaignState, row: Row): number;
}

const byUser = {
  key: [['user', 'user_id', 'text']],
  keyOf: (state, user) => ({ user: state.users.idOf(user) }),
  indexOf: (state, { user }) => state.users.indexOf(String(user)),
} satisfies Partial<Table>;

export const TABLES: Record<Part, Table> = {
  invitations: {
    name: 'invitations',
    ...byUser,
    values: [
      ['status', 'status', 'text'],
      ['complete', 'complete', 'boolean'],
      ['invitedVersion', 'invited_version', 'int'],
      ['answeredVersion', 'answered_version', 'int'],
      ['dueAt', 'due_at', 'timestamptz'],
    ],
    rowOf: invitationRow,
  },
  exclusions: { name: 'exclusions', ...byUser, values: [], rowOf: exclusionRow },
  participants: {
    name: 'participants',
    ...byUser,
    values: [
      ['hop', 'hop', 'int'],
      ['initiator', 'initiator', 'text'],
      ['via', 'via', 'text'],
    ],
    rowOf: participantRow,
  },
  edges: {
    name: 'edge_outcomes',
    key: [
      ['source', 'source', 'text'],
      ['target', 'target', 'text'],
    ],
    keyOf: edgeEnds,
    indexOf: ({ graph, users }, { source, target }) =>
      graph.findEdge(users.indexOf(String(source)), users.indexOf(String(target))),
    values: [
      ['joined', 'joined', 'boolean'],
      ['assumed', 'assumed', 'boolean'],
    ],
    rowOf: edgeRow,
  },
};

export const PARTS = Object.keys(TABLES) as Part[];

/** Only the constants above reach `Prisma.raw`. All values travel as parameters. */
export const list = (columns: Column[], write: (column: Column) => string) => Prisma.raw(columns.map(write).join(', '));
export const names = (columns: Column[]) => list(columns, ([, column]) => column);

/** A campaign's rows of one table, in the form that `rowOf` gives. */
export async function* storedRows(
  reader: Reader,
  { name, key, values }: Table,
  campaignId: string,
): AsyncGenerator<Row> {
  const fields = list([...key, ...values], ([field, column]) => `${column} AS "${field}"`);
  for (let past = Prisma.empty; ;) {
    const rows = await reader.$queryRaw<Record<string, Row[string] | Date>[]>`
      SELECT ${fields} FROM ${Prisma.raw(name)} WHERE campaign_id = ${campaignId}::uuid ${past}
      ORDER BY ${names(key)} LIMIT ${BATCH_ROWS}`;
    yield* JSON.parse(JSON.stringify(rows)) as Row[];
    if (rows.length < BATCH_ROWS) return;
    past = Prisma.sql`AND (${names(key)}) > (${Prisma.join(key.map(([field]) => rows[BATCH_ROWS - 1][field]))})`;
  }
}
