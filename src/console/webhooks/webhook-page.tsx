import { useState } from 'react';
import { describeDelivery, standingOf, STANDINGS, type WebhookBacklog } from '../../api/webhooks.js';
import type { Webhook } from '../../client/index.js';
import { useCommand, usePages, useRead } from '../app/queries.js';
import { href } from '../app/router.js';
import { khop } from '../app/session.js';
import { ConfirmButton } from '../ui/confirm.js';
import { amount } from '../ui/format.js';
import { Badge, When } from '../ui/marks.js';
import { Card, Page } from '../ui/page.js';
import { Empty, Loaded, Notice } from '../ui/states.js';
import { PagedTable, Table } from '../ui/table.js';
import { showToast } from '../ui/toasts.js';
import { CampaignLink, StandingBadge, TONES } from './parts.js';
import { refresh, Replay, WebhookSettings } from './settings.js';

const POLL_MS = 2000;

export function WebhookPage({ id }: { id: string }) {
  const query = useRead('getWebhook', { id }, { everyMs: POLL_MS });
  return (
    <Loaded query={query}>
      {(webhook) => (
        <Page
          title="Webhook"
          badge={<StandingBadge of={webhook} />}
          about={
            <>
              {webhook.url} · {webhook.campaignId ? <CampaignLink id={webhook.campaignId} /> : 'all campaigns'}
            </>
          }
          actions={<Actions {...webhook} />}
        >
          {standingOf(webhook) !== 'active' && (
            <Notice tone={TONES[standingOf(webhook)]}>{STANDINGS[standingOf(webhook)]}</Notice>
          )}
          {webhook.backlog.length > 0 && <Backlog id={id} rows={webhook.backlog} />}
          <Deliveries id={id} />
          <Replay {...webhook} />
          <WebhookSettings {...webhook} />
        </Page>
      )}
    </Loaded>
  );
}

function Actions({ id, status, isFailing }: Webhook) {
  const test = useCommand(
    async () => {
      const delivery = await khop().testWebhook({ id });
      showToast({ text: describeDelivery(delivery), bad: !delivery.ok });
      await refresh();
    },
    { toast: true },
  );
  const set = useCommand((status: 'active' | 'paused') => khop().updateWebhook({ id, status }).then(refresh), {
    toast: true,
  });
  return (
    <>
      <button disabled={test.isPending} onClick={() => test.mutate()}>
        Send a test
      </button>
      {status === 'active' && (
        <button disabled={set.isPending} onClick={() => set.mutate('paused')}>
          Pause
        </button>
      )}
      {(status !== 'active' || isFailing) && (
        <button className="primary" disabled={set.isPending} onClick={() => set.mutate('active')}>
          {status === 'active' ? 'Retry now' : 'Resume'}
        </button>
      )}
    </>
  );
}

function Backlog({ id, rows }: { id: string; rows: WebhookBacklog[] }) {
  return (
    <Card
      flush
      title="Waiting"
      about="Each campaign's events go out in order, so one that fails holds up those after it."
    >
      <Table
        label="Waiting"
        rows={rows}
        keyOf={({ campaignId }) => campaignId}
        columns={[
          { name: 'Campaign', cell: ({ campaignId, name }) => <a href={href(`/campaigns/${campaignId}`)}>{name}</a> },
          { name: 'Events', kind: 'number', cell: ({ waiting }) => amount(waiting) },
          { name: 'Next version', kind: 'number', cell: ({ version }) => version },
          { name: 'Failures', kind: 'number', cell: ({ failures }) => failures },
          { name: 'Next attempt', cell: ({ nextAttemptAt }) => nextAttemptAt && <When at={nextAttemptAt} /> },
          { name: 'Actions', kind: 'actions', cell: (row) => row.failures > 0 && <Skip id={id} {...row} /> },
        ]}
      />
    </Card>
  );
}

function Skip({ id, campaignId, name, version }: WebhookBacklog & { id: string }) {
  const skip = () => khop().replayWebhook({ id, campaignId, from: version + 1, skip: true });
  return (
    <ConfirmButton
      verb="Skip"
      className="small"
      title={`Skip event ${version} of ${name}`}
      run={() => skip().then(refresh)}
    >
      <p>The receiver does not get this event, and the next ones go out. A replay can still send it.</p>
    </ConfirmButton>
  );
}

function Deliveries({ id }: { id: string }) {
  const [onlyFailures, setOnlyFailures] = useState(false);
  const input = { id, limit: 10, ok: onlyFailures ? false : undefined };
  const deliveries = usePages('listWebhookDeliveries', input, { everyMs: POLL_MS });
  return (
    <Card
      flush
      title="Deliveries"
      about="Every attempt of the last 14 days, newest first."
      actions={
        <label className="check">
          <input type="checkbox" checked={onlyFailures} onChange={({ target }) => setOnlyFailures(target.checked)} />
          Only failures
        </label>
      }
    >
      <PagedTable
        label="Deliveries"
        query={deliveries}
        keyOf={(delivery) => delivery.id}
        empty={<Empty title={onlyFailures ? 'No failures' : 'Nothing has been sent yet'} />}
        columns={[
          { name: 'When', cell: ({ at }) => <When at={at} /> },
          { name: 'Campaign', cell: ({ campaignId }) => campaignId && <CampaignLink id={campaignId} /> },
          { name: 'Version', kind: 'number', cell: ({ version }) => version },
          { name: 'Type', cell: ({ type }) => <code>{type}</code> },
          { name: 'Attempt', kind: 'number', cell: ({ attempt }) => attempt },
          { name: 'Took', kind: 'number', cell: ({ milliseconds }) => `${amount(milliseconds)}\u00a0ms` },
          {
            name: 'Result',
            cell: ({ ok, error }) => (
              <>
                <Badge status={ok ? 'delivered' : 'failed'} tone={ok ? 'good' : 'bad'} /> {error}
              </>
            ),
          },
        ]}
      />
    </Card>
  );
}
