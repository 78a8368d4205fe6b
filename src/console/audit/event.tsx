import type { CampaignEvent } from '../../client/index.js';
import { khop } from '../app/session.js';
import { announce, isRetractable } from '../campaigns/commands.js';
import { useCampaign } from '../campaigns/context.js';
import { EventWords } from '../campaigns/labels.js';
import { ConfirmButton } from '../ui/confirm.js';
import { Field, textOf } from '../ui/form.js';
import { Badge } from '../ui/marks.js';

export function EventText({ event, retractedBy }: { event: CampaignEvent; retractedBy?: number }) {
  if (retractedBy === undefined)
    return (
      <span>
        <EventWords event={event} />
      </span>
    );
  return (
    <span>
      <s className="muted">
        <EventWords event={event} />
      </s>{' '}
      <Badge status={`retracted by ${retractedBy}`} />
    </span>
  );
}

export function UndoButton({ event }: { event: CampaignEvent }) {
  const { id, campaign, mayRecord } = useCampaign();
  if (!mayRecord || !isRetractable(event)) return null;
  const { version, data } = event;
  const file = 'import' in data ? data.import?.file : undefined;
  return (
    <ConfirmButton
      verb="Undo"
      className="small quiet"
      title={`Undo event ${version}`}
      run={(fields) =>
        khop()
          .correct({ id, version, reason: textOf(fields, 'reason'), wholeImport: fields.has('whole') || undefined })
          .then(announce)
      }
    >
      <blockquote>
        <EventWords event={event} campaign={campaign} />
      </blockquote>
      <p>The campaign goes on as if this had not happened. The history keeps both it and your correction.</p>
      {file !== undefined && (
        <label className="check">
          <input type="checkbox" name="whole" />
          <span>Undo the whole import of {file}</span>
        </label>
      )}
      <Field label="Reason">
        <input name="reason" required maxLength={2000} data-autofocus />
      </Field>
    </ConfirmButton>
  );
}
