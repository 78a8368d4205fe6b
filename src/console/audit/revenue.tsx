import { useState } from 'react';
import type { RevenueBreakdown } from '../../client/index.js';
import { useRead } from '../app/queries.js';
import { useCampaign } from '../campaigns/context.js';
import { UserLink } from '../campaigns/user-link.js';
import { ForecastCard } from '../live/forecast-card.js';
import { amount, percent } from '../ui/format.js';
import { Hop } from '../ui/marks.js';
import { Card } from '../ui/page.js';
import { Empty, Loaded } from '../ui/states.js';
import { ShowMore, Table, type Column } from '../ui/table.js';
import { CalibrationCard } from './calibration.js';

const GAMES_AT_A_TIME = 15;

export function Revenue() {
  const { id, campaign } = useCampaign();
  const breakdown = useRead('getRevenue', { id });
  return (
    <div className="columns top">
      <div className="stack">
        <ForecastCard about="Each forecast is as given when its invitation was sent, pending ones included." />
        <CalibrationCard />
      </div>
      <div className="stack">
        <Card flush title="By hop" actions={<strong>{amount(campaign.revenue)} in all</strong>}>
          <Loaded query={breakdown}>
            {({ byHop, total }) => (
              <Table
                compact
                label="Revenue by hop"
                rows={byHop}
                keyOf={({ hop }) => hop}
                columns={[
                  { name: 'Hop', cell: ({ hop }) => <Hop hop={hop} /> },
                  { name: 'Participants', kind: 'number', cell: ({ participants }) => amount(participants) },
                  { name: 'Revenue', kind: 'number', cell: ({ revenue }) => amount(revenue) },
                  {
                    name: 'Share',
                    kind: 'number',
                    cell: ({ revenue }) => (total > 0 ? percent(revenue / total) : '–'),
                  },
                ]}
              />
            )}
          </Loaded>
        </Card>
        <Card flush title="By game" about="A participant counts for the one game that gives their best hop.">
          <Loaded query={breakdown}>{({ byInitiator }) => <Games games={byInitiator} />}</Loaded>
        </Card>
      </div>
    </div>
  );
}

type Game = RevenueBreakdown['byInitiator'][number];

function Games({ games }: { games: Game[] }) {
  const { campaign, linkTo } = useCampaign();
  const [count, setCount] = useState(GAMES_AT_A_TIME);
  const hopColumn = (hop: number): Column<Game> => ({
    name: `Hop ${hop}`,
    kind: 'number',
    cell: ({ user, participantsByHop }) => (
      <a href={linkTo('participants', { initiator: user, hop })}>{amount(participantsByHop[hop])}</a>
    ),
  });
  return (
    <>
      <Table
        compact
        label="Revenue by game"
        rows={games.slice(0, count)}
        keyOf={({ user }) => user}
        empty={<Empty title="Nobody has accepted yet" />}
        columns={[
          { name: 'Initiator', cell: (game) => <UserLink {...game} /> },
          ...Array.from({ length: campaign.k }, (_, index) => hopColumn(index + 1)),
          { name: 'Revenue', kind: 'number', cell: ({ revenue }) => amount(revenue) },
        ]}
      />
      {count < games.length && <ShowMore onClick={() => setCount(count + GAMES_AT_A_TIME)} />}
    </>
  );
}
