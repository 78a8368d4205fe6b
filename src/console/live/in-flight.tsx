import { useState } from 'react';
import type { Invitation } from '../../client/index.js';
import { useAll } from '../app/queries.js';
import { useCampaign } from '../campaigns/context.js';
import { UserLink } from '../campaigns/user-link.js';
import { InvitationActions } from '../record/invitation-actions.js';
import { Options } from '../ui/form.js';
import { amount } from '../ui/format.js';
import { When } from '../ui/marks.js';
import { Card } from '../ui/page.js';
import { Tick, withKeys } from '../ui/selection.js';
import { Empty, Loaded } from '../ui/states.js';
import { ShowMore } from '../ui/table.js';
import { BulkActions, CompleteGames } from './bulk-actions.js';

const ROWS_AT_A_TIME = 50;

export function InFlight() {
  const { id, linkTo } = useCampaign();
  const invitations = useAll('listInvitations', { id, inFlight: true, limit: 10_000 });
  return (
    <Card flush title="Waiting for outcomes" actions={<a href={linkTo('invitations')}>All invitations</a>}>
      <Loaded query={invitations}>
        {(items) =>
          items.length === 0 ? (
            <Empty title="Nothing is waiting">Pending invitations and open games appear here.</Empty>
          ) : (
            <Waiting all={items} />
          )
        }
      </Loaded>
    </Card>
  );
}

function Waiting({ all }: { all: Invitation[] }) {
  const { mayRecord } = useCampaign();
  const [search, setSearch] = useState('');
  const [status, setStatus] = useState('');
  const [rows, setRows] = useState(ROWS_AT_A_TIME);
  const [ticked, setTicked] = useState<ReadonlySet<string>>(new Set());
  const holdsSearch = (text: string | null) => text?.toLowerCase().includes(search.trim().toLowerCase());
  const matches = all.filter(
    (item) => (status === '' || item.status === status) && (holdsSearch(item.user) || holdsSearch(item.label)),
  );
  // A tick outlasts a search, so that people can be gathered one search at a time.
  const selected = all.filter(({ user }) => ticked.has(user));
  const openGames = all.filter((item) => item.status === 'accepted').length;
  const tick = (label: string, items: Invitation[]) => (
    <Tick
      label={label}
      keys={items.map(({ user }) => user)}
      ticked={(user) => ticked.has(user)}
      onChange={(users, isIn) => setTicked(withKeys(ticked, users, isIn))}
    />
  );

  return (
    <>
      <div className="toolbar row joined">
        {tick('Select all that match', matches)}
        <input
          type="search"
          className="wide"
          aria-label="Search those waiting"
          placeholder="Search…"
          value={search}
          onChange={({ target }) => setSearch(target.value)}
        />
        <select aria-label="Waiting for" value={status} onChange={({ target }) => setStatus(target.value)}>
          <Options
            of={{
              '': `All (${amount(all.length)})`,
              pending: `Pending (${amount(all.length - openGames)})`,
              accepted: `Open games (${amount(openGames)})`,
            }}
          />
        </select>
      </div>
      <div className="scrolling waiting">
        {matches.length === 0 && <Empty title="Nobody matches" />}
        <ul className="list wrapping" aria-label="Waiting">
          {matches.slice(0, rows).map((invitation) => (
            <li key={invitation.user}>
              {tick(`Select ${invitation.user}`, [invitation])}
              <div>
                <UserLink {...invitation} />
                <Since invitation={invitation} />
              </div>
              <InvitationActions invitation={invitation} />
            </li>
          ))}
        </ul>
        {rows < matches.length && <ShowMore onClick={() => setRows(rows + ROWS_AT_A_TIME)} />}
      </div>
      {selected.length > 0 ? (
        <BulkActions selected={selected} onDone={() => setTicked(new Set())} />
      ) : (
        mayRecord && openGames > 0 && <CompleteGames count={openGames} />
      )}
    </>
  );
}

function Since({ invitation: { status, invitedAt, dueAt } }: { invitation: Invitation }) {
  const [standing, due] = status === 'pending' ? ['Pending', 'expires'] : ['Game open', 'completes'];
  return (
    <small>
      {standing} · {dueAt ? due : 'invited'} <When at={dueAt ?? invitedAt} />
    </small>
  );
}
