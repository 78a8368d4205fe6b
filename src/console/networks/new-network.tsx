import { useQuery } from '@tanstack/react-query';
import { useState } from 'react';
import { plural } from '../../api/words.js';
import type { NetworkPreview } from '../../client/index.js';
import { forget, useCommand } from '../app/queries.js';
import { href, navigate } from '../app/router.js';
import { khop } from '../app/session.js';
import { FileDrop, fileKey } from '../ui/file-drop.js';
import { Field, Form, useSettled } from '../ui/form.js';
import { percent } from '../ui/format.js';
import { Card, Page } from '../ui/page.js';
import { Empty, Failure, Loading } from '../ui/states.js';
import { Table } from '../ui/table.js';
import { HowRead } from './how-read.js';
import { ReadingFailure, Warnings } from './reading-notices.js';
import {
  DEFAULT_OPTIONS,
  givenOptions,
  NETWORK_OPTIONS,
  ReadingOptions,
  USERS_OPTIONS,
  type OptionValues,
} from './reading-options.js';
import { USER_COLUMNS } from './user-columns.js';

export function NewNetwork() {
  const [edges, setEdges] = useState<File>();
  const [users, setUsers] = useState<File>();
  const [name, setName] = useState('');
  const [typed, setTyped] = useState<OptionValues>({});
  const options = useSettled(typed, 400);
  const upload = () => ({ ...givenOptions(options), edges: edges!, users });

  const preview = useQuery({
    queryKey: ['previewNetwork', { edges: fileKey(edges), users: fileKey(users), options }],
    queryFn: ({ signal }) => khop().previewNetwork(upload(), { signal }),
    enabled: edges !== undefined,
    refetchOnWindowFocus: false,
  });
  const store = useCommand(async () => {
    const { id } = await khop().createNetwork({ ...upload(), name: name.trim() || undefined });
    forget('listNetworks');
    navigate(href(`/networks/${id}`));
  });

  return (
    <Page title="Add a network" about="You see how the files are read before anything is stored.">
      <div className="columns top">
        <Card title="Files">
          <FileDrop
            label="Network file"
            hint="One friendship on each row, as CSV, Excel or an edge list; or GraphML, GEXF, GML, Pajek, Matrix Market or JSON."
            file={edges}
            onFile={setEdges}
          />
          <FileDrop
            label="Users file (optional)"
            hint="A table of user ids, with each one’s chance to accept and a label."
            file={users}
            onFile={setUsers}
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
        <Card title="Preview">
          {!edges && <Empty title="No file yet">Its users, edges and any warnings appear here.</Empty>}
          {edges && preview.isPending && <Loading>Reading the file…</Loading>}
          <ReadingFailure error={preview.error} />
          {preview.isSuccess && (
            <>
              <p className="lead">
                {plural(preview.data.userCount, 'user')} and {plural(preview.data.edgeCount, 'edge')}
              </p>
              <Warnings warnings={preview.data.warnings} />
              <Form className="row bottom" onSubmit={() => store.mutate()}>
                <Field label="Name">
                  <input
                    maxLength={256}
                    placeholder={preview.data.name}
                    value={name}
                    onChange={({ target }) => setName(target.value)}
                  />
                </Field>
                <button className="primary" disabled={store.isPending || typed !== options}>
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
