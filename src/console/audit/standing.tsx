import { Fragment } from 'react';
import type { Story } from '../../client/index.js';
import { useRead } from '../app/queries.js';
import { useCampaign } from '../campaigns/context.js';
import { UserLink } from '../campaigns/user-link.js';
import { amount, estimate, percent } from '../ui/format.js';
import { Badge, Hop } from '../ui/marks.js';

/** What is known of one user now. */
export function Standing({ story: { user, status, excluded, hop, revenue, chain } }: { story: Story }) {
  const { id } = useCampaign();
  const profile = useRead('listCampaignUsers', { id, user }).data?.items.at(0);
  const isOpen = status === null && !excluded;
  const gain = useRead('getGains', { id, user, estimator: 'refined' }, { enabled: isOpen }).data?.items.at(0)?.gain;
  return (
    <dl>
      {profile?.added && (
        <>
          <dt>Network</dt>
          <dd>Not in it: the campaign added them</dd>
        </>
      )}
      <dt>Invitation</dt>
      <dd>
        <Badge status={status ?? 'not invited'} /> {excluded && <Badge status="do not contact" tone="bad" />}
      </dd>
      <dt>Takes part</dt>
      <dd>
        {hop === null ? 'No' : <Hop hop={hop} />}
        {hop !== null && `, earning ${amount(revenue)}`}
      </dd>
      {chain.length > 1 && (
        <>
          <dt>Joined through</dt>
          <dd>
            {chain.slice(0, -1).map((link, index) => (
              <span key={link}>
                {index > 0 && ' → '}
                <UserLink user={link} />
              </span>
            ))}
          </dd>
        </>
      )}
      <dt>Friends</dt>
      <dd>{profile ? amount(profile.degree) : '…'}</dd>
      <dt>Chance to accept</dt>
      <dd>{profile ? percent(profile.acceptance) : '…'}</dd>
      {Object.entries(profile?.attributes ?? {}).map(([name, value]) => (
        <Fragment key={name}>
          <dt>{name}</dt>
          <dd>{typeof value === 'boolean' ? (value ? 'Yes' : 'No') : value}</dd>
        </Fragment>
      ))}
      {isOpen && (
        <>
          <dt>If invited</dt>
          <dd>{gain === undefined ? '…' : `+${estimate(gain)} expected, leaving aside invitations in flight`}</dd>
        </>
      )}
    </dl>
  );
}
