import { userName, type Wording } from '../../api/names.js';
import { describeUncounted } from '../../api/row-reasons.js';
import type { Story } from '../../client/index.js';
import { useRead } from '../app/queries.js';
import { navigate, useRoute } from '../app/router.js';
import { useCampaign } from '../campaigns/context.js';
import { useNames } from '../campaigns/labels.js';
import { UserSearch } from '../campaigns/user-search.js';
import { time } from '../ui/format.js';
import { Card } from '../ui/page.js';
import { Empty, Loaded } from '../ui/states.js';
import { Standing } from './standing.js';

function describeStep(
  { what, status, hop, initiator, via }: Story['steps'][number],
  nameOf: (user: string) => string,
): string {
  const through = via === null || via === initiator ? '' : `, through ${nameOf(via)}`;
  const place = initiator === null ? '' : `hop ${hop} in the game of ${nameOf(initiator)}${through}`;
  return {
    invited: 'Was invited',
    accepted: 'Accepted, and started a game',
    rejected: 'Rejected the invitation',
    expired: 'Did not answer in time',
    completed: 'Their game was completed',
    joined: `Joined at ${place}`,
    promoted: `Moved up to ${place}`,
    reassigned: `Now counts at ${place}`,
    excluded: 'Was put on the do-not-contact list',
    included: 'Was taken off the do-not-contact list',
    corrected: `After a correction: ${status ?? 'not invited'}, and ${hop === null ? 'not taking part' : `at ${place}`}`,
  }[what];
}

function Named({ wording }: { wording: Wording }) {
  return useNames(wording);
}

function When({
  version,
  at,
  occurredAt,
  actor,
}: Pick<Story['steps'][number], 'version' | 'at' | 'occurredAt'> & { actor?: string }) {
  const { linkTo } = useCampaign();
  const facts = [actor, occurredAt ? `happened ${time(occurredAt)}, recorded ${time(at)}` : time(at)];
  return (
    <small>
      <a href={linkTo('replay', { version })}>Event {version}</a> · {facts.filter(Boolean).join(' · ')}
    </small>
  );
}

function UncountedJoin({ join }: { join: NonNullable<Story['uncounted']> }) {
  const text = useNames(
    (nameOf) => `Joined through ${nameOf(join.via)}, which does not count yet: ${describeUncounted(join, nameOf)}.`,
  );
  return (
    <li>
      <div>
        {text}
        <When {...join} />
      </div>
    </li>
  );
}

export function StoryView() {
  const { id, linkTo } = useCampaign();
  const user = useRoute().query.get('user') ?? '';
  const story = useRead('getStory', { id, user }, { enabled: user !== '' });
  return (
    <>
      <UserSearch label="Find a user" onPick={(picked) => navigate(linkTo('story', { user: picked }))} />
      {user === '' ? (
        <div className="card">
          <Empty title="One user’s story">
            Find a user to see when they were invited, and through whom they joined.
          </Empty>
        </div>
      ) : (
        <Loaded query={story}>
          {(story) => (
            <div className="columns top">
              <Card title={userName(story)}>
                <Standing story={story} />
              </Card>
              <Card flush title="What happened" actions={<a href={linkTo('history', { user })}>Their events</a>}>
                {story.steps.length === 0 && !story.uncounted && (
                  <Empty title="Nothing yet">They have not been invited, nor joined.</Empty>
                )}
                <ol className="list">
                  {story.steps.map((step, index) => (
                    <li key={index}>
                      <div>
                        <Named wording={(nameOf) => describeStep(step, nameOf)} />
                        <When {...step} />
                      </div>
                    </li>
                  ))}
                  {story.uncounted && <UncountedJoin join={story.uncounted} />}
                </ol>
              </Card>
            </div>
          )}
        </Loaded>
      )}
    </>
  );
}
