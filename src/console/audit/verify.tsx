import { plural } from '../../api/words.js';
import type { Verification } from '../../client/index.js';
import { useCommand } from '../app/queries.js';
import { khop } from '../app/session.js';
import { useCampaign } from '../campaigns/context.js';
import { Card } from '../ui/page.js';
import { Failure, Notice } from '../ui/states.js';
import { ExportButtons } from './export-buttons.js';

export function Verify() {
  const { id } = useCampaign();
  const verification = useCommand(() => khop().verifyCampaign({ id }));
  return (
    <div className="columns top">
      <Card title="Verify" about="Replays every event, and checks the hash chain and the stored state against it.">
        <div className="row">
          <button className="primary" disabled={verification.isPending} onClick={() => verification.mutate()}>
            {verification.isPending ? 'Verifying…' : 'Verify the record'}
          </button>
        </div>
        <Failure error={verification.error} />
        {verification.data && <Verdict {...verification.data} />}
      </Card>
      <Card title="Export" about="The whole history with its hashes: CSV for a spreadsheet, NDJSON for a program.">
        <div className="row">
          <ExportButtons />
        </div>
      </Card>
    </div>
  );
}

function Verdict({ ok, events, head, fault }: Verification) {
  if (!ok) {
    return (
      <Notice tone="bad">
        The record is damaged at event {fault?.version}. {fault?.detail}
      </Notice>
    );
  }
  return (
    <>
      <Notice tone="good">The record is intact: {plural(events, 'event')} checked.</Notice>
      <p>
        <code className="secret">{head}</code>
        <small>The hash of event {events}. Keep a copy elsewhere: it shows if the whole log is ever rewritten.</small>
      </p>
    </>
  );
}
