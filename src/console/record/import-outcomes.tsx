import { useQuery } from '@tanstack/react-query';
import { useState } from 'react';
import { KhopError } from '../../client/index.js';
import { useCommand } from '../app/queries.js';
import { navigate } from '../app/router.js';
import { khop } from '../app/session.js';
import { announceImport } from '../campaigns/commands.js';
import { useCampaign } from '../campaigns/context.js';
import { HowRead } from '../networks/how-read.js';
import { ReadingFailure, Warnings } from '../networks/reading-notices.js';
import { ReadingOptions, TABLE_OPTIONS, useGivenOptions, type OptionValues } from '../networks/reading-options.js';
import { DownloadButton } from '../ui/download.js';
import { FileDrop, fileKey } from '../ui/file-drop.js';
import { Card } from '../ui/page.js';
import { Loading, Notice } from '../ui/states.js';
import { BadRows } from './bad-rows.js';
import { Awaiting, ImportEffects, RowAccount } from './import-account.js';
import { IMPORT_CONTROLS, ImportOptions, type ImportValues } from './import-options.js';

export function ImportOutcomes() {
  const { id, mayRecord, linkTo } = useCampaign();
  const [file, setFile] = useState<File>();
  const [complete, setComplete] = useState(false);
  const [acceptAwaiting, setAcceptAwaiting] = useState(false);
  const [typed, setTyped] = useState<OptionValues & ImportValues>({});
  const { options, isSettled } = useGivenOptions(typed);
  const input = () => ({ ...options, id, outcomes: file!, complete, acceptAwaiting });

  // With the campaign's id in its key, the dry run is repeated whenever the campaign changes.
  const dryRun = useQuery({
    queryKey: ['importOutcomes', { id, file: fileKey(file), complete, acceptAwaiting, options }],
    queryFn: ({ signal }) => khop().importOutcomes({ ...input(), dryRun: true }, { signal }),
    enabled: file !== undefined && isSettled,
    refetchOnWindowFocus: false,
  });
  const record = useCommand(async () => {
    announceImport(await khop().importOutcomes(input()));
    navigate(linkTo('live'));
  });
  const choose = (values: typeof typed) => {
    record.reset();
    setTyped(values);
  };

  const error = record.error ?? dryRun.error;
  const problem = error instanceof KhopError ? error.problem : undefined;
  const result = dryRun.isSuccess ? dryRun.data : undefined;
  const columns = useLastKnown(result?.understood.columns?.map(({ name }) => name) ?? problem?.columns);
  const download = (only: 'bad' | undefined, text: string) => (
    <DownloadButton
      fileName={only ? 'bad-rows.csv' : 'rows.csv'}
      content={() => khop().checkOutcomes({ ...input(), only })}
    >
      {text}
    </DownloadButton>
  );

  if (!mayRecord) return <Notice tone="plain">This campaign is closed, so it takes no outcomes.</Notice>;
  return (
    <div className="columns top">
      <Card title="Import outcomes" about="A dry run comes first. Then the file is recorded whole, or not at all.">
        <FileDrop
          label="Outcomes file"
          hint="The game’s log of who joined, who brought them and when. Or a table of user and accepted."
          file={file}
          onFile={(next) => {
            // The columns that were picked belong to the file before.
            const { userColumn, viaColumn, timeColumn, ...rest } = typed;
            choose(rest);
            setAcceptAwaiting(false);
            setFile(next);
          }}
        />
        {file && <ImportOptions columns={columns} understood={result?.understood} values={typed} onChange={choose} />}
        <Check checked={complete} onChange={setComplete} label="The games in this file are complete">
          Whoever is not reported as joined is taken as not joined.
        </Check>
        {acceptAwaiting && (
          <Check checked onChange={setAcceptAwaiting} label="Invitees whom joins hang on have accepted">
            Their answers are recorded with the file.
          </Check>
        )}
        <ReadingOptions options={TABLE_OPTIONS} values={typed} onChange={choose} />
      </Card>
      {file && (
        <Card title="Dry run" about="Nothing is recorded yet.">
          {dryRun.isPending && <Loading>Reading the file…</Loading>}
          <ReadingFailure error={error} options={IMPORT_CONTROLS} />
          {problem && (
            <BadRows
              problem={problem}
              download={download('bad', 'Download the bad rows')}
              onUnknown={(unknown) => choose({ ...typed, unknown })}
            />
          )}
          {result && (
            <>
              <Warnings
                warnings={result.warnings.filter(({ code }) => code !== 'awaits_answer')}
                options={IMPORT_CONTROLS}
              />
              {result.events === 0 && <Notice tone="info">This file holds nothing new to record.</Notice>}
              <Awaiting result={result} onAcceptAll={() => setAcceptAwaiting(true)} />
              <RowAccount result={result} />
              <ImportEffects result={result} />
              <HowRead understood={result.understood} />
              <div className="row">
                <button
                  className="primary"
                  disabled={result.events === 0 || record.isPending || !isSettled}
                  onClick={() => record.mutate()}
                >
                  {record.isPending ? 'Recording…' : 'Record these outcomes'}
                </button>
                {download(undefined, 'Download every row’s result')}
              </div>
            </>
          )}
        </Card>
      )}
    </div>
  );
}

/** Keeps the pickers' lists in place while a file is read again. */
function useLastKnown(names: string[] | undefined): string[] | undefined {
  const [last, setLast] = useState(names);
  if (names && names.join('\n') !== last?.join('\n')) setLast(names);
  return names ?? last;
}

interface CheckProps {
  label: string;
  checked: boolean;
  onChange: (checked: boolean) => void;
  children: string;
}

function Check({ label, checked, onChange, children }: CheckProps) {
  return (
    <label className="check">
      <input type="checkbox" checked={checked} onChange={({ target }) => onChange(target.checked)} />
      <span>
        {label}
        <small>{children}</small>
      </span>
    </label>
  );
}
