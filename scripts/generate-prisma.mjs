// Generates the Prisma client without network access. `prisma generate` never runs the schema engine, yet the CLI
// downloads it first unless PRISMA_SCHEMA_ENGINE_BINARY names an existing file; this script stands in for it.
import { execFileSync } from 'node:child_process';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';

const cli = createRequire(import.meta.url).resolve('prisma/build/index.js');
execFileSync(process.execPath, [cli, 'generate', '--no-hints'], {
  stdio: 'inherit',
  env: { ...process.env, CHECKPOINT_DISABLE: '1', PRISMA_SCHEMA_ENGINE_BINARY: fileURLToPath(import.meta.url) },
});
