import { useState } from 'react';
import type { Campaign, Network } from '../../client/index.js';
import { useAll, useCommand } from '../app/queries.js';
import { href, navigate, useRoute } from '../app/router.js';
import { khop } from '../app/session.js';
import { STRATEGIES, STRATEGY_IDS, type Strategy } from '../campaigns/strategies.js';
import { NetworkOptions, NoNetworks, RevenueFields, revenuePerHopOf } from '../campaigns/terms-fields.js';
import { Field, Form, numberOf, textOf } from '../ui/form.js';
import { Page } from '../ui/page.js';
import { Failure, Loaded } from '../ui/states.js';

const USUAL_BUDGET = 20;
const USUAL_STRATEGIES: Strategy[] = ['algorithm2', 'refined', 'max-degree-prob', 'random'];

export function NewSimulation() {
  const [networks, campaigns] = [useAll('listNetworks'), useAll('listCampaigns')];
  return (
    <Page narrow title="New simulation" about="Every strategy meets the same simulated users, so they compare fairly.">
      <div className="card padded">
        <Loaded query={networks}>
          {(networks) => (
            <Loaded query={campaigns}>
              {(campaigns) =>
                networks.length === 0 ? <NoNetworks /> : <SimulationForm networks={networks} campaigns={campaigns} />
              }
            </Loaded>
          )}
        </Loaded>
      </div>
    </Page>
  );
}

function SimulationForm({ networks, campaigns }: { networks: Network[]; campaigns: Campaign[] }) {
  const { query } = useRoute();
  const [subject, setSubject] = useState(query.get('campaign') ?? query.get('network'));
  const campaign = campaigns.find(({ id }) => id === subject);
  const network = networks.find(({ id }) => id === subject) ?? networks[0];
  const left = campaign && campaign.budget - campaign.invitationsSent;
  const usualName = campaign ? `The rest of ${campaign.name}` : network.name;

  const create = useCommand(async (fields: FormData) => {
    const strategies = fields.getAll('strategy') as Strategy[];
    if (strategies.length === 0) throw new Error('Choose at least one strategy.');
    const { id } = await khop().createSimulation({
      ...(campaign ? { campaignId: campaign.id } : { networkId: network.id, revenuePerHop: revenuePerHopOf(fields) }),
      name: textOf(fields, 'name').trim() || usualName.slice(0, 256).toWellFormed(),
      budget: numberOf(fields, 'budget'),
      runs: numberOf(fields, 'runs'),
      wave: numberOf(fields, 'wave'),
      seed: numberOf(fields, 'seed'),
      strategies,
    });
    navigate(href(`/planning/${id}`));
  });

  return (
    <Form onSubmit={create.mutate}>
      <div className="columns">
        <Field label="What to simulate" hint={campaign && 'It plays on from what is known now.'}>
          <select value={(campaign ?? network).id} onChange={({ target }) => setSubject(target.value)}>
            <optgroup label="A new campaign on a network">
              <NetworkOptions networks={networks} />
            </optgroup>
            {campaigns.length > 0 && (
              <optgroup label="The rest of a campaign">
                {campaigns.map(({ id, name }) => (
                  <option key={id} value={id}>
                    {name}
                  </option>
                ))}
              </optgroup>
            )}
          </select>
        </Field>
        <Field label="Name">
          <input name="name" maxLength={256} placeholder={usualName} />
        </Field>
      </div>
      {!campaign && <RevenueFields />}
      <div className="filters">
        <Field label="Budget" hint={campaign ? `It has ${left} left.` : 'Every smaller one is shown too.'}>
          <input
            key={campaign?.id}
            name="budget"
            type="number"
            required
            min={campaign ? 0 : 1}
            defaultValue={left ?? USUAL_BUDGET}
          />
        </Field>
        <Field label="Runs" hint="More give surer means.">
          <input name="runs" type="number" required min={1} defaultValue={50} />
        </Field>
        <Field label="Wave" hint="Invitations sent at once.">
          <input name="wave" type="number" required min={1} max={1000} defaultValue={1} />
        </Field>
        <Field label="Seed" hint="The same seed, the same figures.">
          <input name="seed" type="number" required min={0} defaultValue={1} />
        </Field>
      </div>
      <fieldset key={campaign?.id}>
        <legend>Strategies</legend>
        <div className="columns">
          {STRATEGY_IDS.map((id) => (
            <label key={id} className="check">
              <input
                type="checkbox"
                name="strategy"
                value={id}
                defaultChecked={USUAL_STRATEGIES.includes(id) || id === campaign?.strategy}
              />
              <span>
                {STRATEGIES[id].name}
                <small>{STRATEGIES[id].about}</small>
              </span>
            </label>
          ))}
        </div>
      </fieldset>
      <Failure error={create.error} />
      <div className="row">
        <button className="primary" disabled={create.isPending}>
          Run the simulation
        </button>
      </div>
    </Form>
  );
}
