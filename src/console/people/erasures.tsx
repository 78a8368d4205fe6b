import { useState } from 'react';
import { describeErasure, ErasureLedger, type Erasure } from '../../api/erasures.js';
import { plural } from '../../api/words.js';
import { awaitErasures } from '../../client/index.js';
import { queries, reload, useCommand, usePages } from '../app/queries.js';
import { khop } from '../app/session.js';
import { ConfirmButton } from '../ui/confirm.js';
import { DownloadButton } from '../ui/download.js';
import { FileDrop } from '../ui/file-drop.js';
import { Field, textOf } from '../ui/form.js';
import { When } from '../ui/marks.js';
import { Card } from '../ui/page.js';
import { Empty, Failure } from '../ui/states.js';
import { PagedTable } from '../ui/table.js';
import { showToast } from '../ui/toasts.js';

/** Waits for the erasures, and then lets go of all that this page has read, which may name the people. */
async function whenDone(asked: Erasure[]): Promise<Erasure[]> {
  void reload('listErasures');
  const erasures = await awaitErasures(khop(), asked);
  queries.removeQueries({ type: 'inactive' });
  await queries.invalidateQueries();
  const failed = erasures.find(({ status }) => status === 'failed');
  if (failed) throw new Error(describeErasure(failed));
  return erasures;
}

async function erase(fields: FormData): Promise<void> {
  const [erasure] = await whenDone([await khop().createErasure({ user: textOf(fields, 'user') })]);
  showToast({ text: describeErasure(erasure) });
}

export function Erasures() {
  return (
    <div className="columns top">
      <Card
        flush
        title="Erasures"
        about="An anonymous stand-in takes the person’s place, so that the totals stay true."
        actions={
          <ConfirmButton verb="Erase" title="Erase a person" run={erase}>
            <p>
              Their id, label and attributes leave every network, campaign and list, and later uploads will not bring
              them back. <strong>This cannot be undone.</strong> Earlier backups and exports still hold them.
            </p>
            <Field label="User id" hint="Exactly as the networks have it.">
              <input name="user" required maxLength={512} autoComplete="off" />
            </Field>
          </ConfirmButton>
        }
      >
        <PagedTable
          label="Erasures"
          query={usePages('listErasures', { limit: 10 })}
          keyOf={({ id }) => id}
          empty={<Empty title="Nobody has been erased" />}
          columns={[
            { name: 'Stand-in', cell: ({ standIn }) => <code>{standIn}</code> },
            { name: 'Result', cell: describeErasure },
            { name: 'Asked', cell: ({ createdAt }) => <When at={createdAt} /> },
            { name: 'By', cell: ({ createdBy }) => createdBy },
          ]}
        />
      </Card>
      <Ledger />
    </div>
  );
}

async function ledgerIn(file: File): Promise<ErasureLedger> {
  try {
    return ErasureLedger.parse(JSON.parse(await file.text()));
  } catch {
    throw new Error(`${file.name} is no ledger of erasures, or is damaged.`);
  }
}

function Ledger() {
  const [file, setFile] = useState<File>();
  const repeat = useCommand(async (file: File) => {
    const { items } = await khop().repeatErasures(await ledgerIn(file));
    await whenDone(items);
    showToast({ text: `Repeated ${plural(items.length, 'erasure')}.` });
    setFile(undefined);
  });
  function choose(file: File | undefined) {
    setFile(file);
    repeat.reset();
  }
  return (
    <Card
      title="Ledger"
      about="An older backup brings erased people back. Keep the ledger beside your backups, and repeat it after a restore."
    >
      <div className="row">
        <DownloadButton fileName="erasures.json" content={async () => Response.json(await khop().getErasureLedger())}>
          Download the ledger
        </DownloadButton>
      </div>
      <FileDrop label="A ledger to repeat" hint="As downloaded here." file={file} onFile={choose} />
      {file && (
        <>
          <Failure error={repeat.error} />
          <div className="row">
            <button className="danger" disabled={repeat.isPending} onClick={() => repeat.mutate(file)}>
              Repeat these erasures
            </button>
          </div>
        </>
      )}
    </Card>
  );
}
