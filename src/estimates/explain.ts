// What a campaign has learned, in figures and in plain sentences.
import type { Estimates } from '../api/estimates.js';
import { plural } from '../api/words.js';
import type { CampaignState } from '../campaigns/model/state.js';
import { probabilityOf } from '../engine/index.js';
import { spreadOver } from '../learning/candidates.js';
import type { Population, Rule } from '../learning/estimates.js';
import { effectsOf, twoDigits } from './effects.js';

type Rate = Estimates['acceptance'];
type Kind = 'acceptance' | 'joining';

/** With fewer outcomes, or fewer of either kind, a rate is said to be known little. */
const ENOUGH = { outcomes: 30, ofEachKind: 5 };
const MOST_IN_SUMMARY = 8;
const SAMPLE = 20_000;

const WORDS = {
  acceptance: { does: 'of all users would accept an invitation', outcome: 'answer', what: 'who accepts' },
  joining: { does: 'of friends join when asked', outcome: 'asked friend', what: 'who joins' },
};

const percent = (share: number) => `${twoDigits(100 * share)}%`;

function givenRate({ graph, given }: Population, kind: Kind): Rate {
  const chances =
    kind === 'acceptance'
      ? Array.from(spreadOver(graph.userCount, SAMPLE), (user) => graph.acceptance[user])
      : Array.from(spreadOver(graph.edgeCount, SAMPLE), (edge) => probabilityOf(graph, edge));
  const mean = Number((chances.reduce((sum, chance) => sum + chance, 0) / Math.max(1, chances.length)).toPrecision(6));
  const share = given?.[kind === 'acceptance' ? 'acceptance' : 'probability'] ?? 'all';
  const { does, what } = WORDS[kind];
  const sentence = {
    all: `By the given probabilities, ${percent(mean)} ${does}. No outcome has changed that.`,
    some: `Nothing is learned of ${what}. Where no probability was given it is guessed at 50%, so forecasts are a guess.`,
    none: `Nothing is known of ${what}. The chance is guessed at 50%, so forecasts are a guess, and are likely far too high.`,
  }[share];
  return {
    knowledge: share === 'all' ? 'given' : 'guessed',
    outcomes: 0,
    successes: 0,
    mean,
    low: null,
    high: null,
    sentence,
  };
}

function learnedRate({ outcomes, successes, mean, low, high }: Rule, kind: Kind): Rate {
  const { does, outcome, what } = WORDS[kind];
  const isLittle = outcomes < ENOUGH.outcomes || Math.min(successes, outcomes - successes) < ENOUGH.ofEachKind;
  const figures = `${percent(mean)} ${does} (90% interval: ${percent(low)} to ${percent(high)})`;
  const evidence = `${plural(Math.round(outcomes), outcome)}, of which ${successes.toLocaleString('en-US')} said yes`;
  const sentence = isLittle
    ? `Little is known yet of ${what}: only ${evidence}. Perhaps ${figures}.`
    : `About ${figures}, going by ${evidence}.`;
  return { knowledge: isLittle ? 'little' : 'learned', outcomes, successes, mean, low, high, sentence };
}

/** A log of joins names nobody who said no and ends no game, so what it leaves in flight could stay there unnoticed. */
function waitingOf({ realization }: CampaignState): string | null {
  const inFlight = [...realization.inFlight];
  const pending = inFlight.filter((user) => realization.statusOf(user) === 'pending').length;
  const open = inFlight.length - pending;
  const sentences = [
    pending > 0 &&
      `Not counted yet: ${plural(pending, 'unanswered invitation')}. Record each no too, or the chance to accept comes out too high.`,
    open > 0 && `Not counted in full: ${plural(open, 'open game')}. Complete those that are over.`,
  ];
  return sentences.filter(Boolean).join(' ') || null;
}

export function explain(state: CampaignState): Estimates {
  const { version, settings, network, estimatesHistory } = state;
  const latest = estimatesHistory.at(-1);
  const fitted = latest?.estimates;
  const [acceptance, joining] = (['acceptance', 'joining'] as const).map((kind) =>
    fitted && fitted[kind].outcomes > 0 ? learnedRate(fitted[kind], kind) : givenRate(network, kind),
  );
  const effects = fitted ? effectsOf(network, fitted) : [];
  const clear = effects.filter((effect) => effect.clear);
  const people = fitted?.people.length ?? 0;
  const exploring = fitted?.exploring ? { mostFriends: fitted.exploring.mostFriends } : null;
  const waiting = settings.learn ? waitingOf(state) : null;
  const summary = [
    !settings.learn && 'This campaign does not learn: it takes its probabilities as they are.',
    acceptance.sentence,
    joining.sentence,
    waiting,
    ...clear.slice(0, MOST_IN_SUMMARY).map(({ sentence }) => sentence),
    fitted && clear.length === 0 && 'No difference between users is clear yet.',
    people > 0 && `What they did before changes the chances of ${plural(people, 'user')}.`,
    exploring &&
      `khop is trying users with at most ${plural(exploring.mostFriends, 'friend')}: finding out whether they accept should pay over the rest of the budget.`,
  ].filter((sentence) => typeof sentence === 'string');
  const basis = fitted ? latest.basis : [];
  const fittedAt = fitted ? latest.version : null;
  return {
    version,
    learn: settings.learn,
    fittedAt,
    basis,
    summary,
    acceptance,
    joining,
    effects,
    people,
    exploring,
    waiting,
  };
}
