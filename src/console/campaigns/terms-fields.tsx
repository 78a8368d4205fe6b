// The fields that a campaign and a simulation share.
import { useState } from 'react';
import { MAX_K } from '../../api/common.js';
import type { Network } from '../../client/index.js';
import { Field } from '../ui/form.js';
import { Empty } from '../ui/states.js';

export function NoNetworks() {
  return (
    <Empty
      title="No networks yet"
      action={
        <a className="button primary" href="#/networks/new">
          Add a network
        </a>
      }
    >
      khop first needs to know who is friends with whom.
    </Empty>
  );
}

export function NetworkOptions({ networks }: { networks: Network[] }) {
  return networks.map(({ id, name, userCount }) => (
    <option key={id} value={id}>
      {name} ({userCount.toLocaleString('en-US')} users)
    </option>
  ));
}

export const revenuePerHopOf = (fields: FormData) => fields.getAll('revenue').map(Number);

export function RevenueFields() {
  const [values, setValues] = useState(['8', '6', '4']);
  return (
    <fieldset>
      <legend>Revenue per participant</legend>
      <div className="row bottom hop-fields">
        {values.map((value, hop) => (
          <Field key={hop} label={`Hop ${hop}`}>
            <input
              name="revenue"
              type="number"
              required
              min={0}
              max={values[hop - 1]}
              step="any"
              value={value}
              onChange={({ target }) => setValues(values.with(hop, target.value))}
            />
          </Field>
        ))}
        <button type="button" disabled={values.length > MAX_K} onClick={() => setValues([...values, ''])}>
          Add a hop
        </button>
        <button type="button" disabled={values.length === 1} onClick={() => setValues(values.slice(0, -1))}>
          Remove the last
        </button>
      </div>
      <small>
        Hop 0 is the user you invite, hop 1 their friends who join, and so on. Each hop earns at most what the one
        before it does.
      </small>
    </fieldset>
  );
}
