// What can be done about many invitations and games at once.
import { plural } from '../../api/words.js';
import type { Invitation } from '../../client/index.js';
import { khop } from '../app/session.js';
import { announce, announceImport } from '../campaigns/commands.js';
import { useCampaign } from '../campaigns/context.js';
import { copyOf } from '../campaigns/list-buttons.js';
import { ConfirmButton } from '../ui/confirm.js';
import { CopyButton } from '../ui/copy.js';
import { Field, textOf } from '../ui/form.js';
import { amount } from '../ui/format.js';

const ON_COMPLETING = 'Friends who are not recorded as joined are taken to have declined. A late join still counts.';

/** Many answers go in as an import, which is recorded all or nothing, and undone as one. */
function answersFile(users: string[], accepted: boolean): File {
  const rows = users.map((user) => `"${user.replaceAll('"', '""')}",${accepted}\n`);
  return new File(['user,accepted\n', ...rows], 'answers from the console.csv');
}

export function BulkActions({ selected, onDone }: { selected: Invitation[]; onDone: () => void }) {
  const { id, mayRecord } = useCampaign();
  const [pending, open] = (['pending', 'accepted'] as const).map((status) =>
    selected.filter((item) => item.status === status).map(({ user }) => user),
  );
  const answerButton = (verb: string, accepted: boolean) => (
    <ConfirmButton
      verb={verb}
      className="small"
      title={`Record ${plural(pending.length, 'invitation')} as ${verb.toLowerCase()}`}
      run={async () => {
        const outcomes = answersFile(pending, accepted);
        const result = await khop().importOutcomes({
          id,
          outcomes,
          encoding: 'utf-8',
          delimiter: 'comma',
          header: true,
        });
        announceImport(result, `Recorded ${plural(pending.length, 'invitation')} as ${verb.toLowerCase()}`);
        onDone();
      }}
    >
      <p>{accepted ? 'Their games stay open for the joins.' : 'The budget that they spent stays spent.'}</p>
    </ConfirmButton>
  );
  return (
    <div className="row footer bulk" role="group" aria-label="Selected">
      <strong>{amount(selected.length)} selected</strong>
      <CopyButton className="small" content={() => copyOf(selected)}>
        Copy
      </CopyButton>
      <button className="small" onClick={onDone}>
        Clear
      </button>
      <div className="row">
        {mayRecord && pending.length > 0 && answerButton('Accepted', true)}
        {mayRecord && pending.length > 0 && answerButton('Rejected', false)}
        {mayRecord && open.length > 0 && (
          <ConfirmButton
            verb="Complete"
            className="small"
            title={`Complete ${plural(open.length, 'game')}`}
            run={() => khop().completeGames({ id, users: open }).then(announce).then(onDone)}
          >
            <p>{ON_COMPLETING}</p>
          </ConfirmButton>
        )}
      </div>
    </div>
  );
}

export function CompleteGames({ count }: { count: number }) {
  const { id } = useCampaign();
  function complete(fields: FormData) {
    const before = textOf(fields, 'before');
    return khop()
      .completeGames({ id, acceptedBefore: before ? new Date(before).toISOString() : undefined })
      .then(announce);
  }
  return (
    <div className="heading footer">
      <small>{plural(count, 'open game')}</small>
      <ConfirmButton verb="Complete games" className="small" title="Complete games that are open" run={complete}>
        <p>{ON_COMPLETING}</p>
        <Field label="Only those accepted before" hint="Leave it empty to complete them all.">
          <input name="before" type="datetime-local" max="9999-12-31T23:59" />
        </Field>
      </ConfirmButton>
    </div>
  );
}
