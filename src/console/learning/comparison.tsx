import { useQuery } from '@tanstack/react-query';
import { describeChances, pointAt } from '../../api/simulations.js';
import { plural } from '../../api/words.js';
import type { Simulation } from '../../client/index.js';
import { readOf, reload, useCommand, useRead } from '../app/queries.js';
import { href } from '../app/router.js';
import { khop, useMay } from '../app/session.js';
import { useCampaign } from '../campaigns/context.js';
import { STRATEGIES } from '../campaigns/strategies.js';
import { isUnderWay, POLL_MS } from '../planning/summary.js';
import { amount, estimate } from '../ui/format.js';
import { Card } from '../ui/page.js';
import { Failure, Loaded, Notice } from '../ui/states.js';
import { Table } from '../ui/table.js';

/** The newest simulation of the campaign from its start, and a button for another. */
export function ComparisonCard() {
  const { id: campaignId, campaign } = useCampaign();
  const simulations = useRead('listSimulations', { campaignId });
  const latest = simulations.data?.items.find(({ earned }) => earned !== null);
  const compare = useCommand(async () => {
    await khop().createSimulation({ campaignId, fromStart: true });
    await reload('listSimulations');
  });
  const isAdmin = useMay('admin');
  return (
    <Card
      title="Was it worth it?"
      about="What inviting by number of friends, or at random, would have earned with as many invitations."
    >
      {latest ? <Outcome id={latest.id} /> : !isAdmin && <p className="muted">An admin can have this simulated.</p>}
      <Failure error={compare.error} />
      {isAdmin && (
        <div className="row">
          <button disabled={compare.isPending || campaign.invitationsSent === 0} onClick={() => compare.mutate()}>
            {latest ? 'Compare again' : 'Compare'}
          </button>
        </div>
      )}
    </Card>
  );
}

function Outcome({ id }: { id: string }) {
  const query = useQuery({
    ...readOf('getSimulation', { id }),
    refetchInterval: ({ state }) => state.data !== undefined && isUnderWay(state.data) && POLL_MS,
  });
  return (
    <Loaded query={query}>
      {(simulation) =>
        isUnderWay(simulation) ? (
          <progress aria-label="Progress" value={simulation.progress} />
        ) : (
          <Figures {...simulation} />
        )
      }
    </Loaded>
  );
}

function Figures(simulation: Simulation) {
  const { id, results, earned, budget, error, status } = simulation;
  if (!results) return <Notice tone="bad">{error ?? `The simulation was ${status}.`}</Notice>;
  const rows = results.map((result) => {
    const { mean, low, high } = pointAt(result, budget);
    return [STRATEGIES[result.strategy].name, estimate(mean), `${estimate(low)} to ${estimate(high)}`];
  });
  return (
    <>
      <Table
        compact
        label="Earned and simulated"
        rows={[['This campaign', amount(earned ?? 0), '–'], ...rows]}
        keyOf={([name]) => name}
        columns={[
          { name: plural(budget, 'invitation'), cell: (row) => row[0] },
          { name: 'Revenue', kind: 'number', cell: (row) => row[1] },
          { name: '9 runs in 10', kind: 'number', cell: (row) => row[2] },
        ]}
      />
      <p className="muted">
        {describeChances(simulation)} <a href={href(`/planning/${id}`)}>See the curves</a>
      </p>
    </>
  );
}
