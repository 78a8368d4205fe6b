// Made-up people and campaigns, with every type of event. What a later release adds goes into a campaign of its own:
// requests.test.ts plays these again, and compares the answers with those that each release gave.
import assert from 'node:assert/strict';
import { ADMIN_KEY, until } from '../../../scripts/lib/khop.mjs';

const PEOPLE = [
  ['ada', 'Ada Quillfeather', 0.9],
  ['bo', 'Bo Larkspur', 0.6],
  ['cyrus', 'Cyrus Thistledown', 0.4],
  ['dara', 'Dara Ørnebjerg', 0.7],
  ['emeka', 'Emeka Brightwater', 0.5],
  ['fern', 'Fern "Fiddle" Mossgrove', 0.3],
  ['gus', undefined, 0.8],
  ['hana', '花 Willowmere', 0.95],
  ['ivo', '=Ivo Pebblebrook', 0.45],
  ['juno', 'Juno Saltmarsh', 0.55],
  ['kit', 'Kit Emberly', 0.35],
  ['lior', 'Lior Foxhollow', 0.65],
];
const id = (name) => `${name}@example.org`;

/** @param text Such as 'ada+bo bo-cyrus': the first edge joined, the second did not. */
const reported = (text) =>
  text.split(' ').map((edge) => {
    const [source, target] = edge.split(/[+-]/).map(id);
    return { source, target, joined: edge.includes('+') };
  });
const pairs = (text) => reported(text).map(({ source, target }) => ({ source, target }));

const VILLAGE = {
  name: 'village',
  users: PEOPLE.map(([name, label, acceptance]) => ({ id: id(name), label, acceptance })),
  edges: pairs(
    'ada-bo ada-cyrus ada-dara bo-cyrus bo-emeka dara-fern emeka-fern fern-gus gus-hana hana-ivo hana-juno hana-kit ' +
      'ivo-juno kit-lior gus-lior',
  ).map((edge, index) => ({ ...edge, probability: 0.2 + 0.05 * index })),
};

function form(field, name, text) {
  const body = new FormData();
  body.append(field, new File([text], name));
  return body;
}

/** Fills a new server. Returns the ids and secrets of what it made, and the server's answers about it. */
export async function playHistory(url) {
  async function send(method, path, body, { key = ADMIN_KEY, idempotencyKey } = {}) {
    const response = await fetch(url + path, {
      method,
      headers: { Authorization: `Bearer ${key}`, ...(idempotencyKey && { 'Idempotency-Key': idempotencyKey }) },
      body: body instanceof FormData ? body : JSON.stringify(body),
    });
    const text = await response.text();
    assert(response.ok, `${method} ${path}: ${text}`);
    return response.headers.get('Content-Type')?.startsWith('application/json') ? JSON.parse(text) : text;
  }
  const get = (path) => send('GET', path);
  const post = (path, body, options) => send('POST', path, body, options);

  const desk = await post('/v1/keys', { name: 'desk', role: 'operator' });
  const revoked = await post('/v1/keys', { name: 'former', role: 'auditor' });
  await send('DELETE', `/v1/keys/${revoked.id}`);
  const village = await post('/v1/networks', VILLAGE);
  // One probability for all edges, no labels, and warnings: each is stored in its own way.
  const plain = await post('/v1/networks', form('edges', 'plain.txt', '1 2\n2 3\n3 1\n3 4\n4 4\n2 1\n'));
  const start = async (network, name, terms) => {
    const body = { networkId: network.id, name, budget: 6, revenuePerHop: [8, 6, 4], ...terms };
    return `/v1/campaigns/${(await post('/v1/campaigns', body)).id}`;
  };

  const spring = await start(village, 'spring');
  // The advice in this event recommends hana, who takes no other part in this campaign.
  await post(`${spring}/invitations`, { users: [id('ada')] }, desk);
  const stored = {
    path: `${spring}/outcomes`,
    body: { user: id('ada'), accepted: true, edges: reported('ada+bo ada+cyrus ada+dara bo+emeka') },
    idempotencyKey: 'the-game-of-ada',
  };
  stored.reply = await post(stored.path, stored.body, { ...desk, ...stored });
  await post(`${spring}/corrections`, {
    version: stored.reply.event.version,
    reason: `${id('cyrus')} (Cyrus Thistledown) did not join after all`,
    edges: pairs('ada-cyrus'),
  });
  await post(`${spring}/outcomes`, { user: id('ada'), complete: true }, desk);
  const mistake = await post(`${spring}/invitations`, { users: [id('kit')] }, desk);
  await post(`${spring}/corrections`, { version: mistake.event.version, reason: `Meant ${id('bo')}` }, desk);
  await post(`${spring}/outcomes`, { user: id('bo'), accepted: true, edges: reported('emeka+fern'), complete: true });
  await post(`${spring}/exclusions`, { users: [id('ivo'), id('juno')], excluded: true }, desk);
  await post(`${spring}/exclusions`, { users: [id('juno')], excluded: false }, desk);
  await post(`${spring}/outcomes/import`, form('outcomes', 'answers.csv', `user,accepted\n${id('lior')},no\n`), desk);
  const joins = `source,target,joined\n${id('dara')},${id('fern')},yes\n${id('bo')},${id('cyrus')},no\n`;
  await post(`${spring}/outcomes/import`, form('outcomes', 'joins.csv', joins), desk);
  await send('PATCH', spring, { name: 'spring fair', budget: 8 });

  const timed = await start(village, 'timed', { strategy: 'refined', answerWithinSeconds: 2 });
  await post(`${timed}/invitations`, { users: [id('gus'), id('cyrus')] }, desk);
  await post(`${timed}/outcomes`, { user: id('gus'), accepted: true, edges: reported('gus+fern') }, desk);
  await until(async () => (await get(timed)).version === 5);

  const unfinished = await start(plain, 'unfinished', { revenuePerHop: [2.5, 0.1] });
  await post(`${unfinished}/invitations`, { count: 2 }, desk);
  await post(`${unfinished}/outcomes`, { user: '3', accepted: true, edges: [{ source: 3, target: 4, joined: true }] });
  await send('PATCH', unfinished, { status: 'closed' });

  const simulations = [];
  for (const subject of [{ networkId: village.id, revenuePerHop: [8, 6] }, { campaignId: spring.split('/').at(-1) }]) {
    const body = { ...subject, budget: 2, runs: 5, strategies: ['algorithm2', 'random'] };
    const path = `/v1/simulations/${(await post('/v1/simulations', body)).id}`;
    await until(async () => (await get(path)).status === 'done');
    simulations.push(path);
  }

  const reads = ['', '/invitations', '/participants', '/edges', '/exclusions', '/gains', '/revenue', '/decisions'];
  const audits = ['/calibration', '/verification', '/events', '/events?format=ndjson', '/events?format=csv'];
  const questions = [
    ...['/v1/keys', '/v1/networks', '/v1/campaigns', '/v1/simulations', ...simulations],
    ...[village, plain].flatMap((network) =>
      ['/users', '/export', '/export?table=users'].map((route) => `/v1/networks/${network.id}${route}`),
    ),
    ...[spring, timed, unfinished].flatMap((path) => [...reads, ...audits].map((route) => path + route)),
    ...reads.map((route) => `${spring}${route}?version=3`),
    ...['ada', 'bo', 'cyrus', 'kit'].map((name) => `${spring}/story?user=${id(name)}`),
    `${spring}/events?user=${id('cyrus')}`,
    `${spring}/friends?user=${id('bo')}`,
    `${spring}/edges?after=${(await get(`${spring}/edges?limit=2`)).next}`,
    // Only the first of a list, with nothing in flight: how the rest allow for each other is an estimate that may improve.
    `${spring}/recommendations`,
    `${timed}/recommendations`,
  ];
  const answers = {};
  for (const question of questions) answers[question] = await get(question);
  return {
    keys: { desk: desk.key, revoked: revoked.key },
    campaigns: { spring, timed, unfinished },
    stored,
    answers,
  };
}
