// How a file is to be read, and how it was.
import { z } from 'zod';
import { BooleanInText, Name, numberInText, Probability } from './common.js';

/** How to read a table. Each is worked out from the file unless given. */
export const TableOptions = z.strictObject({
  encoding: z.string().max(40).optional().describe('Such as utf-8, utf-16le or windows-1252'),
  delimiter: z
    .enum(['space', 'tab', 'comma', 'semicolon', 'pipe', 'control', 'colon', 'tilde', 'caret'])
    .optional()
    .describe('`control` is the first control character in the file, such as Ctrl-A'),
  escapes: z.enum(['backslash', 'none']).optional().describe('Whether a backslash protects a quote or a delimiter'),
  header: BooleanInText.optional().describe('Whether the first row names the columns'),
  sheet: Name.optional().describe('The sheet of a workbook, or the file in a zip'),
});

export type TableOptions = z.infer<typeof TableOptions>;

/** `usersEncoding` and the like are to the users file what `encoding` and the like are to the edges file. */
export const ImportOptions = TableOptions.extend({
  defaultAcceptance: numberInText(Probability).optional().describe('For users without one; 0.5 unless given'),
  defaultProbability: numberInText(Probability).optional().describe('For edges without one; 0.5 unless given'),
  format: z
    .enum([
      'csv',
      'edgelist',
      'adjacency',
      'matrix',
      'mtx',
      'graphml',
      'gexf',
      'gml',
      'pajek',
      'json',
      'jsonl',
      'xlsx',
      'parquet',
    ])
    .optional()
    .describe('Overrules what the content suggests'),
  weights: z.enum(['probability', 'count', 'ignore']).optional().describe('What a weight column means'),
  ids: z.enum(['id', 'label']).optional().describe("In a graph file, which of a node's fields is the user's id"),
  sourceColumn: Name.optional(),
  targetColumn: Name.optional(),
  weightColumn: Name.optional(),
  listSeparator: z
    .enum(['semicolon', 'pipe', 'comma', 'space', 'none'])
    .optional()
    .describe("What stands between several users in the target's cell"),
  statusColumn: Name.optional().describe('The column that `statuses` is about'),
  statuses: z
    .string()
    .max(4000)
    .optional()
    .describe('Keeps only the edges with one of these statuses, with commas between'),
  idColumn: Name.optional().describe('In the users file'),
  acceptanceColumn: Name.optional().describe('In the users file, or `none`'),
  labelColumn: Name.optional().describe('In the users file, or `none`'),
  attributeColumns: z
    .string()
    .max(4000)
    .optional()
    .describe("The users' columns to store as attributes, with commas between"),
  usersEncoding: TableOptions.shape.encoding,
  usersDelimiter: TableOptions.shape.delimiter,
  usersEscapes: TableOptions.shape.escapes,
  usersHeader: TableOptions.shape.header,
  usersSheet: TableOptions.shape.sheet,
});
export type ImportOptions = z.infer<typeof ImportOptions>;

/** How one file was read. */
export const Understood = z
  .object({
    file: z.string(),
    format: z.string(),
    gzip: z.boolean(),
    encoding: z.string().optional(),
    readings: z
      .array(z.object({ encoding: z.string(), example: z.string() }))
      .optional()
      .describe('If the encoding is a guess: the likely ones, each with what it makes of some words'),
    delimiter: z.string().optional(),
    sheet: z.string().optional(),
    header: z.boolean().optional(),
    columns: z.array(z.object({ name: z.string(), readAs: z.string() })).optional(),
    weights: z.enum(['probability', 'count', 'ignore']).optional(),
    statuses: z
      .object({ column: z.string(), values: z.array(z.object({ value: z.string(), count: z.int() })) })
      .optional()
      .describe('The column that tells kinds of edges apart, and how many rows have each value'),
  })
  .meta({ id: 'Understood' });
export type Understood = z.infer<typeof Understood>;
