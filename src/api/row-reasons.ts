// What can become of a row of an imported file, and how the CLI and the console say it.
import { z } from 'zod';

export const RecordedReason = z.enum(['new_participant', 'joined_again', 'said_no']);

export const UncountedReason = z
  .enum(['awaits_answer', 'past_last_hop', 'no_game'])
  .describe('Why a join that is recorded does not count yet');
export type UncountedReason = z.infer<typeof UncountedReason>;

export const SkippedReason = z.enum([
  'repeat',
  'already_recorded',
  'walk_in',
  'not_invited',
  'not_answered',
  'unknown_user',
  'unknown_edge',
]);
export type SkippedReason = z.infer<typeof SkippedReason>;

export const RowReason = z.enum([...RecordedReason.options, ...UncountedReason.options, ...SkippedReason.options]);
export type RowReason = z.infer<typeof RowReason>;

export const ROW_REASONS: Record<RowReason, string> = {
  new_participant: 'New participants',
  joined_again: 'Joined again: they took part already, or have another row',
  said_no: 'Rejected, or did not join',
  awaits_answer: 'Hang on an invitation that is not answered',
  past_last_hop: 'Joined past the last hop that earns',
  no_game: 'No chain of joins leads to someone who accepted',
  repeat: 'Repeat an earlier row',
  already_recorded: 'Were recorded before',
  walk_in: 'Walk-ins: nobody brought them, and they were not invited',
  not_invited: 'Said no, but were never invited',
  not_answered: 'Not answered yet',
  unknown_user: 'Name a user whom the network lacks',
  unknown_edge: 'Name two users who are not friends in the network',
};

export const Uncounted = z.object({
  reason: UncountedReason,
  invitee: z.string().optional().describe('With awaits_answer: whose acceptance would make it count'),
  hop: z.int().optional().describe('The hop that they would have; absent with no_game'),
});
export type Uncounted = z.infer<typeof Uncounted>;

/** Why one user's join does not count, as the end of a sentence. */
export function describeUncounted({ reason, invitee = '', hop }: Uncounted, nameOf: (user: string) => string): string {
  if (reason === 'awaits_answer')
    return `the invitation of ${nameOf(invitee)} is not answered; once they accept, it counts at hop ${hop}`;
  if (reason === 'past_last_hop') return `it is at hop ${hop}, past the last hop that earns`;
  return 'no chain of joins leads to someone who accepted an invitation';
}
