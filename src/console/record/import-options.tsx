import type { Understood } from '../../client/index.js';
import type { Option } from '../networks/reading-options.js';
import { ColumnPicker } from '../ui/column-picker.js';
import { Field, Options } from '../ui/form.js';

const COLUMNS = [
  { name: 'userColumn', label: 'Player column', readAs: 'user' },
  { name: 'viaColumn', label: 'Brought by column', readAs: 'via' },
  { name: 'timeColumn', label: 'Time column', readAs: 'time' },
] as const;

const ownZone = Intl.DateTimeFormat().resolvedOptions().timeZone;
const zones = [...new Set([ownZone, 'UTC', ...Intl.supportedValuesOf('timeZone')])];

const MENUS = [
  {
    name: 'timeZone',
    label: 'Time zone',
    choices: { '': 'As the file says, else UTC', ...Object.fromEntries(zones.map((zone) => [zone, zone])) },
  },
  {
    name: 'dateOrder',
    label: 'Order of dates',
    choices: { '': 'Automatic', dmy: 'Day first', mdy: 'Month first', ymd: 'Year first' },
  },
  {
    name: 'unknown',
    label: 'New players and pairs',
    choices: { '': 'Refuse the file', add: 'Add them', skip: 'Skip their rows' },
  },
] as const;

/** As chosen. An empty one is left to khop. */
export type ImportValues = Partial<Record<(typeof COLUMNS | typeof MENUS)[number]['name'], string>>;

/** The controls of the import's form, by which remedies name them. */
export const IMPORT_CONTROLS: Option<string>[] = [
  ...COLUMNS.map((column) => ({ ...column, choices: { none: 'None' } })),
  ...MENUS,
  { name: 'complete', label: 'The games in this file are complete' },
];

interface Props {
  /** The names of the file's columns, once it has been read. */
  columns: string[] | undefined;
  understood: Understood | undefined;
  values: ImportValues;
  onChange: (values: ImportValues) => void;
}

export function ImportOptions({ columns, understood, values, onChange }: Props) {
  return (
    <div className="import-options">
      {COLUMNS.map(({ name, label, readAs }) => (
        <ColumnPicker
          key={name}
          label={label}
          columns={columns}
          found={understood?.columns?.find((column) => column.readAs === readAs)?.name}
          optional={name !== 'userColumn'}
          value={values[name]}
          onChange={(value) => onChange({ ...values, [name]: value })}
        />
      ))}
      {MENUS.map(({ name, label, choices }) => (
        <Field key={name} label={label}>
          <select value={values[name] ?? ''} onChange={({ target }) => onChange({ ...values, [name]: target.value })}>
            <Options of={choices} />
          </select>
        </Field>
      ))}
    </div>
  );
}
