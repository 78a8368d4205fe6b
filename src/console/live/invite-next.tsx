import { useState } from 'react';
import { caveatsOf } from '../../api/caveats.js';
import { recommendationNotes } from '../../api/recommendation-notes.js';
import { NO_RECOMMENDATIONS } from '../../api/words.js';
import type { Recommendation } from '../../client/index.js';
import { khop, useMay } from '../app/session.js';
import { useAction } from '../campaigns/commands.js';
import { useCampaign } from '../campaigns/context.js';
import { STRATEGIES } from '../campaigns/strategies.js';
import { UserLink } from '../campaigns/user-link.js';
import { UserSearch } from '../campaigns/user-search.js';
import { estimate, percent } from '../ui/format.js';
import { Card } from '../ui/page.js';
import { Empty, Loading } from '../ui/states.js';
import { reasonFor } from './reason.js';
import { UserDialog } from './user-dialog.js';
import { WaveSize } from './wave.js';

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
        <UserSearch label="Find any user" onPick={setPicked} />
        {mayInvite && !why && <WaveSize verb="Preview a wave" />}
      </div>
      {picked !== undefined && <UserDialog user={picked} onClose={() => setPicked(undefined)} />}
    </Card>
  );
}

function Ranking({ items, version }: { items: Recommendation[]; version: number }) {
  const { id, campaign, mayInvite } = useCampaign();
  const invite = useAction((user: string) => khop().invite({ id, users: [user] }));
  // Not `disabled`, which would drop the keyboard's focus between two invitations.
  const isBusy = invite.isPending || version < (invite.data?.campaign.version ?? 0);
  const [best, ...rest] = items;
  const { byItem, onOrder, onGuess } = recommendationNotes(items, campaign.strategy);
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
    <div className="scrolling" tabIndex={0}>
      <div className="best" role="group" aria-label="Best choice">
        <div className="heading">
          <div>
            <UserLink {...best} />
            <p>
              <strong>+{estimate(best.expectedRevenue)}</strong> expected revenue{best.guessed && ', a guess'}
            </p>
          </div>
          {buttonFor(best, 'primary')}
        </div>
        <p className="muted">{reasonFor(best)}</p>
        {byItem[0].length > 0 && <p>{byItem[0].join(' ')}</p>}
        {mayInvite && campaign.invitationsSent === 0 && (
          <p>khop sends no messages: you contact the user, and Invite records that you did.</p>
        )}
      </div>
      {rest.length > 0 && <small className="then">Then, each allowing for those above:</small>}
      <ol className="list ranking" aria-label="Next best">
        {rest.map((item, index) => (
          <li key={item.user}>
            <div>
              <UserLink {...item} />
              <small title={byItem[index + 1].join(' ')}>
                {[`${percent(item.acceptance)} to accept`, ...caveatsOf(item)].join(' · ')}
              </small>
            </div>
            <span className="gain" title={reasonFor(item)}>
              +{estimate(item.expectedRevenue)}
            </span>
            {buttonFor(item, 'small')}
          </li>
        ))}
      </ol>
      {onGuess && <small className="footer">{onGuess}</small>}
      {onOrder && <small className="footer">{onOrder}</small>}
    </div>
  );
}
