// khop's tables as a database has them. The schema may also hold the job queue's and other people's, so the migrations
// say which are khop's.
import pg from 'pg';
import { migrationText } from './migrate.js';
import { LOCK_NOT_AVAILABLE } from './unavailable.js';

export interface Table {
  name: string;
  columns: string[];
}

const CREATION = /^CREATE (?:OR REPLACE |UNLOGGED )?(TABLE|VIEW|FUNCTION|SEQUENCE|TYPE) "?(\w+)/gm;

function createdBy(migrations: string[]): { kind: string; name: string }[] {
  return migrations.flatMap((migration) =>
    [...migrationText(migration).matchAll(CREATION)].map(([, kind, name]) => ({ kind, name })),
  );
}

/** The tables that these migrations made, each after those that it refers to. */
export async function tablesOf(client: pg.ClientBase, migrations: string[]): Promise<Table[]> {
  const names = createdBy(migrations).flatMap(({ kind, name }) => (kind === 'TABLE' ? name : []));
  const { rows } = await client.query<Table & { parents: string[] }>(
    `SELECT relname AS name,
       array(SELECT attname::text FROM pg_attribute WHERE attrelid = listed.oid AND attnum > 0
             AND NOT attisdropped AND attgenerated = '' ORDER BY attnum) AS columns,
       array(SELECT parent.relname::text FROM pg_constraint JOIN pg_class parent ON parent.oid = confrelid
             WHERE conrelid = listed.oid) AS parents
     FROM pg_class listed WHERE relname = ANY($1) AND pg_table_is_visible(oid) ORDER BY relname`,
    [names],
  );
  const seen = new Set<string>();
  const withParents = (name: string): Table[] => {
    const row = rows.find((table) => table.name === name);
    if (!row || seen.has(name)) return [];
    seen.add(name);
    return [...row.parents.flatMap(withParents), { name, columns: row.columns }];
  };
  return names.flatMap(withParents);
}

/** Locks all the tables. It waits for one only while it holds none, so no order of another's locks can deadlock it. */
export async function lockTogether(
  client: pg.ClientBase,
  tables: Table[],
  mode: 'EXCLUSIVE' | 'ACCESS EXCLUSIVE',
): Promise<void> {
  const lock = ({ name }: Table) => `LOCK ${pg.escapeIdentifier(name)} IN ${mode} MODE`;
  await client.query('SAVEPOINT unlocked');
  for (let next = 0; next < tables.length;) {
    try {
      await client.query(`${lock(tables[next])} NOWAIT`);
      next++;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== LOCK_NOT_AVAILABLE) throw error;
      await client.query(`ROLLBACK TO unlocked; ${lock(tables[next])}`);
      next = 0;
    }
  }
  await client.query('RELEASE unlocked');
}

/** Takes a database back to before these migrations, with all that their tables hold. */
export async function undoMigrations(client: pg.ClientBase, migrations: string[]): Promise<void> {
  for (const { kind, name } of createdBy(migrations).reverse())
    await client.query(`DROP ${kind} IF EXISTS ${pg.escapeIdentifier(name)} CASCADE`);
  await client.query('DELETE FROM _prisma_migrations WHERE migration_name = ANY($1)', [migrations]);
}

/** Moves each counter of a table past the rows that were copied into it. */
export async function advanceSequences(client: pg.ClientBase, { name, columns }: Table): Promise<void> {
  const table = pg.escapeIdentifier(name);
  const { rows } = await client.query<{ name: string; sequence: string }>(
    'SELECT name, sequence FROM unnest($2::text[]) name, pg_get_serial_sequence($1, name) sequence WHERE sequence IS NOT NULL',
    [table, columns],
  );
  for (const column of rows)
    await client.query(`SELECT setval($1, max(${pg.escapeIdentifier(column.name)})) FROM ${table}`, [column.sequence]);
}
