// Whom a campaign may invite: conditions on attributes, and earlier campaigns whose invitees it passes over.
import { useState } from 'react';
import type { Audience, Condition } from '../../api/audience.js';
import type { Campaign, Network } from '../../client/index.js';
import { useAll, useRead } from '../app/queries.js';
import { Options } from '../ui/form.js';
import { Card } from '../ui/page.js';
import { Loaded } from '../ui/states.js';
import { useCampaign } from './context.js';
import { SettingsForm } from './settings-form.js';

type Attributes = Network['attributes'];
type Test = Exclude<keyof Condition, 'attribute'>;

/** One test of one attribute. A list of values has one on each line, as a value may hold commas. */
interface Row {
  attribute: string;
  test: Test;
  text: string;
}

const TESTS: Record<Test, string> = { in: 'is', notIn: 'is not', min: 'is at least', max: 'is at most' };
const FOR_TEXT = { in: TESTS.in, notIn: TESTS.notIn };

function rowsOf(audience: Audience): Row[] {
  return audience.flatMap(({ attribute, ...tests }) =>
    Object.entries(tests).map(([test, values]) => ({
      attribute,
      test: test as Test,
      text: [values].flat().join('\n'),
    })),
  );
}

const linesOf = (text: string) => text.split('\n').filter((line) => line !== '');

function conditionOf({ attribute, test, text }: Row, attributes: Attributes): Condition {
  if (test === 'min' || test === 'max') return { attribute, [test]: Number(text) };
  const kind = attributes.find(({ name }) => name === attribute)?.kind;
  // What is no number stays text, for the server to refuse by name.
  const valueOf = (line: string) =>
    kind === 'boolean' ? line === 'true' : kind === 'number' && !Number.isNaN(Number(line)) ? Number(line) : line;
  return { attribute, [test]: linesOf(text).map(valueOf) };
}

/** What `AudienceFields` hold, as a campaign takes it. */
export function audienceOf(fields: FormData): Pick<Campaign, 'audience' | 'skipInvitedIn'> {
  return {
    audience: fields.getAll('condition').map((json) => JSON.parse(json as string) as Condition),
    skipInvitedIn: fields.getAll('skipInvitedIn') as string[],
  };
}

/** For a form that starts a campaign on this network, or changes this campaign. Give it the network's id as its key. */
export function AudienceFields({ attributes, campaign }: { attributes: Attributes; campaign?: Campaign }) {
  const [rows, setRows] = useState(() => rowsOf(campaign?.audience ?? []));
  const others = useAll('listCampaigns').data?.filter(({ id }) => id !== campaign?.id);
  const blank = ({ name, kind }: Attributes[number]): Row => ({
    attribute: name,
    test: kind === 'number' ? 'min' : 'in',
    text: '',
  });
  return (
    <>
      <fieldset className="stack tight">
        <legend>Invite only users for whom</legend>
        {rows.map((row, index) => (
          <div key={index} className="row top" role="group" aria-label={`Condition ${index + 1}`}>
            <select
              aria-label="Attribute"
              value={row.attribute}
              onChange={({ target }) => setRows(rows.with(index, blank(attributes[target.selectedIndex])))}
            >
              {attributes.map(({ name }) => (
                <option key={name} value={name}>
                  {name}
                </option>
              ))}
            </select>
            <Comparison
              row={row}
              attribute={attributes.find(({ name }) => name === row.attribute)}
              onChange={(next) => setRows(rows.with(index, next))}
            />
            <button
              type="button"
              className="quiet icon"
              aria-label="Remove the condition"
              onClick={() => setRows(rows.toSpliced(index, 1))}
            >
              ×
            </button>
            <input type="hidden" name="condition" value={JSON.stringify(conditionOf(row, attributes))} />
          </div>
        ))}
        {attributes.length === 0 ? (
          <small>This network has no attributes to choose by. Name them when you add a network.</small>
        ) : (
          <div className="row">
            <button type="button" className="small" onClick={() => setRows([...rows, blank(attributes[0])])}>
              Add a condition
            </button>
            {rows.length === 0 && <small>Without one, anyone may be invited.</small>}
          </div>
        )}
      </fieldset>
      {!others && campaign?.skipInvitedIn.map((id) => <input key={id} type="hidden" name="skipInvitedIn" value={id} />)}
      {others && others.length > 0 && (
        <fieldset>
          <legend>Pass over whoever was invited in</legend>
          <div className="choices">
            {others.map(({ id, name }) => (
              <label key={id} className="check">
                <input
                  type="checkbox"
                  name="skipInvitedIn"
                  value={id}
                  defaultChecked={campaign?.skipInvitedIn.includes(id)}
                />
                <span>{name}</span>
              </label>
            ))}
          </div>
        </fieldset>
      )}
    </>
  );
}

interface ComparisonProps {
  row: Row;
  attribute: Attributes[number] | undefined;
  onChange: (row: Row) => void;
}

function Comparison({ row, attribute, onChange }: ComparisonProps) {
  const { test, text } = row;
  const typed = {
    'aria-label': 'Value',
    className: 'wide',
    required: true,
    value: text,
    onChange: ({ target }: { target: { value: string } }) => onChange({ ...row, text: target.value }),
  };
  const values = linesOf(text);
  const { kind, categories = [], categoryCount = 0 } = attribute ?? {};
  const choices =
    kind === 'boolean' ? ['true', 'false'] : kind === 'category' && categories.length === categoryCount && categories;
  return (
    <>
      <select
        aria-label="Test"
        value={test}
        onChange={({ target }) => onChange({ ...row, test: target.value as Test })}
      >
        <Options of={kind === 'number' ? TESTS : FOR_TEXT} />
      </select>
      {test === 'min' || test === 'max' ? (
        <input type="number" step="any" {...typed} />
      ) : choices ? (
        <div className="choices wide">
          {[...new Set([...choices, ...values])].map((value) => (
            <label key={value} className="check">
              <input
                type="checkbox"
                required={values.length === 0}
                checked={values.includes(value)}
                onChange={({ target }) => {
                  const rest = values.filter((other) => other !== value);
                  onChange({ ...row, text: (target.checked ? [...rest, value] : rest).join('\n') });
                }}
              />
              <span>{kind === 'boolean' ? (value === 'true' ? 'Yes' : 'No') : value}</span>
            </label>
          ))}
        </div>
      ) : (
        <textarea rows={2} placeholder="One value on each line" {...typed} />
      )}
    </>
  );
}

export function AudienceCard() {
  const { campaign } = useCampaign();
  const network = useRead('getNetwork', { id: campaign.networkId });
  return (
    <Card title="Audience" about="Those left out are not recommended, and can still join a friend.">
      <Loaded query={network}>
        {({ attributes }) => (
          <SettingsForm changesOf={audienceOf} saveAs="Save the audience">
            <AudienceFields
              key={JSON.stringify([campaign.networkId, campaign.audience, campaign.skipInvitedIn])}
              attributes={attributes}
              campaign={campaign}
            />
          </SettingsForm>
        )}
      </Loaded>
    </Card>
  );
}
