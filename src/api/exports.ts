// What the endpoints that can answer as CSV have in common.
import { z } from 'zod';
import { BooleanInText } from './common.js';

export const AS_CSV = { downloads: ['text/csv'] } as const;

export const Format = z.enum(['json', 'csv']).default('json').describe('csv is one download, without pages');

export const UserListFormat = {
  format: Format,
  attributes: BooleanInText.optional().describe("With csv, add a column for each of the users' attributes"),
};
