// Installs khop outside the checkout, from its tarball and from its git URL, and uses it as a user would.
// The git URL gives what is committed.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { ADMIN_KEY, environment, serveKhop } from './lib/khop.mjs';
import { withFolder } from './lib/postgres.mjs';

const PROGRAM = `
import { createClient, type Recommendation } from 'khop/client';
import { Advisor, createGraph } from 'khop/engine';

const graph = createGraph({ acceptance: [0.5, 0.5, 0.5], sources: [0, 1], targets: [1, 2], probability: [0.5, 0.5] });
const [pick] = new Advisor(graph, { revenuePerHop: [8, 6] }).recommend();

const khop = createClient({ url: URL_OF_KHOP, key: '${ADMIN_KEY}' });
const network = await khop.createNetwork({ edges: new File(['a b\\nb c\\n'], 'friends.txt') });
const { id } = await khop.createCampaign({ networkId: network.id, name: 'spring', budget: 2, revenuePerHop: [8, 6] });
const top = await new Promise<Recommendation>((resolve) => {
  const subscription = khop.subscribe(id, { onRecommendations: ({ items }) => (subscription.close(), resolve(items[0])) });
});
await khop.recordOutcome({ id, user: top.user, accepted: true, edges: [{ source: 'b', target: 'a', joined: true }] });
// @ts-expect-error A typo must not compile.
await khop.invite({ id, cuont: 1 }).catch(() => {});
console.log(JSON.stringify([pick.gain, top.user, top.gain]));
`;

const run = (program, args, options) =>
  execFileSync(program, args, { encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'], ...options });

async function check(source, cwd) {
  fs.mkdirSync(cwd, { mode: 0o755 });
  fs.writeFileSync(path.join(cwd, 'package.json'), '{ "private": true, "type": "module" }');
  run('npm', ['install', '--no-audit', '--no-fund', '--loglevel=error', source], { cwd });
  const main = path.join(cwd, 'node_modules', '.bin', 'khop');
  const server = await serveKhop({ KHOP_DATA_DIR: path.join(cwd, 'data') }, { main, cwd });
  try {
    fs.writeFileSync(path.join(cwd, 'program.ts'), PROGRAM.replace('URL_OF_KHOP', `'${server.url}'`));
    run(
      path.resolve('node_modules/.bin/tsc'),
      ['--strict', '--module', 'nodenext', '--target', 'es2023', 'program.ts'],
      { cwd, stdio: 'inherit' },
    );
    assert.deepEqual(JSON.parse(run(process.execPath, ['program.js'], { cwd })), [7, 'b', 7]);

    const khop = (line) =>
      JSON.parse(run(main, [...line.split(' '), '--json'], { cwd, env: environment({ KHOP_URL: server.url }) }));
    assert.equal(khop('campaigns show spring').revenue, 14);
    assert.equal(khop('forecast spring').status, 'done');
    assert.equal(khop('verify spring').ok, true);

    for (const page of ['/', '/docs']) {
      const files = [...(await (await fetch(server.url + page)).text()).matchAll(/(?:src|href)="([^"]+)"/g)];
      assert(
        files.some(([, file]) => file.endsWith('.js')),
        `${page} has no script`,
      );
      for (const [, file] of files) assert.equal((await fetch(new URL(file, server.url))).status, 200, file);
    }
  } finally {
    await server.stop();
  }
}

await withFolder(async (folder) => {
  run('npm', ['pack', '--loglevel=error', '--pack-destination', folder]);
  const builtAt = () => fs.statSync('dist/cli/main.js').mtimeMs;
  const before = builtAt();
  assert.match(run('npx', ['khop', '--version']), /^\d+\.\d+/);
  assert.equal(builtAt(), before, '`npx khop` built the checkout again');

  const sources = { tarball: path.join(folder, fs.readdirSync(folder)[0]), git: `git+${pathToFileURL(process.cwd())}` };
  for (const [name, source] of Object.entries(sources)) {
    await check(source, path.join(folder, name));
    console.log(`ok: installed from ${name}, the server, the console, the client, the engine and the CLI work`);
  }
});
