import { useCampaign } from '../campaigns/context.js';
import { NetworkCard } from '../drawing/network-card.js';
import { Notice } from '../ui/states.js';
import { Activity } from './activity.js';
import { Figures } from './figures.js';
import { InFlight } from './in-flight.js';
import { InviteNext } from './invite-next.js';

export function Live() {
  const { campaign, recommendations } = useCampaign();
  return (
    <>
      {campaign.status === 'closed' && <Notice tone="plain">This campaign is closed, so it is read-only.</Notice>}
      <div className="live-page">
        <Figures campaign={campaign} />
        <InviteNext />
        <InFlight />
        <div className="stack picture">
          <NetworkCard recommended={recommendations?.items[0]?.user} isReady={recommendations !== undefined} />
          <Activity />
        </div>
      </div>
    </>
  );
}
