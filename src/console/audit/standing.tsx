import type { Story } from '../../client/index.js';
import { useRead } from '../app/queries.js';
import { useCampaign } from '../campaigns/context.js';
import { UserLink } from '../campaigns/user-link.js';
import { amount, estimate, percent } from '../ui/format.js';
import { Badge, Hop } from '../ui/marks.js';

/** What is known of one user now. */
export function Standing({ story: { user, label, status, excluded, hop, revenue, chain } }: { story: Story }) {
  const { id, campaign } = useCampaign();
  const profile = useRead('listNetworkUsers', { id: campaign.networkId, user }).data?.items.at(0);
  const isOpen = status === null && !excluded;
  const gain = useRead('getGains', { id, user, estimator: 'refined' }, { enabled: isOpen }).data?.items.at(0)?.gain;
  return (
    <dl>
      {label && (
        <>
          <dt>Label</dt>
          <dd>{label}</dd>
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
      {isOpen && (
        <>
          <dt>If invited</dt>
          <dd>{gain === undefined ? '…' : `+${estimate(gain)} expected, leaving aside invitations in flight`}</dd>
        </>
      )}
    </dl>
  );
}
