import { useQuery } from '@tanstack/react-query';
import { useState } from 'react';
import type { OutcomesImport } from '../../client/index.js';
import { useCommand } from '../app/queries.js';
import { navigate } from '../app/router.js';
import { khop } from '../app/session.js';
import { announceImport } from '../campaigns/commands.js';
import { useCampaign } from '../campaigns/context.js';
import { HowRead } from '../networks/how-read.js';
import { ReadingFailure, Warnings } from '../networks/reading-notices.js';
import { givenOptions, ReadingOptions, TABLE_OPTIONS, type OptionValues } from '../networks/reading-options.js';
import { FileDrop, fileKey } from '../ui/file-drop.js';
import { useSettled } from '../ui/form.js';
import { amount } from '../ui/format.js';
import { Card } from '../ui/page.js';
import { Loading, Notice } from '../ui/states.js';
import { Table } from '../ui/table.js';

export function ImportOutcomes() {
  const { id, mayRecord, linkTo } = useCampaign();
  const [file, setFile] = useState<File>();
  const [complete, setComplete] = useState(false);
  const [typed, setTyped] = useState<OptionValues>({});
  const options = useSettled(typed, 400);
  const send = (dryRun: boolean, signal?: AbortSignal) =>
    khop().importOutcomes({ ...givenOptions(options), id, outcomes: file!, complete, dryRun }, { signal });

  // With the campaign's id in its key, the dry run is repeated whenever the campaign changes.
  const dryRun = useQuery({
    queryKey: ['importOutcomes', { id, file: fileKey(file), complete, options }],
    queryFn: ({ signal }) => send(true, signal),
    enabled: file !== undefined,
    refetchOnWindowFocus: false,
  });
  const record = useCommand(async () => {
    announceImport(await send(false));
    navigate(linkTo('live'));
  });

  if (!mayRecord) return <Notice tone="plain">This campaign is closed, so it takes no outcomes.</Notice>;
  return (
    <div className="columns top">
      <Card title="Import outcomes" about="A dry run comes first. Then the file is recorded whole, or not at all.">
        <FileDrop
          label="Outcomes file"
          hint="CSV or Excel, with the columns user and accepted, or source, target and joined."
          file={file}
          onFile={(next) => {
            record.reset();
            setFile(next);
          }}
        />
        <label className="check">
          <input type="checkbox" checked={complete} onChange={({ target }) => setComplete(target.checked)} />
          <span>
            The games of those who accepted are complete
            <small>Whoever is not reported as joined is taken as not joined.</small>
          </span>
        </label>
        <ReadingOptions options={TABLE_OPTIONS} values={typed} onChange={setTyped} />
      </Card>
      {file && (
        <Card title="Dry run" about="Nothing is recorded yet.">
          {dryRun.isPending && <Loading>Reading the file…</Loading>}
          <ReadingFailure error={record.error ?? dryRun.error} />
          {dryRun.isSuccess && (
            <>
              <DryRun result={dryRun.data} />
              <div className="row">
                <button
                  className="primary"
                  disabled={dryRun.data.events === 0 || record.isPending || typed !== options}
                  onClick={() => record.mutate()}
                >
                  Record these outcomes
                </button>
              </div>
            </>
          )}
        </Card>
      )}
    </div>
  );
}

function DryRun({ result }: { result: OutcomesImport }) {
  const { campaign } = useCampaign();
  const change = (field: 'revenue' | 'invitationsSent') =>
    `${amount(campaign[field])} → ${amount(result.campaign[field])}`;
  const rows = [
    ...result.firstAnswers.map(({ user, accepted }) => [user, accepted ? 'Accepted' : 'Rejected']),
    ...result.firstEdges.map(({ source, target, joined }) => [
      `${source} – ${target}`,
      joined ? 'Joined' : 'Not joined',
    ]),
  ];
  return (
    <>
      <Warnings warnings={result.warnings} />
      {result.events === 0 && <Notice tone="info">Everything in this file is recorded already.</Notice>}
      <dl>
        <dt>Answers</dt>
        <dd>
          {amount(result.accepted)} accepted, {amount(result.rejected)} rejected
        </dd>
        <dt>Edges</dt>
        <dd>
          {amount(result.joined)} joined, {amount(result.notJoined)} not joined
        </dd>
        <dt>Invitations sent</dt>
        <dd>{change('invitationsSent')}</dd>
        <dt>Revenue</dt>
        <dd>{change('revenue')}</dd>
      </dl>
      <HowRead understood={result.understood} />
      <Table
        compact
        label="First outcomes"
        rows={rows}
        keyOf={(_, index) => index}
        columns={[
          { name: 'First rows', cell: ([who]) => who },
          { name: 'Outcome', cell: ([, what]) => what },
        ]}
      />
    </>
  );
}
