import { useCommand, useRead } from '../app/queries.js';
import { khop } from '../app/session.js';
import { Standing } from '../audit/standing.js';
import { announce } from '../campaigns/commands.js';
import { useCampaign } from '../campaigns/context.js';
import { useName } from '../campaigns/labels.js';
import { openRecorder } from '../record/invitation-actions.js';
import { Dialog } from '../ui/dialog.js';
import { Failure, Loaded } from '../ui/states.js';

/** How one user stands, and all that can be done about them. */
export function UserDialog({ user, onClose }: { user: string; onClose: () => void }) {
  const { id, mayInvite, mayRecord, linkTo } = useCampaign();
  const story = useRead('getStory', { id, user });
  const name = useName(user);
  const command = useCommand(async (action: 'invite' | 'exclude' | 'include') => {
    const users = [user];
    announce(
      await (action === 'invite'
        ? khop().invite({ id, users })
        : khop().exclude({ id, users, excluded: action === 'exclude' })),
    );
    onClose();
  });
  function record() {
    onClose();
    openRecorder(user);
  }

  return (
    <Dialog title={name} onClose={onClose}>
      <Loaded query={story}>
        {(story) => {
          const isInvitable = mayInvite && story.status === null && !story.excluded;
          return (
            <div className="stack">
              <Standing story={story} />
              <Failure error={command.error} />
              <fieldset className="row" disabled={command.isPending}>
                {isInvitable && (
                  <button className="primary" autoFocus onClick={() => command.mutate('invite')}>
                    Invite
                  </button>
                )}
                {mayRecord && (isInvitable || (story.status !== null && story.status !== 'rejected')) && (
                  <button onClick={record}>{story.status === 'accepted' ? 'Record joins' : 'Record an answer'}</button>
                )}
                {mayRecord && (
                  <button onClick={() => command.mutate(story.excluded ? 'include' : 'exclude')}>
                    {story.excluded ? 'Allow contact' : 'Do not contact'}
                  </button>
                )}
                <a href={linkTo('story', { user })}>Story</a>
              </fieldset>
            </div>
          );
        }}
      </Loaded>
    </Dialog>
  );
}
