import { plural } from '../../api/words.js';
import type { Campaign } from '../../client/index.js';
import { khop } from '../app/session.js';
import { DeleteCampaign } from '../people/deletions.js';
import { ConfirmButton } from '../ui/confirm.js';
import { Field, textOf } from '../ui/form.js';
import { perHop, SECONDS_IN, time } from '../ui/format.js';
import { Card } from '../ui/page.js';
import { AudienceCard } from './audience.js';
import { announce, useAction } from './commands.js';
import { useCampaign } from './context.js';
import { MoveCard } from './move.js';
import { SettingsForm } from './settings-form.js';
import { STRATEGIES } from './strategies.js';

const MEANINGS: Record<Campaign['status'], string> = {
  active: 'The campaign takes invitations and outcomes. A pause stops new invitations only.',
  paused: 'The campaign takes no new invitations. Outcomes can still be recorded.',
  closed: 'The campaign is read-only until it is reopened.',
};

function duration(seconds: number): string {
  const [unit, size] = Object.entries(SECONDS_IN).find(([, size]) => seconds % size === 0) ?? ['second', 1];
  return plural(seconds / size, unit);
}

export function Settings() {
  const { id, campaign } = useCampaign();
  const { name, budget, status, answerWithinSeconds } = campaign;
  const setStatus = useAction((status: Campaign['status']) => khop().updateCampaign({ id, status }));

  return (
    <div className="columns top">
      <div className="stack">
        <Card title="Name and budget">
          <SettingsForm
            changesOf={(fields) => ({ name: textOf(fields, 'name'), budget: Number(fields.get('budget')) })}
          >
            <Field label="Name">
              <input key={name} name="name" required maxLength={256} defaultValue={name} />
            </Field>
            <Field label="Budget" hint={`${plural(campaign.invitationsSent, 'invitation')} sent so far.`}>
              <input
                key={budget}
                name="budget"
                type="number"
                required
                min={campaign.invitationsSent}
                defaultValue={budget}
              />
            </Field>
          </SettingsForm>
        </Card>
        <AudienceCard />
        <Card title="Status" about={MEANINGS[status]}>
          <div className="row">
            <button
              disabled={setStatus.isPending}
              onClick={() => setStatus.mutate(status === 'active' ? 'paused' : 'active')}
            >
              {{ active: 'Pause', paused: 'Resume', closed: 'Reopen' }[status]}
            </button>
            {status === 'closed' && <DeleteCampaign campaign={campaign} />}
            {status !== 'closed' && (
              <ConfirmButton
                verb="Close"
                title="Close the campaign"
                run={() => khop().updateCampaign({ id, status: 'closed' }).then(announce)}
              >
                <p>It becomes read-only for everyone. Its record stays, and an admin can reopen it.</p>
              </ConfirmButton>
            )}
          </div>
        </Card>
      </div>
      <div className="stack">
        <MoveCard />
        <Card title="Terms" about="Fixed when the campaign started.">
          <dl>
            <dt>Strategy</dt>
            <dd>
              {STRATEGIES[campaign.strategy].name}. {STRATEGIES[campaign.strategy].about}
            </dd>
            <dt>Revenue per hop</dt>
            <dd>{perHop(campaign.revenuePerHop)}</dd>
            <dt>Time to answer</dt>
            <dd>{answerWithinSeconds === null ? 'No limit' : duration(answerWithinSeconds)}</dd>
            <dt>Seed</dt>
            <dd>{campaign.seed}</dd>
            <dt>Started</dt>
            <dd>{time(campaign.createdAt)}</dd>
            <dt>Id</dt>
            <dd>
              <code>{id}</code>
            </dd>
          </dl>
        </Card>
      </div>
    </div>
  );
}
