import { useState } from 'react';
import { plural } from '../../api/words.js';
import { useRead } from '../app/queries.js';
import { navigate } from '../app/router.js';
import { useCampaign } from '../campaigns/context.js';
import { UserDialog } from '../live/user-dialog.js';
import { amount } from '../ui/format.js';
import { Dot, Hop } from '../ui/marks.js';
import { Card } from '../ui/page.js';
import { Empty, Failure, Loading } from '../ui/states.js';
import { Drawing } from './drawing.js';
import { useLayout } from './use-layout.js';

interface Props {
  /** Draw the campaign as of this event. */
  version?: number;
  recommended?: string;
  /** False while the recommended user, who shapes the choice of users, is not known yet. */
  isReady?: boolean;
}

export function NetworkCard({ version, recommended, isReady = true }: Props) {
  const { id, campaign, linkTo } = useCampaign();
  const [picked, setPicked] = useState<string>();
  const read = useRead('getNeighbourhood', { id, version, user: recommended }, { keep: true, enabled: isReady });
  const { picture, hasFailed } = useLayout(id, read.data);
  const shown = picture?.neighbourhood;
  const onPick = version === undefined ? setPicked : (user: string) => navigate(linkTo('story', { user }));

  return (
    <Card
      flush
      title="Network"
      actions={
        shown && (
          <small>
            {shown.whole
              ? `All ${plural(shown.users.length, 'user')}`
              : `The ${amount(shown.users.length)} users nearest to the invitations`}
          </small>
        )
      }
    >
      <Failure error={read.error} />
      <div className="drawing">
        {picture && <Drawing picture={picture} recommended={recommended} onPick={onPick} />}
        {hasFailed && <Empty title="The network cannot be drawn">Reload the page. The Users tab lists the same.</Empty>}
        {!picture && !hasFailed && !read.error && <Loading>Drawing the network…</Loading>}
      </div>
      <ul className="legend footer" aria-label="Legend">
        {campaign.revenuePerHop.map((_, hop) => (
          <li key={hop}>
            <Hop hop={hop} />
          </li>
        ))}
        <li>
          <Dot colour="var(--idle)" />
          Not taking part
        </li>
        <li>
          <span className="dot ring dashed" />
          Pending
        </li>
        {recommended !== undefined && (
          <li>
            <span className="dot ring" />
            Invite next
          </li>
        )}
      </ul>
      {picked !== undefined && <UserDialog user={picked} onClose={() => setPicked(undefined)} />}
    </Card>
  );
}
