import { pairKey } from '../../api/events.js';
import { userName } from '../../api/names.js';
import type { Friend } from '../../client/index.js';
import { useCommand } from '../app/queries.js';
import { khop } from '../app/session.js';
import { announce } from '../campaigns/commands.js';
import { useCampaign } from '../campaigns/context.js';
import { Failure, Notice } from '../ui/states.js';

/** Offers to correct one recorded edge, in every outcome that reports it. */
export function TakeBack({ asker, friend: { user, label, joined } }: { asker: string; friend: Friend }) {
  const { id } = useCampaign();
  const takeBack = useCommand(async () => {
    const versions = [];
    for await (const event of khop().all('listEvents', { id, user, type: 'outcome_recorded' })) {
      const edges = event.type === 'outcome_recorded' ? event.data.edges : [];
      if (edges?.some(({ source, target }) => pairKey(source, target) === pairKey(asker, user)))
        versions.push(event.version);
    }
    const reason = `The edge between ${asker} and ${user} was recorded wrongly`;
    for (const version of versions) {
      const result = await khop().correct({ id, version, reason, edges: [{ source: asker, target: user }] });
      // One that was retracted before tells nothing new.
      if (result.event) announce(result);
    }
  });
  const button = (
    <button disabled={takeBack.isPending} onClick={() => takeBack.mutate()}>
      Take it back
    </button>
  );
  return (
    <>
      <Notice tone="info" action={button}>
        {userName({ user, label })} is recorded as {joined ? 'joined' : 'not joined'}. Taking that back is a correction,
        saved at once.
      </Notice>
      <Failure error={takeBack.error} />
    </>
  );
}
