import type { Invitation } from '../../client/index.js';
import { setQuery } from '../app/router.js';
import { khop } from '../app/session.js';
import { useAction } from '../campaigns/commands.js';
import { useCampaign } from '../campaigns/context.js';
import { Badge } from '../ui/marks.js';

/** The recorder opens over any view of a campaign. */
export const openRecorder = (user: string) => setQuery({ record: user });
export const closeRecorder = () => setQuery({ record: undefined });

export function InvitationBadge({ invitation: { status, complete } }: { invitation: Invitation }) {
  return status === 'accepted' && !complete ? <Badge status="game open" tone="info" /> : <Badge status={status} />;
}

export function InvitationActions({ invitation: { user, status, complete } }: { invitation: Invitation }) {
  const { id, mayRecord, linkTo } = useCampaign();
  const record = useAction((outcome: { accepted?: false; complete?: true }) =>
    khop().recordOutcome({ id, user, ...outcome }),
  );
  if (!mayRecord) return null;
  if (status === 'rejected') {
    return (
      <a href={linkTo('history', { user, type: 'outcome_recorded' })} aria-label={`Undo in the history: ${user}`}>
        Undo in the history
      </a>
    );
  }
  const button = (text: string, act: () => void) => (
    <button
      className="small"
      aria-label={`${text}: ${user}`}
      disabled={record.isPending}
      // The second click of a double click would land on the row that moves up.
      onClick={({ detail }) => detail < 2 && act()}
    >
      {text}
    </button>
  );
  return (
    <span className="row joined">
      {button(status === 'accepted' ? 'Record joins' : 'Accepted', () => openRecorder(user))}
      {status !== 'accepted' && button('Rejected', () => record.mutate({ accepted: false }))}
      {status === 'accepted' && !complete && button('Complete', () => record.mutate({ complete: true }))}
    </span>
  );
}
