import type { Recommendation } from '../../client/index.js';
import { estimate, percent } from '../ui/format.js';

const LIST = new Intl.ListFormat('en-GB');

/** Why this user is worth inviting, in plain words. */
export function reasonFor({ acceptance, expectedByHop, expectedRevenue, overlapCost }: Recommendation): string {
  // The API's expectations include the chance of a rejection.
  const ifAccepted = expectedByHop.map((count) => (acceptance > 0 ? count / acceptance : 0));
  const reach = ifAccepted.flatMap((count, hop) => {
    const users = count < 1 ? 'perhaps 1' : `about ${estimate(Math.round(count))}`;
    return hop > 0 && count >= 0.1 ? [`${users} at hop ${hop}`] : [];
  });
  return [
    `They accept with a chance of ${percent(acceptance)}.`,
    reach.length > 0
      ? `If they do, expect new or promoted participants: ${LIST.format(reach)}.`
      : 'The gain is their own: their game is unlikely to bring in anyone else.',
    overlapCost > 0.02 * expectedRevenue &&
      `The figure allows ${estimate(overlapCost)} for overlap with other invitations.`,
  ]
    .filter(Boolean)
    .join(' ');
}
