// The rules for a campaign's terms, and for changing its settings and its network.
import { isDeepStrictEqual } from 'node:util';
import type { createCampaign } from '../../api/campaigns.js';
import type { Output } from '../../api/endpoint.js';
import type { EventData } from '../../api/events.js';
import { Refusal } from '../../api/problems.js';
import type { LoadedNetwork } from '../../networks/loaded.js';
import { checkAudience } from './audience.js';
import { checkNotClosed, type Command } from './command.js';
import type { Fact } from './facts.js';
import type { Settings } from './state.js';

export interface Update extends Partial<Settings> {
  expectedVersion?: number;
  /** The network to be on. */
  move?: LoadedNetwork;
}

/** An option that would have no effect is refused. */
function checkLearning({ learn, learnFrom }: Partial<Settings>): void {
  if (learnFrom?.length && !learn)
    throw new Refusal('invalid_request', 'learnFrom has no effect without learn. Set learn to true as well.');
}

/** Choices that are off are left out, so that a campaign without any has a first event of format 1. */
export function termsOf(
  network: LoadedNetwork,
  body: Output<typeof createCampaign, 'body'>,
): EventData<'campaign_created'> {
  const { learn, learnFrom, audience, skipInvitedIn, answerWithinSeconds = null, ...terms } = body;
  checkLearning(body);
  checkAudience(network, audience ?? []);
  return {
    ...terms,
    networkId: network.id,
    answerWithinSeconds,
    ...(learn && { learn }),
    ...(learnFrom?.length && { learnFrom }),
    ...(audience?.length && { audience }),
    ...(skipInvitedIn?.length && { skipInvitedIn }),
  };
}

export function update({ expectedVersion, move, ...wanted }: Update): Command {
  return {
    expectedVersion,
    movesTo: move?.id,
    // A closed campaign takes no more events, so its last outcomes are learned from now or never.
    waitsForRefit: wanted.status === 'closed',
    decide(state, { digest = '' }) {
      const changed: Partial<Settings> = Object.fromEntries(
        Object.entries(wanted).filter(
          ([name, value]) => value !== undefined && !isDeepStrictEqual(value, state.settings[name as keyof Settings]),
        ),
      );
      const facts: Fact[] = [];
      if (move && move.id !== state.network.id) {
        const data = { networkId: move.id, networkDigest: digest, from: state.network.id };
        facts.push({ type: 'campaign_moved', data });
      }
      if (Object.keys(changed).length > 0) facts.push({ type: 'campaign_updated', data: changed });
      if (facts.length === 0) return [];

      const next = { ...state.settings, ...changed };
      if (changed.status !== 'active') checkNotClosed(state);
      const spent = state.invitations.size;
      if (changed.budget !== undefined && changed.budget < spent)
        throw new Refusal(
          'budget_spent',
          `${spent} invitations are sent already, so the budget cannot go below ${spent}.`,
        );
      if (move ?? changed.audience) checkAudience(move ?? state.network, next.audience);
      checkLearning({ learn: next.learn, learnFrom: changed.learnFrom });
      if ([...next.learnFrom, ...next.skipInvitedIn].includes(state.id))
        throw new Refusal('invalid_request', 'learnFrom and skipInvitedIn take other campaigns. Leave this one out.');
      return facts;
    },
  };
}
