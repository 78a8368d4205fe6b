import { createContext, use } from 'react';
import type { Campaign, Recommendations } from '../../client/index.js';
import { href } from '../app/router.js';
import { useMay } from '../app/session.js';

export const OpenCampaign = createContext<{ campaign: Campaign; recommendations?: Recommendations } | undefined>(
  undefined,
);

/** The campaign whose page this is, as it stands now, with what this key may do in it. */
export function useCampaign() {
  const open = use(OpenCampaign);
  if (!open) throw new Error('useCampaign needs a CampaignPage above it');
  const { id, status, budget, invitationsSent } = open.campaign;
  const mayRecord = useMay('operator') && status !== 'closed';
  return {
    ...open,
    id,
    mayRecord,
    mayInvite: mayRecord && status === 'active' && invitationsSent < budget,
    linkTo: (view: string, query?: Parameters<typeof href>[1]) => href(`/campaigns/${id}/${view}`, query),
  };
}
