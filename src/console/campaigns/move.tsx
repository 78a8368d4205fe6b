import { useQuery } from '@tanstack/react-query';
import { moveNotes } from '../../api/move-words.js';
import type { MovePreview } from '../../api/moves.js';
import { plural } from '../../api/words.js';
import type { Network } from '../../client/index.js';
import { useAll, useCommand } from '../app/queries.js';
import { href, setQuery, useRoute } from '../app/router.js';
import { khop } from '../app/session.js';
import { Field } from '../ui/form.js';
import { amount, capitalized, time } from '../ui/format.js';
import { Card } from '../ui/page.js';
import { Failure, Loaded, Notice } from '../ui/states.js';
import { Table } from '../ui/table.js';
import { announce } from './commands.js';
import { useCampaign } from './context.js';

export function MoveCard() {
  const { campaign } = useCampaign();
  const networks = useAll('listNetworks');
  const chosen = useRoute().query.get('network');
  return (
    <Card
      title="Move to another network"
      about={
        <>
          When the friend graph has changed, <a href={href('/networks/new')}>store the new one</a> and choose it here.
          Users are matched by id.
        </>
      }
    >
      <Loaded query={networks}>
        {(all) => {
          const others = all.filter(({ id }) => id !== campaign.networkId);
          const next = others.find(({ id }) => id === chosen);
          if (others.length === 0) return <p className="muted">There is no other network yet.</p>;
          return (
            <fieldset className="stack" disabled={campaign.status === 'closed'}>
              <Field label="Next network">
                <select value={next?.id ?? ''} onChange={({ target }) => setQuery({ network: target.value })}>
                  <option value="">Choose one…</option>
                  {others.map(({ id, name, userCount, createdAt }) => (
                    <option key={id} value={id}>
                      {name} ({plural(userCount, 'user')}, {time(createdAt)})
                    </option>
                  ))}
                </select>
              </Field>
              {next && <Move key={next.id} network={next} />}
            </fieldset>
          );
        }}
      </Loaded>
    </Card>
  );
}

function Move({ network: { id: networkId, name } }: { network: Network }) {
  const { id } = useCampaign();
  // It compares two whole networks, so it is not read again after every event as other reads are.
  const preview = useQuery({
    queryKey: ['move', { campaign: id, networkId }],
    queryFn: ({ signal }) => khop().previewMove({ id, networkId }, { signal }),
    staleTime: Infinity,
    gcTime: 0,
  });
  const move = useCommand(async () => {
    announce(await khop().updateCampaign({ id, networkId }), `Moved to ${name}`);
    setQuery({ network: undefined });
  });
  return (
    <Loaded query={preview}>
      {(changes) => (
        <>
          <Changes preview={changes} />
          <Failure error={move.error} />
          <div className="row">
            <button className="primary" disabled={move.isPending} onClick={() => move.mutate()}>
              Move the campaign
            </button>
          </div>
        </>
      )}
    </Loaded>
  );
}

function Changes({ preview }: { preview: MovePreview }) {
  const { notes, warnings } = moveNotes(preview);
  return (
    <>
      <Table
        compact
        label="What changes"
        rows={['users', 'edges'] as ('users' | 'edges')[]}
        keyOf={(what) => what}
        columns={[
          { name: 'Network', cell: capitalized },
          ...(['kept', 'new', 'gone'] as const).map((part) => ({
            name: capitalized(part),
            kind: 'number' as const,
            cell: (what: 'users' | 'edges') => amount(preview[what][part]),
          })),
        ]}
      />
      <ul className="bullets">
        {notes.map((note) => (
          <li key={note}>{note}</li>
        ))}
      </ul>
      {warnings.map((warning) => (
        <Notice key={warning} tone="warn">
          {warning}
        </Notice>
      ))}
    </>
  );
}
