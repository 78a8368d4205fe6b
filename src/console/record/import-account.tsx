import { RecordedReason, ROW_REASONS, RowReason, UncountedReason } from '../../api/row-reasons.js';
import { plural } from '../../api/words.js';
import type { OutcomesImport } from '../../client/index.js';
import { khop } from '../app/session.js';
import { useAction } from '../campaigns/commands.js';
import { useCampaign } from '../campaigns/context.js';
import { useNames } from '../campaigns/labels.js';
import { amount, time } from '../ui/format.js';
import { UserName } from '../ui/marks.js';
import { Notice } from '../ui/states.js';
import { Table } from '../ui/table.js';

const EXAMPLES = 3;
const SHOWN_INVITEES = 5;

/** What an import would change. */
export function ImportEffects({ result }: { result: OutcomesImport }) {
  const { campaign } = useCampaign();
  const { accepted, rejected, joined, notJoined, addedUsers, addedEdges, completedGames, period } = result;
  const change = (of: (at: typeof campaign) => number) => `${amount(of(campaign))} → ${amount(of(result.campaign))}`;
  const facts = {
    Answers: `${amount(accepted)} accepted, ${amount(rejected)} rejected`,
    Edges: `${amount(joined)} joined, ${amount(notJoined)} not joined`,
    Happened: period && `${time(period.from)} to ${time(period.to)}`,
    Added: addedUsers + addedEdges > 0 && `${plural(addedUsers, 'player')}, ${plural(addedEdges, 'pair')}`,
    Completed: completedGames > 0 && plural(completedGames, 'game'),
    'Invitations sent': change(({ invitationsSent }) => invitationsSent),
    Participants: change(({ participantsByHop }) => participantsByHop.reduce((sum, count) => sum + count)),
    Revenue: change(({ revenue }) => revenue),
  };
  return (
    <dl>
      {Object.entries(facts).flatMap(([name, value]) =>
        value ? [<dt key={name}>{name}</dt>, <dd key={`${name}:`}>{value}</dd>] : [],
      )}
    </dl>
  );
}

function resultOf(reason: RowReason): string {
  if (RecordedReason.safeParse(reason).success) return 'Recorded';
  return UncountedReason.safeParse(reason).success ? 'Recorded, does not count yet' : 'Skipped';
}

/** Every row of the file, by what becomes of it. */
export function RowAccount({ result: { totals, byReason, skipped, uncounted } }: { result: OutcomesImport }) {
  const examples = (reason: RowReason, nameOf: (user: string) => string) =>
    [...uncounted, ...skipped]
      .filter((row) => row.reason === reason)
      .slice(0, EXAMPLES)
      .map(({ line, user }) => (user === undefined ? `line ${line}` : `${nameOf(user)} in line ${line}`));
  const rows = useNames((nameOf) =>
    RowReason.options.flatMap((reason) => {
      const [count, some] = [byReason[reason] ?? 0, examples(reason, nameOf)];
      const more = some.length > 0 ? `: ${some.join(', ')}${count > some.length ? ', …' : ''}` : '';
      return count > 0 ? [{ count, what: ROW_REASONS[reason], note: resultOf(reason) + more }] : [];
    }),
  );
  return (
    <div className="row-account">
      <Table
        compact
        label="Every row"
        rows={[...rows, { count: totals.rows, what: 'All rows', note: '' }]}
        keyOf={({ what }) => what}
        columns={[
          { name: 'Rows', kind: 'number', cell: ({ count }) => amount(count) },
          {
            name: 'What becomes of them',
            cell: ({ what, note }) => (
              <>
                {what}
                {note && <small>{note}</small>}
              </>
            ),
          },
        ]}
      />
    </div>
  );
}

/** Offers to record the answers that joins hang on: one at once, or all along with the file. */
export function Awaiting({ result, onAcceptAll }: { result: OutcomesImport; onAcceptAll: () => void }) {
  const { id } = useCampaign();
  const accept = useAction((user: string) => khop().recordOutcome({ id, user, accepted: true }));
  const { awaiting, totals } = result;
  if (awaiting.length === 0) return null;
  return (
    <Notice tone="info">
      <strong>Joins hang on {plural(totals.awaiting, 'unanswered invitation')}</strong>
      <ul className="awaiting" aria-label="Unanswered invitations">
        {awaiting.slice(0, SHOWN_INVITEES).map(({ user, label, joins }) => (
          <li key={user}>
            <span>
              <UserName user={user} label={label} /> · {plural(joins, 'join')}
            </span>
            <button
              className="small"
              aria-label={`Record as accepted: ${user}`}
              disabled={accept.isPending}
              onClick={({ detail }) => detail < 2 && accept.mutate(user)}
            >
              Record as accepted
            </button>
          </li>
        ))}
      </ul>
      {totals.awaiting > 1 && (
        <button className="small" onClick={onAcceptAll}>
          Accept all {amount(totals.awaiting)} with the file
        </button>
      )}
    </Notice>
  );
}
