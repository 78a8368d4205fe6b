import { useRead } from '../app/queries.js';
import { setQuery, useRoute } from '../app/router.js';
import { khop } from '../app/session.js';
import { useCampaign } from '../campaigns/context.js';
import { DownloadButton } from '../ui/download.js';
import { amount, SECONDS_IN } from '../ui/format.js';
import { LineChart } from '../ui/line-chart.js';
import { Card } from '../ui/page.js';
import { Empty, Loaded } from '../ui/states.js';
import { Table } from '../ui/table.js';
import type { Day } from '../../api/days.js';

const DAY_MS = 1000 * SECONDS_IN.day;
const OWN_ZONE = Intl.DateTimeFormat().resolvedOptions().timeZone;
// A day is a date without a zone, which `Date` takes for UTC.
const SHORT_DAY = new Intl.DateTimeFormat('en-GB', { day: 'numeric', month: 'short', timeZone: 'UTC' });
const FULL_DAY = new Intl.DateTimeFormat('en-GB', {
  weekday: 'short',
  day: 'numeric',
  month: 'short',
  year: 'numeric',
  timeZone: 'UTC',
});

export function Days() {
  const { id, campaign } = useCampaign();
  const zone = useRoute().query.get('zone') ?? OWN_ZONE;
  const days = useRead('getDays', { id, timeZone: zone }, { keep: true });
  return (
    <div className="columns top">
      <Card
        flush
        title="By day"
        about="By when each answer and join happened, or else when it was recorded."
        actions={
          <>
            <select aria-label="Time zone" value={zone} onChange={({ target }) => setQuery({ zone: target.value })}>
              {[...new Set([OWN_ZONE, 'UTC', zone, ...Intl.supportedValuesOf('timeZone')])].map((name) => (
                <option key={name}>{name}</option>
              ))}
            </select>
            <DownloadButton
              fileName={`${campaign.name} by day.csv`}
              content={() => khop().exportCsv('getDays', { id, timeZone: zone })}
            >
              Download CSV
            </DownloadButton>
          </>
        }
      >
        <Loaded query={days}>
          {({ items }) => (
            <Table
              compact
              label="Revenue by day"
              rows={items}
              keyOf={({ day }) => day}
              empty={<Empty title="Nobody takes part yet" />}
              columns={[
                { name: 'Day', cell: ({ day }) => <span className="nowrap">{FULL_DAY.format(new Date(day))}</span> },
                { name: 'New participants', kind: 'number', cell: ({ participants }) => amount(participants) },
                { name: 'Revenue', kind: 'number', cell: ({ revenue }) => amount(revenue) },
                { name: 'Revenue so far', kind: 'number', cell: ({ totalRevenue }) => amount(totalRevenue) },
              ]}
            />
          )}
        </Loaded>
      </Card>
      {days.data && days.data.items.length > 0 && <Growth days={days.data.items} />}
    </div>
  );
}

function Growth({ days }: { days: Day[] }) {
  // The total stays level through the days that are left out, up to the eve of the next one.
  const points = days.flatMap(({ day, revenue, totalRevenue }, index) => {
    const x = Date.parse(day) / DAY_MS;
    const follows = index > 0 && Date.parse(days[index - 1].day) / DAY_MS === x - 1;
    return [...(follows ? [] : [{ x: x - 1, y: totalRevenue - revenue }]), { x, y: totalRevenue }];
  });
  return (
    <Card title="Revenue so far">
      <LineChart
        label="Revenue at the end of each day"
        xLabel="Day"
        xText={(x) => SHORT_DAY.format(x * DAY_MS)}
        series={[{ name: 'Revenue', colour: 'var(--accent)', points }]}
      />
    </Card>
  );
}
