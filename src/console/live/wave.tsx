// A whole wave before it is sent.
import { useQuery } from '@tanstack/react-query';
import { useState } from 'react';
import { caveatsOf } from '../../api/caveats.js';
import { RECOMMENDATION_COLUMNS } from '../../api/columns.js';
import { csvTable } from '../../api/csv.js';
import { recommendationNotes } from '../../api/recommendation-notes.js';
import { MAX_RECOMMENDATIONS } from '../../api/recommendations.js';
import { NO_RECOMMENDATIONS, plural } from '../../api/words.js';
import type { Recommendation, Recommendations } from '../../client/index.js';
import { queries, useCommand } from '../app/queries.js';
import { navigate, useRoute } from '../app/router.js';
import { khop } from '../app/session.js';
import { announce } from '../campaigns/commands.js';
import { useCampaign } from '../campaigns/context.js';
import { copyOf } from '../campaigns/list-buttons.js';
import { noteCampaign, RECOMMENDATIONS_SHOWN } from '../campaigns/use-live.js';
import { UserLink } from '../campaigns/user-link.js';
import { CopyButton } from '../ui/copy.js';
import { DownloadButton } from '../ui/download.js';
import { Form, numberOf } from '../ui/form.js';
import { estimate, percent, sum } from '../ui/format.js';
import { Badge } from '../ui/marks.js';
import { Card } from '../ui/page.js';
import { Tick, withKeys } from '../ui/selection.js';
import { Empty, Failure, Loaded, Loading, Notice } from '../ui/states.js';
import { Table } from '../ui/table.js';

/** Asks for a wave's size, and leads to its preview. */
export function WaveSize({ size = RECOMMENDATIONS_SHOWN, verb }: { size?: number; verb: string }) {
  const { campaign, linkTo } = useCampaign();
  const most = Math.max(1, Math.min(MAX_RECOMMENDATIONS, campaign.budget - campaign.invitationsSent));
  function show(fields: FormData) {
    const asked = numberOf(fields, 'size');
    // The same size again asks for a fresh list: a do-not-contact list can change while the campaign does not.
    if (asked === size) void queries.invalidateQueries({ queryKey: ['wave'] });
    navigate(linkTo('wave', { size: asked }));
  }
  return (
    <Form className="row joined" onSubmit={show}>
      <input
        key={size}
        name="size"
        type="number"
        className="short"
        aria-label="Size of the wave"
        required
        min={1}
        max={most}
        defaultValue={Math.min(most, size)}
      />
      <button>{verb}</button>
    </Form>
  );
}

export function Wave() {
  const { id, campaign } = useCampaign();
  const asked = Math.trunc(Number(useRoute().query.get('size')));
  const limit = asked >= 1 ? Math.min(asked, MAX_RECOMMENDATIONS) : RECOMMENDATIONS_SHOWN;
  const [dropped, setDropped] = useState<ReadonlySet<string>>(new Set());
  // Unlike other reads it does not follow the campaign, so that the wave that is sent is the one that was looked at.
  const wave = useQuery({
    queryKey: ['wave', { campaign: id, limit }],
    queryFn: ({ signal }) => khop().getRecommendations({ id, limit }, { signal }),
    staleTime: Infinity,
    gcTime: 0,
  });
  return (
    <Card
      flush
      title="Next wave"
      about="The best to invite now, each allowing for those above. Untick anyone to drop them."
      actions={<WaveSize size={limit} verb="Show" />}
    >
      {wave.data && wave.data.version < campaign.version && (
        <Notice
          tone="info"
          action={
            <button disabled={wave.isFetching} onClick={() => void wave.refetch()}>
              Work it out again
            </button>
          }
        >
          The campaign has changed since this wave was worked out.
        </Notice>
      )}
      {wave.isPending ? (
        <Loading>Working out whom to invite…</Loading>
      ) : (
        <Loaded query={wave}>{(list) => <Preview list={list} dropped={dropped} onDrop={setDropped} />}</Loaded>
      )}
    </Card>
  );
}

interface PreviewProps {
  list: Recommendations;
  dropped: ReadonlySet<string>;
  onDrop: (dropped: ReadonlySet<string>) => void;
}

function Preview({ list: { items, emptyBecause }, dropped, onDrop }: PreviewProps) {
  const { campaign } = useCampaign();
  if (emptyBecause) return <Empty title="Nobody to invite now">{NO_RECOMMENDATIONS[emptyBecause]}</Empty>;
  const { byItem, onOrder, onGuess } = recommendationNotes(items, campaign.strategy);
  const isKept = (user: string) => !dropped.has(user);
  const tick = (label: string, keys: string[]) => (
    <Tick
      label={label}
      keys={keys}
      ticked={isKept}
      onChange={(users, keep) => onDrop(withKeys(dropped, users, !keep))}
    />
  );
  const users = items.map(({ user }) => user);
  return (
    <>
      <Send kept={items.filter(({ user }) => isKept(user))} dropped={users.filter((user) => !isKept(user))} />
      <Table
        compact
        label="The wave"
        rows={items.map((item, index) => ({ ...item, notes: byItem[index] }))}
        keyOf={({ user }) => user}
        columns={[
          {
            name: 'User',
            heading: <span className="row joined">{tick('Keep everyone', users)} User</span>,
            cell: (item) => (
              <div className={isKept(item.user) ? 'ticked' : 'ticked dropped'}>
                {tick(`Keep ${item.user}`, [item.user])}
                <div className="row chips" title={item.notes.join(' ')}>
                  <UserLink {...item} />
                  {caveatsOf(item).map((caveat) => (
                    <Badge key={caveat} status={caveat} />
                  ))}
                </div>
              </div>
            ),
          },
          { name: 'Accepts', kind: 'number', cell: ({ acceptance }) => percent(acceptance) },
          { name: 'Expected', kind: 'number', cell: ({ expectedRevenue }) => `+${estimate(expectedRevenue)}` },
        ]}
      />
      {onGuess && <small className="footer">{onGuess}</small>}
      {onOrder && <small className="footer">{onOrder}</small>}
    </>
  );
}

function Send({ kept, dropped }: { kept: Recommendation[]; dropped: string[] }) {
  const { id, campaign, mayInvite, linkTo } = useCampaign();
  const send = useCommand(async (fields: FormData) => {
    // First, so that sending can be tried again if either step fails.
    if (fields.has('exclude')) noteCampaign((await khop().exclude({ id, users: dropped, excluded: true })).campaign);
    const result = await khop().invite({ id, users: kept.map(({ user }) => user) });
    announce(result);
    navigate(linkTo('invitations', { wave: result.event?.version }));
  });
  return (
    <Form className="toolbar stack" onSubmit={send.mutate}>
      <div className="heading">
        <p role="status">
          <strong>{plural(kept.length, 'user')}</strong>, expected to add about{' '}
          <strong>{estimate(sum(kept.map(({ expectedRevenue }) => expectedRevenue)))}</strong>
          {kept.some(({ guessed }) => guessed) && ', a guess'}
          {dropped.length > 0 && <span className="muted"> · {dropped.length} dropped</span>}
        </p>
        <div className="row">
          <CopyButton content={() => copyOf(kept)}>Copy</CopyButton>
          <DownloadButton
            fileName={`${campaign.name} recommendations.csv`}
            content={() => new Response(csvTable(RECOMMENDATION_COLUMNS, kept))}
          >
            Download CSV
          </DownloadButton>
          {mayInvite && (
            <button className="primary" disabled={send.isPending || kept.length === 0}>
              Invite {plural(kept.length, 'user')}
            </button>
          )}
        </div>
      </div>
      {mayInvite && (
        <label className="check">
          <input type="checkbox" name="exclude" disabled={dropped.length === 0} />
          Also put those dropped on the do-not-contact list, so that the next wave passes over them
        </label>
      )}
      <Failure error={send.error} />
    </Form>
  );
}
