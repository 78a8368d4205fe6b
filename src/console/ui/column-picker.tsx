import { Field } from './form.js';

interface Props {
  label: string;
  /** The names of the file's columns. Without them, the name is typed. */
  columns: string[] | undefined;
  /** The column that khop takes by itself. */
  found?: string;
  /** Whether to offer "None", which sends `none`. */
  optional?: boolean;
  /** The option as it is sent. Empty leaves the choice to khop. */
  value: string | undefined;
  onChange: (value: string) => void;
}

/** What to send for a column: its name where that is safe, and else its position from 1. */
export function columnOption(columns: string[], column: number): string {
  const name = columns[column];
  const isSafe = columns.indexOf(name) === column && !/^column \d+$|[,\p{Cc}]/u.test(name) && name.length <= 256;
  return isSafe ? name : String(column + 1);
}

/** Chooses one column of an uploaded table. */
export function ColumnPicker({ label, columns, found, optional, value = '', onChange }: Props) {
  const control = { value, onChange: ({ target }: { target: { value: string } }) => onChange(target.value) };
  if (!columns)
    return (
      <Field label={label}>
        <input placeholder="Automatic" {...control} />
      </Field>
    );
  const choices = columns.map((name, column) => [columnOption(columns, column), name]);
  if (optional) choices.push(['none', 'None']);
  if (value !== '' && !choices.some(([choice]) => choice === value)) choices.push([value, value]);
  return (
    <Field label={label}>
      <select {...control}>
        <option value="">{found === undefined || value !== '' ? 'Automatic' : `Automatic: ${found}`}</option>
        {choices.map(([choice, name], index) => (
          <option key={index} value={choice}>
            {name}
          </option>
        ))}
      </select>
    </Field>
  );
}
