import { CampaignList } from '../campaigns/campaign-list.js';
import { CampaignPage } from '../campaigns/campaign-page.js';
import { NewCampaign } from '../campaigns/new-campaign.js';
import { Keys } from '../keys/keys.js';
import { NetworkList } from '../networks/network-list.js';
import { NetworkPage } from '../networks/network-page.js';
import { NewNetwork } from '../networks/new-network.js';
import { People } from '../people/people.js';
import { NewSimulation } from '../planning/new-simulation.js';
import { SimulationList } from '../planning/simulation-list.js';
import { SimulationPage } from '../planning/simulation-page.js';
import { NoSuchPage, Only } from '../ui/page.js';
import { Webhooks } from '../webhooks/webhooks.js';
import { useRoute } from './router.js';

const SECTIONS = new Map([
  ['campaigns', { List: CampaignList, New: NewCampaign, One: CampaignPage }],
  ['networks', { List: NetworkList, New: NewNetwork, One: NetworkPage }],
  ['planning', { List: SimulationList, New: NewSimulation, One: SimulationPage }],
]);

/** The view that the address names. */
export function View() {
  const [, name, id] = useRoute().path.split('/');
  const section = SECTIONS.get(name || 'campaigns');
  if (name === 'keys') return <Only role="admin" View={Keys} />;
  if (name === 'webhooks') return <Only role="admin" View={Webhooks} />;
  if (name === 'people') return <People />;
  if (!section) return <NoSuchPage />;
  if (!id) return <section.List />;
  if (id === 'new') return <Only role="admin" View={section.New} />;
  return /^[\da-f-]{36}$/.test(id) ? <section.One key={id} id={id} /> : <NoSuchPage />;
}
