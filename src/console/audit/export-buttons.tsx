import type { InputOf } from '../../client/index.js';
import { khop } from '../app/session.js';
import { useCampaign } from '../campaigns/context.js';
import { DownloadButton } from '../ui/download.js';

export type EventFilter = Pick<InputOf<'listEvents'>, 'type' | 'user' | 'actor' | 'from' | 'to'>;

export function ExportButtons({ filter }: { filter?: EventFilter }) {
  const { id, campaign } = useCampaign();
  return (['csv', 'ndjson'] as const).map((format) => (
    <DownloadButton
      key={format}
      fileName={`${campaign.name} events.${format}`}
      content={() => khop().exportEvents({ id, ...filter, format })}
    >
      Export {format.toUpperCase()}
    </DownloadButton>
  ));
}
