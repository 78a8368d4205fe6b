import type { Calibration } from '../api/audit.js';
import type { CampaignState } from '../campaigns/model/state.js';
import { edgeAt, probabilityOf } from '../engine/index.js';
import { decisionsOf } from './decisions.js';

const CURVE_POINTS = 500;
/** Fewer outcomes than this get no verdict. */
const ENOUGH = 10;
const Z_95 = 1.959964;

/** Outcomes beside the chances that the network gave them. */
class Tally {
  #count = 0;
  #expected = 0;
  #happened = 0;

  add(chance: number, happened: boolean): void {
    this.#count++;
    this.#expected += chance;
    this.#happened += Number(happened);
  }

  /** With Wilson's interval, which stays sound for few outcomes and for rates near 0 or 1. */
  rate(): Calibration['acceptance'] {
    const count = this.#count;
    if (count === 0) return { count, assumed: null, observed: null, low: null, high: null, verdict: 'too_few' };
    const [assumed, observed, pull] = [this.#expected / count, this.#happened / count, Z_95 ** 2 / count];
    const half = Math.sqrt(pull * observed * (1 - observed) + pull ** 2 / 4);
    const low = observed === 0 ? 0 : (observed + pull / 2 - half) / (1 + pull);
    const high = observed === 1 ? 1 : (observed + pull / 2 + half) / (1 + pull);
    const verdict = assumed < low ? 'higher_than_assumed' : assumed > high ? 'lower_than_assumed' : 'consistent';
    return { count, assumed, observed, low, high, verdict: count < ENOUGH ? 'too_few' : verdict };
  }
}

/** An invitation that expired counts as not accepted. */
function acceptanceRate({ invitations, realization, graph }: CampaignState) {
  const tally = new Tally();
  for (const user of invitations.keys()) {
    const status = realization.statusOf(user);
    if (status !== 'pending') tally.add(graph.acceptanceOf(user), status === 'accepted');
  }
  return tally.rate();
}

/** Only askers whose edges are all known count: early reports name those who joined, and would flatter the rate. */
function joiningRate({ realization, network: { graph }, terms }: CampaignState) {
  const tally = new Tally();
  const counted = new Set<number>();
  for (let user = 0; user < graph.userCount; user++) {
    if ((realization.hopOf(user) ?? Infinity) >= terms.revenuePerHop.length - 1) continue;
    const edges: number[] = [];
    for (let slot = graph.offsets[user]; slot < graph.offsets[user + 1]; slot++) {
      if (!counted.has(graph.friends[slot])) edges.push(edgeAt(graph, slot));
    }
    const outcomes = edges.map((edge) => realization.outcomeOf(edge));
    if (outcomes.includes('unknown')) continue;
    counted.add(user);
    edges.forEach((edge, index) => tally.add(probabilityOf(graph, edge), outcomes[index] === 'joined'));
  }
  return tally.rate();
}

export function calibrationOf(state: CampaignState): Calibration {
  const all = decisionsOf(state);
  const decisions = all.filter(({ expectedRevenue }) => expectedRevenue !== null);
  const stride = Math.ceil(decisions.length / CURVE_POINTS);
  const curve: Calibration['curve'] = [];
  let [forecast, forecastInFlight, actual] = [0, 0, 0];
  for (const [index, { expectedRevenue, revenue, status }] of decisions.entries()) {
    forecast += expectedRevenue ?? 0;
    if (status === 'pending') forecastInFlight += expectedRevenue ?? 0;
    actual += revenue;
    if ((decisions.length - 1 - index) % stride === 0) curve.push({ invitations: index + 1, forecast, actual });
  }
  const rates = { acceptance: acceptanceRate(state), joining: joiningRate(state) };
  const withoutForecast = all.length - decisions.length;
  return { version: state.version, forecast, forecastInFlight, actual, withoutForecast, curve, ...rates };
}
