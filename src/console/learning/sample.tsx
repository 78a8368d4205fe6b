import { useState } from 'react';
import { sampleTown } from '../../api/sample-town.js';
import { reload, useCommand } from '../app/queries.js';
import { href, navigate } from '../app/router.js';
import { khop } from '../app/session.js';

const TERMS = { name: 'Sample campaign that learns', budget: 100, revenuePerHop: [8, 6, 4], learn: true };
const PLAYED = 80;
const WAVE = 10;

/** Plays most of a campaign in the sample town, and opens what it has learned. */
export function LearningSampleButton() {
  const [sent, setSent] = useState(0);
  const sample = useCommand(
    async () => {
      const town = sampleTown(1);
      const { id: networkId } = await khop().createNetwork(town.network);
      const { id, k } = await khop().createCampaign({ networkId, ...TERMS });
      for (let count = 0; count < PLAYED; count += WAVE) {
        setSent(count);
        const { event } = await khop().invite({ id, count: WAVE });
        for (const user of event?.type === 'users_invited' ? event.data.users : [])
          await khop().recordOutcome({ id, ...town.outcomeOf(user, k) });
      }
      void reload('listCampaigns');
      navigate(href(`/campaigns/${id}/learning`));
    },
    { toast: true },
  );
  return (
    <button disabled={sample.isPending} onClick={() => sample.mutate()}>
      {sample.isPending ? `Playing: ${sent} of ${PLAYED} invitations…` : 'Watch one learn'}
    </button>
  );
}
