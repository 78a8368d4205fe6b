import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';

export const FIXTURES = fileURLToPath(new URL('fixtures', import.meta.url));

/** What record/main.mjs kept of one release. */
export function release(version) {
  const file = (name) => path.join(FIXTURES, version, name);
  const json = (name) => JSON.parse(fs.readFileSync(file(name), 'utf8'));
  return { version, backup: file('backup.khop'), history: json('history.json'), surface: json('surface.json') };
}

export const releases = () => fs.readdirSync(FIXTURES).map(release);
