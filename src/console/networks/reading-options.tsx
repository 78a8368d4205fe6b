import type { ImportOptions } from '../../api/reading.js';
import { Field, Options, useSettled } from '../ui/form.js';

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

const SEPARATORS = { comma: 'Comma', semicolon: 'Semicolon', space: 'Space', pipe: 'Pipe' };
const DELIMITERS = {
  ...SEPARATORS,
  tab: 'Tab',
  control: 'Control character',
  colon: 'Colon',
  tilde: 'Tilde',
  caret: 'Caret',
};
const HEADERS = { true: 'Names the columns', false: 'Is data' };
const ESCAPES = { backslash: 'Escapes', none: 'Text' };

export const TABLE_OPTIONS: Option[] = [
  { name: 'delimiter', label: 'Delimiter', choices: DELIMITERS },
  { name: 'header', label: 'First row', choices: HEADERS },
  { name: 'encoding', label: 'Encoding' },
  { name: 'sheet', label: 'Sheet' },
  { name: 'escapes', label: 'Backslashes', choices: ESCAPES },
];

export const FORMATS: Record<NonNullable<ImportOptions['format']>, string> = {
  csv: 'CSV',
  edgelist: 'Edge list',
  xlsx: 'Excel workbook',
  parquet: 'Parquet',
  adjacency: 'Adjacency list',
  matrix: 'Adjacency matrix',
  mtx: 'Matrix Market',
  graphml: 'GraphML',
  gexf: 'GEXF',
  gml: 'GML',
  pajek: 'Pajek',
  json: 'JSON',
  jsonl: 'JSON lines',
};

export const WEIGHTS = { probability: 'Probabilities', count: 'Counts of contacts', ignore: 'Ignored' };

export const NETWORK_OPTIONS: Option[] = [
  { name: 'format', label: 'Format', choices: FORMATS },
  ...TABLE_OPTIONS,
  { name: 'weights', label: 'Weights', choices: WEIGHTS },
  { name: 'listSeparator', label: 'Lists in a cell', choices: { ...SEPARATORS, none: 'None' } },
  { name: 'ids', label: 'Ids of nodes', choices: { id: 'Their ids', label: 'Their labels' } },
];

export const USERS_OPTIONS: Option[] = [
  { name: 'usersDelimiter', label: 'Users’ delimiter', choices: DELIMITERS },
  { name: 'usersHeader', label: 'Users’ first row', choices: HEADERS },
  { name: 'usersEncoding', label: 'Users’ encoding' },
  { name: 'usersSheet', label: 'Users’ sheet' },
  { name: 'usersEscapes', label: 'Users’ backslashes', choices: ESCAPES },
];

/** Those that are picked beside the preview. */
export const PICKED = {
  sourceColumn: 'Source column',
  targetColumn: 'Target column',
  weightColumn: 'Weight column',
  statusColumn: 'Status column',
  statuses: 'Statuses to keep',
  idColumn: 'Users’ id column',
  acceptanceColumn: 'Acceptance column',
  labelColumn: 'Label column',
  attributeColumns: 'Attributes to store',
} satisfies OptionValues;

export const ALL_OPTIONS: Option<string>[] = [
  ...DEFAULT_OPTIONS,
  ...NETWORK_OPTIONS,
  ...USERS_OPTIONS,
  ...Object.entries(PICKED).map(([name, label]) => ({ name, label, choices: { none: 'None' } })),
];

/** The fields of an upload, where all are text. The server checks them. */
function givenOptions(values: OptionValues): object {
  return Object.fromEntries(Object.entries(values).filter(([, value]) => value.trim() !== ''));
}

/** The options as they were when the typing last stopped, and whether they are still those that the form shows. */
export function useGivenOptions(typed: OptionValues): { options: object; isSettled: boolean } {
  const options = givenOptions(useSettled(typed, 400));
  return { options, isSettled: JSON.stringify(givenOptions(typed)) === JSON.stringify(options) };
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
