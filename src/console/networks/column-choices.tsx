// The choices that depend on what the files hold: columns, statuses, attributes and code pages.
import { useState } from 'react';
import { KIND_WORDS } from '../../api/attribute-words.js';
import { KhopError, type NetworkPreview, type Understood } from '../../client/index.js';
import { columnOption, ColumnPicker } from '../ui/column-picker.js';
import { amount } from '../ui/format.js';
import { Card } from '../ui/page.js';
import { PICKED, type OptionValues } from './reading-options.js';

interface Form {
  values: OptionValues;
  onChange: (values: OptionValues) => void;
}

interface Props extends Form {
  preview: NetworkPreview | undefined;
  error: Error | null;
}

/** Give it a new `key` for other files. It stays as it is while they are read again, and when a choice is refused. */
export function ColumnChoices({ preview, error, ...form }: Props) {
  const [last, setLast] = useState(preview);
  if (preview && preview !== last) setLast(preview);
  const problem = error instanceof KhopError ? error.problem : undefined;
  const [refused, setRefused] = useState(problem);
  if (problem?.columns && problem !== refused) setRefused(problem);

  const [edges, users] = last?.understood ?? [];
  const namesIn = (file: Understood | undefined, table: string) =>
    (problem?.table === table ? problem.columns : undefined) ??
    file?.columns?.map(({ name }) => name) ??
    (refused?.table === table ? refused.columns : undefined);
  const [edgeColumns, userColumns] = [namesIn(edges, 'edges'), namesIn(users, 'users')];
  // The fields of a graph file are no columns, so their names are typed.
  const isGraph = edges && !edges.columns && edges.format !== 'matrix' && edges.format !== 'mtx';
  if (!edgeColumns && !userColumns && !isGraph && !edges?.readings) return null;

  const picker = (
    name: keyof typeof PICKED,
    columns: string[] | undefined,
    found: string | undefined,
    optional = false,
  ) => (
    <ColumnPicker
      label={PICKED[name]}
      {...{ columns, found, optional }}
      value={form.values[name]}
      onChange={(value) =>
        form.onChange({ ...form.values, [name]: value, ...(name === 'statusColumn' && { statuses: '' }) })
      }
    />
  );
  const readAs = (file: Understood | undefined, ...roles: string[]) =>
    file?.columns?.find((column) => roles.includes(column.readAs))?.name;
  const nodeFields = isGraph ? last?.offeredAttributes.map(({ name }) => name) : undefined;

  return (
    <Card title="Columns" about="The preview follows what you choose here.">
      {(edgeColumns || isGraph) && (
        <div className="filters">
          {(edgeColumns || edges?.format === 'json') && picker('sourceColumn', edgeColumns, readAs(edges, 'source'))}
          {(edgeColumns || edges?.format === 'json') &&
            picker('targetColumn', edgeColumns, readAs(edges, 'target', 'friends'))}
          {picker('weightColumn', edgeColumns, readAs(edges, 'probability', 'weight'))}
          {picker('statusColumn', edgeColumns, edges?.statuses?.column)}
        </div>
      )}
      {edges?.statuses && (
        <Statuses column={edges.statuses.column} found={edges.statuses.values} columns={edgeColumns} {...form} />
      )}
      {(userColumns || nodeFields) && (
        <div className="filters">
          {userColumns && picker('idColumn', userColumns, readAs(users, 'id'))}
          {picker('acceptanceColumn', userColumns ?? nodeFields, readAs(users, 'acceptance'), true)}
          {picker('labelColumn', userColumns ?? nodeFields, readAs(users, 'label'), true)}
        </div>
      )}
      {last && <Attributes offered={last.offeredAttributes} columns={userColumns} {...form} />}
      <Readings legend="Which spelling is right?" option="encoding" file={edges} {...form} />
      <Readings legend="Which spelling of the users is right?" option="usersEncoding" file={users} {...form} />
    </Card>
  );
}

const listOf = (text = '') => text.split(',').filter((item) => item !== '');
const toggled = (items: string[], item: string) =>
  items.includes(item) ? items.filter((other) => other !== item) : [...items, item];

interface StatusesProps extends Form {
  column: string;
  found: { value: string; count: number }[];
  columns: string[] | undefined;
}

function Statuses({ column, found, columns, values, onChange }: StatusesProps) {
  const kept = values.statuses ? listOf(values.statuses) : found.map(({ value }) => value);
  const statusColumn = columns?.includes(column) ? columnOption(columns, columns.indexOf(column)) : column;
  return (
    <fieldset>
      <legend>{PICKED.statuses}</legend>
      <div className="choices">
        {found.map(({ value, count }) => (
          <label key={value} className="check">
            <input
              type="checkbox"
              checked={kept.includes(value)}
              disabled={kept.length === 1 && kept.includes(value)}
              onChange={() => onChange({ ...values, statusColumn, statuses: toggled(kept, value).join() })}
            />
            <span>
              {value} ({amount(count)})
            </span>
          </label>
        ))}
      </div>
    </fieldset>
  );
}

function Attributes({
  offered,
  columns,
  values,
  onChange,
}: Form & { offered: NetworkPreview['offeredAttributes']; columns: string[] | undefined }) {
  if (offered.length === 0) return null;
  const chosen = listOf(values.attributeColumns);
  const optionOf = (name: string) => (columns?.includes(name) ? columnOption(columns, columns.indexOf(name)) : name);
  return (
    <fieldset>
      <legend>{PICKED.attributeColumns}</legend>
      <div className="stack">
        {offered.map(({ name, kind, examples }) => (
          <label key={name} className="check">
            <input
              type="checkbox"
              checked={chosen.includes(optionOf(name))}
              onChange={() => onChange({ ...values, attributeColumns: toggled(chosen, optionOf(name)).join() })}
            />
            <span>
              {name}
              <small>
                {KIND_WORDS[kind]}
                {kind === 'text' ? ', never learned from' : ''}:{' '}
                {examples.map((example) => example.slice(0, 30)).join(', ')}
              </small>
            </span>
          </label>
        ))}
      </div>
      <small>A campaign can learn from these who accepts. Only those that you tick are stored.</small>
    </fieldset>
  );
}

interface ReadingsProps extends Form {
  legend: string;
  option: 'encoding' | 'usersEncoding';
  file: Understood | undefined;
}

/** Once one is chosen the server guesses no more, so the list is kept here. */
function Readings({ legend, option, file, values, onChange }: ReadingsProps) {
  const [readings, setReadings] = useState(file?.readings);
  if (file?.readings && file.readings !== readings) setReadings(file.readings);
  if (!readings) return null;
  return (
    <fieldset>
      <legend>{legend}</legend>
      <div className="stack">
        {readings.map(({ encoding, example }) => (
          <label key={encoding} className="check">
            <input
              type="radio"
              name={option}
              checked={encoding === (values[option] || readings[0].encoding)}
              onChange={() => onChange({ ...values, [option]: encoding })}
            />
            <span>
              {example}
              <small>{encoding}</small>
            </span>
          </label>
        ))}
      </div>
    </fieldset>
  );
}
