// What the pages of webhooks share.
import { EventType } from '../../api/events.js';
import { standingOf } from '../../api/webhooks.js';
import type { Webhook } from '../../client/index.js';
import { useRead } from '../app/queries.js';
import { href } from '../app/router.js';
import { Copyable } from '../keys/new-key.js';
import { Field } from '../ui/form.js';
import { time } from '../ui/format.js';
import { Badge } from '../ui/marks.js';
import { Notice } from '../ui/states.js';

export const TONES = { active: 'good', failing: 'bad', paused: 'warn', gone: 'bad', failed: 'bad' } as const;

export function StandingBadge({ of }: { of: Webhook }) {
  return <Badge status={standingOf(of)} tone={TONES[standingOf(of)]} />;
}

export function CampaignLink({ id }: { id: string }) {
  return <a href={href(`/campaigns/${id}`)}>{useRead('getCampaign', { id }).data?.name ?? '…'}</a>;
}

export function UrlField({ url }: { url?: string }) {
  return (
    <Field label="URL" hint="Each event is posted here. A private address must be listed in KHOP_WEBHOOK_ALLOW.">
      <input name="url" type="url" required maxLength={2000} defaultValue={url} placeholder="https://" />
    </Field>
  );
}

export function TypesField({ types }: { types?: EventType[] | null }) {
  return (
    <fieldset>
      <legend>Types of event (all, if none is ticked)</legend>
      <div className="columns">
        {EventType.options.map((type) => (
          <label key={type} className="check">
            <input type="checkbox" name="types" value={type} defaultChecked={types?.includes(type)} />
            <code>{type}</code>
          </label>
        ))}
      </div>
    </fieldset>
  );
}

export function typesOf(fields: FormData): EventType[] | null {
  const ticked = fields.getAll('types') as EventType[];
  return ticked.length > 0 ? ticked : null;
}

export function Secret({ of: { secret, previousSecretUntil } }: { of: Webhook & { secret: string } }) {
  return (
    <>
      <Notice tone="warn">Copy it now. It is not shown again.</Notice>
      <Copyable label="Secret" text={secret} />
      <p className="muted">
        The receiver checks each message with it, by any Standard Webhooks library.
        {previousSecretUntil && ` The old secret works too, until ${time(previousSecretUntil)}.`}
      </p>
    </>
  );
}
