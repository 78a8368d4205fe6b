import type { Estimates } from '../../client/index.js';
import { useRead } from '../app/queries.js';
import { useMay } from '../app/session.js';
import { useCampaign } from '../campaigns/context.js';
import { amount, percent } from '../ui/format.js';
import { Badge } from '../ui/marks.js';
import { Card } from '../ui/page.js';
import { Empty, Loaded, Notice, type Tone } from '../ui/states.js';
import { Table } from '../ui/table.js';
import { ComparisonCard } from './comparison.js';
import { LearningSettings } from './learning-fields.js';

type Rate = Estimates['acceptance'];

const KNOWLEDGE: Record<Rate['knowledge'], { status: string; tone: Tone }> = {
  guessed: { status: 'a guess', tone: 'warn' },
  given: { status: 'as given', tone: 'plain' },
  little: { status: 'little known', tone: 'warn' },
  learned: { status: 'learned', tone: 'good' },
};

export function Learning() {
  const { id, linkTo } = useCampaign();
  const estimates = useRead('getEstimates', { id });
  const isAdmin = useMay('admin');
  return (
    <Loaded query={estimates}>
      {({ learn, acceptance, joining, effects, exploring, waiting, people, fittedAt }) => (
        <>
          {!learn && (
            <Notice tone="plain">This campaign does not learn: it takes its probabilities as they are.</Notice>
          )}
          {exploring && (
            <Notice tone="info">
              khop is trying users with few friends, {exploring.mostFriends} at most. Finding out whether they accept
              should pay over the rest of the budget.
            </Notice>
          )}
          {waiting && <Notice tone="plain">{waiting}</Notice>}
          <div className="columns">
            <RateCard name="Accepting an invitation" rate={acceptance} />
            <RateCard name="Joining a friend" rate={joining} />
          </div>
          {learn && (
            <Card
              flush
              title="Who says yes"
              about={
                <>
                  Each line compares users who are alike in all else. It shows what goes together, not what causes what.
                  {people > 0 && ` For ${amount(people)} users, what they did before counts too.`}
                  {fittedAt !== null && (
                    <>
                      {' The fitted numbers are in '}
                      <a href={linkTo('history')}>the history</a>, at event {fittedAt}.
                    </>
                  )}
                </>
              }
            >
              <Effects effects={effects} />
            </Card>
          )}
          <div className="columns top">
            <ComparisonCard />
            {isAdmin && <LearningSettings />}
          </div>
        </>
      )}
    </Loaded>
  );
}

function RateCard({ name, rate }: { name: string; rate: Rate }) {
  return (
    <Card title={`${name}: ${percent(rate.mean)}`} actions={<Badge {...KNOWLEDGE[rate.knowledge]} />}>
      <p>{rate.sentence}</p>
    </Card>
  );
}

function Effects({ effects }: Pick<Estimates, 'effects'>) {
  return (
    <Table
      label="Effects"
      rows={effects}
      keyOf={(_, index) => index}
      empty={<Empty title="No difference shows yet">It takes some dozens of answers, or a few complete games.</Empty>}
      columns={[
        { name: 'Finding', cell: ({ sentence }) => sentence },
        {
          name: 'Evidence',
          cell: ({ clear }) => <Badge status={clear ? 'clear' : 'leaning'} tone={clear ? 'good' : 'plain'} />,
        },
      ]}
    />
  );
}
