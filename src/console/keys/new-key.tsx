import { useState } from 'react';
import type { Role } from '../../client/index.js';
import { reload, useCommand } from '../app/queries.js';
import { khop, signInLink } from '../app/session.js';
import { Dialog } from '../ui/dialog.js';
import { Field, Form, Options } from '../ui/form.js';
import { Card } from '../ui/page.js';
import { Failure, Notice } from '../ui/states.js';

const ROLES: Record<Role, string> = {
  auditor: 'Auditor: reads everything',
  operator: 'Operator: also invites and records',
  admin: 'Admin: does everything',
};

export function NewKey() {
  const [name, setName] = useState('');
  const [role, setRole] = useState<Role>('operator');
  const create = useCommand(async () => {
    const key = await khop().createKey({ name, role });
    setName('');
    void reload('listKeys');
    return key;
  });
  return (
    <Card title="New key">
      <Form className="row bottom" onSubmit={() => create.mutate()}>
        <Field label="Name">
          <input required maxLength={256} value={name} onChange={({ target }) => setName(target.value)} />
        </Field>
        <Field label="Role">
          <select value={role} onChange={({ target }) => setRole(target.value as Role)}>
            <Options of={ROLES} />
          </select>
        </Field>
        <button className="primary" disabled={create.isPending}>
          Make the key
        </button>
      </Form>
      <Failure error={create.error} />
      {create.data && (
        <Dialog title={`The key of ${create.data.name}`} onClose={create.reset}>
          <div className="stack">
            <Notice tone="warn">Copy it now. It is not shown again.</Notice>
            <Copyable label="Key" text={create.data.key} />
            <Copyable label="Sign-in link" text={signInLink(create.data.key)} />
            <div className="row end">
              <button className="primary" onClick={create.reset}>
                Done
              </button>
            </div>
          </div>
        </Dialog>
      )}
    </Card>
  );
}

export function Copyable({ label, text }: { label: string; text: string }) {
  const [verb, setVerb] = useState('Copy');
  const copy = () =>
    navigator.clipboard.writeText(text).then(
      () => setVerb('Copied'),
      () => setVerb('Copy by hand'),
    );
  return (
    <div className="row bottom">
      <Field label={label}>
        <input readOnly value={text} onFocus={({ target }) => target.select()} />
      </Field>
      {/* Without TLS, a page has no clipboard. */}
      {isSecureContext && <button onClick={() => void copy()}>{verb}</button>}
    </div>
  );
}
