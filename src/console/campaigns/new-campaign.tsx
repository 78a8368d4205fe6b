import { useState } from 'react';
import type { Network } from '../../client/index.js';
import { forget, useAll, useCommand } from '../app/queries.js';
import { href, navigate, useRoute } from '../app/router.js';
import { khop } from '../app/session.js';
import { LearningFields, learningOf } from '../learning/learning-fields.js';
import { Field, Form, numberOf, textOf } from '../ui/form.js';
import { SECONDS_IN } from '../ui/format.js';
import { Page } from '../ui/page.js';
import { Failure, Loaded } from '../ui/states.js';
import { AudienceFields, audienceOf } from './audience.js';
import { STRATEGIES, STRATEGY_IDS, type Strategy } from './strategies.js';
import { NetworkOptions, NoNetworks, RevenueFields, revenuePerHopOf } from './terms-fields.js';

export function NewCampaign() {
  const networks = useAll('listNetworks');
  const { query } = useRoute();
  const [strategy, setStrategy] = useState<Strategy>('algorithm2');
  const [networkId, setNetworkId] = useState(query.get('network'));
  const network = networks.data?.find(({ id }) => id === networkId) ?? networks.data?.at(0);
  const create = useCommand(async (fields: FormData) => {
    const limit = numberOf(fields, 'limit');
    const { id } = await khop().createCampaign({
      networkId: textOf(fields, 'network'),
      name: textOf(fields, 'name'),
      budget: Number(fields.get('budget')),
      revenuePerHop: revenuePerHopOf(fields),
      strategy,
      seed: numberOf(fields, 'seed'),
      answerWithinSeconds: limit && limit * Number(fields.get('unit')),
      ...learningOf(fields),
      ...audienceOf(fields),
    });
    forget('listCampaigns');
    navigate(href(`/campaigns/${id}`));
  });

  return (
    <Page
      narrow
      title="New campaign"
      about="The revenue per hop, the strategy and the time to answer cannot be changed later."
    >
      <div className="card padded">
        <Loaded query={networks}>
          {(items) =>
            items.length === 0 ? (
              <NoNetworks />
            ) : (
              <Form onSubmit={create.mutate}>
                <Field label="Name">
                  <input name="name" required maxLength={256} autoFocus />
                </Field>
                <div className="columns">
                  <Field label="Network">
                    <select name="network" value={network?.id} onChange={({ target }) => setNetworkId(target.value)}>
                      <NetworkOptions networks={items} />
                    </select>
                  </Field>
                  <Field label="Budget" hint="Invitations that may be sent. A rejected one is spent too.">
                    <input name="budget" type="number" required min={0} defaultValue={20} />
                  </Field>
                </div>
                <RevenueFields />
                <div className="columns">
                  <Field label="Strategy" hint={STRATEGIES[strategy].about}>
                    <select value={strategy} onChange={({ target }) => setStrategy(target.value as Strategy)}>
                      {STRATEGY_IDS.map((id) => (
                        <option key={id} value={id}>
                          {STRATEGIES[id].name}
                        </option>
                      ))}
                    </select>
                  </Field>
                  {(strategy === 'random' || strategy === 'monte-carlo') && (
                    <Field label="Seed">
                      <input name="seed" type="number" min={0} defaultValue={1} />
                    </Field>
                  )}
                </div>
                {network && <LearningOffer key={network.id} {...network} />}
                <TimeLimit />
                <details>
                  <summary>Leave some users out</summary>
                  <div className="stack">
                    {network && <AudienceFields key={network.id} attributes={network.attributes} />}
                  </div>
                </details>
                <Failure error={create.error} />
                <div className="row">
                  <button className="primary" disabled={create.isPending}>
                    Start the campaign
                  </button>
                </div>
              </Form>
            )
          }
        </Loaded>
      </div>
    </Page>
  );
}

/** It is on unless the network came with all its probabilities. */
function LearningOffer({ given }: Network) {
  const isGiven = given.acceptance === 'all' && given.probability === 'all';
  const hint = isGiven
    ? 'khop starts from the network’s probabilities, and departs from them where the outcomes clearly differ.'
    : 'This network came without some of its probabilities. Unless khop learns them, it guesses 50%.';
  return <LearningFields learn={!isGiven} hint={hint} />;
}

function TimeLimit() {
  return (
    <fieldset>
      <legend>Time to answer (optional)</legend>
      <div className="row">
        <input name="limit" type="number" min={1} aria-label="Time to answer" className="short" />
        <select name="unit" aria-label="Unit of time">
          {Object.entries(SECONDS_IN).map(([unit, seconds]) => (
            <option key={unit} value={seconds}>
              {unit}s
            </option>
          ))}
        </select>
      </div>
      <small>
        After this, an unanswered invitation expires and an open game completes. A late answer still counts.
      </small>
    </fieldset>
  );
}
