// Erasing one person from a large network and its campaign, against importing that network.
import path from 'node:path';
import { generatePreferential } from '../../dist/engine/index.js';
import { until } from '../lib/khop.mjs';
import { fileOf, writeCsv } from '../lib/networks.mjs';
import { heading, short, table, timed } from '../lib/report.mjs';
import { withServer } from './server.mjs';

const idOf = (user) => `user${user}@example.org`;

export async function benchErasure(users) {
  const { sources, targets } = generatePreferential({ users, edgesPerUser: 5 });
  heading(`Erasure among ${users.toLocaleString('en-US')} users and ${sources.length.toLocaleString('en-US')} edges`);
  const row = table('What', 'Seconds', 'Ratio to the import');
  await withServer(async ({ khop, folder }) => {
    const files = {
      edges: writeCsv(path.join(folder, 'edges.csv'), 'source,target', sources.length, (edge) =>
        [sources[edge], targets[edge]].map(idOf).join(),
      ),
      users: writeCsv(path.join(folder, 'users.csv'), 'id,label,age,country,phone', users, (user) =>
        [idOf(user), `Player ${user}`, 18 + (user % 60), `country ${user % 40}`, `tel ${user}`].join(),
      ),
    };
    let network;
    const upload = async () => {
      const form = { edges: await fileOf(files.edges), users: await fileOf(files.users) };
      network = await khop.createNetwork({ ...form, attributeColumns: 'age,country,phone' });
    };
    const importMs = await timed(upload);
    const show = (what, ms) => row(what, short(ms / 1000), short(ms / importMs));
    show('Import', importMs);

    // The first user has the most friends, and comes first in the arrays, so every later id and label has to move.
    const terms = { name: 'erasure', budget: 10, revenuePerHop: [8, 6, 4], strategy: 'max-degree' };
    const { id } = await khop.createCampaign({ networkId: network.id, ...terms });
    const edges = Array.from(sources.subarray(0, 50_000), (source, edge) => ({
      source: idOf(source),
      target: idOf(targets[edge]),
      joined: true,
    }));
    for (let start = 0; start < edges.length; start += 500)
      await khop.recordOutcome({ id, edges: edges.slice(start, start + 500) });
    const { campaign } = await khop.recordOutcome({ id, user: idOf(0), accepted: true });
    const { head } = await khop.verifyCampaign({ id });

    let erasure;
    const erase = async () => {
      const asked = await khop.createErasure({ user: idOf(0) });
      await until(async () => (erasure = await khop.getErasure({ id: asked.id })).status !== 'pending', 600_000);
    };
    show('Erasure', await timed(erase));
    show('The first read of the campaign afterwards', await timed(() => khop.listParticipants({ id, limit: 1 })));
    const [{ ok }, { revenue }] = [await khop.verifyCampaign({ id, head }), await khop.getCampaign({ id })];
    if (!ok || revenue !== campaign.revenue || !(erasure.changed?.events > 0))
      throw new Error(`The erasure went wrong: ${JSON.stringify({ ok, revenue, erasure })}`);
    show('The same import, now with an erased id to replace', await timed(upload));
  });
}
