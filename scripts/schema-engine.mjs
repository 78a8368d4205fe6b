// Prisma's schema engine as WebAssembly, since the native one is a download from outside the npm registry.
import fs from 'node:fs';
import { PrismaPg } from '@prisma/adapter-pg';
import { bindMigrationAwareSqlAdapterFactory, ColumnTypeEnum } from '@prisma/driver-adapter-utils';
import * as bindings from '@prisma/schema-engine-wasm/schema_engine_bg';

const CATALOG_CHAR = 18;
const TEXT = 25;

const binary = fs.readFileSync(new URL('schema_engine_bg.wasm', import.meta.resolve('@prisma/schema-engine-wasm')));
const { instance } = await WebAssembly.instantiate(binary, { './schema_engine_bg.js': bindings });
bindings.__wbg_set_wasm(instance.exports);
instance.exports.__wbindgen_start?.();
globalThis.PRISMA_WASM_PANIC_REGISTRY = { set_message: console.error };

/** adapter-pg does not know the catalog's type "char", so it is read as text and then named as the engine wants it. */
async function adapterFor(pool) {
  const charColumns = new Set();
  const query = pool.query.bind(pool);
  pool.query = async (...args) => {
    const result = await query(...args);
    for (const field of result.fields?.filter(({ dataTypeID }) => dataTypeID === CATALOG_CHAR) ?? []) {
      field.dataTypeID = TEXT;
      charColumns.add(field.name);
    }
    return result;
  };
  const factory = new PrismaPg(pool);
  const connection = await factory.connect();
  const queryRaw = connection.queryRaw.bind(connection);
  connection.queryRaw = async (sql) => {
    const result = await queryRaw(sql);
    const typeOf = (name, column) => (charColumns.has(name) ? ColumnTypeEnum.Character : result.columnTypes[column]);
    return { ...result, columnTypes: result.columnNames.map(typeOf) };
  };
  factory.connect = async () => connection;
  return bindMigrationAwareSqlAdapterFactory(factory);
}

/** The SQL that takes a database to a Prisma schema, or nothing if it is there. */
export async function difference(pool, schema) {
  const files = [{ path: 'schema.prisma', content: schema }];
  const engine = await bindings.SchemaEngine.new(
    { datamodels: [['schema.prisma', schema]] },
    () => {},
    await adapterFor(pool),
  );
  const { exitCode, stdout } = await engine.diff({
    from: { tag: 'schemaDatasource', files, configDir: '.' },
    to: { tag: 'schemaDatamodel', files },
    script: true,
    exitCode: true,
    filters: { externalTables: [], externalEnums: [] },
  });
  return exitCode === 0 ? undefined : stdout;
}
