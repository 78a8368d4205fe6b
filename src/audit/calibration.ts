import type { Fitted } from '../api/fitted.js';
import type { Calibration } from '../api/calibration.js';
import { estimatesAt, wasGuessing } from '../campaigns/beliefs.js';
import type { CampaignState } from '../campaigns/model/state.js';
import { findEdge, probabilityOf } from '../engine/index.js';
import type { Chances } from '../learning/chances.js';
import { evidenceOf } from '../learning/evidence.js';
import { decisionsOf } from './decisions.js';

const CURVE_POINTS = 500;
/** Fewer outcomes than this get no verdict. */
const ENOUGH = 10;
const Z_95 = 1.959964;

/** Outcomes beside the chances that they were given. */
class Tally {
  #count = 0;
  #expected = 0;
  #happened = 0;

  add(chance: number, happened: boolean, weight = 1): void {
    this.#count += weight;
    this.#expected += weight * chance;
    this.#happened += weight * Number(happened);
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
    return { count: Math.ceil(count), assumed, observed, low, high, verdict: count < ENOUGH ? 'too_few' : verdict };
  }
}

/** The evidence that learning uses, each outcome beside the chance that it had when its invitation was sent. */
function ratesOf(state: CampaignState): Pick<Calibration, 'acceptance' | 'joining'> {
  const { graph } = state.network;
  const { answers, asks } = evidenceOf(state.realization, state.invitations.keys());
  const byEstimates = new Map<Fitted, Chances>();
  const believed = answers.map(({ user }) => {
    const fitted = estimatesAt(state, state.invitations.get(user)?.invited.version ?? 0);
    if (fitted && !byEstimates.has(fitted)) byEstimates.set(fitted, state.graph.chancesBy(fitted));
    return fitted ? byEstimates.get(fitted) : undefined;
  });

  const [acceptance, joining] = [new Tally(), new Tally()];
  for (let from = 0, to = 0; from < answers.length; from = to) {
    while (to < answers.length && believed[to] === believed[from]) to++;
    const some = answers.slice(from, to).filter(({ user }) => user < graph.userCount);
    const learned = believed[from]?.acceptancesOf(some.map(({ user }) => user));
    some.forEach(({ user, accepted }, at) => acceptance.add(learned?.[at] ?? graph.acceptance[user], accepted));
  }
  // Game by game. Edges that were in no game come last, and are judged by the given probabilities.
  for (let from = 0, to = 0; from < asks.games.length; from = to) {
    while (asks.games[to] === asks.games[from]) to++;
    const [askers, friends] = [asks.askers.slice(from, to), asks.friends.slice(from, to)];
    const learned = believed.at(asks.games[from])?.probabilitiesOf(askers, friends);
    for (const [at, asker] of askers.entries()) {
      const chance = learned?.[at] ?? probabilityOf(graph, findEdge(graph, asker, friends[at]));
      joining.add(chance, asks.joined[from + at], asks.weights[from + at]);
    }
  }
  return { acceptance: acceptance.rate(), joining: joining.rate() };
}

export function calibrationOf(state: CampaignState): Calibration {
  const all = decisionsOf(state);
  const decisions = all.filter(({ expectedRevenue }) => expectedRevenue !== null);
  const stride = Math.ceil(decisions.length / CURVE_POINTS);
  const curve: Calibration['curve'] = [];
  let [forecast, forecastInFlight, forecastGuessed, actual] = [0, 0, 0, 0];
  for (const [index, { expectedRevenue, revenue, status, version }] of decisions.entries()) {
    forecast += expectedRevenue ?? 0;
    if (status === 'pending') forecastInFlight += expectedRevenue ?? 0;
    if (wasGuessing(state, version)) forecastGuessed += expectedRevenue ?? 0;
    actual += revenue;
    if ((decisions.length - 1 - index) % stride === 0) curve.push({ invitations: index + 1, forecast, actual });
  }
  const rates = ratesOf(state);
  const withoutForecast = all.length - decisions.length;
  return {
    version: state.version,
    forecast,
    forecastInFlight,
    forecastGuessed,
    actual,
    withoutForecast,
    curve,
    ...rates,
  };
}
