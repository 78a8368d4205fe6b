import { z } from 'zod';
import { Name } from './common.js';
import { TableOptions } from './reading.js';

/** As the value of `viaColumn` or `timeColumn`: the file has no such column. */
export const NO_COLUMN = 'none';

export const DateOrder = z.enum(['dmy', 'mdy', 'ymd']);
export type DateOrder = z.infer<typeof DateOrder>;

function isTimeZone(timeZone: string): boolean {
  if (/^(?:UTC)?[+-](?:0?\d|1[0-4])(?::[0-5]\d)?$/i.test(timeZone)) return true;
  try {
    new Intl.DateTimeFormat('en', { timeZone });
    return /^[a-z]/i.test(timeZone);
  } catch {
    return false;
  }
}

export const TimeZone = z
  .string()
  .max(64)
  .refine(isTimeZone, 'must be a zone such as Europe/Berlin, or an offset such as +02:00');

/** A `TimeZone` as luxon takes it. */
export const zoneName = (timeZone: string) => timeZone.replace(/^[+-]/, 'UTC$&');

/** How to read a file of outcomes. Each is worked out unless given. */
export const OutcomeOptions = TableOptions.extend({
  userColumn: Name.optional().describe('Who joined or answered: a name in the header, or a position from 1'),
  viaColumn: Name.optional().describe('Who brought them, which makes the file a join log; or `none`'),
  timeColumn: Name.optional().describe('When it happened; or `none`'),
  timeZone: TimeZone.optional().describe('Of times that name none, such as Europe/Berlin or +02:00; UTC unless given'),
  dateOrder: DateOrder.optional().describe('The order of day, month and year in dates such as 03/04/2025'),
});
export type OutcomeOptions = z.infer<typeof OutcomeOptions>;
