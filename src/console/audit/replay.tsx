import { useEffect, useState } from 'react';
import { occurredBetween } from '../../api/event-times.js';
import { useRead } from '../app/queries.js';
import { setQuery, useRoute } from '../app/router.js';
import { useCampaign } from '../campaigns/context.js';
import { NetworkCard } from '../drawing/network-card.js';
import { Figures } from '../live/figures.js';
import { useSettled } from '../ui/form.js';
import { amount, time } from '../ui/format.js';
import { Card } from '../ui/page.js';
import { Loaded } from '../ui/states.js';
import { EventText } from './event.js';

const DATA_SHOWN = 20_000;

export function Replay() {
  const { id, campaign } = useCampaign();
  const linked = Math.trunc(Number(useRoute().query.get('version'))) || undefined;
  // Browsers limit how often the address may change, so it follows the slider only when that rests.
  const [slid, setSlid] = useState<number>();
  const position = Math.max(1, Math.min(slid ?? linked ?? Infinity, campaign.version));
  const version = useSettled(position, 100);
  useEffect(() => {
    if (slid === undefined) return undefined;
    const timer = setTimeout(() => {
      setQuery({ version: slid });
      setSlid(undefined);
    }, 300);
    return () => clearTimeout(timer);
  }, [slid]);
  const past = useRead('getCampaign', { id, version }, { keep: true });

  return (
    <>
      <Card title={`Version ${amount(position)} of ${amount(campaign.version)}`}>
        <div className="row joined slider">
          <button disabled={position === 1} onClick={() => setSlid(position - 1)}>
            Earlier
          </button>
          <input
            type="range"
            aria-label="Version"
            min={1}
            max={campaign.version}
            value={position}
            onChange={({ target }) => setSlid(target.valueAsNumber)}
          />
          <button disabled={position === campaign.version} onClick={() => setSlid(position + 1)}>
            Later
          </button>
        </div>
        <EventAt version={version} />
      </Card>
      <Loaded query={past}>{(campaign) => <Figures campaign={campaign} isPast />}</Loaded>
      <NetworkCard version={version} />
    </>
  );
}

function EventAt({ version }: { version: number }) {
  const page = useRead('listEvents', { id: useCampaign().id, after: version - 1, limit: 1 }, { keep: true });
  return (
    <Loaded query={page}>
      {({ items: [event], retracted }) => {
        const data = JSON.stringify(event, null, 2);
        const happened = occurredBetween(event);
        return (
          <div>
            <EventText event={event} retractedBy={retracted.at(0)?.by} />
            <small>
              {event.actor} · recorded {time(event.at)}
              {happened && ` · happened ${[...new Set(happened.map(time))].join(' to ')}`}
            </small>
            <details>
              <summary>The event in full</summary>
              <pre tabIndex={0}>
                {data.length > DATA_SHOWN ? `${data.slice(0, DATA_SHOWN)}\n… The NDJSON export has the rest.` : data}
              </pre>
            </details>
          </div>
        );
      }}
    </Loaded>
  );
}
