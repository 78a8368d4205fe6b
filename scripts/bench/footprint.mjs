// One campaign in a process of its own, so that its peak memory and its cold start are its own.
import { Advisor, createGraph, generatePreferential } from '../../dist/engine/index.js';
import { peakMegabytes } from '../lib/report.mjs';
import { timeCampaign } from './campaign.mjs';
import { timePass } from './sweep.mjs';

const graph = createGraph(generatePreferential({ users: Number(process.argv[2]), edgesPerUser: 10 }));
const options = { revenuePerHop: [8, 6, 4] };
function timeFirst() {
  globalThis.gc();
  const start = performance.now();
  new Advisor(graph, options).recommend();
  return performance.now() - start;
}
const cold = timeFirst();
const warm = timeFirst();
const { selection } = timeCampaign(graph, options, 0);
const megabytes = peakMegabytes(process.pid);
console.log(JSON.stringify({ cold, warm, selection, megabytes, pass: timePass(graph) }));
