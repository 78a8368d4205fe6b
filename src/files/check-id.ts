import { MAX_USER_ID_LENGTH, userIdFault } from '../api/common.js';
import { quote } from '../api/problems.js';
import type { Report } from './report.js';

export function checkId(id: string, report: Report, line?: number): void {
  const fault = userIdFault(id);
  if (!fault) return;
  throw report.refusal(
    id === ''
      ? 'A user id is empty. Fill it in, or remove the entry.'
      : `The user id ${quote(id)} ${fault}. An id is text of up to ${MAX_USER_ID_LENGTH} characters on one line.`,
    line,
  );
}
