// Getting a list of users out of the console.
import { USER_COLUMNS } from '../../api/columns.js';
import { csvRows } from '../../api/csv.js';
import type { Named } from '../../api/names.js';
import { plural } from '../../api/words.js';
import type { InputOf } from '../../client/index.js';
import { readAll } from '../app/queries.js';
import { khop } from '../app/session.js';
import { CopyButton } from '../ui/copy.js';
import { DownloadButton } from '../ui/download.js';
import { useCampaign } from './context.js';

/** An id and a label on each line, with a tab between them, so that they paste into two columns. */
export const copyOf = (users: Named[]) => ({
  text: csvRows(USER_COLUMNS, users, '\t'),
  done: `Copied ${plural(users.length, 'user')}`,
});

interface Props<Name extends 'listInvitations' | 'listParticipants'> {
  list: Name;
  input: InputOf<Name>;
  /** For the file's name. */
  what: string;
}

/** Copies or downloads all that match, not only the rows on show. */
export function ListButtons<Name extends 'listInvitations' | 'listParticipants'>({ list, input, what }: Props<Name>) {
  const { campaign } = useCampaign();
  return (
    <>
      <CopyButton content={async () => copyOf((await readAll(list, input)) as Named[])}>Copy</CopyButton>
      <DownloadButton
        fileName={`${campaign.name} ${what}.csv`}
        content={() => khop().exportCsv(list, { ...input, attributes: true })}
      >
        Download CSV
      </DownloadButton>
    </>
  );
}
