import { useQuery } from '@tanstack/react-query';
import { useMemo, useState } from 'react';
import { describeListChange, describeListImport, type ListImport as Result } from '../../api/exclusions.js';
import { plural } from '../../api/words.js';
import { KhopError } from '../../client/index.js';
import { useCommand } from '../app/queries.js';
import { ColumnPicker } from '../ui/column-picker.js';
import { FileDrop, fileKey } from '../ui/file-drop.js';
import { Field, Form, useSettled } from '../ui/form.js';
import { Failure, Notice } from '../ui/states.js';
import { showToast } from '../ui/toasts.js';

interface Props {
  /** On the button. */
  verb: string;
  send: (input: { list: File; dryRun: boolean; userColumn?: string }) => Promise<Result>;
  onDone: () => unknown;
}

/** Takes a file or a paste for either kind of do-not-contact list, and shows how it reads before anything is stored. */
export function ListImport({ verb, send, onDone }: Props) {
  const [file, setFile] = useState<File>();
  const [paste, setPaste] = useState('');
  const [column, setColumn] = useState('');
  const [settledPaste, settledColumn] = [useSettled(paste), useSettled(column)];
  const shown = useMemo(() => file ?? fileOf(settledPaste), [file, settledPaste]);
  const preview = useQuery({
    queryKey: ['listPreview', { file: fileKey(shown), settledColumn }],
    queryFn: () => (shown ? send({ list: shown, dryRun: true, userColumn: settledColumn.trim() || undefined }) : null),
    gcTime: 0,
  });
  const list = file ?? fileOf(paste);
  const store = useCommand(async (list: File) => {
    const { excluded, changed, unknownCount } = await send({
      list,
      dryRun: false,
      userColumn: column.trim() || undefined,
    });
    const skipped = unknownCount > 0 ? ` Skipped ${plural(unknownCount, 'unknown id')}.` : '';
    showToast({ text: describeListChange(excluded, changed) + skipped });
    setFile(undefined);
    setPaste('');
    setColumn('');
    await onDone();
  });
  function choose(file: File | undefined) {
    setFile(file);
    store.reset();
  }
  const read = preview.data?.understood.columns;
  const columns =
    read?.map(({ name }) => name) ?? (preview.error instanceof KhopError ? preview.error.problem?.columns : undefined);
  const hasColumns = preview.isError || column !== '' || (columns?.length ?? 0) > 1;

  return (
    <Form onSubmit={() => list && store.mutate(list)}>
      <FileDrop label="A mailing tool’s export" hint="CSV or xlsx, as it comes." file={file} onFile={choose} />
      {!file && (
        <Field label="Or paste a list" hint="One user id on each line, or ids with commas between.">
          <textarea rows={4} value={paste} onChange={({ target }) => setPaste(target.value)} />
        </Field>
      )}
      {list && hasColumns && (
        <ColumnPicker
          label="Column of the ids"
          columns={columns}
          found={read?.find(({ readAs }) => readAs === 'user')?.name}
          value={column}
          onChange={setColumn}
        />
      )}
      {list && preview.data && <Preview result={preview.data} />}
      {list && <Failure error={preview.error ?? store.error} />}
      <div className="row">
        <button className="primary" disabled={!list || store.isPending}>
          {verb}
        </button>
      </div>
    </Form>
  );
}

const fileOf = (paste: string) => (paste.trim() === '' ? undefined : new File([paste], 'a paste'));

function Preview({ result }: { result: Result }) {
  return (
    <>
      <Notice tone="info">{describeListImport(result).join(' ')}</Notice>
      {result.warnings.map(({ message }) => (
        <Notice key={message} tone="warn">
          {message}
        </Notice>
      ))}
    </>
  );
}
