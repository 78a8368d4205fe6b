import { reload, useCommand, useRead } from '../app/queries.js';
import { href, navigate } from '../app/router.js';
import { khop, useMay } from '../app/session.js';
import { LearningSampleButton } from '../learning/sample.js';
import { Card, Page } from '../ui/page.js';
import { Empty } from '../ui/states.js';

export function SampleButton({ className }: { className?: string }) {
  const sample = useCommand(
    async () => {
      const { id: networkId } = await khop().createSampleNetwork();
      const terms = { name: 'Sample campaign', budget: 20, revenuePerHop: [8, 6, 4] };
      const { id } = await khop().createCampaign({ networkId, ...terms });
      void reload('listCampaigns');
      navigate(href(`/campaigns/${id}`));
    },
    { toast: true },
  );
  return (
    <button className={className} disabled={sample.isPending} onClick={() => sample.mutate()}>
      {sample.isPending ? 'Making the sample…' : 'Try a sample campaign'}
    </button>
  );
}

/** The first visit, before any campaign exists. */
export function Welcome() {
  const hasNetwork = Boolean(useRead('listNetworks', { limit: 1 }).data?.items.length);
  const isAdmin = useMay('admin');
  return (
    <Page
      narrow
      title="Welcome to khop"
      about="It tells you whom to invite to your game next, learns from what happens, and keeps the record."
    >
      <ol className="steps">
        <li>
          <strong>Invite</strong>
          khop names the user whose invitation should earn the most.
        </li>
        <li>
          <strong>Record</strong>
          Say whether they accepted, and which friends, and friends of friends, joined.
        </li>
        <li>
          <strong>Repeat</strong>
          Each outcome changes the advice, until the budget is spent.
        </li>
      </ol>
      {isAdmin ? (
        <div className="columns">
          <Card title="Look around first">
            <p>
              A generated network of 300 users, and a campaign of 20 invitations to play with. Or have khop play one on
              a network without probabilities, and see what it learns.
            </p>
            <div className="row">
              <SampleButton className="primary" />
              <LearningSampleButton />
            </div>
          </Card>
          <Card title="Use your own network">
            <p>A list of who is friends with whom: CSV, Excel, GraphML, GEXF and more.</p>
            <div className="row">
              <a className="button" href={hasNetwork ? '#/campaigns/new' : '#/networks/new'}>
                {hasNetwork ? 'Start a campaign' : 'Add a network'}
              </a>
            </div>
          </Card>
        </div>
      ) : (
        <Empty title="No campaigns yet">They appear here once an admin starts one.</Empty>
      )}
    </Page>
  );
}
