import { useQuery } from '@tanstack/react-query';
import { useState } from 'react';
import { plural } from '../../api/words.js';
import type { NetworkPreview } from '../../client/index.js';
import { forget, useCommand } from '../app/queries.js';
import { href, navigate } from '../app/router.js';
import { khop } from '../app/session.js';
import { FileDrop, fileKey } from '../ui/file-drop.js';
import { Field, Form } from '../ui/form.js';
import { percent } from '../ui/format.js';
import { Card, Page } from '../ui/page.js';
import { Empty, Failure, Loading, Notice } from '../ui/states.js';
import { Table } from '../ui/table.js';
import { ColumnChoices } from './column-choices.js';
import { HowRead } from './how-read.js';
import { ReadingFailure, Warnings } from './reading-notices.js';
import {
  DEFAULT_OPTIONS,
  NETWORK_OPTIONS,
  ReadingOptions,
  useGivenOptions,
  USERS_OPTIONS,
  type OptionValues,
} from './reading-options.js';
import { inFormWords } from './reading-words.js';
import { USER_COLUMNS } from './user-columns.js';

const USER_PICKS: (keyof OptionValues)[] = [
  'idColumn',
  'acceptanceColumn',
  'labelColumn',
  'attributeColumns',
  'usersEncoding',
];
const MISMATCHES = ['users_unmatched', 'users_shifted'];

export function NewNetwork() {
  const [edges, setEdges] = useState<File>();
  const [users, setUsers] = useState<File>();
  const [name, setName] = useState('');
  const [typed, setTyped] = useState<OptionValues>({});
  const { options, isSettled } = useGivenOptions(typed);
  const files = `${fileKey(edges)} ${fileKey(users)}`;
  /** The upload that the user has agreed to store although its files do not match. */
  const [agreed, setAgreed] = useState<NetworkPreview>();
  /** Another file has other columns. */
  const choose = (setFile: (file?: File) => void, stale: (keyof OptionValues)[]) => (file?: File) => {
    setFile(file);
    setTyped({ ...typed, ...Object.fromEntries(stale.map((option) => [option, ''])) });
  };
  const upload = () => ({ ...options, edges: edges!, users });

  const preview = useQuery({
    queryKey: ['previewNetwork', { edges: fileKey(edges), users: fileKey(users), options }],
    queryFn: ({ signal }) => khop().previewNetwork(upload(), { signal }),
    enabled: edges !== undefined && isSettled,
    refetchOnWindowFocus: false,
  });
  const store = useCommand(async () => {
    const { id } = await khop().createNetwork({ ...upload(), name: name.trim() || undefined });
    forget('listNetworks');
    navigate(href(`/networks/${id}`));
  });
  const mismatch = preview.data?.warnings.find(({ code }) => MISMATCHES.includes(code));
  const isBlocked = mismatch !== undefined && agreed !== preview.data;

  return (
    <Page title="Add a network" about="You see how the files are read before anything is stored.">
      <div className="columns top">
        <div className="stack">
          <Card title="Files">
            <FileDrop
              label="Network file"
              hint="Friendships as CSV, Excel, Parquet or JSON, zipped or not; or GraphML, GEXF, GML, Pajek or Matrix Market."
              file={edges}
              onFile={choose(setEdges, [
                'sourceColumn',
                'targetColumn',
                'weightColumn',
                'statusColumn',
                'statuses',
                ...(users ? [] : USER_PICKS),
              ])}
            />
            <FileDrop
              label="Users file (optional)"
              hint="A table of user ids, with each one’s chance to accept, a label, and attributes to learn from."
              file={users}
              onFile={choose(setUsers, USER_PICKS)}
            />
            <div className="filters">
              {DEFAULT_OPTIONS.map(({ name, label, hint }) => (
                <Field key={name} label={label} hint={hint}>
                  <input
                    type="number"
                    min={0}
                    max={1}
                    step="any"
                    placeholder="0.5"
                    value={typed[name] ?? ''}
                    onChange={({ target }) => setTyped({ ...typed, [name]: target.value })}
                  />
                </Field>
              ))}
            </div>
            <ReadingOptions options={[...NETWORK_OPTIONS, ...USERS_OPTIONS]} values={typed} onChange={setTyped} />
          </Card>
          <ColumnChoices key={files} preview={preview.data} error={preview.error} values={typed} onChange={setTyped} />
        </div>
        <Card title="Preview">
          {!edges && <Empty title="No file yet">Its users, edges and any warnings appear here.</Empty>}
          {edges && preview.isPending && <Loading>Reading the file…</Loading>}
          <ReadingFailure error={preview.error} />
          {preview.isSuccess && (
            <>
              <p className="lead">
                {plural(preview.data.userCount, 'user')} and {plural(preview.data.edgeCount, 'edge')}
              </p>
              {mismatch && (
                <Notice tone="bad">
                  <p>{inFormWords(mismatch.message)}</p>
                  <label className="check">
                    <input
                      type="checkbox"
                      checked={!isBlocked}
                      onChange={({ target }) => setAgreed(target.checked ? preview.data : undefined)}
                    />
                    <span>Store it all the same</span>
                  </label>
                </Notice>
              )}
              <Warnings warnings={preview.data.warnings.filter((warning) => warning !== mismatch)} />
              <Form className="row bottom" onSubmit={() => store.mutate()}>
                <Field label="Name">
                  <input
                    maxLength={256}
                    placeholder={preview.data.name}
                    value={name}
                    onChange={({ target }) => setName(target.value)}
                  />
                </Field>
                <button className="primary" disabled={store.isPending || !isSettled || isBlocked}>
                  {store.isPending ? 'Storing…' : 'Store the network'}
                </button>
              </Form>
              <Failure error={store.error} />
              <Details {...preview.data} />
            </>
          )}
        </Card>
      </div>
    </Page>
  );
}

function Details({ understood, firstEdges, firstUsers }: NetworkPreview) {
  return (
    <>
      {understood.map((file, index) => (
        <HowRead key={index} understood={file} />
      ))}
      <div className="columns top">
        <Table
          compact
          label="First edges"
          rows={firstEdges}
          keyOf={(_, index) => index}
          columns={[
            { name: 'Source', cell: ({ source }) => source },
            { name: 'Target', cell: ({ target }) => target },
            { name: 'Joins', kind: 'number', cell: ({ probability }) => percent(probability) },
          ]}
        />
        <Table compact label="First users" rows={firstUsers} keyOf={({ id }) => id} columns={USER_COLUMNS} />
      </div>
    </>
  );
}
