// Where in the database khop's tables are.
import pg from 'pg';
import { SetupError } from '../config/setup-error.js';

/**
 * The schema that DATABASE_URL names; else the one on the role's search path that has khop's tables; else the one in
 * which the role makes tables.
 */
export async function findSchema(client: pg.ClientBase, named: string | undefined): Promise<string> {
  if (named !== undefined) return named;
  const { rows } = await client.query<{ schema: string | null }>(`
    SELECT coalesce(
      (SELECT nspname FROM pg_class JOIN pg_namespace ON pg_namespace.oid = relnamespace
       WHERE pg_class.oid = to_regclass('network_chunks') AND has_table_privilege(pg_class.oid, 'SELECT')),
      current_schema()) AS schema`);
  if (rows[0].schema === null)
    throw new SetupError("The role's search_path has no schema that exists. Add ?schema=NAME to DATABASE_URL.");
  return rows[0].schema;
}

/**
 * The job queue's tables. A role with a schema of its own may not be allowed a second, so there they stand beside the
 * others. Never graphile-worker's default, which another application in the database may use.
 */
export function jobSchemaOf(schema: string): string {
  return schema === 'public' ? 'khop_jobs' : schema;
}

/** With it, SQL names the tables and the job queue without their schema. */
export function searchPathOf(schema: string): string {
  return [...new Set([jobSchemaOf(schema), schema])].map(pg.escapeIdentifier).join(', ');
}

/** `CREATE SCHEMA IF NOT EXISTS` needs the right to make schemas even where it has nothing to do. */
export async function ensureSchema(client: pg.ClientBase, schema: string): Promise<void> {
  const { rowCount } = await client.query('SELECT FROM pg_namespace WHERE nspname = $1', [schema]);
  if (rowCount === 0) await client.query(`CREATE SCHEMA ${pg.escapeIdentifier(schema)}`);
}
