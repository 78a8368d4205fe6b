import type { ReactNode } from 'react';
import { useCommand } from '../app/queries.js';
import { khop } from '../app/session.js';
import { Form } from '../ui/form.js';
import { Failure } from '../ui/states.js';
import { announce } from './commands.js';
import { useCampaign } from './context.js';

type Changes = Omit<Parameters<ReturnType<typeof khop>['updateCampaign']>[0], 'id'>;

interface Props {
  changesOf: (fields: FormData) => Changes;
  /** The button's text, where a page has a main form besides this one. */
  saveAs?: string;
  children: ReactNode;
}

/** Fields that change some of the campaign's settings, unless it is closed. */
export function SettingsForm({ changesOf, saveAs, children }: Props) {
  const { id, campaign } = useCampaign();
  const save = useCommand((fields: FormData) =>
    khop()
      .updateCampaign({ id, ...changesOf(fields) })
      .then(announce),
  );
  return (
    <Form onSubmit={save.mutate}>
      <fieldset className="stack" disabled={campaign.status === 'closed'}>
        {children}
        <Failure error={save.error} />
        <div className="row">
          <button className={saveAs ? undefined : 'primary'} disabled={save.isPending}>
            {saveAs ?? 'Save'}
          </button>
        </div>
      </fieldset>
    </Form>
  );
}
