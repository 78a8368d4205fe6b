import { findingsOf } from '../../api/verification.js';
import { plural } from '../../api/words.js';
import type { Verification } from '../../client/index.js';
import { useCommand } from '../app/queries.js';
import { khop } from '../app/session.js';
import { useCampaign } from '../campaigns/context.js';
import { Field, Form, textOf } from '../ui/form.js';
import { Card } from '../ui/page.js';
import { Failure, Notice } from '../ui/states.js';
import { ExportButtons } from './export-buttons.js';

export function Verify() {
  const { id } = useCampaign();
  const verification = useCommand((fields: FormData) =>
    khop().verifyCampaign({ id, head: textOf(fields, 'head').trim() || undefined }),
  );
  return (
    <div className="columns top">
      <Card title="Verify" about="Replays every event, and checks the hash chain, the network and the stored state.">
        <Form onSubmit={verification.mutate}>
          <Field label="A hash that you kept" hint="Optional. Some event of the record must have it.">
            <input name="head" maxLength={256} autoComplete="off" spellCheck={false} />
          </Field>
          <div className="row">
            <button className="primary" disabled={verification.isPending}>
              {verification.isPending ? 'Verifying…' : 'Verify the record'}
            </button>
          </div>
        </Form>
        <Failure error={verification.error} />
        {verification.data && <Verdict verification={verification.data} />}
      </Card>
      <Card
        title="Export"
        about="The whole history with its hashes: CSV for a spreadsheet, NDJSON for a program. “khop verify FILE” checks an NDJSON export without a server."
      >
        <div className="row">
          <ExportButtons />
        </div>
      </Card>
    </div>
  );
}

function Verdict({ verification }: { verification: Verification }) {
  const { events, head, fault } = verification;
  if (fault?.code === 'head_not_found') return <Notice tone="bad">{fault.detail}</Notice>;
  if (fault) {
    return (
      <Notice tone="bad">
        The record is damaged at event {fault.version}. {fault.detail}
      </Notice>
    );
  }
  return (
    <>
      <Notice tone="good">
        The record is intact: {plural(events, 'event')} checked. {findingsOf(verification).join(' ')}
      </Notice>
      <p>
        <code className="secret">{head}</code>
        <small>The hash of event {events}. Keep a copy elsewhere: it shows if the whole log is ever rewritten.</small>
      </p>
    </>
  );
}
