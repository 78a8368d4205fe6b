import type { InputOf } from '../../client/index.js';
import { khop } from '../app/session.js';
import { useCampaign } from '../campaigns/context.js';
import { DownloadButton } from '../ui/download.js';

export type EventFilter = Pick<InputOf<'listEvents'>, 'type' | 'user' | 'actor' | 'from' | 'to'>;

const EXPORTS = [
  { text: 'Export for a spreadsheet', suffix: 'history.csv', format: 'csv', flat: true },
  { text: 'Export CSV', suffix: 'events.csv', format: 'csv' },
  { text: 'Export NDJSON', suffix: 'events.ndjson', format: 'ndjson' },
] as const;

export function ExportButtons({ filter }: { filter?: EventFilter }) {
  const { id, campaign } = useCampaign();
  return EXPORTS.map(({ text, suffix, ...how }) => (
    <DownloadButton
      key={text}
      fileName={`${campaign.name} ${suffix}`}
      content={() => khop().exportEvents({ id, ...filter, ...how })}
    >
      {text}
    </DownloadButton>
  ));
}
