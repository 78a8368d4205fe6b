// Checks khop against other people's data, which is not part of the project: node scripts/check-data.mjs FOLDER [CHECK…]
// The folder's README.md gives each file's counts and the results of the paper's authors; traces/ holds their campaigns.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { createClient } from '../dist/client/index.js';
import { Advisor, createGraph, createWorld, land, playGame, Realization } from '../dist/engine/index.js';
import { ADMIN_KEY, runKhop, serveKhop } from './lib/khop.mjs';
import { fileOf, readFiles } from './lib/networks.mjs';
import { withFolder } from './lib/postgres.mjs';
import { openSocket } from './lib/socket.mjs';

const folder = path.resolve(process.argv[2]);
const rows = fs
  .readFileSync(path.join(folder, 'README.md'), 'utf8')
  .split('\n')
  .map((line) =>
    line
      .split('|')
      .slice(1, -1)
      .map((cell) => cell.trim()),
  );
const paperFiles = (name) => {
  const edges = fs
    .readdirSync(path.join(folder, 'paper'))
    .find((file) => file.startsWith(path.parse(name).name) && !file.includes('acceptance'));
  return [edges, `${path.parse(edges).name}.acceptance.csv`].map((file) => path.join(folder, 'paper', file));
};

async function checkCounts(khop) {
  const files = rows.filter(([file, , edges]) => file?.includes('/') && /^(\d+|none)$/.test(edges));
  assert(files.length > 0);
  for (const [file, users, edges] of files) {
    const upload = khop.createNetwork({ edges: await fileOf(path.join(folder, file)) });
    if (edges === 'none') await assert.rejects(upload, { code: 'unreadable_file', message: /users/ });
    else {
      const { userCount, edgeCount } = await upload;
      assert(
        users.match(/\d+/g).includes(String(userCount)) && edgeCount === Number(edges),
        `${file}: ${userCount} users, ${edgeCount} edges`,
      );
    }
  }
  console.log(`ok: ${files.length} files give their counts`);
}

/** The edges that a game reveals, worked out from the file's rows and not by the engine. */
function gameOf(pairs, friendships, initiator, k) {
  const depths = new Map([[initiator, 0]]);
  const asked = new Set();
  for (let depth = 0; depth < k; depth++) {
    for (const [row, ends] of pairs.entries()) {
      if (!ends.some((end) => depths.get(end) === depth)) continue;
      asked.add(row);
      if (friendships[row] === '1') for (const end of ends) if (!depths.has(end)) depths.set(end, depth + 1);
    }
  }
  assert([...asked].every((row) => friendships[row] !== '?'));
  return [...asked].map((row) => ({ source: pairs[row][0], target: pairs[row][1], joined: friendships[row] === '1' }));
}

const TRANSPORTS = {
  REST: (khop, _url, id) => ({
    recommendationsAt: () => khop.getRecommendations({ id }),
    command: (type, body) => khop[type === 'invite' ? 'invite' : 'recordOutcome']({ id, ...body }),
    close() {},
  }),
  WebSocket: (_khop, url, id) => openSocket(url, id),
};

async function checkTrace(khop, url, name) {
  const {
    network,
    edgeProbability,
    revenue: revenuePerHop,
    friendships,
    steps,
  } = JSON.parse(fs.readFileSync(path.join(folder, 'traces', name)));
  const [edges, users] = paperFiles(network);
  const pairs = fs
    .readFileSync(edges, 'utf8')
    .trim()
    .split('\n')
    .filter((line) => !/^[#%]/.test(line))
    .map((line) => line.trim().split(/\s+/).slice(0, 2));
  const { id: networkId } = await khop.createNetwork({
    edges: await fileOf(edges),
    users: await fileOf(users),
    defaultProbability: edgeProbability,
  });
  for (const [transport, open] of Object.entries(TRANSPORTS)) {
    let campaign = await khop.createCampaign({ networkId, name, budget: steps.length, revenuePerHop });
    const line = await open(khop, url, campaign.id);
    let worst = 0;
    for (const step of steps) {
      const [{ user, gain }] = (await line.recommendationsAt(campaign.version)).items;
      assert.equal(user, String(step.user));
      worst = Math.max(worst, Math.abs(gain / step.gain - 1));
      await line.command('invite', { users: [user] });
      const game = step.accepted ? gameOf(pairs, friendships, user, revenuePerHop.length - 1) : [];
      ({ campaign } = await line.command('outcome', { user, accepted: step.accepted, edges: game }));
      assert.equal(campaign.revenue, step.revenue);
    }
    line.close();
    assert(worst < 1e-9 && (await khop.verifyCampaign({ id: campaign.id })).ok);
    console.log(
      `ok: ${name} over ${transport}: ${steps.length} picks and revenues agree; gains to ${worst.toExponential(1)}`,
    );
  }
}

async function simulate(network, k, flags) {
  const [edges, users] = paperFiles(network);
  const revenue = [8, 6, 4, 2].slice(0, k + 1).join();
  const { code, stdout, stderr } = await runKhop([
    'simulate',
    edges,
    '--users',
    users,
    '--revenue',
    revenue,
    '--json',
    ...flags.split(' '),
  ]);
  assert.equal(code, 0, stderr);
  return JSON.parse(stdout).results.map(({ curve }) => curve.at(-1));
}

async function checkResults() {
  const [THEIR_RUNS, OUR_RUNS] = [200, 1000];
  const header = rows.findIndex(([first]) => first === 'Network, k');
  const scores = [];
  for (const [name, ...cells] of rows.slice(header + 2).filter(([name]) => /^[\w-]+, \d$/.test(name))) {
    const [network, k] = name.split(', ');
    const ours = await simulate(
      network,
      Number(k),
      `--budget 30 --runs ${OUR_RUNS} --strategies ${rows[header].slice(1)}`,
    );
    for (const [column, cell] of cells.entries()) {
      const [mean, sd] = cell.match(/[\d.]+/g).map(Number);
      scores.push(
        Math.abs(ours[column].mean - mean) / Math.sqrt(sd ** 2 / THEIR_RUNS + ours[column].sd ** 2 / OUR_RUNS),
      );
    }
    console.log(
      `${name}: ${cells.map((cell, column) => `${ours[column].mean.toFixed(1)} for ${cell.split(' ')[0]}`).join(', ')}`,
    );
  }
  // Of 25 honest comparisons, one lies beyond 3.3 standard errors in one run out of 40.
  assert(scores.length > 0 && Math.max(...scores) < 3.3, `standard errors apart: ${scores}`);
  console.log(
    `ok: ${scores.length} means agree; ${scores.filter((score) => score < 2).length} within 2 standard errors, all within ${Math.max(...scores).toFixed(1)}`,
  );
}

async function checkWaves() {
  const flags = '--budget 20 --runs 1000 --strategies algorithm2,refined --wave';
  const [single, waves] = [
    await simulate('ca-netscience', 2, `${flags} 1`),
    await simulate('ca-netscience', 2, `${flags} 10`),
  ];
  const [algorithm2, refined] = waves.map(({ mean }, strategy) => (100 * mean) / single[strategy].mean);
  const kept = `waves of 10 keep ${algorithm2.toFixed(1)}% with algorithm2, ${refined.toFixed(1)}% with refined`;
  assert(algorithm2 >= 97.7 && refined >= 98.8, kept);
  console.log(`ok: ${kept}`);
}

/** What six waves of 10 truly earn when the advisor hears of each game only what `report` tells it. */
function playWaves(graph, strategy, seed, report) {
  const revenuePerHop = [8, 6, 4];
  const advisor = new Advisor(graph, { revenuePerHop, strategy });
  const [world, truth] = [createWorld(graph, seed), new Realization(graph, revenuePerHop)];
  const nothingKnown = new Realization(graph, revenuePerHop);
  for (let wave = 0; wave < 6; wave++) {
    for (const { user } of advisor.pick(10)) {
      land(world, truth, user);
      advisor.observe({ kind: 'answer', user, accepted: world.accepts(user) });
      if (!world.accepts(user)) continue;
      const { sources, targets, joined } = playGame(world, nothingKnown, user);
      const ofJoins = (values) => values.filter((_, index) => joined[index]);
      const joins = { kind: 'edges', sources: ofJoins(sources), targets: ofJoins(targets), joined: ofJoins(joined) };
      for (const observation of report(joins, { kind: 'complete', user })) advisor.observe(observation);
    }
  }
  return truth.revenue;
}

async function checkOpenGames() {
  const RUNS = 60;
  const file = path.join(folder, 'social', 'twitch_DE_edges.csv');
  const data = await readFiles(file, undefined, { defaultProbability: 0.02 });
  const graph = createGraph({ ...data, acceptance: data.acceptance.map(() => 0.3) });
  for (const strategy of ['algorithm2', 'refined']) {
    const [completed, open, silent] = [(joins, complete) => [joins, complete], (joins) => [joins], () => []].map(
      (report) =>
        Array.from({ length: RUNS }, (_, seed) => playWaves(graph, strategy, seed, report)).reduce(
          (sum, one) => sum + one,
        ),
    );
    const share = (revenue) => `${((100 * revenue) / completed).toFixed(1)}%`;
    const kept = `${strategy}: joins with the games left open keep ${share(open)}, and no joins at all ${share(silent)}`;
    assert(open >= 0.92 * completed && open > silent, kept);
    console.log(`ok: ${kept}`);
  }
}

function checkServer() {
  return withFolder(async (KHOP_DATA_DIR) => {
    const server = await serveKhop({ KHOP_DATA_DIR });
    try {
      const khop = createClient({ url: server.url, key: ADMIN_KEY });
      await checkCounts(khop);
      for (const name of fs.readdirSync(path.join(folder, 'traces'))) await checkTrace(khop, server.url, name);
    } finally {
      await server.stop();
    }
  });
}

const CHECKS = { server: checkServer, waves: checkWaves, 'open-games': checkOpenGames, results: checkResults };
const wanted = process.argv.length > 3 ? process.argv.slice(3) : Object.keys(CHECKS);
assert(
  wanted.every((name) => name in CHECKS),
  `The checks are ${Object.keys(CHECKS).join(', ')}.`,
);
for (const name of wanted) await CHECKS[name]();
