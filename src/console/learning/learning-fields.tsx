import { useState } from 'react';
import type { Campaign } from '../../client/index.js';
import { useAll } from '../app/queries.js';
import { useCampaign } from '../campaigns/context.js';
import { SettingsForm } from '../campaigns/settings-form.js';
import { Card } from '../ui/page.js';

/** More campaigns than this are not offered, unless they are learned from already. */
const MOST_OFFERED = 12;

export function learningOf(fields: FormData) {
  return { learn: fields.has('learn'), learnFrom: fields.getAll('learnFrom') as string[] };
}

interface Props extends Partial<Pick<Campaign, 'id' | 'learnFrom'>> {
  learn: boolean;
  hint: string;
}

export function LearningFields({ id, learn, learnFrom = [], hint }: Props) {
  const [isOn, setOn] = useState(learn);
  const { data: campaigns } = useAll('listCampaigns');
  const others = (campaigns ?? [])
    .filter((other) => other.id !== id && (other.invitationsSent > 0 || learnFrom.includes(other.id)))
    .filter((other, index) => index < MOST_OFFERED || learnFrom.includes(other.id));
  return (
    <>
      <label className="check">
        <input type="checkbox" name="learn" checked={isOn} onChange={({ target }) => setOn(target.checked)} />
        <span>
          Learn from the outcomes
          <small>{hint}</small>
        </span>
      </label>
      {isOn &&
        !campaigns &&
        learnFrom.map((source) => <input key={source} type="hidden" name="learnFrom" value={source} />)}
      {isOn && others.length > 0 && (
        <fieldset>
          <legend>Also learn from</legend>
          <div className="columns">
            {others.map((other) => (
              <label key={other.id} className="check">
                <input
                  type="checkbox"
                  name="learnFrom"
                  value={other.id}
                  defaultChecked={learnFrom.includes(other.id)}
                />
                <span>{other.name}</span>
              </label>
            ))}
          </div>
        </fieldset>
      )}
    </>
  );
}

export function LearningSettings() {
  const { id, campaign } = useCampaign();
  const { learn, learnFrom } = campaign;
  return (
    <Card title="What to learn from">
      <SettingsForm changesOf={learningOf}>
        <LearningFields
          key={[learn, ...learnFrom].join()}
          {...{ id, learn, learnFrom }}
          hint="All that the campaign has recorded counts, also from before this was on."
        />
      </SettingsForm>
    </Card>
  );
}
