import { useQuery } from '@tanstack/react-query';
import { describeChances } from '../../api/simulations.js';
import { plural } from '../../api/words.js';
import type { Simulation } from '../../client/index.js';
import { readOf, reload, useCommand } from '../app/queries.js';
import { href } from '../app/router.js';
import { khop, useMay } from '../app/session.js';
import { amount, percent, perHop } from '../ui/format.js';
import { Badge } from '../ui/marks.js';
import { Card, Page } from '../ui/page.js';
import { Loaded, Notice } from '../ui/states.js';
import { Results } from './results.js';
import { isUnderWay, POLL_MS, titleOf } from './summary.js';

export function SimulationPage({ id }: { id: string }) {
  const query = useQuery({
    ...readOf('getSimulation', { id }),
    refetchInterval: ({ state }) => state.data !== undefined && isUnderWay(state.data) && POLL_MS,
  });
  return (
    <Loaded query={query}>
      {(simulation) => (
        <Page
          title={titleOf(simulation)}
          badge={<Badge status={simulation.status} />}
          about={<Terms {...simulation} />}
        >
          {isUnderWay(simulation) && <Progress {...simulation} />}
          {simulation.status === 'failed' && <Notice tone="bad">The simulation failed. {simulation.error}</Notice>}
          {simulation.status === 'cancelled' && <Notice tone="plain">It was cancelled, so it has no results.</Notice>}
          <Chances {...simulation} />
          {simulation.results && <Results simulation={simulation} results={simulation.results} />}
        </Page>
      )}
    </Loaded>
  );
}

function Chances({ chances, earned }: Simulation) {
  const note = describeChances({ chances, earned });
  return (
    note && (
      <Notice tone={chances === 'guessed' ? 'warn' : 'plain'}>
        {earned !== null && `The campaign really earned ${amount(earned)}. `}
        {note}
      </Notice>
    )
  );
}

function Terms({
  networkId,
  campaignId,
  campaignVersion,
  earned,
  revenuePerHop,
  budget,
  runs,
  wave,
  seed,
}: Simulation) {
  const terms = [
    plural(budget, 'invitation') + (wave > 1 ? ` in waves of ${wave}` : ''),
    `revenue per hop ${perHop(revenuePerHop)}`,
    plural(runs, 'run'),
    `seed ${seed}`,
  ];
  return (
    <>
      <a href={href(campaignId ? `/campaigns/${campaignId}` : `/networks/${networkId}`)}>
        {campaignId
          ? `The campaign, ${earned === null ? 'from' : 'as known at'} version ${campaignVersion}`
          : 'The network'}
      </a>
      {` · ${terms.join(' · ')}`}
    </>
  );
}

function Progress({ id, status, progress }: Simulation) {
  const cancel = useCommand(
    async () => {
      await khop().cancelSimulation({ id });
      await reload('getSimulation');
    },
    { toast: true },
  );
  return (
    <Card
      title={status === 'queued' ? 'Waiting its turn' : `${percent(progress)} done`}
      about="It goes on if you leave this page."
      actions={
        useMay('admin') && (
          <button disabled={cancel.isPending} onClick={() => cancel.mutate()}>
            Cancel the simulation
          </button>
        )
      }
    >
      <progress aria-label="Progress" value={progress} />
    </Card>
  );
}
