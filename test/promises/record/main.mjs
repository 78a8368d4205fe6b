// Records what a release promises: its surface, a backup that it made, and its answers about that backup.
// Usage: node test/promises/record/main.mjs PATH_OF_A_BUILT_CHECKOUT
// The result goes to test/promises/fixtures/VERSION. The tests hold every later commit to each folder there.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { runKhop, serveKhop } from '../../../scripts/lib/khop.mjs';
import { withFolder } from '../../../scripts/lib/postgres.mjs';
import { FIXTURES } from '../releases.mjs';
import { readSurface } from '../surface/read.mjs';
import { playHistory } from './history.mjs';

assert(process.argv[2], 'Give the path of a built checkout of the release.');
const root = path.resolve(process.argv[2]);
const main = path.join(root, 'dist/cli/main.js');
const folder = path.join(FIXTURES, JSON.parse(fs.readFileSync(path.join(root, 'package.json'), 'utf8')).version);
assert(!fs.existsSync(folder), `${folder} exists. A release is recorded once.`);

/** JSON with a line for each value at that depth, so that it can be searched and stays short. */
function inLines(value, depth) {
  if (depth === 0 || typeof value !== 'object' || value === null) return JSON.stringify(value);
  if (Array.isArray(value)) return `[\n${value.map((item) => inLines(item, depth - 1)).join(',\n')}\n]`;
  const fields = Object.entries(value).map(([name, field]) => `${JSON.stringify(name)}:${inLines(field, depth - 1)}`);
  return `{\n${fields.join(',\n')}\n}`;
}

await withFolder(async (dataDir) => {
  const env = { KHOP_DATA_DIR: dataDir };
  const server = await serveKhop(env, { main });
  try {
    const history = await playHistory(server.url);
    const surface = await readSurface(root, server.url);
    fs.mkdirSync(folder, { recursive: true });
    fs.writeFileSync(path.join(folder, 'history.json'), `${inLines(history, 2)}\n`);
    fs.writeFileSync(path.join(folder, 'surface.json'), `${inLines(surface, 3)}\n`);
    const backup = await runKhop(['backup', path.join(folder, 'backup.khop')], env, { main });
    assert.equal(backup.code, 0, backup.stderr);
    console.log(backup.stdout.trim());
  } finally {
    await server.stop();
  }
});
