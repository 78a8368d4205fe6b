// How the readers scale: each form is written at two sizes, and read in a process of its own.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { parquetWriteBuffer } from 'hyparquet-writer';
import { attributeBytes } from '../../dist/learning/attributes.js';
import { readFiles, writeCsv } from '../lib/networks.mjs';
import { heading, short, table } from '../lib/report.mjs';
import { zip } from '../lib/zip.mjs';

const FRIENDS = 5;
const ATTRIBUTES = 20;

const idOf = (user) => `${76561198000000000n + BigInt(user)}`;
/** Edge e leaves user e / FRIENDS. No pair comes twice. */
const ends = (edge, edges) => {
  const user = Math.floor(edge / FRIENDS);
  return [idOf(user), idOf((user + 1 + (edge % FRIENDS)) % (edges / FRIENDS))];
};
const friendsOf = (user, edges) =>
  Array.from({ length: FRIENDS }, (_, friend) => ends(user * FRIENDS + friend, edges)[1]);
const byEdge = (header, row) => (file, edges) => writeCsv(file, header, edges, (edge) => row(ends(edge, edges), edge));
const byUser = (header, row) => (file, edges) =>
  writeCsv(file, header, edges / FRIENDS, (user) => row(idOf(user), friendsOf(user, edges)));
const csv = byEdge('source,target', (pair) => pair.join());

const FORMS = {
  'CSV, to compare with': csv,
  'Adjacency list': byUser(
    '# friends',
    (user, friends) => [user, ...friends].join(' ') + (user.endsWith('0') ? ` ${user}` : ''),
  ),
  'Lists in a cell': byUser('player,friends', (user, friends) => `${user},"[${friends}]"`),
  'Control characters': byEdge('source\x01target', (pair) => pair.join('\x01')),
  'Backslash escapes': byEdge('source,target', (pair) => pair.map((id) => `"\\"${id}\\" x"`).join()),
  'A status column': byEdge('source,target,status', (pair, edge) => `${pair},${edge % 9 ? 'accepted' : 'blocked'}`),
  'JSON lines': byEdge('', ([source, target]) => `{"source":${source},"target":${target}}`),
  Parquet(file, edges) {
    const column = (name, end) => ({
      name,
      type: 'INT64',
      data: BigInt64Array.from({ length: edges }, (_, edge) => BigInt(ends(edge, edges)[end])),
    });
    fs.writeFileSync(
      file,
      Buffer.from(
        parquetWriteBuffer({ columnData: [column('source', 0), column('target', 1)], rowGroupSize: 2 ** 20 }),
      ),
    );
  },
  'Zip of edges and users'(file, edges) {
    const users = fs.readFileSync(byUser('name,steam_id', (user) => `n${user},${user}`)(file, edges));
    fs.writeFileSync(file, zip({ 'edges.csv': fs.readFileSync(csv(file, edges)), 'users.csv': users }));
  },
};

function measure(...request) {
  return JSON.parse(execFileSync(process.execPath, [fileURLToPath(import.meta.url), JSON.stringify(request)]));
}

/** Processor time, which other work on the machine disturbs least, and the growth of the process at its peak. */
async function measureHere([edges, users, options]) {
  const [start, before] = [process.cpuUsage(), process.memoryUsage().rss];
  const { sources, attributes } = await readFiles(edges, users ?? undefined, options);
  const { user, system } = process.cpuUsage(start);
  return {
    edges: sources.length,
    seconds: (user + system) / 1e6,
    megabytes: (1024 * process.resourceUsage().maxRSS - before) / 2 ** 20,
    stored: attributes.reduce((sum, attribute) => sum + attributeBytes(attribute), 0) / 2 ** 20,
  };
}

function writeAttributes(file, users) {
  const names = Array.from({ length: ATTRIBUTES }, (_, attribute) => `a${attribute}`);
  const kinds = [
    (n) => n % 997,
    (n) => (n % 100_003) / 100,
    (n) => `clan ${n % 40}`,
    (n) => (n % 7 ? n % 3 === 0 : ''),
  ];
  const cells = (user) => names.map((_, attribute) => kinds[attribute % kinds.length](user * (2 * attribute + 1)));
  writeCsv(file, `id,${names}`, users, (user) => `${idOf(user)},${cells(user)}`);
  return { attributeColumns: names.join() };
}

/** `size` is the larger number of edges, and of users with attributes. */
export function benchFormats(size) {
  const sizes = [1, 10].map((times) => times * FRIENDS * Math.floor(size / 10 / FRIENDS));
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'khop-formats-'));
  const [file, usersFile] = ['edges', 'users'].map((name) => path.join(folder, name));
  heading(`Reading ${sizes.map((size) => size.toLocaleString('en-US')).join(' and ')} edges`);
  const row = table('Form', 'Seconds', 'Ratio', 'Peak MB', 'Ratio');
  const compare = (name, [small, large]) =>
    row(
      name,
      ...['seconds', 'megabytes'].flatMap((field) => [
        `${short(small[field])}, ${short(large[field])}`,
        short(large[field] / small[field]),
      ]),
    );
  try {
    for (const [name, write] of Object.entries(FORMS)) {
      const runs = sizes.map((edges) => {
        write(file, edges);
        const run = measure(file);
        if (run.edges !== edges) throw new Error(`${name} gave ${run.edges} edges of ${edges}`);
        return run;
      });
      compare(name, runs);
    }
    csv(file, 100);
    const runs = sizes.map((users) => measure(file, usersFile, writeAttributes(usersFile, users)));
    compare(`As many users with ${ATTRIBUTES} attributes, which then take ${short(runs[1].stored)} MB`, runs);
  } finally {
    fs.rmSync(folder, { recursive: true });
  }
}

if (process.argv[1] === fileURLToPath(import.meta.url))
  console.log(JSON.stringify(await measureHere(JSON.parse(process.argv[2]))));
