import { useRead } from '../app/queries.js';
import { EventText, UndoButton } from '../audit/event.js';
import { useCampaign } from '../campaigns/context.js';
import { When } from '../ui/marks.js';
import { Card } from '../ui/page.js';
import { Loaded } from '../ui/states.js';

export function Activity() {
  const { id, linkTo } = useCampaign();
  const events = useRead('listEvents', { id, order: 'desc', limit: 4 });
  return (
    <Card flush title="Latest changes" actions={<a href={linkTo('history')}>History</a>}>
      <Loaded query={events}>
        {({ items, retracted }) => (
          <ul className="list scrolling" tabIndex={0}>
            {items.map((event) => {
              const retractedBy = retracted.find(({ version }) => version === event.version)?.by;
              return (
                <li key={event.version}>
                  <div>
                    <EventText event={event} retractedBy={retractedBy} />
                    <small>
                      {event.actor} · <When at={event.at} />
                    </small>
                  </div>
                  {!retractedBy && <UndoButton event={event} />}
                </li>
              );
            })}
          </ul>
        )}
      </Loaded>
    </Card>
  );
}
