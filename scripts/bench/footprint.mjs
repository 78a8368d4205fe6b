// Campaigns in a process of their own, so that the peak memory and the cold start are theirs.
import * as engine from '../../dist/engine/index.js';
import { peakMegabytes } from '../lib/report.mjs';
import { timePicks, timeWave, withDrawnProbabilities } from './campaign.mjs';

const graph = withDrawnProbabilities(
  engine,
  engine.generatePreferential({ users: Number(process.argv[2]), edgesPerUser: 10 }),
);
const options = { revenuePerHop: [8, 6, 4] };
function timeList(limit) {
  globalThis.gc();
  return timeWave(engine, graph, options, limit, 'recommend');
}
const figures = {
  "The process's first recommendation (ms)": timeList(1),
  "A later campaign's first recommendation (ms)": timeList(1),
  'Its first top ten (ms)': timeList(10),
  '50 picks, one at a time (ms)': timePicks(engine, graph, options, 50),
  'Peak memory (MB)': peakMegabytes(process.pid),
};
console.log(JSON.stringify(figures));
