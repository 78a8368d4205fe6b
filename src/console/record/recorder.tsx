import { useEffect, useState, type KeyboardEvent } from 'react';
import { plural } from '../../api/words.js';
import { KhopError } from '../../client/index.js';
import { useCommand, useRead } from '../app/queries.js';
import { khop } from '../app/session.js';
import { announce } from '../campaigns/commands.js';
import { useCampaign } from '../campaigns/context.js';
import { useName } from '../campaigns/labels.js';
import { Dialog } from '../ui/dialog.js';
import { amount } from '../ui/format.js';
import { Hop } from '../ui/marks.js';
import { Failure, Notice } from '../ui/states.js';
import { Askers } from './askers.js';
import { FriendList } from './friend-list.js';
import { closeRecorder } from './invitation-actions.js';
import { useGame } from './use-game.js';

type Verdict = 'complete' | 'open' | 'rejected';

/** Records a user's answer and who joined their game, as one event. */
export function Recorder({ user }: { user: string }) {
  return useCampaign().mayRecord && <RecorderDialog user={user} />;
}

function RecorderDialog({ user }: { user: string }) {
  const { id, campaign, linkTo } = useCampaign();
  const name = useName(user);
  const game = useGame(user);
  const status = useRead('getNeighbourhood', { id, user, limit: 1 }).data?.users.find((at) => at.user === user)?.status;
  const [isLeaving, setLeaving] = useState(false);
  const [when, setWhen] = useState('');
  const save = useCommand(async (verdict: Verdict) => {
    const edges = game.ticked.map((pair) => ({ ...pair, joined: true }));
    const outcome =
      verdict === 'rejected'
        ? { accepted: false }
        : {
            accepted: true,
            edges: edges.length > 0 ? edges : undefined,
            unknown: game.addsPairs ? ('add' as const) : undefined,
            complete: verdict === 'complete' || undefined,
          };
    const occurredAt = when === '' ? undefined : new Date(when).toISOString();
    announce(await khop().recordOutcome({ id, user, ...outcome, occurredAt }));
    closeRecorder();
  });

  const hasTicks = game.ticked.length > 0;
  useEffect(() => {
    const askFirst = (event: Event) => hasTicks && event.preventDefault();
    addEventListener('beforeunload', askFirst);
    return () => removeEventListener('beforeunload', askFirst);
  }, [hasTicks]);

  function onKeyDown(event: KeyboardEvent) {
    if (event.key !== 'Enter' || !(event.ctrlKey || event.metaKey)) return;
    event.preventDefault();
    if (!save.isPending) save.mutate(event.shiftKey ? 'open' : 'complete');
  }
  const participants = campaign.revenuePerHop.map(
    (_, hop) => [...game.hops.values()].filter((at) => at === hop).length,
  );

  return (
    <Dialog
      wide={campaign.k > 0}
      title={campaign.k > 0 ? `Who joined the game of ${name}?` : `Did ${name} accept?`}
      onClose={() => (hasTicks ? setLeaving(!isLeaving) : closeRecorder())}
    >
      <div className="recorder" onKeyDown={onKeyDown}>
        {campaign.k > 0 && (
          <div className="panes">
            {campaign.k > 1 && <Askers game={game} k={campaign.k} />}
            <FriendList game={game} />
          </div>
        )}
        <Failure
          error={save.error}
          action={
            save.error instanceof KhopError &&
            save.error.code === 'conflicting_outcome' && (
              <a href={linkTo('history', { user })} target="_blank">
                Undo it in the history
              </a>
            )
          }
        />
        {isLeaving && hasTicks && (
          <Notice tone="warn" action={<button onClick={closeRecorder}>Discard</button>}>
            Closing now loses {plural(game.ticked.length, 'unsaved tick')}.
          </Notice>
        )}
        <div className="heading">
          <div>
            <ul className="legend" aria-label="In this game">
              {participants.map((count, hop) => (
                <li key={hop}>
                  <Hop hop={hop} />: <strong>{amount(count)}</strong>
                </li>
              ))}
            </ul>
            {campaign.k > 0 && <small>Completing takes everyone not ticked as not joined.</small>}
          </div>
          <label className="when">
            When
            <input
              type="datetime-local"
              aria-label="When, if not just now"
              title="Leave it empty for just now"
              value={when}
              onChange={({ target }) => setWhen(target.value)}
            />
          </label>
          <fieldset className="row" disabled={save.isPending}>
            {status !== undefined && status !== 'accepted' && !hasTicks && (
              <button className="quiet" onClick={() => save.mutate('rejected')}>
                They rejected
              </button>
            )}
            {campaign.k > 0 && <button onClick={() => save.mutate('open')}>Save, more may join</button>}
            <button className="primary" onClick={() => save.mutate('complete')}>
              {save.isPending ? 'Saving…' : campaign.k > 0 ? 'Save and complete' : 'They accepted'}
            </button>
          </fieldset>
        </div>
      </div>
    </Dialog>
  );
}
