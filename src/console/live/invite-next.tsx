import { useState } from 'react';
import { MAX_RECOMMENDATIONS } from '../../api/recommendations.js';
import { NO_RECOMMENDATIONS } from '../../api/words.js';
import type { Recommendation } from '../../client/index.js';
import { khop, useMay } from '../app/session.js';
import { useAction } from '../campaigns/commands.js';
import { useCampaign } from '../campaigns/context.js';
import { STRATEGIES } from '../campaigns/strategies.js';
import { RECOMMENDATIONS_SHOWN } from '../campaigns/use-live.js';
import { UserLink } from '../campaigns/user-link.js';
import { Form } from '../ui/form.js';
import { estimate, percent } from '../ui/format.js';
import { Card } from '../ui/page.js';
import { Empty, Loading } from '../ui/states.js';
import { UserSearch } from '../ui/user-search.js';
import { reasonFor } from './reason.js';
import { UserDialog } from './user-dialog.js';

export function InviteNext() {
  const { campaign, recommendations, mayInvite, linkTo } = useCampaign();
  const [picked, setPicked] = useState<string>();
  const isAdmin = useMay('admin');
  const why = recommendations?.emptyBecause;
  return (
    <Card
      flush
      title="Invite next"
      actions={
        recommendations &&
        !why && (
          <small>
            {recommendations.version < campaign.version
              ? 'Updating…'
              : `Ranked by ${STRATEGIES[campaign.strategy].name}`}
          </small>
        )
      }
    >
      {!recommendations && <Loading>Working out whom to invite…</Loading>}
      {why && (
        <Empty
          title="Nobody to invite now"
          action={isAdmin && why !== 'nothing_to_gain' && <a href={linkTo('settings')}>Open the settings</a>}
        >
          {NO_RECOMMENDATIONS[why]}
        </Empty>
      )}
      {recommendations && !why && <Ranking items={recommendations.items} version={recommendations.version} />}
      <div className="row footer">
        <UserSearch networkId={campaign.networkId} label="Find any user" onPick={setPicked} />
        {mayInvite && !why && <Wave />}
      </div>
      {picked !== undefined && <UserDialog user={picked} onClose={() => setPicked(undefined)} />}
    </Card>
  );
}

function Ranking({ items: [best, ...rest], version }: { items: Recommendation[]; version: number }) {
  const { id, campaign, mayInvite } = useCampaign();
  const invite = useAction((user: string) => khop().invite({ id, users: [user] }));
  // Not `disabled`, which would drop the keyboard's focus between two invitations.
  const isBusy = invite.isPending || version < (invite.data?.campaign.version ?? 0);
  const isOutearned = rest.some(({ expectedRevenue }) => expectedRevenue > best.expectedRevenue);
  const buttonFor = ({ user }: Recommendation, className: string) =>
    mayInvite && (
      <button
        className={className}
        aria-label={`Invite ${user}`}
        aria-disabled={isBusy}
        // The second click of a double click would land on the next user.
        onClick={({ detail }) => !isBusy && detail < 2 && invite.mutate(user)}
      >
        Invite
      </button>
    );

  return (
    <>
      <div className="best" role="group" aria-label="Best choice">
        <div className="heading">
          <div>
            <UserLink {...best} />
            <p>
              <strong>+{estimate(best.expectedRevenue)}</strong> expected revenue
            </p>
          </div>
          {buttonFor(best, 'primary')}
        </div>
        <p className="muted">
          {reasonFor(best)}{' '}
          {isOutearned && 'The strategy ranks by a figure of its own, so someone below may show more.'}
        </p>
        {mayInvite && campaign.invitationsSent === 0 && (
          <p>khop sends no messages: you contact the user, and Invite records that you did.</p>
        )}
      </div>
      {rest.length > 0 && <small className="then">Then, each allowing for those above:</small>}
      <ol className="list ranking" aria-label="Next best">
        {rest.map((item) => (
          <li key={item.user}>
            <div>
              <UserLink {...item} />
            </div>
            <small className="nowrap">{percent(item.acceptance)} to accept</small>
            <span className="gain" title={reasonFor(item)}>
              +{estimate(item.expectedRevenue)}
            </span>
            {buttonFor(item, 'small')}
          </li>
        ))}
      </ol>
    </>
  );
}

function Wave() {
  const { id, campaign } = useCampaign();
  const most = Math.min(MAX_RECOMMENDATIONS, campaign.budget - campaign.invitationsSent);
  const [size, setSize] = useState<string>();
  const count = size ?? String(Math.min(most, RECOMMENDATIONS_SHOWN));
  const invite = useAction(() => khop().invite({ id, count: Number(count) }));
  return (
    <Form className="row joined" onSubmit={() => invite.mutate()}>
      <input
        type="number"
        className="short"
        aria-label="Size of the wave"
        required
        min={1}
        max={most}
        value={count}
        onChange={({ target }) => setSize(target.value)}
      />
      <button disabled={invite.isPending} onClick={(event) => event.detail > 1 && event.preventDefault()}>
        Invite a wave
      </button>
    </Form>
  );
}
