import type { ImportOptions } from '../../api/networks.js';
import { Field, Options } from '../ui/form.js';

/** As typed. An empty one is left to khop to work out. */
export type OptionValues = Partial<Record<keyof ImportOptions, string>>;

export interface Option<Name extends string = keyof ImportOptions> {
  name: Name;
  label: string;
  hint?: string;
  choices?: Record<string, string>;
}

export const DEFAULT_OPTIONS: Option[] = [
  { name: 'defaultAcceptance', label: 'Chance to accept', hint: 'From 0 to 1, for users without their own.' },
  { name: 'defaultProbability', label: 'Chance to join a friend', hint: 'From 0 to 1, for edges without their own.' },
];

export const TABLE_OPTIONS: Option[] = [
  {
    name: 'delimiter',
    label: 'Delimiter',
    choices: { comma: 'Comma', semicolon: 'Semicolon', tab: 'Tab', space: 'Space', pipe: 'Pipe' },
  },
  { name: 'header', label: 'First row', choices: { true: 'Names the columns', false: 'Is data' } },
  { name: 'encoding', label: 'Encoding' },
  { name: 'sheet', label: 'Sheet' },
];

export const FORMATS: Record<NonNullable<ImportOptions['format']>, string> = {
  csv: 'CSV',
  edgelist: 'Edge list',
  xlsx: 'Excel workbook',
  adjacency: 'Adjacency list',
  matrix: 'Adjacency matrix',
  mtx: 'Matrix Market',
  graphml: 'GraphML',
  gexf: 'GEXF',
  gml: 'GML',
  pajek: 'Pajek',
  json: 'JSON',
  jsonl: 'JSON lines',
  parquet: 'Parquet',
};

export const WEIGHTS = { probability: 'Probabilities', count: 'Counts of contacts', ignore: 'Ignored' };

export const NETWORK_OPTIONS: Option[] = [
  { name: 'format', label: 'Format', choices: FORMATS },
  ...TABLE_OPTIONS,
  { name: 'sourceColumn', label: 'Source column' },
  { name: 'targetColumn', label: 'Target column' },
  { name: 'weightColumn', label: 'Weight column' },
  { name: 'weights', label: 'Weights', choices: WEIGHTS },
];

export const USERS_OPTIONS: Option[] = [
  { name: 'idColumn', label: 'Users’ id column' },
  { name: 'acceptanceColumn', label: 'Acceptance column' },
  { name: 'labelColumn', label: 'Label column' },
];

export const ALL_OPTIONS = [...DEFAULT_OPTIONS, ...NETWORK_OPTIONS, ...USERS_OPTIONS];

/** The fields of an upload, where all are text. The server checks them. */
export function givenOptions(values: OptionValues): object {
  return Object.fromEntries(Object.entries(values).filter(([, value]) => value.trim() !== ''));
}

interface Props {
  options: Option[];
  values: OptionValues;
  onChange: (values: OptionValues) => void;
}

export function ReadingOptions({ options, values, onChange }: Props) {
  return (
    <details>
      <summary>Reading options</summary>
      <div className="filters">
        {options.map(({ name, label, choices }) => {
          const control = {
            value: values[name] ?? '',
            onChange: ({ target }: { target: { value: string } }) => onChange({ ...values, [name]: target.value }),
          };
          return (
            <Field key={name} label={label}>
              {choices ? (
                <select {...control}>
                  <Options of={{ '': 'Automatic', ...choices }} />
                </select>
              ) : (
                <input placeholder="Automatic" {...control} />
              )}
            </Field>
          );
        })}
      </div>
    </details>
  );
}
