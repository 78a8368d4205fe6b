// The forms on a webhook's page.
import { useState } from 'react';
import type { Webhook } from '../../client/index.js';
import { forget, reload, useAll, useCommand } from '../app/queries.js';
import { href, navigate } from '../app/router.js';
import { khop } from '../app/session.js';
import { ConfirmButton } from '../ui/confirm.js';
import { Dialog } from '../ui/dialog.js';
import { Field, Form, numberOf, Options, textOf } from '../ui/form.js';
import { Card } from '../ui/page.js';
import { Failure } from '../ui/states.js';
import { showToast } from '../ui/toasts.js';
import { Secret, TypesField, typesOf, UrlField } from './parts.js';

const OVERLAPS = { 0: 'Not at all: it has leaked', 3600: 'An hour', 86400: 'A day', 604800: 'A week' };

export const refresh = () => Promise.all([reload('getWebhook'), reload('listWebhookDeliveries')]);

export function Replay({ id, campaignId }: Webhook) {
  const campaigns = (useAll('listCampaigns').data ?? []).filter(
    (campaign) => (campaignId ?? campaign.id) === campaign.id,
  );
  const replay = useCommand(async (fields: FormData) => {
    const from = numberOf(fields, 'from') ?? 1;
    await khop().replayWebhook({ id, campaignId: textOf(fields, 'campaignId'), from });
    showToast({ text: `The events from version ${from} on are queued.` });
    await refresh();
  });
  return (
    <Card title="Replay" about="Sends a campaign's events again, in order and under the same message ids.">
      <Form className="row bottom" onSubmit={replay.mutate}>
        <Field label="Campaign">
          <select name="campaignId" required>
            <Options of={Object.fromEntries(campaigns.map((campaign) => [campaign.id, campaign.name]))} />
          </select>
        </Field>
        <Field label="From version">
          <input name="from" type="number" min={1} required />
        </Field>
        <button disabled={replay.isPending}>Replay</button>
      </Form>
      <Failure error={replay.error} />
    </Card>
  );
}

export function WebhookSettings({ id, url, types }: Webhook) {
  const [rotated, setRotated] = useState<Webhook & { secret: string }>();
  const save = useCommand(async (fields: FormData) => {
    await khop().updateWebhook({ id, url: textOf(fields, 'url'), types: typesOf(fields) });
    showToast({ text: 'Saved.' });
    await refresh();
  });
  async function rotate(fields: FormData) {
    setRotated(await khop().rotateWebhookSecret({ id, overlapSeconds: numberOf(fields, 'overlap') }));
  }
  async function remove() {
    await khop().deleteWebhook({ id });
    forget('listWebhooks');
    navigate(href('/webhooks'));
  }
  const close = () => setRotated(undefined);
  return (
    <Card
      title="Settings"
      actions={
        <>
          <ConfirmButton verb="Rotate the secret" title="Rotate the secret" run={rotate}>
            <Field label="Keep signing with the old one for" hint="In that time, give the new one to the receiver.">
              <select name="overlap" defaultValue={86400}>
                <Options of={OVERLAPS} />
              </select>
            </Field>
          </ConfirmButton>
          <ConfirmButton verb="Delete" title="Delete the webhook" run={remove}>
            <p>Nothing more is sent to it, and its deliveries are forgotten.</p>
          </ConfirmButton>
        </>
      }
    >
      <Form onSubmit={save.mutate}>
        <UrlField url={url} />
        <TypesField types={types} />
        <Failure error={save.error} />
        <div className="row end">
          <button disabled={save.isPending}>Save</button>
        </div>
      </Form>
      {rotated && (
        <Dialog title="The new secret" onClose={close}>
          <div className="stack">
            <Secret of={rotated} />
            <div className="row end">
              <button className="primary" onClick={close}>
                Done
              </button>
            </div>
          </div>
        </Dialog>
      )}
    </Card>
  );
}
