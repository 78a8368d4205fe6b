import { forget, useAll, useCommand } from '../app/queries.js';
import { href } from '../app/router.js';
import { khop } from '../app/session.js';
import { Field, Form, Options, textOf } from '../ui/form.js';
import { Card, Page } from '../ui/page.js';
import { Failure } from '../ui/states.js';
import { Secret, TypesField, typesOf, UrlField } from './parts.js';

export function NewWebhook() {
  const campaigns = useAll('listCampaigns');
  const create = useCommand(async (fields: FormData) => {
    const campaignId = textOf(fields, 'campaignId') || null;
    const webhook = await khop().createWebhook({ url: textOf(fields, 'url'), campaignId, types: typesOf(fields) });
    forget('listWebhooks');
    return webhook;
  });
  const names = Object.fromEntries((campaigns.data ?? []).map(({ id, name }) => [id, name]));
  return (
    <Page narrow title="New webhook" about="It is sent the events from now on, in order for each campaign.">
      {create.data ? (
        <Card title="The webhook's secret">
          <Secret of={create.data} />
          <div className="row end">
            <a className="button primary" href={href(`/webhooks/${create.data.id}`)}>
              Done
            </a>
          </div>
        </Card>
      ) : (
        <Card title="Where to, and what">
          <Form onSubmit={create.mutate}>
            <UrlField />
            <Field label="Campaign">
              <select name="campaignId">
                <Options of={{ '': 'All, later ones too', ...names }} />
              </select>
            </Field>
            <TypesField />
            <Failure error={create.error ?? campaigns.error} />
            <div className="row end">
              <button className="primary" disabled={create.isPending}>
                Add the webhook
              </button>
            </div>
          </Form>
        </Card>
      )}
    </Page>
  );
}
