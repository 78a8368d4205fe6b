// npm run bench -- [FILE…] [--only PART,…] [--users 1000000] [--released FOLDER] [--data FOLDER]
// With files, it times selection on them. Every figure is set against another of the same run.
import os from 'node:os';
import { parseArgs } from 'node:util';
import { benchErasure } from './erasure.mjs';
import { benchFormats } from './formats.mjs';
import { benchHistory } from './history.mjs';
import { benchJoins } from './joins.mjs';
import { benchLarge } from './large.mjs';
import { benchLearning, benchRealAnswers } from './learning.mjs';
import { benchSubscribers, benchThroughput } from './load.mjs';
import { benchRefit } from './refit.mjs';
import { benchScale, benchSelection } from './selection.mjs';
import { benchWebhooks } from './webhooks.mjs';
import { benchWaits } from './waits.mjs';

const { values, positionals: files } = parseArgs({
  allowPositionals: true,
  options: {
    only: { type: 'string' },
    released: { type: 'string' },
    data: { type: 'string' },
    users: { type: 'string', default: '1000000' },
  },
});
const users = Number(values.users);
const PARTS = {
  selection: () => benchSelection(files, users, values.released),
  scale: () => benchScale(users),
  large: () => benchLarge(users),
  formats: () => benchFormats(users),
  joins: () => benchJoins(users),
  waits: () => benchWaits(users, values.released),
  learning() {
    benchLearning({ folder: values.data, users, worlds: users < 10_000 ? 2 : 12 });
    if (values.data) benchRealAnswers(values.data);
  },
  refit: () => benchRefit(users),
  erasure: () => benchErasure(users),
  history: () => benchHistory(users),
  throughput: () => benchThroughput(users),
  subscribers: () => benchSubscribers(users),
  webhooks: () => benchWebhooks(users),
};
const wanted = values.only?.split(',') ?? (files.length > 0 ? ['selection'] : Object.keys(PARTS));
if (!wanted.every((name) => name in PARTS) || !(users >= 1000)) {
  console.error(`--only takes ${Object.keys(PARTS).join(', ')}; --users takes 1000 or more.`);
  process.exit(2);
}

console.log(
  `${os.availableParallelism()} cores of ${os.cpus()[0].model}, Node ${process.versions.node}, ${os.platform()}`,
);
for (const name of wanted) await PARTS[name]();
