import { useEffect, useState } from 'react';
import type { Campaign, KhopError, Recommendations, SubscriptionStatus } from '../../client/index.js';
import { dropRefusedKey, queries, readOf, reloadCampaign } from '../app/queries.js';
import { khop } from '../app/session.js';

export const RECOMMENDATIONS_SHOWN = 5;
const REST_MS = 250;

/** Keeps the later of two versions, whichever way each arrived. */
export function noteCampaign(campaign: Campaign): void {
  queries.setQueryData(readOf('getCampaign', { id: campaign.id }).queryKey, (known) =>
    known && known.version > campaign.version ? known : campaign,
  );
}

/** However often it is called, `work` runs once at a time, and always once more after the last call. */
function coalesced(work: () => Promise<unknown>): () => void {
  let [isRunning, isWanted] = [false, false];
  async function run() {
    for (isRunning = true; isWanted; await new Promise((resolve) => setTimeout(resolve, REST_MS))) {
      isWanted = false;
      await work();
    }
    isRunning = false;
  }
  return () => {
    isWanted = true;
    if (!isRunning) void run();
  };
}

/** Follows a campaign's socket, and keeps every read of that campaign current. */
export function useLive(id: string) {
  const [status, setStatus] = useState<SubscriptionStatus>('connecting');
  const [recommendations, setRecommendations] = useState<Recommendations>();
  const [problem, setProblem] = useState<KhopError>();

  useEffect(() => {
    let isFollowing = true;
    // The socket brings the campaign only with its recommendations, which a slow strategy holds up.
    const refresh = coalesced(() =>
      Promise.allSettled([khop().getCampaign({ id }).then(noteCampaign), reloadCampaign(id)]),
    );
    const subscription = khop().subscribe(id, {
      limit: RECOMMENDATIONS_SHOWN,
      onCampaign: noteCampaign,
      onEvent: refresh,
      onRecommendations(list) {
        setRecommendations(list);
        setProblem(undefined);
      },
      onStatus(next) {
        if (isFollowing) setStatus(next);
        if (next === 'live') refresh();
      },
      onError(error) {
        dropRefusedKey(error);
        setProblem(error);
      },
    });
    return () => {
      isFollowing = false;
      subscription.close();
    };
  }, [id]);

  return { status, recommendations, problem };
}
