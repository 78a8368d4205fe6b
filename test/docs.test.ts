// The manual's examples run, and its links lead somewhere.
import { execFile } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { promisify } from 'node:util';
import { afterAll, expect, test } from '@jest/globals';
import { environment, MAIN } from '../scripts/lib/khop.mjs';
import { makeFolder, removeFolder } from '../scripts/lib/postgres.mjs';
import { ADMIN_KEY, useService } from './support/service.js';

const service = useService();
const folder = makeFolder();
afterAll(() => removeFolder(folder));

function blocks(page, language) {
  const pattern = RegExp(`^\`\`\`${language}\n([^]*?)^\`\`\``, 'gm');
  return [...fs.readFileSync(`docs/${page}.md`, 'utf8').matchAll(pattern)].map(([, text]) => text);
}

async function run(program, args, cwd) {
  const env = environment({ KHOP_URL: service.url, KHOP_KEY: ADMIN_KEY, FORCE_COLOR: '0' });
  return (await promisify(execFile)(program, args, { cwd, env })).stdout;
}

test('the first campaign runs as written, and prints what it shows', async () => {
  const script = `khop() { "${process.execPath}" "${MAIN}" "$@"; }\n${blocks('first-campaign', 'sh').join('')}`;
  const printed = await run('sh', ['-ec', script], folder);
  for (const shown of blocks('first-campaign', 'text')) expect(printed).toContain(shown);
  expect(printed).toMatch(/mia \(Mia Roth\) → sam → lee[^]*Verified 9 events/);
});

test.each(['engine', 'client', 'learning'])('the example of the %s prints what its comments say', async (page) => {
  const [example] = blocks(page, 'js');
  const promised = [...example.matchAll(/ \/\/ (.*\n)/g)].map(([, line]) => line);
  expect(await run(process.execPath, ['--input-type=module', '-e', example], '.')).toBe(promised.join(''));
});

test('links lead to files and headings that exist', () => {
  const pages = [
    'README.md',
    ...fs
      .readdirSync('docs')
      .filter((name) => name.endsWith('.md'))
      .map((name) => `docs/${name}`),
  ];
  const anchorsOf = (file) =>
    [...fs.readFileSync(file, 'utf8').matchAll(/^#+ (.*)/gm)].map(([, text]) =>
      text
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const broken = pages.flatMap((page) =>
    [...fs.readFileSync(page, 'utf8').matchAll(/\]\((?!http)([^)#]*)#?([^)]*)\)/g)]
      .filter(([, target, anchor]) => {
        const file = target ? path.join(path.dirname(page), target) : page;
        return !fs.existsSync(file) || (anchor && !anchorsOf(file).includes(anchor));
      })
      .map(([link]) => `${page}: ${link}`),
  );
  expect(broken).toEqual([]);
});
