import { describeEvent } from '../../api/words.js';
import type { CampaignEvent } from '../../client/index.js';
import { khop } from '../app/session.js';
import { announce, isRetractable } from '../campaigns/commands.js';
import { useCampaign } from '../campaigns/context.js';
import { ConfirmButton } from '../ui/confirm.js';
import { Field, textOf } from '../ui/form.js';
import { Badge } from '../ui/marks.js';

export function EventText({ event, retractedBy }: { event: CampaignEvent; retractedBy?: number }) {
  if (retractedBy === undefined) return <span>{describeEvent(event)}</span>;
  return (
    <span>
      <s className="muted">{describeEvent(event)}</s> <Badge status={`retracted by ${retractedBy}`} />
    </span>
  );
}

export function UndoButton({ event }: { event: CampaignEvent }) {
  const { id, mayRecord } = useCampaign();
  if (!mayRecord || !isRetractable(event)) return null;
  const { version } = event;
  return (
    <ConfirmButton
      verb="Undo"
      className="small quiet"
      title={`Undo event ${version}`}
      run={(fields) =>
        khop()
          .correct({ id, version, reason: textOf(fields, 'reason') })
          .then(announce)
      }
    >
      <blockquote>{describeEvent(event)}</blockquote>
      <p>The campaign goes on as if this had not happened. The history keeps both it and your correction.</p>
      <Field label="Reason">
        <input name="reason" required maxLength={2000} data-autofocus />
      </Field>
    </ConfirmButton>
  );
}
